//! An OpenGL context with no window and no display.

use super::renderer::Renderer;

/// A renderer that works on the thread that made it.
pub(crate) struct Headless {
    // Dropped in this order: the renderer needs its context.
    pub renderer: Renderer,
    _context: Box<dyn std::any::Any>,
}

impl Headless {
    /// Tries each EGL device; Mesa always offers a software one.
    #[cfg(not(target_vendor = "apple"))]
    pub fn new() -> Result<Self, String> {
        use glutin::api::egl::device::Device;

        let mut failure = "EGL lists no device".to_owned();
        for device in Device::query_devices().map_err(|error| error.to_string())? {
            match Self::on_device(&device) {
                Ok(headless) => return Ok(headless),
                Err(error) => failure = error.to_string(),
            }
        }
        Err(failure)
    }

    #[cfg(target_vendor = "apple")]
    pub fn new() -> Result<Self, String> {
        Err("macOS has no EGL".to_owned())
    }

    #[cfg(not(target_vendor = "apple"))]
    #[allow(unsafe_code)]
    fn on_device(
        device: &glutin::api::egl::device::Device,
    ) -> Result<Self, Box<dyn std::error::Error>> {
        use glutin::config::{ConfigSurfaceTypes, ConfigTemplateBuilder};
        use glutin::context::{ContextApi, ContextAttributesBuilder, Version};
        use glutin::prelude::GlDisplay;

        let template =
            ConfigTemplateBuilder::new().with_surface_type(ConfigSurfaceTypes::empty()).build();
        let attributes = ContextAttributesBuilder::new()
            .with_context_api(ContextApi::OpenGl(Some(Version::new(3, 3))))
            .build(None);
        // SAFETY: glutin's calls are unsafe for the native handles that they may be given, and
        // these get none. The functions are loaded once the context is current, and it is kept with
        // them.
        let (context, gl) = unsafe {
            let display = glutin::api::egl::display::Display::with_device(device, None)?;
            let config =
                display.find_configs(template)?.next().ok_or("the device has no configuration")?;
            let context =
                display.create_context(&config, &attributes)?.make_current_surfaceless()?;
            (
                context,
                three_d::context::Context::from_loader_function_cstr(|name| {
                    display.get_proc_address(name)
                }),
            )
        };
        Ok(Self { renderer: Renderer::new(gl.into())?, _context: Box::new(context) })
    }
}
