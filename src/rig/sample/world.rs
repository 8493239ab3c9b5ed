//! The second step of posing: from local matrices to world matrices.

use glam::{Affine3A, Vec3};

use crate::rig::{Clip, Skeleton};

impl Skeleton {
    /// Turns each bone's `parent_from_bone` into its `world_from_bone`, in place.
    ///
    /// Parents are stored before their children, so one forward pass is enough.
    pub(crate) fn locals_to_world(&self, matrices: &mut [Affine3A]) {
        assert_eq!(matrices.len(), self.len());
        for (bone, &parent) in self.parents.iter().enumerate() {
            // A root's parent index is past the end, so its matrix stays as it is.
            if let Some(&world_from_parent) = matrices.get(parent as usize) {
                matrices[bone] = world_from_parent * matrices[bone];
            }
        }
    }
}

impl Clip {
    /// Where one point of one bone is, at the cost of its chain rather than of a whole pose.
    pub(crate) fn world_point(
        &self,
        skeleton: &Skeleton,
        bone: usize,
        mut point: Vec3,
        time_secs: f32,
    ) -> Vec3 {
        for link in skeleton.chain_to_root(bone) {
            point = self.parent_from_bone(skeleton, link, time_secs).transform_point3(point);
        }
        point
    }
}
