//! Where a pose puts a mesh's vertices.

use glam::{Affine3A, Vec3};

use super::pose::Pose;
use crate::rig::mesh::{Binding, Mesh};

impl Binding {
    /// The matrix that moves the vertices on this binding into `pose`.
    pub fn world_from_mesh(&self, pose: &Pose) -> Affine3A {
        match self.bone {
            Some(bone) => pose.world_from_bone()[bone] * self.bone_from_mesh,
            None => self.bone_from_mesh,
        }
    }
}

impl Mesh {
    /// Where the vertices are in a pose; at most `most` of them, evenly spread.
    pub fn posed_points(&self, pose: &Pose, most: usize) -> impl Iterator<Item = Vec3> {
        let matrices: Vec<Affine3A> =
            self.bindings.iter().map(|binding| binding.world_from_mesh(pose)).collect();
        let spread = self.vertices.iter().step_by(self.vertices.len().div_ceil(most).max(1));
        spread.map(move |vertex| vertex.blend(&matrices).transform_point3(vertex.position))
    }
}
