//! The ways to a driver that are tried without being told.

use std::path::{Path, PathBuf};

use crate::Launch;

/// The Debian and Ubuntu packages that hold the software drivers.
pub const SOFTWARE_PACKAGES: [&str; 6] = [
    "mesa-vulkan-drivers",
    "libvulkan1",
    "chromium-common",
    "libegl1",
    "libegl-mesa0",
    "libgl1-mesa-dri",
];

const VULKAN_VARIABLES: [&str; 2] = ["VK_DRIVER_FILES", "VK_ICD_FILENAMES"];
const MESA_VARIABLES: [&str; 3] =
    ["GALLIUM_DRIVER", "MESA_LOADER_DRIVER_OVERRIDE", "LIBGL_ALWAYS_SOFTWARE"];

/// The backends of this platform. Each is asked for all its devices, in the user's environment.
pub(crate) fn backends() -> &'static [&'static str] {
    if cfg!(windows) {
        &["wgpu-dx12", "wgpu-vulkan", "wgpu-gl", "gl", "d3d9"]
    } else if cfg!(target_os = "macos") {
        &["wgpu-metal", "gl"]
    } else {
        &["wgpu-vulkan", "wgpu-gl", "gl", "gles"]
    }
}

/// A software driver that every Linux machine can have.
pub(crate) struct Known {
    pub id: &'static str,
    pub backend: &'static str,
    /// A backend lists it by itself, unless something else is in the way.
    pub listed: bool,
    /// The way to it, or why there is none.
    pub launch: Result<Launch, String>,
    pub cure: String,
}

pub(crate) fn known() -> Vec<Known> {
    if !cfg!(target_os = "linux") {
        return Vec::new();
    }
    let mesa = "libegl1 libegl-mesa0 libgl1-mesa-dri";
    let gallium = |backend, driver| {
        // Asking for software is no obstacle to picking which software.
        let in_the_way =
            if driver == "llvmpipe" { &MESA_VARIABLES[..] } else { &MESA_VARIABLES[..2] };
        let launch = Launch::new(backend)
            .with_env("GALLIUM_DRIVER", driver)
            .with_env("LIBGL_ALWAYS_SOFTWARE", "1");
        unless_set(in_the_way).map(|()| launch)
    };
    let vulkan = |manifest: Option<PathBuf>| {
        unless_set(&VULKAN_VARIABLES)?;
        Ok(Launch::new("wgpu-vulkan")
            .with_icd(manifest.ok_or("its Vulkan manifest is not installed")?))
    };
    let lavapipe = manifests().into_iter().find(|path| path.to_string_lossy().contains("lvp_icd"));
    let table = [
        (
            "wgpu-vulkan-lavapipe",
            "wgpu-vulkan",
            true,
            vulkan(lavapipe),
            "mesa-vulkan-drivers libvulkan1",
        ),
        (
            "wgpu-vulkan-swiftshader",
            "wgpu-vulkan",
            false,
            vulkan(swiftshader()),
            "chromium-common libvulkan1",
        ),
        ("wgpu-gl-llvmpipe", "wgpu-gl", true, gallium("wgpu-gl", "llvmpipe"), mesa),
        ("gl-llvmpipe", "gl", true, gallium("gl", "llvmpipe"), mesa),
        ("gles-llvmpipe", "gles", true, gallium("gles", "llvmpipe"), mesa),
        ("gl-softpipe", "gl", false, gallium("gl", "softpipe"), mesa),
        (
            "gl-zink",
            "gl",
            false,
            gallium("gl", "zink"),
            "libegl1 libegl-mesa0 libgl1-mesa-dri mesa-vulkan-drivers",
        ),
    ];
    let known = |(id, backend, listed, launch, packages): (_, _, _, Result<Launch, String>, _)| {
        let cure = match &launch {
            Err(reason) if reason.ends_with(CHOOSES) => "unset that variable".to_owned(),
            _ => format!("apt-get install {packages}"),
        };
        Known { id, backend, listed, launch, cure }
    };
    table.into_iter().map(known).collect()
}

const CHOOSES: &str = "is set, and chooses the driver";

/// The user's own choice of driver wins over discovery.
fn unless_set(variables: &[&str]) -> Result<(), String> {
    let set =
        variables.iter().find(|name| std::env::var_os(name).is_some_and(|value| !value.is_empty()));
    set.map_or(Ok(()), |name| Err(format!("{name} {CHOOSES}")))
}

/// Each Vulkan driver on its own, for when one of them takes the loader down with it.
pub(crate) fn vulkan_drivers_apart() -> Vec<Launch> {
    let chosen = VULKAN_VARIABLES.iter().find_map(std::env::var_os);
    let manifests = chosen.map_or_else(manifests, |list| std::env::split_paths(&list).collect());
    let several = manifests.len() > 1;
    manifests
        .into_iter()
        .filter(|_| several)
        .map(|path| Launch::new("wgpu-vulkan").with_icd(path))
        .collect()
}

fn manifests() -> Vec<PathBuf> {
    let folders = ["/etc/vulkan/icd.d", "/usr/local/share/vulkan/icd.d", "/usr/share/vulkan/icd.d"];
    let files = folders.into_iter().map(Path::new).filter(|folder| folder.is_dir());
    files.flat_map(|folder| halfpixel_spec::load::files_under(folder, "json")).flatten().collect()
}

/// SwiftShader comes with Chromium and its relatives, outside the loader's search path.
fn swiftshader() -> Option<PathBuf> {
    let folders = [
        "/usr/lib/chromium",
        "/usr/lib/chromium-browser",
        "/usr/lib64/chromium-browser",
        "/opt/google/chrome",
    ];
    folders
        .iter()
        .map(|folder| Path::new(folder).join("vk_swiftshader_icd.json"))
        .find(|path| path.exists())
}
