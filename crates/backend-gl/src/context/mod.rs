//! A current context with no visible window, from whatever the platform offers.

#[cfg_attr(target_os = "macos", path = "cgl.rs")]
#[cfg_attr(windows, path = "wgl.rs")]
#[cfg_attr(not(any(windows, target_os = "macos")), path = "egl.rs")]
mod platform;

#[cfg(not(any(windows, target_os = "macos")))]
mod egl_library;

use std::any::Any;
use std::ffi::{CStr, c_void};

use glutin::config::{Api, ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::context::{ContextApi, ContextAttributesBuilder, GlProfile, Version};
use glutin::display::GlDisplay;
use halfpixel_spec::gpu::validation_requested;
pub(crate) use platform::{devices, open};

use crate::Flavor;

type Loader = Box<dyn Fn(&CStr) -> *const c_void>;

pub(crate) struct Context {
    pub gl: glow::Context,
    /// Keeps the context, and what it draws to, alive.
    _current: Box<dyn Any>,
    loader: Loader,
}

impl Context {
    /// # Safety
    ///
    /// `current` must hold a context that is current on this thread, and `loader` must give that
    /// context's functions.
    unsafe fn new(current: impl Any, loader: impl Fn(&CStr) -> *const c_void + 'static) -> Self {
        // SAFETY: the caller promises both things that glow needs.
        let gl = unsafe { glow::Context::from_loader_function_cstr(&loader) };
        Self { gl, _current: Box::new(current), loader: Box::new(loader) }
    }

    /// The address of a function that glow does not wrap.
    pub fn function(&self, name: &CStr) -> Option<*const c_void> {
        Some((self.loader)(name)).filter(|address| !address.is_null())
    }
}

fn template(flavor: Flavor, surfaces: ConfigSurfaceTypes) -> ConfigTemplateBuilder {
    let api = if flavor == Flavor::Desktop { Api::OPENGL } else { Api::GLES3 };
    ConfigTemplateBuilder::new().with_api(api).with_surface_type(surfaces)
}

fn attributes(flavor: Flavor) -> ContextAttributesBuilder {
    let api = match flavor {
        Flavor::Desktop => ContextApi::OpenGl(Some(Version::new(3, 3))),
        Flavor::Embedded => ContextApi::Gles(Some(Version::new(3, 0))),
    };
    ContextAttributesBuilder::new()
        .with_context_api(api)
        .with_profile(GlProfile::Core)
        .with_debug(validation_requested())
}

/// # Safety
///
/// A native window that `template` names must be alive.
unsafe fn first_config<D: GlDisplay>(
    display: &D,
    template: ConfigTemplateBuilder,
) -> Result<D::Config, String> {
    // SAFETY: the caller promises it.
    let configs = unsafe { display.find_configs(template.build()) };
    configs.map_err(failed("no config"))?.next().ok_or_else(|| "no config fits".to_owned())
}

fn failed<E: std::fmt::Display>(what: &'static str) -> impl Fn(E) -> String {
    move |error| format!("{what}: {error}")
}
