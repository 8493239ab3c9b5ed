//! Where points of a rig go in the course of a clip, and how fast.

use glam::Vec3;

use crate::rig::{Clip, Pose, Skeleton};

/// A clip with more frames than this is measured at wider steps.
const MOST_STEPS: usize = 500_000;
/// So is one whose frames would cost more bone samples than this.
const MOST_BONE_SAMPLES: usize = 20_000_000;
/// Sampling one bone by itself costs about as much as this many bones of a whole pose.
const COST_OF_LONE_BONE: usize = 6;

/// A point that a bone carries.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Marker {
    pub bone: usize,
    /// In the bone's own space.
    pub offset: Vec3,
}

impl Marker {
    pub fn joint(bone: usize) -> Self {
        Self { bone, offset: Vec3::ZERO }
    }
}

/// The world positions of some markers, at even steps from a clip's start to its end.
pub(crate) struct Paths {
    /// At least two.
    pub times_secs: Vec<f32>,
    /// For each marker, a point for each time.
    pub points: Vec<Vec<Vec3>>,
}

impl Paths {
    pub fn trace(skeleton: &Skeleton, clip: &Clip, markers: &[Marker], steps_per_sec: f32) -> Self {
        let chain_cost = |marker: &Marker| COST_OF_LONE_BONE * (skeleton.depth(marker.bone) + 1);
        let chains_cost: usize = markers.iter().map(chain_cost).sum();
        let mut whole_pose = (chains_cost > skeleton.len()).then(|| Pose::new(skeleton));
        let affordable = MOST_BONE_SAMPLES / chains_cost.clamp(1, skeleton.len().max(1));
        let wanted = (clip.length_secs() * steps_per_sec).round() as usize;
        let steps = wanted.min(affordable).clamp(1, MOST_STEPS);

        let step_secs = f64::from(clip.length_secs()) / steps as f64;
        let time_of = |step: usize| (f64::from(clip.start_secs) + step as f64 * step_secs) as f32;
        let times_secs: Vec<f32> = (0..=steps).map(time_of).collect();
        let mut points = vec![Vec::with_capacity(times_secs.len()); markers.len()];
        for &time_secs in &times_secs {
            if let Some(pose) = &mut whole_pose {
                pose.sample(skeleton, clip, time_secs);
            }
            for (path, &Marker { bone, offset }) in points.iter_mut().zip(markers) {
                path.push(match &whole_pose {
                    Some(pose) => pose.world_from_bone()[bone].transform_point3(offset),
                    None => clip.world_point(skeleton, bone, offset, time_secs),
                });
            }
        }
        Self { times_secs, points }
    }
}

/// The speed at each of the times, over the steps before and after it. It counts the way that was
/// gone, so a point that darts out and back is fast.
pub(crate) fn speeds(times_secs: &[f32], points: &[Vec3]) -> Vec<f32> {
    let speed_at = |now: usize| {
        let (before, after) = (now.saturating_sub(1), (now + 1).min(points.len() - 1));
        let way = points[before].distance(points[now]) + points[now].distance(points[after]);
        way / (times_secs[after] - times_secs[before]).max(1e-9)
    };
    (0..points.len()).map(speed_at).collect()
}
