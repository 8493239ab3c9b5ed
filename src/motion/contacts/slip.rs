//! How far a planted foot moves along the floor. All is in leg space.

use std::ops::Range;

use glam::Vec3;

use super::gait::{FootSample, Gait, MOST_LIFT};

/// About 6 cm for a person. A clean capture's foot trembles by less.
const LEAST_DISTANCE: f32 = 0.07;
/// Anything shorter is a foot that scuffs the floor as it lands or leaves.
const LEAST_SECS: f32 = 0.1;
/// In legs a second. Slower creeping is not seen, however far it goes in a long stand.
const CREEP_SPEED: f32 = 0.06;
/// A foot rolls about the edge of its sole, and pivots about any point of it, where a rig has no
/// joint. That moves the nearest joint by up to this share of the speed between heel and toe.
const ROLL_SHARE: f32 = 0.6;
/// The hips are at least this high above a foot that the figure stands on.
const LEAST_STANDING_HEIGHT: f32 = 0.4;
/// How long before and after a slip the hips are watched, to tell a treadmill.
const TREADMILL_REACH_SECS: f32 = 1.0;

/// A stretch of a contact in which the foot moves one way.
pub(super) struct Slip {
    pub samples: Range<usize>,
    pub shift: Vec3,
}

/// The longest slip in one contact of a foot, if it is long enough to be seen.
pub(super) fn longest(gait: &Gait, foot: usize, contact: Range<usize>) -> Option<Slip> {
    if gait.is_in_place {
        return None;
    }
    let step_at = |at: usize| {
        let sample = &gait.feet[foot][at];
        let stands = gait.hips[at].y - sample.heel.y > LEAST_STANDING_HEIGHT;
        let velocity = sample.velocity.with_y(0.0);
        let rolling_speed = (ROLL_SHARE * sample.turning_speed).max(0.0);
        let unexplained = velocity - velocity.clamp_length_max(rolling_speed);
        if stands { unexplained * gait.step_secs } else { Vec3::ZERO }
    };

    // A stretch goes on for as long as it has got farther than creeping would have taken it.
    let mut stretch = Slip { samples: contact.start..contact.start, shift: Vec3::ZERO };
    let (mut best, mut best_lead) = (None, 0.0);
    for at in contact {
        stretch.samples.end = at + 1;
        stretch.shift += step_at(at);
        let crept = CREEP_SPEED * stretch.samples.len() as f32 * gait.step_secs;
        let lead = stretch.shift.length() - crept;
        if lead <= 0.0 {
            stretch = Slip { samples: at + 1..at + 1, shift: Vec3::ZERO };
        } else if lead > best_lead {
            best_lead = lead;
            best = Some(Slip { samples: stretch.samples.clone(), shift: stretch.shift });
        }
    }

    let mut slip = trimmed(best?, step_at);
    let is_seen = slip.shift.length() >= LEAST_DISTANCE
        && slip.samples.len() as f32 * gait.step_secs >= LEAST_SECS;
    // Rolling only decides whether it counts. The distance is all that the foot went.
    let steps = gait.feet[foot][slip.samples.clone()].iter().map(|sample| sample.velocity);
    slip.shift = steps.sum::<Vec3>().with_y(0.0) * gait.step_secs;
    (is_seen && !is_on_treadmill(gait, foot, &slip)).then_some(slip)
}

/// Without the samples at either end that only lead up to it, such as the roll of a landing foot.
fn trimmed(slip: Slip, step_at: impl Fn(usize) -> Vec3) -> Slip {
    let direction = slip.shift.normalize_or_zero();
    let least_step = 0.4 * slip.shift.length() / slip.samples.len() as f32;
    let (mut start, mut lead) = (slip.samples.start, 0.0);
    let (mut samples, mut best_lead) = (slip.samples.clone(), 0.0);
    for at in slip.samples {
        lead += step_at(at).dot(direction) - least_step;
        if lead <= 0.0 {
            (start, lead) = (at + 1, 0.0);
        } else if lead > best_lead {
            (samples, best_lead) = (start..at + 1, lead);
        }
    }
    Slip { shift: samples.clone().map(step_at).sum(), samples }
}

/// A take may walk in place for a while, and travel at other times.
fn is_on_treadmill(gait: &Gait, foot: usize, slip: &Slip) -> bool {
    // A belt would carry off the other feet too.
    let stands_still =
        |sample: &FootSample| sample.lift < MOST_LIFT && sample.velocity.length() < CREEP_SPEED;
    let mut others = (0..gait.feet.len()).filter(|&other| other != foot);
    if others.any(|other| gait.feet[other][slip.samples.clone()].iter().all(stands_still)) {
        return false;
    }

    let reach = (TREADMILL_REACH_SECS / gait.step_secs) as usize;
    let (start, end) = (slip.samples.start, slip.samples.end - 1);
    let last = gait.hips.len() - 1;
    let stays_between = |from: usize, to: usize| {
        (gait.hips[to] - gait.hips[from]).with_y(0.0).length() < 0.5 * slip.shift.length()
    };
    stays_between(start.saturating_sub(reach), end) || stays_between(start, (end + reach).min(last))
}
