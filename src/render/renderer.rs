//! Draws a scene, on the screen or into a picture.

use std::sync::Arc;

use glam::Vec4;
use image::RgbaImage;
use three_d::Viewport;
use three_d::context::{self as gl, HasContext};
use three_d::core::{
    Blend, Context, CoreError, Cull, DepthTest, InstanceBuffer, Program, RenderStates,
    RenderTarget, RenderTargetMultisample, ScissorBox, Texture2D, VertexBuffer, WriteMask, f24,
};

use super::programs::{Programs, Shader, use_matrices};
use super::shapes::{Balls, Figure, Lines, Solids, unit_bone};
use super::skin::GpuSkin;
use super::{BoneStyle, MeshMode, Scene};

const OVER: RenderStates = RenderStates {
    write_mask: WriteMask::COLOR,
    depth_test: DepthTest::Always,
    blend: Blend::TRANSPARENCY,
    cull: Cull::None,
};
const SOLID: RenderStates =
    RenderStates { write_mask: WriteMask::COLOR_AND_DEPTH, depth_test: DepthTest::Less, ..OVER };

/// A rectangle of the window in pixels, from its bottom left.
#[derive(Clone, Copy)]
pub(crate) struct ScreenArea {
    pub left: i32,
    pub bottom: i32,
    pub size: [u32; 2],
}

pub(crate) struct Renderer {
    context: Context,
    programs: Programs,
    /// A triangle over the whole viewport, and a unit square.
    cover: VertexBuffer<[f32; 2]>,
    square: VertexBuffer<[f32; 2]>,
    /// Octahedral and stick.
    bone_shapes: [[VertexBuffer<[f32; 3]>; 3]; 2],
    skin: Option<GpuSkin>,
    canvas: Option<RenderTargetMultisample<[u8; 4], f24>>,
    is_software: bool,
    samples: u32,
    most_side: u32,
}

/// Each has its own share of the depth buffer.
enum Layer {
    Background,
    Shadow,
    Skin,
    Bones,
}

/// One go at one scene.
struct Pass<'a> {
    renderer: &'a Renderer,
    scene: &'a Scene,
    viewport: Viewport,
    is_multisampled: bool,
}

