//! The draw calls for one scene, from the background to the ghosts.

use std::sync::Arc;

use glam::{Mat4, Vec4};
use three_d::Viewport;
use three_d::context::HasContext;
use three_d::core::{
    Blend, BufferDataType, Context, CoreError, Cull, DepthTest, InstanceBuffer, Program,
    RenderStates, VertexBuffer, WriteMask,
};

use super::look::{BoneStyle, MeshMode};
use super::programs::{Programs, Shader, use_matrices};
use super::scene::Scene;
use super::shapes::{Balls, Figure, Lines, Solids, UnitBone};
use super::skin::GpuSkin;
use super::skin_pass::SkinPass;

const OVER: RenderStates = RenderStates {
    write_mask: WriteMask::COLOR,
    depth_test: DepthTest::Always,
    blend: Blend::TRANSPARENCY,
    cull: Cull::None,
};
const SOLID: RenderStates =
    RenderStates { write_mask: WriteMask::COLOR_AND_DEPTH, depth_test: DepthTest::Less, ..OVER };

/// The shaders and shapes that every scene is drawn with.
pub(super) struct Resources {
    pub context: Context,
    pub programs: Programs,
    /// One triangle over the whole viewport.
    cover: VertexBuffer<[f32; 2]>,
    unit_square: VertexBuffer<[f32; 2]>,
    octahedron: BoneBuffers,
    stick: BoneBuffers,
}

/// A [`UnitBone`] on the GPU.
struct BoneBuffers {
    points: VertexBuffer<[f32; 3]>,
    normals: VertexBuffer<[f32; 3]>,
    edge_distances: VertexBuffer<[f32; 3]>,
}

impl BoneBuffers {
    fn new(context: &Context, style: BoneStyle) -> Self {
        let bone = UnitBone::new(style);
        Self {
            points: VertexBuffer::new_with_data(context, &bone.points),
            normals: VertexBuffer::new_with_data(context, &bone.normals),
            edge_distances: VertexBuffer::new_with_data(context, &bone.edge_distances),
        }
    }
}

impl Resources {
    pub fn new(context: Context) -> Self {
        let square = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
        Self {
            programs: Programs::default(),
            cover: VertexBuffer::new_with_data(&context, &[[0.0, 0.0], [2.0, 0.0], [0.0, 2.0]]),
            unit_square: VertexBuffer::new_with_data(&context, &square),
            octahedron: BoneBuffers::new(&context, BoneStyle::Octahedral),
            stick: BoneBuffers::new(&context, BoneStyle::Stick),
            context,
        }
    }

    /// Runs `program` on every pixel of the viewport.
    pub fn fill(&self, program: &Program, viewport: Viewport, write_mask: WriteMask) {
        program.use_vertex_attribute("corner", &self.cover);
        let states = RenderStates { write_mask, blend: Blend::Disabled, ..OVER };
        program.draw_arrays(states, viewport, 3);
    }
}

/// Each has its own share of the depth buffer.
enum Layer {
    Background,
    Shadow,
    Skin,
    Bones,
}

/// One drawing of one scene, into the framebuffer that is bound.
pub(super) struct Pass<'a> {
    pub resources: &'a Resources,
    /// The scene's mesh, already posed.
    pub gpu_skin: Option<&'a GpuSkin>,
    pub scene: &'a Scene,
    pub viewport: Viewport,
    pub is_multisampled: bool,
}

