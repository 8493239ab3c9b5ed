//! Checks on a clip.

use glam::Vec3;

use super::rounded;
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

fn degrees_between(a: glam::Quat, b: glam::Quat) -> f32 {
    angle_between(a, b).to_degrees()
}

pub(super) fn check(
    skeleton: &Skeleton,
    rest: &Pose,
    clip: &Clip,
    index: usize,
    size: f32,
    findings: &mut Findings,
) {
    for track in &clip.tracks {
        let bone = &skeleton.bones[track.bone];
        let finding = |code, time_secs, what: String| {
            let message = format!("in clip \"{}\", \"{}\" {what}", clip.name, bone.name);
            Finding::new(code, message)
                .in_file(clip.file)
                .at(clip.span)
                .on_bone(track.bone)
                .when(index, time_secs)
        };
        // Positions are in the parent's space, which may be scaled.
        let unit = bone.parent.map_or(1.0, |parent| rest.world_from_bone()[parent].x_axis.length());
        let local_size = if size > 0.0 { size / unit } else { f32::INFINITY };
        let frame_secs = clip.frames_per_sec.recip();
        let all_pops = [
            (pops(&track.rotation, degrees_between, POP_DEGREES, frame_secs), "turns", "°"),
            (
                pops(
                    &track.translation,
                    Vec3::distance,
                    POP_SHARE_OF_SIZE * local_size,
                    frame_secs,
                ),
                "jumps",
                " units",
            ),
            (pops(&track.scale, Vec3::distance, POP_SCALE, frame_secs), "changes scale", ""),
        ];
        for (pops, verb, unit) in all_pops {
            if let Some(&(time_secs, amount)) = pops.first() {
                let what = format!(
                    "{verb} by {}{unit} for one frame at {time_secs:.3} s, and snaps back",
                    rounded(amount)
                );
                findings.push(Finding {
                    repeats: pops.len() - 1,
                    ..finding(Code::Pop, time_secs, what)
                });
            }
        }
        if clip.closes_loop
            && let Some((time_secs, gap)) = loop_gap(track, local_size)
        {
            findings.push(finding(
                Code::LoopOpen,
                time_secs,
                format!(
                    "ends {gap} from where it starts, although the file says that the clip loops"
                ),
            ));
        }
        let scales = || {
            track.scale.iter().flat_map(|curve| {
                curve
                    .times_secs
                    .iter()
                    .enumerate()
                    .map(|(key, &time_secs)| (time_secs, curve.key(key)))
            })
        };
        // Scaling to nothing is a common way to hide a part, so in a clip it is only a note.
        if let Some((time_secs, _)) = scales().find(|(_, scale)| scale.abs().min_element() < 1e-12)
        {
            findings.push(
                finding(
                    Code::ScaleZero,
                    time_secs,
                    format!("is scaled to zero at {time_secs:.3} s"),
                )
                .with_severity(Severity::Note),
            );
        }
        if let Some((time_secs, scale)) = scales().find(|(_, scale)| scale.min_element() < 0.0) {
            findings.push(finding(
                Code::ScaleNegative,
                time_secs,
                format!("has the negative scale {scale:.3} at {time_secs:.3} s"),
            ));
        }
    }
}

/// The time and size of each key that leaves its neighbours for a single frame.
fn pops<T: KeyValue>(
    curve: &Option<Curve<T>>,
    distance: fn(T, T) -> f32,
    least: f32,
    frame_secs: f32,
) -> Vec<(f32, f32)> {
    let Some(curve) = curve.as_ref().filter(|curve| curve.interpolation != Interpolation::Step)
    else {
        return Vec::new();
    };
    let times = curve.times_secs.as_slice();
    let apart = |a: usize, b: usize| distance(curve.key(a), curve.key(b.min(times.len() - 1)));
    let pop = |key: usize| {
        let out = (times[key + 1] - times[key - 1] <= 2.5 * frame_secs)
            .then(|| apart(key - 1, key))
            .filter(|&out| out >= least)?;
        let jump = out.min(apart(key, key + 1));
        let around = apart(key - 1, key + 1)
            .max(apart(key.saturating_sub(2), key - 1))
            .max(apart(key + 1, key + 2));
        (jump >= least && jump >= POP_CONTRAST * around).then_some((times[key], jump))
    };
    (1..times.len() - 1).filter_map(pop).collect()
}

/// The time of the last key, and how far that is from the first.
fn loop_gap(track: &Track, size: f32) -> Option<(f32, String)> {
    fn gap<T: KeyValue>(
        curve: &Option<Curve<T>>,
        distance: fn(T, T) -> f32,
        most: f32,
        unit: &str,
    ) -> Option<(f32, String)> {
        let curve = curve.as_ref()?;
        let last = curve.times_secs.len() - 1;
        let gap = distance(curve.key(0), curve.key(last));
        (gap > most).then(|| (curve.times_secs[last], format!("{}{unit}", rounded(gap))))
    }
    gap(&track.rotation, degrees_between, LOOP_DEGREES, "°")
        .or_else(|| gap(&track.translation, Vec3::distance, LOOP_SHARE_OF_SIZE * size, " units"))
}