impl Renderer {
    /// The context must be current, now and whenever the renderer is used or dropped.
    #[allow(unsafe_code)]
    pub fn new(gl: Arc<gl::Context>) -> Result<Self, String> {
        let version = gl.version();
        if (version.major, version.minor) < if version.is_embedded { (3, 0) } else { (3, 3) } {
            return Err(format!(
                "OpenGL 3.3 is needed, and the driver has {}.{}",
                version.major, version.minor
            ));
        }
        let has_storage = version.is_embedded
            || (version.major, version.minor) >= (4, 2)
            || gl.supported_extensions().contains("GL_ARB_texture_storage");
        if !has_storage {
            return Err("the driver lacks GL_ARB_texture_storage, which three-d needs".to_owned());
        }
        // SAFETY: these only query the current context.
        let (name, samples, most_side) = unsafe {
            (
                gl.get_parameter_string(gl::RENDERER),
                gl.get_parameter_i32(gl::MAX_SAMPLES),
                gl.get_parameter_i32(gl::MAX_TEXTURE_SIZE),
            )
        };
        let context = Context::from_gl_context(gl).map_err(|error| error.to_string())?;
        let shape =
            |style| unit_bone(style).map(|list| VertexBuffer::new_with_data(&context, &list));
        Ok(Self {
            programs: Programs::default(),
            cover: VertexBuffer::new_with_data(&context, &[[0.0, 0.0], [2.0, 0.0], [0.0, 2.0]]),
            square: VertexBuffer::new_with_data(
                &context,
                &[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 0.0], [1.0, 1.0], [0.0, 1.0]],
            ),
            bone_shapes: [shape(BoneStyle::Octahedral), shape(BoneStyle::Stick)],
            skin: None,
            canvas: None,
            is_software: ["llvmpipe", "softpipe", "SwiftShader", "Basic Render"]
                .iter()
                .any(|known| name.contains(known)),
            samples: samples.clamp(1, 4) as u32,
            most_side: most_side.max(1024) as u32,
            context,
        })
    }

    /// Draws into the window. A software rasteriser multisamples only what stands still.
    pub fn draw(&mut self, scene: &Scene, area: ScreenArea, is_moving: bool) -> Result<(), String> {
        let [width, height] = area.size;
        if width == 0 || height == 0 {
            return Ok(());
        }
        let viewport = Viewport { x: area.left, y: area.bottom, width, height };
        let (screen, scissor) =
            (RenderTarget::screen(&self.context, width, height), ScissorBox::from(viewport));
        let drawn = if (self.is_software && is_moving) || width.max(height) > self.most_side {
            self.set_skin(scene);
            let pass = Pass { renderer: self, scene, viewport, is_multisampled: false };
            screen.write_partially(scissor, || pass.draw()).map(drop)
        } else {
            self.multisampled(scene, area.size).and_then(|picture| {
                let program = self.programs.get(&self.context, Shader::Picture)?;
                screen
                    .write_partially(scissor, || {
                        program.use_texture("picture", &picture);
                        self.cover(program, viewport, WriteMask::COLOR);
                        Ok(())
                    })
                    .map(drop)
            })
        };
        drawn.map_err(|error: CoreError| error.to_string())
    }

    pub fn picture(
        &mut self,
        scene: &Scene,
        size @ [width, height]: [u32; 2],
    ) -> Result<RgbaImage, String> {
        if width.max(height) > self.most_side {
            return Err(format!(
                "the graphics driver draws at most {} pixels a side",
                self.most_side
            ));
        }
        let texture = self.multisampled(scene, size).map_err(|error| error.to_string())?;
        let pixels: Vec<[u8; 4]> = texture.as_color_target(None).read();
        let opaque = pixels.into_iter().flat_map(|[r, g, b, _]| [r, g, b, 255]).collect();
        Ok(RgbaImage::from_raw(width, height, opaque).expect("the texture has that size"))
    }

    fn multisampled(
        &mut self,
        scene: &Scene,
        [width, height]: [u32; 2],
    ) -> Result<Texture2D, CoreError> {
        self.set_skin(scene);
        let canvas = self
            .canvas
            .take()
            .filter(|canvas| (canvas.width(), canvas.height()) == (width, height));
        let canvas = canvas.unwrap_or_else(|| {
            RenderTargetMultisample::new(&self.context, width, height, self.samples)
        });
        let pass = Pass {
            renderer: self,
            scene,
            viewport: Viewport::new_at_origo(width, height),
            is_multisampled: true,
        };
        canvas.write(|| pass.draw())?;
        Ok(self.canvas.insert(canvas).resolve_color())
    }

    /// What is drawn next covers the layers behind it. A software rasteriser would take longer to
    /// clear the depth between them.
    #[allow(unsafe_code)]
    fn enter(&self, layer: Layer) {
        let (near, far) = match layer {
            Layer::Background => (1.0, 1.0),
            Layer::Shadow => (0.99, 1.0),
            Layer::Skin => (0.5, 0.99),
            Layer::Bones => (0.0, 0.5),
        };
        // SAFETY: this sets two numbers of the current context.
        unsafe { self.context.depth_range(near, far) };
    }

    fn set_skin(&mut self, scene: &Scene) {
        if let Some(skin) = &scene.skin {
            let kept = self.skin.take().filter(|kept| kept.is_of(&skin.mesh));
            self.skin
                .insert(
                    kept.unwrap_or_else(|| GpuSkin::new(&self.context, &skin.mesh, self.most_side)),
                )
                .set_pose(skin);
        }
    }

    fn cover(&self, program: &Program, viewport: Viewport, write_mask: WriteMask) {
        program.use_vertex_attribute("corner", &self.cover);
        program.draw_arrays(
            RenderStates { write_mask, blend: Blend::Disabled, ..OVER },
            viewport,
            3,
        );
    }
}

