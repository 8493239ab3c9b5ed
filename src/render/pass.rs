//! The draw calls for one scene, from the background to the ghosts.

use std::sync::Arc;

use glam::{Mat3, Mat4, Vec4};
use three_d::Viewport;
use three_d::context::HasContext;
use three_d::core::{CoreError, Cull, Program, RenderStates, WriteMask};

use super::floor::{Caster, Shadow};
use super::look::BoneStyle;
use super::programs::{Shader, use_matrices};
use super::resources::{OVER, Resources, SOLID};
use super::scene::Scene;
use super::shapes::{Balls, Capsules, Figure, Lines, Solids};
use super::skin::GpuSkin;
use super::skin_pass::SkinPass;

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

        if let Some(shadow) = &scene.shadow {
            self.enter(Layer::Shadow);
            self.hard_shadow(shadow)?;
            self.soft_shadow(shadow)?;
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

        let patch_from_screen = self.scene.grid.as_ref().and_then(|grid| grid.patch_from_screen);
        // This puts every pixel behind the camera, where there is no floor.
        let nowhere = Mat3::from_diagonal(glam::Vec3::NEG_Z);
        let patch_from_screen = patch_from_screen.unwrap_or(nowhere).to_cols_array_2d();
        program.use_uniform("patch_from_screen", three_d::Mat3::from(patch_from_screen));
        program.use_uniform("floor_color", three_d::Vec4::from(palette.floor.to_array()));
        self.resources.fill(program, self.viewport, WriteMask::COLOR_AND_DEPTH);
        Ok(())
    }

    fn hard_shadow(&self, shadow: &Shadow) -> Result<(), CoreError> {
        if shadow.caster == Caster::Body {
            return Ok(());
        }
        let scene = self.scene;
        let gpu_skin = self.gpu_skin.filter(|_| shadow.caster == Caster::Mesh);
        let program = &self.program(gpu_skin.map_or(Shader::BoneShadow, GpuSkin::shadow_shader))?;
        use_matrices(program, scene.lens.clip_from_stage * shadow.floor_from_stage, Mat4::IDENTITY);
        program.use_uniform("shadow", three_d::Vec4::from(scene.palette.shadow.to_array()));
        match gpu_skin {
            Some(gpu_skin) => gpu_skin.draw_shadow(program, SOLID, self.viewport),
            None => self.solids(program, &scene.figure.solids, SOLID),
        }
        Ok(())
    }

    fn soft_shadow(&self, shadow: &Shadow) -> Result<(), CoreError> {
        let capsules = &shadow.capsules;
        if capsules.heads.is_empty() {
            return Ok(());
        }
        let program = &self.program(Shader::SoftShadow)?;
        let floor_from_stage = three_d::Mat4::from(shadow.floor_from_stage.to_cols_array_2d());
        program.use_uniform("floor_from_stage", floor_from_stage);
        program.use_uniform("floor_height", shadow.floor);
        program.use_uniform("sole_height", shadow.sole);
        program.use_uniform("shadow", three_d::Vec4::from(self.scene.palette.shadow.to_array()));
        program.use_uniform("casts", f32::from(shadow.caster == Caster::Body));
        self.instances(program, "head", &capsules.heads);
        self.instances(program, "tail", &capsules.tails);
        self.squares(program, OVER, capsules.heads.len());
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

    fn instances(&self, program: &Program, attribute: &'static str, values: &[[f32; 4]]) {
        self.resources.instances.send(&self.resources.context, program, attribute, values);
    }

    fn figure(&self, figure: &Figure, states: RenderStates) -> Result<(), CoreError> {
        if !figure.solids.heads.is_empty() {
            let program = &self.program(Shader::Bone)?;
            program.use_uniform("soften", f32::from(!self.is_multisampled));
            self.solids(program, &figure.solids, RenderStates { cull: Cull::Back, ..states });
        }
        self.lines(&figure.lines, Vec4::ZERO)?;
        self.balls(&figure.balls, states)?;
        self.capsules(&figure.capsules, states)
    }

    fn capsules(&self, capsules: &Capsules, states: RenderStates) -> Result<(), CoreError> {
        if capsules.heads.is_empty() {
            return Ok(());
        }
        let (program, unit_box) = (&self.program(Shader::Capsule)?, &self.resources.unit_box);
        let lens = &self.scene.lens;
        let clip_from_view = lens.clip_from_view;
        program
            .use_uniform("clip_from_view", three_d::Mat4::from(clip_from_view.to_cols_array_2d()));
        program.use_uniform("is_orthographic", f32::from(lens.camera.is_orthographic));
        program.use_vertex_attribute("point", unit_box);
        self.instances(program, "head", &capsules.heads);
        self.instances(program, "tail", &capsules.tails);
        self.instances(program, "color", &capsules.colors);

        // The far faces of a box still show when the camera is inside it.
        let states = RenderStates { cull: Cull::Front, ..states };
        let count = capsules.heads.len() as u32;
        program.draw_arrays_instanced(states, self.viewport, unit_box.vertex_count(), count);
        Ok(())
    }

    fn solids(&self, program: &Program, solids: &Solids, states: RenderStates) {
        if solids.heads.is_empty() {
            return;
        }
        let shape = match self.scene.bone_style {
            BoneStyle::Octahedral => &self.resources.octahedron,
            BoneStyle::Stick | BoneStyle::Line | BoneStyle::Capsule => &self.resources.stick,
        };
        for (name, buffer) in
            [("point", &shape.points), ("normal", &shape.normals), ("edges", &shape.edge_distances)]
        {
            if program.requires_attribute(name) {
                program.use_vertex_attribute(name, buffer);
            }
        }

        self.instances(program, "head", &solids.heads);
        self.instances(program, "color", &solids.colors);
        self.instances(program, "tail", &solids.tails);
        self.instances(program, "across", &solids.acrosses);
        let count = solids.heads.len() as u32;
        program.draw_arrays_instanced(states, self.viewport, shape.points.vertex_count(), count);
    }

    fn balls(&self, balls: &Balls, states: RenderStates) -> Result<(), CoreError> {
        if !balls.centers.is_empty() {
            let program = &self.program(Shader::Joint)?;
            self.instances(program, "center", &balls.centers);
            self.instances(program, "color", &balls.colors);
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

        self.instances(program, "start", &lines.starts);
        self.instances(program, "end", &lines.ends);
        self.instances(program, "color", &lines.colors);
        self.squares(program, OVER, lines.starts.len());
        Ok(())
    }

    fn squares(&self, program: &Program, states: RenderStates, count: usize) {
        program.use_vertex_attribute("corner", &self.resources.unit_square);
        program.draw_arrays_instanced(states, self.viewport, 6, count as u32);
    }
}
