//! Driver ids, from what a device reports.

use crate::{Api, Device};

/// Describes a device of `backend` (such as `wgpu-vulkan`) from its name, its driver's name and the
/// driver's version.
/// Names only label a device. They never change what is expected of it.
pub fn identify(backend: &str, api: Api, [name, driver, version]: [&str; 3]) -> Device {
    let under_wine = cfg!(windows) && std::env::var_os("WINECONFIGDIR").is_some();
    // Wine's Direct3D invents a GPU, and with DXVK too a driver version.
    let is_invented = under_wine && matches!(api, Api::Direct3D9 | Api::Direct3D12);
    let name = if is_invented && !name.starts_with("DXVK") { "Wine" } else { name };
    let lowered = name.to_lowercase();
    let rasterizers = [
        ("llvmpipe", if api == Api::Vulkan { "lavapipe" } else { "llvmpipe" }),
        ("softpipe", "softpipe"),
        ("swiftshader", "swiftshader"),
        ("basic render driver", "warp"),
        ("apple software renderer", "apple-software"),
    ];
    let software =
        rasterizers.into_iter().find(|(mark, _)| lowered.contains(mark)).map(|(_, id)| id);
    let layer = ["Zink", "ANGLE", "DXVK", "Wine"]
        .into_iter()
        .find(|layer| lowered.starts_with(&layer.to_lowercase()));
    let id = match (layer, software) {
        (Some(layer), Some(_)) => layer.to_lowercase(),
        (None, Some(rasterizer)) => rasterizer.to_owned(),
        (Some(_), None) => slug(name),
        // What stands in parentheses after a GPU's name is the driver's build.
        (None, None) => slug(&format!("{driver} {}", name.split(" (").next().unwrap_or(name))),
    };
    let mut device = Device::new(format!("{backend}-{id}"), name, api);
    device.version = match is_invented {
        true => {
            std::env::var("HALFPIXEL_WINE_VERSION").unwrap_or_else(|_| "version unknown".to_owned())
        }
        false => version.to_owned(),
    };
    device.software =
        software.is_some() || (is_invented && std::env::var_os("LIBGL_ALWAYS_SOFTWARE").is_some());
    device.layer = layer.map(str::to_owned);
    device
}

/// The words that tell a GPU apart, without versions, trademarks and brand names.
fn slug(name: &str) -> String {
    const NOISE: [&str; 12] = [
        "r", "tm", "amd", "radeon", "geforce", "mesa", "graphics", "pcie", "sse2", "open",
        "source", "driver",
    ];
    let lowered = name.to_lowercase();
    let mut words: Vec<&str> = Vec::new();
    for word in lowered.split(|c: char| !c.is_ascii_alphanumeric() && c != '.') {
        if !word.is_empty()
            && !word.contains('.')
            && !NOISE.contains(&word)
            && !words.contains(&word)
        {
            words.push(word);
        }
    }
    if words.is_empty() { "unnamed".to_owned() } else { words.join("-") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_hold_no_version() {
        for (api, name, driver, id) in [
            (Api::Vulkan, "llvmpipe (LLVM 15.0.6, 256 bits)", "llvmpipe", "x-lavapipe"),
            (Api::OpenGl, "llvmpipe (LLVM 19.1.7, 128 bits)", "", "x-llvmpipe"),
            (
                Api::OpenGl,
                "zink Vulkan 1.4(llvmpipe (LLVM 19.1.7, 256 bits) (MESA_LLVMPIPE))",
                "",
                "x-zink",
            ),
            (Api::Vulkan, "AMD Radeon RX 6800 (RADV NAVI21)", "radv", "x-radv-rx-6800"),
            (
                Api::OpenGl,
                "AMD Radeon RX 6800 (navi21, LLVM 15.0.6, DRM 3.49, 6.1.0)",
                "",
                "x-rx-6800",
            ),
            (Api::OpenGl, "NVIDIA GeForce RTX 3080/PCIe/SSE2", "", "x-nvidia-rtx-3080"),
            (Api::Direct3D12, "Microsoft Basic Render Driver", "", "x-warp"),
        ] {
            assert_eq!(identify("x", api, [name, driver, ""]).id, id);
        }
    }
}
