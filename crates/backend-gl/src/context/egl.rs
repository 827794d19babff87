//! EGL devices and surfaceless contexts, which need no display server.

use std::ffi::OsString;

use glutin::api::egl::{device, display::Display};
use glutin::config::ConfigSurfaceTypes;
use glutin::display::GlDisplay;

use super::{Context, attributes, egl_library, failed, first_config, template};
use crate::Flavor;

pub(crate) enum Device {
    Listed(device::Device),
    /// The default display of an EGL library.
    Library(OsString),
}

/// `HALFPIXEL_EGL` names a library to use in place of the system's.
pub(crate) fn devices() -> Vec<Device> {
    if let Some(library) = std::env::var_os("HALFPIXEL_EGL").filter(|path| !path.is_empty()) {
        return vec![Device::Library(library)];
    }
    let listed: Vec<_> =
        device::Device::query_devices().into_iter().flatten().map(Device::Listed).collect();
    if listed.is_empty() { vec![Device::Library("libEGL.so.1".into())] } else { listed }
}

pub(crate) fn open(device: Device, flavor: Flavor) -> Result<Context, String> {
    let device = match device {
        Device::Listed(device) => device,
        Device::Library(library) => return egl_library::open(&library, flavor),
    };
    // SAFETY: no native display or window is passed, so no handle can dangle. The context is made
    // current here, and the functions come from its own display.
    unsafe {
        let display = Display::with_device(&device, None).map_err(failed("EGL has no display"))?;
        let config = first_config(&display, template(flavor, ConfigSurfaceTypes::empty()))?;
        let context = display.create_context(&config, &attributes(flavor).build(None));
        let current = context.and_then(|context| context.make_current_surfaceless());
        Ok(Context::new(current.map_err(failed("EGL made no context"))?, move |name| {
            display.get_proc_address(name)
        }))
    }
}