impl Pass<'_> {
    fn draw(&self) -> Result<(), CoreError> {
        let Scene { palette, grid, shadow, skin, figure, ghosts, .. } = self.scene;
        let gradient = self.program(Shader::Gradient)?;
        gradient.use_uniform("top", three_d::Vec4::from(palette.sky.to_array()));
        gradient.use_uniform("bottom", three_d::Vec4::from(palette.ground.to_array()));
        // The background resets the depth too.
        self.renderer.enter(Layer::Background);
        self.renderer.cover(gradient, self.viewport, WriteMask::COLOR_AND_DEPTH);
        if let Some(grid) = grid {
            self.lines(&grid.lines, grid.fade)?;
        }
        let skin = skin.as_ref().zip(self.renderer.skin.as_ref());
        if let Some(flatten) = shadow {
            self.renderer.enter(Layer::Shadow);
            let solid_skin = skin.filter(|(skin, _)| skin.mode != MeshMode::Wireframe);
            let program = self.program(if solid_skin.is_some() {
                Shader::SkinShadow
            } else {
                Shader::BoneShadow
            })?;
            use_matrices(program, self.scene.lens.clip_from_stage * *flatten, glam::Mat4::IDENTITY);
            program.use_uniform("shadow", three_d::Vec4::from(palette.shadow.to_array()));
            match solid_skin {
                Some((_, gpu)) => gpu.draw_shadow(program, SOLID, self.viewport),
                None => self.solids(program, &figure.solids, SOLID),
            }
        }
        if let Some((skin, gpu)) = skin {
            self.renderer.enter(Layer::Skin);
            gpu.draw(&self.renderer.programs, self.scene, skin, self.viewport)?;
        }
        // Bones show through the skin, and hide only each other.
        self.renderer.enter(Layer::Bones);
        self.figure(figure, SOLID)?;
        self.figure(ghosts, RenderStates { write_mask: WriteMask::COLOR, ..SOLID })
    }

    fn pixels_per_point(&self) -> f32 {
        self.viewport.height as f32 / self.scene.lens.size.y
    }

    fn program(&self, shader: Shader) -> Result<&Program, CoreError> {
        let (program, lens) =
            (self.renderer.programs.get(&self.renderer.context, shader)?, &self.scene.lens);
        use_matrices(program, lens.clip_from_stage, lens.view_from_stage);
        program.use_uniform_if_required("pixel_size", lens.point_size / self.pixels_per_point());
        Ok(program)
    }

    /// The buffer must outlive the draw.
    fn instances<T: three_d::core::BufferDataType>(
        &self,
        program: &Program,
        name: &str,
        values: &[T],
    ) -> Option<InstanceBuffer<T>> {
        let buffer = program
            .requires_attribute(name)
            .then(|| InstanceBuffer::new_with_data(&self.renderer.context, values))?;
        program.use_instance_attribute(name, &buffer);
        Some(buffer)
    }

    fn figure(&self, figure: &Figure, states: RenderStates) -> Result<(), CoreError> {
        if !figure.solids.heads.is_empty() {
            let program = self.program(Shader::Bone)?;
            program.use_uniform("soften", f32::from(!self.is_multisampled));
            self.solids(program, &figure.solids, RenderStates { cull: Cull::Back, ..states });
        }
        self.lines(&figure.lines, Vec4::ZERO)?;
        self.balls(&figure.balls, states)
    }

    fn solids(&self, program: &Program, solids: &Solids, states: RenderStates) {
        if solids.heads.is_empty() {
            return;
        }
        let shape =
            &self.renderer.bone_shapes[usize::from(self.scene.bone_style != BoneStyle::Octahedral)];
        for (name, buffer) in ["point", "normal", "edges"]
            .into_iter()
            .zip(shape)
            .filter(|(name, _)| program.requires_attribute(name))
        {
            program.use_vertex_attribute(name, buffer);
        }
        let _fours = [
            self.instances(program, "head", &solids.heads),
            self.instances(program, "color", &solids.colors),
        ];
        let _threes = [
            self.instances(program, "tail", &solids.tails),
            self.instances(program, "across", &solids.acrosses),
        ];
        program.draw_arrays_instanced(
            states,
            self.viewport,
            shape[0].vertex_count(),
            solids.heads.len() as u32,
        );
    }

    fn balls(&self, balls: &Balls, states: RenderStates) -> Result<(), CoreError> {
        if !balls.centers.is_empty() {
            let program = self.program(Shader::Joint)?;
            let _buffers = [
                self.instances(program, "center", &balls.centers),
                self.instances(program, "color", &balls.colors),
            ];
            self.squares(program, states, balls.centers.len());
        }
        Ok(())
    }

    fn lines(&self, lines: &Lines, fade: Vec4) -> Result<(), CoreError> {
        if !lines.starts.is_empty() {
            let program = self.program(Shader::Line)?;
            program.use_uniform(
                "viewport_size",
                three_d::vec2(self.viewport.width as f32, self.viewport.height as f32),
            );
            program.use_uniform("pixels_per_point", self.pixels_per_point());
            program.use_uniform("fade", three_d::Vec4::from(fade.to_array()));
            let _buffers = (
                self.instances(program, "start", &lines.starts),
                self.instances(program, "end", &lines.ends),
                self.instances(program, "color", &lines.colors),
            );
            self.squares(program, OVER, lines.starts.len());
        }
        Ok(())
    }

    fn squares(&self, program: &Program, states: RenderStates, count: usize) {
        program.use_vertex_attribute("corner", &self.renderer.square);
        program.draw_arrays_instanced(states, self.viewport, 6, count as u32);
    }
}
