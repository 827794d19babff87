//! A context with no window: EGL devices and surfaceless contexts.

use std::ffi::{CStr, c_void};

use glutin::api::egl::context::PossiblyCurrentContext;
use glutin::api::egl::device::Device;
use glutin::api::egl::display::Display;
use glutin::config::{ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::context::{ContextApi, ContextAttributesBuilder, GlProfile, Version};
use glutin::display::GlDisplay;
use halfpixel_spec::gpu::validation_requested;

use crate::Flavor;

pub(crate) struct Context {
    pub gl: glow::Context,
    _current: PossiblyCurrentContext,
    display: Display,
}

pub(crate) fn devices() -> Result<Vec<Device>, String> {
    Device::query_devices()
        .map(Iterator::collect)
        .map_err(|error| format!("EGL lists no devices: {error}"))
}

impl Context {
    pub fn new(device: &Device, flavor: Flavor) -> Result<Self, String> {
        let failed =
            |step: &'static str| move |error: glutin::error::Error| format!("{step}: {error}");
        let (api, config_api) = match flavor {
            Flavor::Desktop => {
                (ContextApi::OpenGl(Some(Version::new(3, 3))), glutin::config::Api::OPENGL)
            }
            Flavor::Embedded => {
                (ContextApi::Gles(Some(Version::new(3, 0))), glutin::config::Api::GLES3)
            }
        };
        // SAFETY: no native display is passed, so there is no handle that could dangle.
        let display =
            unsafe { Display::with_device(device, None) }.map_err(failed("EGL has no display"))?;
        let template = ConfigTemplateBuilder::new()
            .with_api(config_api)
            .with_surface_type(ConfigSurfaceTypes::empty());
        // SAFETY: the template names no native window.
        let configs = unsafe { display.find_configs(template.build()) };
        let config =
            configs.map_err(failed("EGL has no config"))?.next().ok_or("EGL has no config")?;
        let attributes = ContextAttributesBuilder::new()
            .with_context_api(api)
            .with_profile(GlProfile::Core)
            .with_debug(validation_requested());
        // SAFETY: the attributes name no native window.
        let context = unsafe { display.create_context(&config, &attributes.build(None)) };
        let current = context.and_then(|context| context.make_current_surfaceless());
        let current = current.map_err(failed("EGL made no context"))?;
        // SAFETY: the context is current, and the addresses come from its own display.
        let gl = unsafe {
            glow::Context::from_loader_function_cstr(|name| display.get_proc_address(name))
        };
        Ok(Self { gl, _current: current, display })
    }

    /// The address of a function that glow does not wrap.
    pub fn function(&self, name: &CStr) -> Option<*const c_void> {
        Some(self.display.get_proc_address(name)).filter(|address| !address.is_null())
    }
}
