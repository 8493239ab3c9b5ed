//! A clip file: which numbers of each joint move, their values at rest, and then the frames.

use std::collections::HashMap;

use super::frames::{self, JointKeys};
use super::header::{Count, Header};
use super::syntax::{self, bracketed, eat, expect, integer, string};
use crate::formats::io::{Scoped, Tokens};
use crate::formats::{Reading, Subject};
use crate::rig::draft::{ClipDraft, StatedParent, Target};
use crate::rig::{Code, Fallible, Finding, Span, counted, limits};

/// What Doom 3's own clips use.
const USUAL_FRAMES_PER_SEC: f64 = 24.0;

/// What a line of the hierarchy says about its joint's parent.
struct ParentField {
    /// Negative for a root.
    index: i64,
    span: Span,
}

pub(super) fn read(tokens: &mut Tokens, header: &Header) -> Fallible<ClipDraft> {
    let reading = tokens.reading();
    let (mut joints, parents) = read_hierarchy(tokens)?;
    Count::check(header.joints, joints.len(), Code::BoneCount, reading);
    let row_len = row_len(header, &joints)?;
    read_bounds(tokens)?;
    read_base_frame(tokens, &mut joints)?;

    let frames_per_sec = frame_rate(header, reading);
    let times_secs = frames::read(tokens, &mut joints, row_len, frames_per_sec)?;
    Count::check(header.frames, times_secs.len(), Code::FrameCount, reading);
    syntax::report_trailing_text(tokens);

    Ok(ClipDraft {
        name: reading.stem.to_owned(),
        duration_secs: times_secs.last().copied(),
        frames_per_sec: Some(frames_per_sec as f32),
        stated_parents: stated_parents(&joints, &parents),
        tracks: joints.into_iter().map(|joint| joint.into_track(&times_secs)).collect(),
        span: header.frame_rate_span,
        ..ClipDraft::default()
    })
}

fn read_hierarchy(tokens: &mut Tokens) -> Fallible<(Vec<JointKeys>, Vec<ParentField>)> {
    expect(tokens, "hierarchy")?;
    expect(tokens, "{")?;
    let (mut joints, mut parents) = (Vec::new(), Vec::new());
    let mut uses_of_name: HashMap<&str, usize> = HashMap::new();
    while !eat(tokens, "}") {
        let index = joints.len();
        limits::BONES.check(index + 1)?;
        joints.push(tokens.within("hierarchy", index, |tokens| -> Fallible<JointKeys> {
            tokens.about(Subject::Track { clip: 0, track: index as u32 });
            let start = tokens.mark();
            let name = string(tokens, "name")?;
            parents.push(ParentField { index: integer(tokens, "parent")?, span: tokens.last() });
            let flags: u32 = integer(tokens, "flags")?;
            if flags > frames::ALL_FLAGS {
                let message = format!("expected flags up to 63 for \"{name}\", found {flags}");
                return Err(Finding::new(Code::Malformed, message).at(tokens.last()).into());
            }
            // A joint that does not move may have any first index, -1 among them.
            let first_index = integer::<i32>(tokens, "first_index")? as u32 as usize;

            let uses = uses_of_name.entry(name).or_default();
            let target = Target::Name { name: name.to_owned(), nth: *uses };
            *uses += 1;
            Ok(JointKeys::new(index, target, tokens.since(start), flags, first_index))
        })?);
    }
    Ok((joints, parents))
}

fn stated_parents(joints: &[JointKeys], parents: &[ParentField]) -> Vec<StatedParent> {
    let stated_parent = |(joint, field): (&JointKeys, &ParentField)| {
        let parent = joints.get(usize::try_from(field.index).ok()?)?.target.clone();
        Some(StatedParent { bone: joint.target.clone(), parent, span: field.span })
    };
    joints.iter().zip(parents).filter_map(stated_parent).collect()
}

/// How many numbers a frame has. No joint may reach past them.
fn row_len(header: &Header, joints: &[JointKeys]) -> Fallible<usize> {
    let used = || joints.iter().map(|joint| joint.columns().len()).sum();
    let row_len = header.components.map_or_else(used, |count| count.stated);
    match joints.iter().find(|joint| joint.columns().end > row_len) {
        None => Ok(row_len),
        Some(joint) => {
            let message = format!(
                "{} needs {} in each frame, but frames have {row_len}",
                joint.target,
                counted(joint.columns().end, "number")
            );
            Err(Finding::new(Code::Malformed, message).at(joint.span).into())
        }
    }
}

/// The game culls by these boxes; the viewer works out its own.
fn read_bounds(tokens: &mut Tokens) -> Fallible<()> {
    if !eat(tokens, "bounds") {
        return Ok(());
    }
    expect(tokens, "{")?;
    let mut frame = 0;
    while !eat(tokens, "}") {
        tokens.within("bounds", frame, |tokens| {
            bracketed::<3>(tokens, "min")?;
            bracketed::<3>(tokens, "max")
        })?;
        frame += 1;
    }
    Ok(())
}

fn read_base_frame(tokens: &mut Tokens, joints: &mut [JointKeys]) -> Fallible<()> {
    expect(tokens, "baseframe")?;
    expect(tokens, "{")?;
    for (index, joint) in joints.iter_mut().enumerate() {
        joint.base = tokens.within("baseframe", index, |tokens| -> Fallible<[f64; 6]> {
            tokens.about(Subject::Track { clip: 0, track: index as u32 });
            let [x, y, z] = bracketed(tokens, "position")?;
            let [qx, qy, qz] = bracketed(tokens, "rotation")?;
            Ok([x, y, z, qx, qy, qz])
        })?;
    }
    expect(tokens, "}")
}

fn frame_rate(header: &Header, reading: &Reading) -> f64 {
    let found = match header.frames_per_sec {
        Some(rate) if (1e-3..=1e5).contains(&rate) => return rate,
        Some(rate) => rate.to_string(),
        None => "missing".to_owned(),
    };
    let message = format!("frameRate is {found}; {USUAL_FRAMES_PER_SEC} frames a second are used");
    reading.report(Finding::new(Code::FrameTime, message).at(header.frame_rate_span));
    USUAL_FRAMES_PER_SEC
}
