//! How high and how fast each foot is at each sample of a clip. All is in leg space.

use glam::Vec3;

use super::feet::Feet;
use crate::motion::paths::{Marker, Paths};
use crate::rig::{Bounds, Clip, Skeleton};

/// A heel or a toe that is lifted less than this may be on the floor. A capture's floor is not
/// quite level.
pub(super) const MOST_LIFT: f32 = 0.07;
/// A heel and a toe whose lifts are closer than this may either bear the weight.
const MOST_TILT: f32 = 0.045;
/// In legs a second. A planted foot in a good capture trembles by less.
pub(super) const STILL_SPEED: f32 = 0.3;

/// One foot at one time.
#[derive(Clone, Copy)]
pub(super) struct FootSample {
    pub heel: Vec3,
    pub toe: Vec3,
    /// How far the lower of the two is above the height at which it stands.
    pub lift: f32,
    /// The same for the higher of the two.
    pub highest_lift: f32,
    /// The velocity, over the ground, of the end that it stands or pivots on.
    pub velocity: Vec3,
    /// How fast its toe goes round its heel, as it rolls or pivots.
    pub turning_speed: f32,
}

pub(super) struct Gait {
    pub times_secs: Vec<f32>,
    pub step_secs: f32,
    pub hips: Vec<Vec3>,
    /// For each foot, a sample for each time.
    pub feet: Vec<Vec<FootSample>>,
    /// The hips end where they start, and never go far.
    pub is_in_place: bool,
    /// The velocity of the ground, which is zero unless the figure walks in place.
    pub belt: Vec3,
}

impl Gait {
    pub fn measure(skeleton: &Skeleton, clip: &Clip, feet: &Feet) -> Self {
        let mut markers = vec![Marker::joint(feet.hips)];
        markers.extend(feet.list.iter().flat_map(|foot| [Marker::joint(foot.bone), foot.toe]));
        let Paths { times_secs, mut points } =
            Paths::trace(skeleton, clip, &markers, samples_per_sec(clip));
        for point in points.iter_mut().flatten() {
            *point = feet.legs_from_file * *point;
        }
        let hips = points.remove(0);
        let step_secs = (clip.length_secs() / (times_secs.len() - 1) as f32).max(1e-6);

        let mut ends = Vec::new();
        for (nth, [left_heel, left_toe, right_heel, right_toe]) in
            points.as_chunks::<4>().0.iter().enumerate()
        {
            let resting_height = feet.resting_ankle_height.filter(|_| nth == 0);
            let heel_height = standing_height(left_heel, right_heel);
            let flight = flight(heel_height, resting_height);
            let (heel_height, toe_height) =
                (heel_height - flight, standing_height(left_toe, right_toe) - flight);
            for (heel, toe) in [(left_heel, left_toe), (right_heel, right_toe)] {
                ends.push([
                    End { path: heel, standing_height: heel_height, step_secs },
                    End { path: toe, standing_height: toe_height, step_secs },
                ]);
            }
        }

        let is_in_place = stays_in_place(&hips);
        let belt = if is_in_place { belt_velocity(&ends) } else { Vec3::ZERO };
        let samples = |ends| (0..hips.len()).map(|at| foot_sample(ends, at, belt)).collect();
        let feet = ends.iter().map(samples).collect();
        Self { times_secs, step_secs, hips, feet, is_in_place, belt }
    }
}

/// Every frame, or every few of a fast capture. A short cycle is sampled between its frames too, as a
/// running foot is down for only two or three. A long clip with few keys has little to show, and gets less.
fn samples_per_sec(clip: &Clip) -> f32 {
    const MOST_SAMPLES_PER_KEY: f32 = 120.0;
    const MOST_CYCLE_SECS: f32 = 2.0;
    let least_rate = if clip.length_secs() < MOST_CYCLE_SECS { 60.0 } else { 24.0 };
    let rate = (clip.frames_per_sec / (clip.frames_per_sec / 61.0).ceil()).max(least_rate);
    let key_count: usize = clip.timelines.iter().map(|times| times.len()).sum();
    rate.min(MOST_SAMPLES_PER_KEY * key_count as f32 / clip.length_secs())
}

/// The path of a heel or a toe.
struct End<'a> {
    path: &'a [Vec3],
    standing_height: f32,
    step_secs: f32,
}

impl End<'_> {
    fn lift(&self, at: usize) -> f32 {
        self.path[at].y - self.standing_height
    }

    fn velocity(&self, at: usize) -> Vec3 {
        let (before, after) = (at.saturating_sub(1), (at + 1).min(self.path.len() - 1));
        (self.path[after] - self.path[before]) / ((after - before) as f32 * self.step_secs)
    }
}

fn foot_sample([heel, toe]: &[End; 2], at: usize, belt: Vec3) -> FootSample {
    let lift = heel.lift(at).min(toe.lift(at));
    let low_ends = [heel, toe].into_iter().filter(|end| end.lift(at) <= lift + MOST_TILT);
    let velocities = low_ends.map(|end| end.velocity(at) - belt);
    let slowest = velocities.min_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
    FootSample {
        heel: heel.path[at],
        toe: toe.path[at],
        lift,
        highest_lift: heel.lift(at).max(toe.lift(at)),
        velocity: slowest.unwrap_or(Vec3::INFINITY),
        turning_speed: heel.velocity(at).distance(toe.velocity(at)),
    }
}

/// A capture's floor may be anywhere, so it is taken from how low the lower of two feet gets.
fn standing_height(left: &[Vec3], right: &[Vec3]) -> f32 {
    let heights = left.iter().zip(right).map(|(left, right)| left.y.min(right.y));
    // The very lowest may be noise.
    quantile(heights.collect(), 0.15)
}

/// How high a figure hovers that never comes down to the floor of its rest pose.
fn flight(ankle_height: f32, resting_height: Option<f32>) -> f32 {
    const LEAST_FLIGHT: f32 = 0.2;
    let above_rest = resting_height.map(|resting| ankle_height - resting);
    above_rest.filter(|&height| height > LEAST_FLIGHT).unwrap_or(0.0)
}

fn stays_in_place(hips: &[Vec3]) -> bool {
    const MOST_GAP: f32 = 0.1;
    const MOST_SWAY: f32 = 1.0;
    let gap = (hips[hips.len() - 1] - hips[0]).with_y(0.0).length();
    let sway = hips.iter().map(|point| point.with_y(0.0)).collect::<Bounds>().diagonal();
    gap < MOST_GAP && sway < MOST_SWAY
}

/// The usual velocity of whatever is lowest.
fn belt_velocity(feet: &[[End; 2]]) -> Vec3 {
    let mut velocities = Vec::new();
    for at in 0..feet[0][0].path.len() {
        let lowest = feet.as_flattened().iter().min_by(|a, b| a.lift(at).total_cmp(&b.lift(at)));
        velocities
            .extend(lowest.filter(|end| end.lift(at) < MOST_TILT).map(|end| end.velocity(at)));
    }
    let median = |axis: usize| quantile(velocities.iter().map(|each| each[axis]).collect(), 0.5);
    let belt = Vec3::new(median(0), 0.0, median(2));
    if belt.length() > STILL_SPEED / 2.0 { belt } else { Vec3::ZERO }
}

/// The value that `share` of them lie below, or 0 if there are none.
fn quantile(mut values: Vec<f32>, share: f32) -> f32 {
    if values.is_empty() {
        return 0.0;
    }
    let rank = (values.len() as f32 * share) as usize;
    *values.select_nth_unstable_by(rank, f32::total_cmp).1
}
