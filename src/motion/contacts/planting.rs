//! When a foot is on the floor.
//!
//! Height alone cannot tell, since a swinging foot clears the floor by less than a capture's error.
//! Speed alone cannot either, since a sliding foot is the very thing that is looked for. So a low
//! foot is planted if no other foot is much stiller: something must bear the weight. A foot that
//! moves beside a still one is planted only if it is dragged, with neither heel nor toe lifting.

use std::ops::Range;

use super::gait::{FootSample, Gait, MOST_LIFT, STILL_SPEED};

const LEAST_CONTACT_SECS: f32 = 0.045;
/// A shorter break in a contact is noise.
const LEAST_BREAK_SECS: f32 = 0.07;
/// In legs a second. A foot that rises or falls faster is on its way.
const MOST_CLIMB_SPEED: f32 = 0.5;
/// In legs a second. A foot that is faster has been cut to another place, or is skimming.
const MOST_SLIDE_SPEED: f32 = 4.0;
/// How far a dragged foot may rise or fall, in legs.
const MOST_DRAG_LIFT: f32 = 0.015;
/// The top of a jump is still for less than this.
const LEAST_PERCH_SECS: f32 = 0.2;

/// The runs of samples in which one foot is on the floor.
pub(super) fn planted_runs(gait: &Gait, foot: usize) -> Vec<Range<usize>> {
    let samples = &gait.feet[foot];
    let lasts = |run: &Range<usize>, secs: f32| run.len() as f32 * gait.step_secs >= secs;
    let mut is_planted: Vec<bool> =
        (0..samples.len()).map(|at| bears_weight(gait, foot, at)).collect();

    for run in runs(samples.len(), |at| !is_planted[at]) {
        let is_enclosed = run.start > 0 && run.end < samples.len();
        let stays_low = samples[run.clone()].iter().all(|sample| sample.lift < MOST_LIFT);
        let is_noise = !lasts(&run, LEAST_BREAK_SECS) && stays_low;
        if is_enclosed && (is_noise || is_dragged(&samples[run.start - 1..=run.end])) {
            is_planted[run].fill(true);
        }
    }
    if !gait.is_in_place {
        for run in runs(samples.len(), |at| is_perched(gait, foot, at)) {
            if lasts(&run, LEAST_PERCH_SECS) {
                is_planted[run].fill(true);
            }
        }
    }

    let mut planted = runs(samples.len(), |at| is_planted[at]);
    planted.retain(|run| run.len() > 1 && lasts(run, LEAST_CONTACT_SECS));
    planted
}

fn bears_weight(gait: &Gait, foot: usize, at: usize) -> bool {
    let sample = &gait.feet[foot][at];
    let belt_speed = gait.belt.length();
    if sample.lift >= MOST_LIFT || sample.velocity.y.abs() > MOST_CLIMB_SPEED + 0.5 * belt_speed {
        return false;
    }
    if belt_speed > 0.0 {
        // An animator's foot does not keep the belt's pace, so a third of that will do.
        return sample.velocity.dot(gait.belt) > -0.67 * belt_speed * belt_speed;
    }
    let speeds = gait.feet.iter().map(|samples| samples[at].velocity.length());
    let stillest = speeds.fold(f32::INFINITY, f32::min);
    sample.velocity.length() < (stillest + STILL_SPEED).min(MOST_SLIDE_SPEED)
}

fn is_dragged(samples: &[FootSample]) -> bool {
    let first = samples[0];
    samples.iter().all(|sample| {
        sample.highest_lift < MOST_LIFT
            && (sample.heel.y - first.heel.y).abs() < MOST_DRAG_LIFT
            && (sample.toe.y - first.toe.y).abs() < MOST_DRAG_LIFT
            && sample.velocity.length() < MOST_SLIDE_SPEED
    })
}

/// Whether it rests on something above the floor, such as a stair: it is still, and none is lower.
fn is_perched(gait: &Gait, foot: usize, at: usize) -> bool {
    let sample = &gait.feet[foot][at];
    sample.velocity.length() < STILL_SPEED / 2.0
        && gait.feet.iter().all(|other| other[at].lift > sample.lift - MOST_LIFT)
}

/// The longest ranges below `count` in which `holds` is true throughout.
fn runs(count: usize, holds: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for at in (0..count).filter(|&at| holds(at)) {
        match runs.last_mut() {
            Some(run) if run.end == at => run.end += 1,
            _ => runs.push(at..at + 1),
        }
    }
    runs
}
