//! Whether two rigs' bones have the same axes, so that their keys mean the same.

use glam::{Affine3A, Mat3, Vec3};

use crate::motion::snapshot::Snapshot;
use crate::rig::{Skeleton, Transform, angle_between};

/// Two actors on one template differ by less than this in the directions of their links.
const MOST_LINK_DEGREES: f32 = 25.0;
/// Bones that point the same way within this are in one pose, and a further turn is one of axes.
const SAME_POSE_DEGREES: f32 = 2.0;
const MOST_ROLL_DEGREES: f32 = 10.0;
/// So many of the links may disagree: they are differences to report, not another convention.
const MOST_ODD_SHARE: f32 = 0.2;

/// What takes a point in the space of a bone of the first rig to that of its twin, if one matrix does
/// so for all bones. An exporter either converts every bone, or leaves them and turns the root.
pub(super) fn twin_from_bone(
    [first, second]: [&Skeleton; 2],
    twins: &[Option<usize>],
    first_from_second: Mat3,
) -> Option<Mat3> {
    let rests = [first, second].map(Snapshot::at_rest);
    let odd_share = |twin_from_bone: Mat3| {
        let (mut link_count, mut odd_count) = (0, 0);
        for (bone, &twin) in twins.iter().enumerate() {
            let parent = first.bones[bone].parent;
            let twins_parent = parent.and_then(|parent| twins[parent]);
            let (Some(twin), Some(parent), Some(twins_parent)) = (twin, parent, twins_parent)
            else {
                continue;
            };
            let own = Link::at_rest(&rests[0], parent, bone);
            let other = Link::at_rest(&rests[1], twins_parent, twin)
                .converted(first_from_second, twin_from_bone);
            if let Some(is_alike) = own.has_axes_of(&other) {
                link_count += 1;
                odd_count += usize::from(!is_alike);
            }
        }
        odd_count as f32 / link_count.max(1) as f32
    };
    let scored = [first_from_second.inverse(), Mat3::IDENTITY].map(|axes| (axes, odd_share(axes)));
    let (axes, odd_share) = scored.into_iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
    (odd_share <= MOST_ODD_SHARE).then_some(axes)
}

/// From a bone to a joint below it.
struct Link {
    world_from_bone: Affine3A,
    in_world: Vec3,
}

impl Link {
    fn at_rest(rest: &Snapshot, bone: usize, end: usize) -> Self {
        let in_world = rest.position(end) - rest.position(bone);
        Self { world_from_bone: rest.world_from_bone[bone], in_world }
    }

    fn converted(self, first_from_second: Mat3, twin_from_bone: Mat3) -> Self {
        Self {
            world_from_bone: Affine3A::from_mat3(first_from_second)
                * self.world_from_bone
                * Affine3A::from_mat3(twin_from_bone),
            in_world: first_from_second * self.in_world,
        }
    }

    /// `None` if either has no length, and so says nothing.
    fn has_axes_of(&self, other: &Self) -> Option<bool> {
        let [own_way, others_way] =
            [self.in_world.try_normalize()?, other.in_world.try_normalize()?];
        let [own_turn, others_turn] =
            [self, other].map(|link| Transform::from_affine(link.world_from_bone).rotation);
        let in_bone =
            (own_turn.inverse() * own_way).angle_between(others_turn.inverse() * others_way);
        let is_rolled = own_way.angle_between(others_way).to_degrees() < SAME_POSE_DEGREES
            && angle_between(own_turn, others_turn).to_degrees() > MOST_ROLL_DEGREES;
        Some(in_bone.to_degrees() < MOST_LINK_DEGREES && !is_rolled)
    }
}
