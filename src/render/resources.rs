//! What is put on the GPU once, and used for every scene.

use three_d::Viewport;
use three_d::core::{
    Blend, Context, Cull, DepthTest, Program, RenderStates, VertexBuffer, WriteMask,
};

use super::instances::InstanceBuffers;
use super::look::BoneStyle;
use super::programs::Programs;
use super::shapes::{UnitBone, unit_box};

pub(super) const OVER: RenderStates = RenderStates {
    write_mask: WriteMask::COLOR,
    depth_test: DepthTest::Always,
    blend: Blend::TRANSPARENCY,
    cull: Cull::None,
};
pub(super) const SOLID: RenderStates =
    RenderStates { write_mask: WriteMask::COLOR_AND_DEPTH, depth_test: DepthTest::Less, ..OVER };

/// The shaders and shapes that every scene is drawn with.
pub(super) struct Resources {
    pub context: Context,
    pub programs: Programs,
    pub instances: InstanceBuffers,
    /// One triangle over the whole viewport.
    cover: VertexBuffer<[f32; 2]>,
    pub unit_square: VertexBuffer<[f32; 2]>,
    pub unit_box: VertexBuffer<[f32; 3]>,
    pub octahedron: BoneBuffers,
    pub stick: BoneBuffers,
}

/// A [`UnitBone`] on the GPU.
pub(super) struct BoneBuffers {
    pub points: VertexBuffer<[f32; 3]>,
    pub normals: VertexBuffer<[f32; 3]>,
    pub edge_distances: VertexBuffer<[f32; 3]>,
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
            instances: InstanceBuffers::default(),
            cover: VertexBuffer::new_with_data(&context, &[[0.0, 0.0], [2.0, 0.0], [0.0, 2.0]]),
            unit_square: VertexBuffer::new_with_data(&context, &square),
            unit_box: VertexBuffer::new_with_data(&context, &unit_box()),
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
