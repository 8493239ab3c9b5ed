//! Where a pose puts a mesh's vertices.

use glam::{Affine3A, Vec3};

use super::pose::Pose;
use crate::rig::Clip;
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
    /// The weight of each morph at a time of a clip, or without a clip at rest.
    pub fn morph_weights(&self, clip: Option<&Clip>, time_secs: f32) -> Vec<f32> {
        let mut weights: Vec<f32> = self.morphs.iter().map(|morph| morph.default_weight).collect();
        for track in clip.iter().flat_map(|clip| &clip.morph_tracks) {
            if let Some(morph) = track.morph {
                weights[morph] = track.curve.sample(time_secs);
            }
        }
        weights
    }

    /// Where the vertices are in a pose, with the morphs at their default weights; at most `most` of
    /// them, evenly spread.
    pub fn posed_points(&self, pose: &Pose, most: usize) -> Vec<Vec3> {
        let step = self.vertices.len().div_ceil(most).max(1);
        let spread = || self.vertices.iter().step_by(step);
        let mut points: Vec<Vec3> = spread().map(|vertex| vertex.position).collect();
        for morph in self.morphs.iter().filter(|morph| morph.default_weight != 0.0) {
            for shift in
                morph.shifts.iter().filter(|shift| (shift.vertex as usize).is_multiple_of(step))
            {
                points[shift.vertex as usize / step] += shift.position * morph.default_weight;
            }
        }

        let matrices: Vec<Affine3A> =
            self.bindings.iter().map(|binding| binding.world_from_mesh(pose)).collect();
        for (point, vertex) in points.iter_mut().zip(spread()) {
            *point = vertex.blend(&matrices).transform_point3(*point);
        }
        points
    }
}
