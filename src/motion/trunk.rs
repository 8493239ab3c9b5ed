//! Where the body starts in a rig that has no four limbs to show it.

use super::snapshot::Snapshot;
use crate::rig::Skeleton;

/// The first bone at which the largest tree forks into limbs. Exporters wrap a rig in any number of
/// nodes, but those sit on each other, so only a few of the links above the fork may have a length.
pub(super) fn start_of_body(skeleton: &Skeleton, pose: &Snapshot) -> usize {
    const MOST_LINKS_ABOVE: usize = 4;
    let subtree_len = |&bone: &usize| skeleton.subtree(bone).len();
    let root = skeleton.roots().max_by_key(subtree_len).unwrap_or(0);

    // Wrappers start at the origin. A chain that starts elsewhere is already part of the body.
    let root_bone = &skeleton.bones[root];
    let mut links_above = 0;
    let mut bone = root;
    while !forks_into_limbs(skeleton, bone) {
        let Some(child) = skeleton.children(bone).max_by_key(subtree_len) else { return root };
        let has_length = pose.distance(bone, child) > 0.0;
        links_above += usize::from(has_length);
        let starts_elsewhere =
            root_bone.rest.translation != glam::Vec3::ZERO || !root_bone.tips.is_empty();
        if links_above > MOST_LINKS_ABOVE || (bone == root && has_length && starts_elsewhere) {
            return root;
        }
        bone = child;
    }
    bone
}

/// A child with no children of its own, such as a prop's marker, is not a limb.
pub(super) fn forks_into_limbs(skeleton: &Skeleton, bone: usize) -> bool {
    let limbs = skeleton.children(bone).filter(|&child| !skeleton.is_leaf(child));
    !skeleton.bones[bone].is_group && limbs.count() >= 2
}
