//! Draws a scene, on the screen or into a picture.

use std::sync::Arc;

use image::RgbaImage;
use three_d::Viewport;
use three_d::context::{self as gl, HasContext};
use three_d::core::{Context, CoreError, RenderTarget, ScissorBox, WriteMask};

use super::canvas::{Canvas, DrawError, check_errors, forget_errors};
use super::pass::Pass;
use super::programs::Shader;
use super::resources::Resources;
use super::scene::Scene;
use super::skin::GpuSkin;

/// Words in the names of drivers that draw on the CPU.
const SOFTWARE_DRIVERS: [&str; 4] = ["llvmpipe", "softpipe", "SwiftShader", "Basic Render"];

/// A rectangle of the window in pixels, from its bottom left.
#[derive(Clone, Copy)]
pub(crate) struct ScreenArea {
    pub left: i32,
    pub bottom: i32,
    pub size: [u32; 2],
}

/// Holds what drawing needs on the GPU, and keeps the last mesh and canvas for the next frame.
pub(crate) struct Renderer {
    resources: Resources,
    gpu_skin: Option<GpuSkin>,
    canvas: Option<Canvas>,
    is_software: bool,
    samples: u32,
    /// The longest side of a texture, in pixels.
    most_side: u32,
}

impl Renderer {
    /// The context must be current, now and whenever the renderer is used or dropped.
    #[allow(unsafe_code)]
    pub fn new(gl: Arc<gl::Context>) -> Result<Self, String> {
        check_version(&gl)?;
        // SAFETY: these only query the current context.
        let (driver_name, samples, most_side) = unsafe {
            (
                gl.get_parameter_string(gl::RENDERER),
                gl.get_parameter_i32(gl::MAX_SAMPLES),
                gl.get_parameter_i32(gl::MAX_TEXTURE_SIZE),
            )
        };
        log::info!(
            "OpenGL driver: {driver_name}, {:?}; textures to {most_side} pixels, {samples} samples",
            gl.version()
        );
        let context = Context::from_gl_context(gl).map_err(|error| error.to_string())?;
        Ok(Self {
            resources: Resources::new(context),
            gpu_skin: None,
            canvas: None,
            is_software: SOFTWARE_DRIVERS.iter().any(|word| driver_name.contains(word)),
            samples: samples.clamp(1, 4) as u32,
            most_side: most_side.max(1024) as u32,
        })
    }

    /// Draws into the window. A software rasteriser multisamples only what stands still.
    pub fn draw(&mut self, scene: &Scene, area: ScreenArea, is_moving: bool) -> Result<(), String> {
        let [width, height] = area.size;
        if width == 0 || height == 0 {
            return Ok(());
        }
        let viewport = Viewport { x: area.left, y: area.bottom, width, height };
        let drawn = if (self.is_software && is_moving) || width.max(height) > self.most_side {
            self.draw_directly(scene, viewport)
        } else {
            self.draw_multisampled(scene, viewport)
        };
        drawn.map_err(|error| error.to_string())
    }

    /// Draws into an opaque picture. It fails if the driver could not draw all of it.
    pub fn picture(&mut self, scene: &Scene, size: [u32; 2]) -> Result<RgbaImage, String> {
        let [width, height] = size;
        if width.max(height) > self.most_side {
            let most_side = self.most_side;
            return Err(format!("the graphics driver draws at most {most_side} pixels a side"));
        }
        self.draw_picture(scene, size)
            .map_err(|error| format!("a picture of {width}x{height} pixels failed: {error}"))
    }

    fn draw_picture(&mut self, scene: &Scene, size: [u32; 2]) -> Result<RgbaImage, DrawError> {
        self.pose_skin(scene)?;
        let canvas = self.take_canvas(size)?;
        let picture = canvas.picture(|| self.pass_over(&canvas, scene).draw())?;
        self.canvas = Some(canvas);
        Ok(picture)
    }

    fn draw_directly(&mut self, scene: &Scene, viewport: Viewport) -> Result<(), DrawError> {
        self.pose_skin(scene)?;
        let pass = Pass {
            resources: &self.resources,
            gpu_skin: self.gpu_skin.as_ref(),
            scene,
            viewport,
            is_multisampled: false,
        };
        self.on_screen(viewport, || pass.draw())
    }

    fn draw_multisampled(&mut self, scene: &Scene, viewport: Viewport) -> Result<(), DrawError> {
        self.pose_skin(scene)?;
        let canvas = self.take_canvas([viewport.width, viewport.height])?;
        let texture = canvas.texture(|| self.pass_over(&canvas, scene).draw())?;

        let resources = &self.resources;
        let program = resources.programs.get(&resources.context, Shader::Picture)?;
        self.on_screen(viewport, || {
            program.use_texture("picture", texture);
            resources.fill(&program, viewport, WriteMask::COLOR);
            Ok(())
        })?;
        self.canvas = Some(canvas);
        Ok(())
    }

    fn on_screen(
        &self,
        viewport: Viewport,
        draw: impl FnOnce() -> Result<(), CoreError>,
    ) -> Result<(), DrawError> {
        let screen = RenderTarget::screen(&self.resources.context, viewport.width, viewport.height);
        screen.write_partially(ScissorBox::from(viewport), draw)?;
        Ok(())
    }

    fn pass_over<'a>(&'a self, canvas: &Canvas, scene: &'a Scene) -> Pass<'a> {
        let [width, height] = canvas.size();
        Pass {
            resources: &self.resources,
            gpu_skin: self.gpu_skin.as_ref(),
            scene,
            viewport: Viewport::new_at_origo(width, height),
            is_multisampled: true,
        }
    }

    /// The last canvas if it has this size, or else a new one. Only one that worked is put back.
    fn take_canvas(&mut self, size: [u32; 2]) -> Result<Canvas, DrawError> {
        match self.canvas.take().filter(|canvas| canvas.size() == size) {
            Some(canvas) => Ok(canvas),
            None => Canvas::new(&self.resources.context, size, self.samples),
        }
    }

    /// Sends the scene's pose to the GPU, and its mesh too if that is not there yet.
    fn pose_skin(&mut self, scene: &Scene) -> Result<(), DrawError> {
        let Some(skin) = &scene.skin else { return Ok(()) };
        let context = &self.resources.context;
        let mut gpu_skin = match self.gpu_skin.take().filter(|kept| kept.is_of(&skin.mesh)) {
            Some(kept) => kept,
            None => {
                forget_errors(context);
                let uploaded = GpuSkin::new(context, &skin.mesh, self.most_side);
                check_errors(context)?;
                uploaded
            }
        };
        let posed = gpu_skin.set_pose(skin);
        self.gpu_skin = Some(gpu_skin);
        posed
    }
}

fn check_version(gl: &gl::Context) -> Result<(), String> {
    let gl::Version { major, minor, is_embedded, .. } = *gl.version();
    let needed = if is_embedded { (3, 0) } else { (3, 3) };
    if (major, minor) < needed {
        return Err(format!("OpenGL 3.3 is needed, and the driver has {major}.{minor}"));
    }
    let has_storage = is_embedded
        || (major, minor) >= (4, 2)
        || gl.supported_extensions().contains("GL_ARB_texture_storage");
    if !has_storage {
        return Err("the driver lacks GL_ARB_texture_storage, which three-d needs".to_owned());
    }
    Ok(())
}
