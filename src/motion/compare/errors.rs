//! How far each bone of one take strays from its twin in the other.

use glam::Vec3;

use super::matched::MatchedTakes;
use crate::rig::{Bounds, Pose, Transform, angle_between};

/// Smaller differences are rounding.
const LEAST_DEGREES: f32 = 0.05;
const LEAST_SHARE_OF_SIZE: f32 = 2e-4;
const LEAST_SHARE_OF_SCALE: f32 = 1e-3;
/// Takes that would cost more bone samples than this are compared at every few keys.
const MOST_BONE_SAMPLES: usize = 50_000_000;

/// The largest that a difference gets, and when it first does. The amount is 0 if it is only rounding.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Peak {
    pub amount: f32,
    pub time_secs: f32,
}

impl Peak {
    fn include(&mut self, amount: f32, noise: f32, time_secs: f32) {
        // The margin keeps rounding from picking the time of a steady difference.
        if amount.is_finite() && amount > noise && amount > self.amount * (1.0 + 1e-5) {
            *self = Self { amount, time_secs };
        }
    }
}

/// How one bone differs over the clip.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BoneError {
    /// In the first skeleton.
    pub bone: usize,
    /// Between the two local rotations.
    pub degrees: Peak,
    /// Between the two joints in the world, in the first's units.
    pub distance: Peak,
    /// Between the two local scales, as a share of the larger.
    pub scale: Peak,
}

impl BoneError {
    /// When it is turned most, or else scaled most, or else farthest away. `None` if it never differs.
    fn worst_peak(&self) -> Option<Peak> {
        [self.degrees, self.scale, self.distance].into_iter().find(|peak| peak.amount > 0.0)
    }

    /// The time that shows the difference best.
    pub fn time_secs(&self) -> f32 {
        self.worst_peak().map_or(0.0, |peak| peak.time_secs)
    }
}

impl MatchedTakes<'_> {
    /// The bones that differ, with the largest turn first. It stops early once `is_cancelled`.
    pub fn errors(&self, is_cancelled: impl Fn() -> bool) -> Vec<BoneError> {
        let (first, second) = (self.first.rig.skeleton, self.second.rig.skeleton);
        let compared = (0..first.len()).filter(|&bone| self.compares(bone));
        let mut errors: Vec<BoneError> =
            compared.map(|bone| BoneError { bone, ..BoneError::default() }).collect();
        let (mut own_pose, mut others_pose) = (Pose::new(first), Pose::new(second));
        let size = own_pose.points(first).collect::<Bounds>().diagonal();

        let times_secs = self.sample_times_secs();
        let cost = times_secs.len() * first.len().max(second.len());
        let every_few = times_secs.into_iter().step_by(cost.div_ceil(MOST_BONE_SAMPLES).max(1));
        for time_secs in every_few.take_while(|_| !is_cancelled()) {
            own_pose.sample(first, self.first.clip, time_secs);
            others_pose.sample(second, self.second.clip, time_secs + self.second_lead_secs());
            let first_from_second = self.first_from_second(time_secs);
            for error in &mut errors {
                let Some(twin) = self.pairing.twin(error.bone) else { continue };
                let own = own_pose.position(error.bone);
                let other = first_from_second.transform_point3(others_pose.position(twin));
                // Single precision is coarser far from the origin.
                let noise = LEAST_SHARE_OF_SIZE * size + 1e-5 * own.length();
                error.distance.include(own.distance(other), noise, time_secs);
                self.include_locals(error, time_secs);
            }
        }

        errors.retain(|error| error.worst_peak().is_some());
        errors.sort_by(|a, b| {
            let amounts =
                |error: &BoneError| [error.degrees, error.distance].map(|peak| peak.amount);
            amounts(b).partial_cmp(&amounts(a)).expect("peaks are finite")
        });
        errors
    }

    /// The angle between the local rotations of the bone and its twin.
    pub fn degrees_apart(&self, bone: usize, time_secs: f32) -> f32 {
        degrees_between(self.locals(bone, time_secs))
    }

    fn locals(&self, bone: usize, time_secs: f32) -> [Transform; 2] {
        let first = self.first.at(time_secs);
        let mut locals = [first.local(bone), self.second_local(bone, time_secs)];
        // Converted keys have been through a matrix, which holds any undoing of the parent's scale.
        if first.skeleton.bones[bone].ignores_parent_scale && !self.has_like_keys(bone) {
            locals[0] = Transform::from_affine(first.clip.parent_from_bone(
                first.skeleton,
                bone,
                time_secs,
            ));
        }
        // A mirror can be split into a turn and a scale in several ways, so both are split alike.
        if locals.iter().any(|local| local.scale.is_negative_bitmask() != 0) {
            return locals.map(|local| Transform::from_affine(local.to_affine()));
        }
        locals
    }

    fn include_locals(&self, error: &mut BoneError, time_secs: f32) {
        let [own, other] = self.locals(error.bone, time_secs);
        error.degrees.include(degrees_between([own, other]), LEAST_DEGREES, time_secs);
        // The topmost bone's scale may hold a change of unit.
        if self.pairing.paired_above[error.bone].is_some() && !self.pairing.is_by_body_part() {
            let larger = own.scale.abs().max(other.scale.abs()).max(Vec3::splat(1e-12));
            let share = ((own.scale - other.scale).abs() / larger).max_element();
            error.scale.include(share, LEAST_SHARE_OF_SCALE, time_secs);
        }
    }
}

/// A bone that is scaled to nothing has no turn to see.
fn degrees_between([own, other]: [Transform; 2]) -> f32 {
    let is_flat = own.scale.abs().min(other.scale.abs()).min_element() == 0.0;
    if is_flat { 0.0 } else { angle_between(own.rotation, other.rotation).to_degrees() }
}