impl Pass<'_> {
    pub fn draw(&self) -> Result<(), CoreError> {
        let scene = self.scene;
        self.enter(Layer::Background);
        self.background()?;
        if let Some(grid) = &scene.grid {
            self.lines(&grid.lines, grid.fade)?;
        }

        if let Some(floor_from_stage) = scene.shadow {
            self.enter(Layer::Shadow);
            self.shadow(floor_from_stage)?;
        }
        self.lines(&scene.floor_marks, Vec4::ZERO)?;

        if let (Some(skin), Some(gpu_skin)) = (&scene.skin, self.gpu_skin) {
            self.enter(Layer::Skin);
            let programs = &self.resources.programs;
            SkinPass { gpu_skin, programs, scene, skin, viewport: self.viewport }.draw()?;
        }

        // Bones show through the skin, and hide only each other.
        self.enter(Layer::Bones);
        self.figure(&scene.figure, SOLID)?;
        self.figure(&scene.ghosts, RenderStates { write_mask: WriteMask::COLOR, ..SOLID })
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
        unsafe { self.resources.context.depth_range(near, far) };
    }

    /// Drawing the background also resets the depth.
    fn background(&self) -> Result<(), CoreError> {
        let (program, palette) = (&self.program(Shader::Gradient)?, &self.scene.palette);
        program.use_uniform("top", three_d::Vec4::from(palette.sky.to_array()));
        program.use_uniform("bottom", three_d::Vec4::from(palette.ground.to_array()));
        self.resources.fill(program, self.viewport, WriteMask::COLOR_AND_DEPTH);
        Ok(())
    }

    /// A solid mesh casts the shadow. Without one, the bones do.
    fn shadow(&self, floor_from_stage: Mat4) -> Result<(), CoreError> {
        let scene = self.scene;
        let is_solid = scene.skin.as_ref().is_some_and(|skin| skin.mode != MeshMode::Wireframe);
        let caster = self.gpu_skin.filter(|_| is_solid);
        let shader = caster.map_or(Shader::BoneShadow, GpuSkin::shadow_shader);

        let program = &self.program(shader)?;
        use_matrices(program, scene.lens.clip_from_stage * floor_from_stage, Mat4::IDENTITY);
        program.use_uniform("shadow", three_d::Vec4::from(scene.palette.shadow.to_array()));
        match caster {
            Some(gpu_skin) => gpu_skin.draw_shadow(program, SOLID, self.viewport),
            None => self.solids(program, &scene.figure.solids, SOLID),
        }
        Ok(())
    }

    fn pixels_per_point(&self) -> f32 {
        self.viewport.height as f32 / self.scene.lens.size.y
    }

    fn program(&self, shader: Shader) -> Result<Arc<Program>, CoreError> {
        let program = self.resources.programs.get(&self.resources.context, shader)?;
        let lens = &self.scene.lens;
        use_matrices(&program, lens.clip_from_stage, lens.view_from_stage);
        program.use_uniform_if_required("pixel_size", lens.point_size / self.pixels_per_point());
        Ok(program)
    }

    /// Gives the program a value for each instance, if it uses them. Keep the buffer until the
    /// draw.
    fn instances<T: BufferDataType>(
        &self,
        program: &Program,
        name: &str,
        values: &[T],
    ) -> Option<InstanceBuffer<T>> {
        if !program.requires_attribute(name) {
            return None;
        }
        let buffer = InstanceBuffer::new_with_data(&self.resources.context, values);
        program.use_instance_attribute(name, &buffer);
        Some(buffer)
    }

    fn figure(&self, figure: &Figure, states: RenderStates) -> Result<(), CoreError> {
        if !figure.solids.heads.is_empty() {
            let program = &self.program(Shader::Bone)?;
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
        let shape = match self.scene.bone_style {
            BoneStyle::Octahedral => &self.resources.octahedron,
            BoneStyle::Stick | BoneStyle::Line => &self.resources.stick,
        };
        for (name, buffer) in
            [("point", &shape.points), ("normal", &shape.normals), ("edges", &shape.edge_distances)]
        {
            if program.requires_attribute(name) {
                program.use_vertex_attribute(name, buffer);
            }
        }

        let _heads = self.instances(program, "head", &solids.heads);
        let _colors = self.instances(program, "color", &solids.colors);
        let _tails = self.instances(program, "tail", &solids.tails);
        let _acrosses = self.instances(program, "across", &solids.acrosses);
        let count = solids.heads.len() as u32;
        program.draw_arrays_instanced(states, self.viewport, shape.points.vertex_count(), count);
    }

    fn balls(&self, balls: &Balls, states: RenderStates) -> Result<(), CoreError> {
        if !balls.centers.is_empty() {
            let program = &self.program(Shader::Joint)?;
            let _centers = self.instances(program, "center", &balls.centers);
            let _colors = self.instances(program, "color", &balls.colors);
            self.squares(program, states, balls.centers.len());
        }
        Ok(())
    }

    fn lines(&self, lines: &Lines, fade: Vec4) -> Result<(), CoreError> {
        if lines.starts.is_empty() {
            return Ok(());
        }
        let program = &self.program(Shader::Line)?;
        let size = three_d::vec2(self.viewport.width as f32, self.viewport.height as f32);
        program.use_uniform("viewport_size", size);
        program.use_uniform("pixels_per_point", self.pixels_per_point());
        program.use_uniform("fade", three_d::Vec4::from(fade.to_array()));

        let _starts = self.instances(program, "start", &lines.starts);
        let _ends = self.instances(program, "end", &lines.ends);
        let _colors = self.instances(program, "color", &lines.colors);
        self.squares(program, OVER, lines.starts.len());
        Ok(())
    }

    fn squares(&self, program: &Program, states: RenderStates, count: usize) {
        program.use_vertex_attribute("corner", &self.resources.unit_square);
        program.draw_arrays_instanced(states, self.viewport, 6, count as u32);
    }
}
