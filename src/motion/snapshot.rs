//! A few poses of a rig, kept for measuring.

use glam::{Affine3A, Mat3, Vec3};

use super::part::{Body, LEG, Limb, Side};
use crate::rig::{Clip, Pose, Skeleton};

/// The world matrices of one pose.
pub(super) struct Snapshot {
    pub world_from_bone: Vec<Affine3A>,
}

impl Snapshot {
    pub fn at_rest(skeleton: &Skeleton) -> Self {
        Self::of(&Pose::new(skeleton))
    }

    /// `count` poses, spread evenly over a clip.
    pub fn over(skeleton: &Skeleton, clip: &Clip, count: usize) -> Vec<Self> {
        let mut pose = Pose::new(skeleton);
        let mut snapshots = Vec::new();
        for nth in 0..count {
            let share = nth as f32 / count as f32;
            pose.sample(skeleton, clip, clip.time_after(share));
            snapshots.push(Self::of(&pose));
        }
        snapshots
    }

    /// Poses that show the rig as it is seen: those of its first clip, or else the rest pose. A rest
    /// pose may be collapsed, tangled or lying down where the clips are not, and the reverse is rare.
    pub fn typical(skeleton: &Skeleton, clips: &[Clip]) -> Vec<Self> {
        const MOST_POSES: usize = 12;
        const MOST_MATRICES: usize = 100_000;
        let rest = Self::at_rest(skeleton);
        let Some(clip) = clips.iter().find(|clip| !clip.tracks.is_empty()) else {
            return vec![rest];
        };
        let poses =
            Self::over(skeleton, clip, (MOST_MATRICES / skeleton.len()).clamp(1, MOST_POSES));
        let is_collapsed =
            2 * poses[0].links_with_length(skeleton) < rest.links_with_length(skeleton);
        if is_collapsed { vec![rest] } else { poses }
    }

    fn links_with_length(&self, skeleton: &Skeleton) -> usize {
        let length = |bone: usize| Some(self.distance(bone, skeleton.bones[bone].parent?));
        let lengths: Vec<f32> = (0..skeleton.len()).filter_map(length).collect();
        let longest = lengths.iter().copied().fold(0.0, f32::max);
        lengths.iter().filter(|&&length| length > 1e-3 * longest).count()
    }

    fn of(pose: &Pose) -> Self {
        Self { world_from_bone: pose.world_from_bone().to_vec() }
    }

    /// The same pose in other axes.
    pub fn converted(mut self, new_from_old: Mat3) -> Self {
        for matrix in &mut self.world_from_bone {
            *matrix = Affine3A::from_mat3(new_from_old) * *matrix;
        }
        self
    }

    pub fn position(&self, bone: usize) -> Vec3 {
        self.world_from_bone[bone].translation.into()
    }

    pub fn distance(&self, bone: usize, other: usize) -> f32 {
        self.position(bone).distance(self.position(other))
    }

    /// The joints of a limb, from the trunk outwards.
    pub fn limb(&self, body: &Body, side: Side, limb: Limb) -> [Vec3; 3] {
        body.limb(side, limb).map(|bone| self.position(bone))
    }

    /// The points halfway between the left limb's joints and the right one's.
    pub fn middles(&self, body: &Body, limb: Limb) -> [Vec3; 3] {
        let [left, right] = Side::BOTH.map(|side| self.limb(body, side, limb));
        std::array::from_fn(|joint| left[joint].midpoint(right[joint]))
    }

    /// From the right limb's first joint to the left one's.
    pub fn across(&self, body: &Body, limb: Limb) -> Vec3 {
        self.limb(body, Side::Left, limb)[0] - self.limb(body, Side::Right, limb)[0]
    }

    /// The height of the lower ankle, where Y is up.
    pub fn lowest_ankle(&self, body: &Body) -> f32 {
        let [left, right] = Side::BOTH.map(|side| self.limb(body, side, LEG)[2].y);
        left.min(right)
    }

    /// From hip to knee to ankle; the mean of the two legs.
    pub fn leg_length(&self, body: &Body) -> f32 {
        let length = |side| {
            let [hip, knee, ankle] = self.limb(body, side, LEG);
            hip.distance(knee) + knee.distance(ankle)
        };
        (length(Side::Left) + length(Side::Right)) / 2.0
    }
}
