//! The draw calls for a mesh, in each mesh mode.

use std::ops::Range;
use std::sync::Arc;

use three_d::Viewport;
use three_d::context::{HasContext, LINES, UNSIGNED_INT};
use three_d::core::{Blend, CoreError, Cull, DepthTest, Program, RenderStates, WriteMask};

use super::look::MeshMode;
use super::paint::Paint;
use super::programs::{Programs, Shader, SkinFeatures, use_matrices};
use super::scene::{Mirrored, Scene, Skin};
use super::skin::GpuSkin;
use crate::rig::mesh::{Alpha, Part};

/// One drawing of a scene's mesh.
pub(super) struct SkinPass<'a> {
    /// Already posed.
    pub gpu_skin: &'a GpuSkin,
    pub programs: &'a Programs,
    pub scene: &'a Scene,
    pub skin: &'a Skin,
    pub viewport: Viewport,
}

impl SkinPass<'_> {
    pub fn draw(&self) -> Result<(), CoreError> {
        let solid = RenderStates::default();
        let blended = RenderStates {
            blend: Blend::TRANSPARENCY,
            depth_test: DepthTest::LessOrEqual,
            write_mask: WriteMask::COLOR,
            ..solid
        };
        match self.skin.mode {
            MeshMode::Textured if !self.skin.shows_weights => self.materials(),
            MeshMode::Textured | MeshMode::Clay => self.clay(1.0, solid),
            MeshMode::SeeThrough => {
                // The depth is drawn first, so that only the nearest surface tints the view.
                self.clay(1.0, RenderStates { write_mask: WriteMask::DEPTH, ..solid })?;
                self.clay(0.4, blended)
            }
            MeshMode::Wireframe => self.wireframe(blended),
            MeshMode::Hidden => Ok(()),
        }
    }

    /// Draws each part in its material. Parts that blend come last, over what is behind them.
    fn materials(&self) -> Result<(), CoreError> {
        let mesh = &self.skin.mesh;
        let blends = |part: &&Part| mesh.materials[part.material].alpha == Alpha::Blend;
        let solid_parts = mesh.parts.iter().filter(|part| !blends(part));
        for part in solid_parts.chain(mesh.parts.iter().filter(blends)) {
            let blend = if blends(&part) { Blend::TRANSPARENCY } else { Blend::Disabled };
            let states = RenderStates { blend, ..RenderStates::default() };
            let paint = Paint::of_material(&mesh.materials[part.material], &self.gpu_skin.textures);
            self.triangles(part.triangles.clone(), paint, states)?;
        }
        Ok(())
    }

    /// Clay keeps the sides of each material, or the inside-out shell that gives a figure its
    /// outline would hide the figure.
    fn clay(&self, alpha: f32, states: RenderStates) -> Result<(), CoreError> {
        let mesh = &self.skin.mesh;
        let clay = Paint::one_color(self.scene.palette.clay.with_w(alpha), self.skin.shows_weights);
        let is_double_sided = |part: &Part| mesh.materials[part.material].double_sided;
        for run in mesh.parts.chunk_by(|a, b| is_double_sided(a) == is_double_sided(b)) {
            let (first, last) = (&run[0], &run[run.len() - 1]);
            let paint = Paint { is_double_sided: is_double_sided(first), ..clay };
            self.triangles(first.triangles.start..last.triangles.end, paint, states)?;
        }
        Ok(())
    }

    fn triangles(
        &self,
        triangles: Range<usize>,
        paint: Paint,
        states: RenderStates,
    ) -> Result<(), CoreError> {
        // skin.frag leaves out back faces in any case. Where they all wind the same way, OpenGL can
        // do so sooner.
        let cull = match self.skin.mirrored {
            _ if paint.is_double_sided => Cull::None,
            Mirrored::Nowhere => Cull::Back,
            Mirrored::Partly => Cull::None,
            Mirrored::Everywhere => Cull::Front,
        };
        let states = RenderStates { cull, ..states };

        // three-d passes the start on to OpenGL as it is, where it counts bytes.
        let first_byte = (size_of::<[u32; 3]>() * triangles.start) as u32;
        let count = 3 * triangles.len() as u32;
        let (program, elements) = (self.prepare(paint)?, &self.gpu_skin.triangles);
        program.draw_subset_of_elements(states, self.viewport, elements, first_byte, count);
        Ok(())
    }

    /// Draws every edge, whichever way its faces are turned.
    #[allow(unsafe_code)]
    fn wireframe(&self, states: RenderStates) -> Result<(), CoreError> {
        let (context, skin) = (&self.gpu_skin.context, self.skin);
        let edges = self.gpu_skin.edges(&skin.mesh);

        let color = self.scene.palette.middle.with_w(if skin.shows_weights { 0.9 } else { 0.35 });
        let paint = Paint { is_lit: false, ..Paint::one_color(color, skin.shows_weights) };
        // SAFETY: three-d draws only triangles. It has bound the program and this element buffer,
        // whose length is the count and whose indices are corners of the mesh.
        self.prepare(paint)?.draw_elements_with(states, self.viewport, edges, || unsafe {
            context.draw_elements(LINES, edges.count() as i32, UNSIGNED_INT, 0)
        });
        Ok(())
    }

    /// The program for a paint, with all that it needs for one draw.
    fn prepare(&self, paint: Paint) -> Result<Arc<Program>, CoreError> {
        let features = SkinFeatures {
            texture: paint.texture.is_some(),
            emissive_texture: paint.emissive_texture.is_some(),
            ..self.gpu_skin.shape_features()
        };
        let program = self.programs.get(&self.gpu_skin.context, Shader::Skin(features))?;
        let lens = &self.scene.lens;
        use_matrices(&program, lens.clip_from_stage, lens.view_from_stage);
        self.gpu_skin.send_shape_to(&program);
        paint.send_to(&program);
        Ok(program)
    }
}
