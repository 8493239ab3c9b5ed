//! Checks on a clip.

use glam::{Quat, Vec3};

use super::rounding::rounded;
use crate::rig::{
    Clip, Code, Curve, Finding, Findings, Interpolation, KeyValue, Pose, Severity, Skeleton, Track,
    angle_between,
};

/// A pop jumps at least this far, and `POP_CONTRAST` times as far as the motion around it.
const POP_DEGREES: f32 = 25.0;
const POP_SHARE_OF_SIZE: f32 = 0.1;
const POP_SCALE: f32 = 0.5;
const POP_CONTRAST: f32 = 5.0;
/// How far the ends of a loop may be apart.
const LOOP_DEGREES: f32 = 3.0;
const LOOP_SHARE_OF_SIZE: f32 = 0.01;

/// Checks the document's clip number `index`. `size` is the diagonal of the box around `rest`.
pub(super) fn check(
    skeleton: &Skeleton,
    rest: &Pose,
    clip: &Clip,
    index: usize,
    size: f32,
    findings: &mut Findings,
) {
    for track in &clip.tracks {
        // Positions are in the parent's space, which may be scaled.
        let bone = &skeleton.bones[track.bone];
        let unit = bone.parent.map_or(1.0, |parent| rest.world_from_bone()[parent].x_axis.length());
        let local_size = if size > 0.0 { size / unit } else { f32::INFINITY };

        let mut checker = TrackChecker { skeleton, clip, index, track, local_size, findings };
        checker.check_pops();
        if clip.closes_loop {
            checker.check_loop();
        }
        checker.check_scales();
    }
}

struct TrackChecker<'a> {
    skeleton: &'a Skeleton,
    clip: &'a Clip,
    /// The clip's number in the document.
    index: usize,
    track: &'a Track,
    /// The rig's size in the units of this track's positions.
    local_size: f32,
    findings: &'a mut Findings,
}

impl TrackChecker<'_> {
    fn check_pops(&mut self) {
        let track = self.track;
        let frame_secs = self.clip.frames_per_sec.recip();
        if let Some(curve) = &track.rotation {
            let pops = find_pops(curve, degrees_between, POP_DEGREES, frame_secs);
            self.report_pops(&pops, "turns", "°");
        }
        if let Some(curve) = &track.translation {
            let least = POP_SHARE_OF_SIZE * self.local_size;
            let pops = find_pops(curve, Vec3::distance, least, frame_secs);
            self.report_pops(&pops, "jumps", " units");
        }
        if let Some(curve) = &track.scale {
            let pops = find_pops(curve, Vec3::distance, POP_SCALE, frame_secs);
            self.report_pops(&pops, "changes scale", "");
        }
    }

    fn report_pops(&mut self, pops: &[Jump], verb: &str, unit: &str) {
        let finding_of = |&Jump { time_secs, amount }: &Jump| {
            let amount = rounded(amount);
            let what = format!(
                "{verb} by {amount}{unit} for one frame at {time_secs:.3} s, and snaps back"
            );
            self.finding(Code::Pop, time_secs, &what)
        };
        let mut listed = pops.iter().take(1 + Finding::MOST_LISTED_REPEATS).map(finding_of);
        let Some(mut first) = listed.next() else { return };
        for later in listed {
            first.fold_in(later);
        }
        self.findings.push(Finding { repeats: pops.len() - 1, ..first });
    }

    /// Reports a rotation that does not end where it starts, or else such a position.
    fn check_loop(&mut self) {
        if let Some(curve) = &self.track.rotation
            && let Some(gap) = loop_gap(curve, degrees_between, LOOP_DEGREES)
        {
            self.report_open_loop(gap, "°");
        } else if let Some(curve) = &self.track.translation
            && let Some(gap) = loop_gap(curve, Vec3::distance, LOOP_SHARE_OF_SIZE * self.local_size)
        {
            self.report_open_loop(gap, " units");
        }
    }

    fn report_open_loop(&mut self, gap: Jump, unit: &str) {
        let what = format!(
            "ends {}{unit} from where it starts, although the file says that the clip loops",
            rounded(gap.amount)
        );
        self.findings.push(self.finding(Code::LoopOpen, gap.time_secs, &what));
    }

    fn check_scales(&mut self) {
        let Some(curve) = &self.track.scale else { return };
        let keys = || 0..curve.times_secs.len();

        if let Some(key) = keys().find(|&key| curve.key(key).abs().min_element() < 1e-12) {
            let time_secs = curve.times_secs[key];
            let what = format!("is scaled to zero at {time_secs:.3} s");
            let finding = self.finding(Code::ScaleZero, time_secs, &what);
            // Scaling to nothing is a common way to hide a part, so in a clip it is only a note.
            self.findings.push(finding.with_severity(Severity::Note));
        }
        if let Some(key) = keys().find(|&key| curve.key(key).min_element() < 0.0) {
            let time_secs = curve.times_secs[key];
            let what = format!("has the negative scale {:.3} at {time_secs:.3} s", curve.key(key));
            self.findings.push(self.finding(Code::ScaleNegative, time_secs, &what));
        }
    }

    /// `what` ends a sentence whose subject is the track's bone.
    fn finding(&self, code: Code, time_secs: f32, what: &str) -> Finding {
        let bone = &self.skeleton.bones[self.track.bone];
        Finding::new(code, format!("in clip \"{}\", \"{}\" {what}", self.clip.name, bone.name))
            .in_file(self.clip.file)
            .at(self.clip.span)
            .on_bone(self.track.bone)
            .when(self.index, time_secs)
    }
}

/// A sudden change in a curve's value.
#[derive(Clone, Copy)]
struct Jump {
    time_secs: f32,
    amount: f32,
}

fn degrees_between(a: Quat, b: Quat) -> f32 {
    angle_between(a, b).to_degrees()
}

/// The keys that leave their neighbours by `least` or more for a single frame.
fn find_pops<T: KeyValue>(
    curve: &Curve<T>,
    distance: fn(T, T) -> f32,
    least: f32,
    frame_secs: f32,
) -> Vec<Jump> {
    let mut pops = Vec::new();
    if curve.interpolation == Interpolation::Step {
        return pops;
    }

    let times_secs = curve.times_secs.as_slice();
    let last = times_secs.len() - 1;
    let apart = |a: usize, b: usize| distance(curve.key(a), curve.key(b));
    for key in 1..last {
        let (before, after) = (key - 1, key + 1);
        let lasts_one_frame = times_secs[after] - times_secs[before] <= 2.5 * frame_secs;
        let leaps = lasts_one_frame && apart(before, key) >= least;
        if !leaps {
            continue;
        }

        let amount = apart(before, key).min(apart(key, after));
        let motion_around = apart(before, after)
            .max(apart(before.saturating_sub(1), before))
            .max(apart(after, (after + 1).min(last)));
        if amount >= least && amount >= POP_CONTRAST * motion_around {
            pops.push(Jump { time_secs: times_secs[key], amount });
        }
    }
    pops
}

/// The jump from the last key back to the first, if it is more than `most`.
fn loop_gap<T: KeyValue>(curve: &Curve<T>, distance: fn(T, T) -> f32, most: f32) -> Option<Jump> {
    let last = curve.times_secs.len() - 1;
    let amount = distance(curve.key(0), curve.key(last));
    (amount > most).then_some(Jump { time_secs: curve.times_secs[last], amount })
}
