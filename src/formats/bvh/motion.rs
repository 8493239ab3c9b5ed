//! The `MOTION` section.

use std::sync::Arc;

use super::bulk;
use super::column::{Column, Row};
use super::hierarchy::Joint;
use crate::formats::FieldKind;
use crate::formats::io::{Scoped, Tokens};
use crate::rig::draft::{BoneDraft, ClipDraft};
use crate::rig::{Code, Fallible, Finding, counted};

/// `None` if there are no frames.
pub(super) fn read<'a>(
    tokens: &mut Tokens,
    bones: &[BoneDraft],
    joints: &'a [Joint],
) -> Fallible<Option<ClipDraft>> {
    let reading = tokens.reading();
    if tokens.rest().is_empty() {
        reading.report(
            Finding::new(
                Code::FrameCount,
                "the file ends without a MOTION section, so it has no clip",
            )
            .at(tokens.last()),
        );
        return Ok(None);
    }
    tokens.expect("MOTION")?;
    tokens.expect("Frames:")?;
    let stated_frames: i64 = tokens.integer("frame_count")?;
    let span = tokens.last();
    tokens.expect("Frame")?;
    tokens.expect("Time:")?;
    let frame_secs = read_frame_time(tokens, stated_frames)?;

    let row_len: usize = joints.iter().map(|joint| joint.channels.len()).sum();
    if row_len == 0 {
        return Ok(None);
    }
    // A number and its space take two bytes at the least.
    let room =
        usize::try_from(stated_frames).unwrap_or(0).min(tokens.rest().len().div_ceil(2 * row_len));
    let moving = || joints.iter().enumerate().filter(|(_, joint)| !joint.channels.is_empty());
    reading.keys.spend(room * moving().count()).map_err(|fault| fault.at(span))?;
    let column = |start: &mut usize, (index, joint): (usize, &'a Joint)| {
        Some(Column::new(
            index,
            joint,
            std::mem::replace(start, *start + joint.channels.len()),
            room,
        ))
    };
    let mut columns: Vec<Column> = moving().scan(0, column).collect();
    let times_secs = read_rows(tokens, &mut columns, frame_secs, room, row_len)?;

    if stated_frames != times_secs.len() as i64 {
        let message = format!(
            "Frames says {stated_frames}, but the file has {}; the rows are used",
            counted(times_secs.len(), "whole row")
        );
        reading.report(Finding::new(Code::FrameCount, message).at(span));
    }
    if times_secs.is_empty() {
        return Ok(None);
    }
    if let Some(finding) = collapse(&columns, bones, joints) {
        reading.report(finding);
    }
    let times_secs = Arc::new(times_secs);
    Ok(Some(ClipDraft {
        name: reading.stem.to_owned(),
        frames_per_sec: Some(frame_secs.recip() as f32),
        tracks: columns.into_iter().map(|column| column.into_track(&times_secs, bones)).collect(),
        span: Some(span),
        ..ClipDraft::default()
    }))
}

/// In double precision, since its error grows with every frame.
fn read_frame_time(tokens: &mut Tokens, stated_frames: i64) -> Fallible<f64> {
    let exact = tokens.peek().parse::<f64>();
    let rounded = tokens.number("frame_time")?;
    let frame_secs = exact.unwrap_or(rounded.into());
    if (1e-6..1e6).contains(&frame_secs) {
        return Ok(frame_secs);
    }
    if stated_frames > 1 {
        let message =
            format!("a Frame Time of {rounded} s cannot be played; 30 frames a second are assumed");
        tokens.reading().report(Finding::new(Code::FrameTime, message).at(tokens.last()));
    }
    Ok(1.0 / 30.0)
}

/// The time of each whole row.
fn read_rows(
    tokens: &mut Tokens,
    columns: &mut [Column],
    frame_secs: f64,
    room: usize,
    row_len: usize,
) -> Fallible<Vec<f32>> {
    let reading = tokens.reading();
    let mut times_secs = Vec::with_capacity(room);
    // Rows may wrap, but unless all are on one line, one that ends mid-line has lost its place.
    let (rest, first_line) = (tokens.rest(), tokens.line());
    let rows_end_lines = rest.trim_end().len() > first_line.len();
    let time_secs = |frame: usize| (frame as f64 * frame_secs) as f32;
    if !reading.is_recording() {
        let (rows, len) = bulk::read(rest, columns, row_len, room);
        tokens.take("", FieldKind::Syntax, len);
        times_secs.extend((0..rows).map(time_secs));
    }
    let mut row = Row::new(row_len);
    while !tokens.rest().is_empty() {
        let (frame, start) = (times_secs.len(), tokens.mark());
        if frame >= room {
            reading.keys.spend(columns.len())?;
        }
        let time_secs = time_secs(frame);
        let read = tokens.within("frames", frame, |tokens| {
            columns.iter().try_for_each(|column| column.read(tokens, time_secs, &mut row.numbers))
        });
        let cut_off = |tokens: &Tokens, what: String| {
            Finding::new(Code::RowCutOff, format!("row {} {what}", frame + 1))
                .at(tokens.since(start))
        };
        match read {
            Ok(()) if !rows_end_lines || tokens.is_at_line_end() => {
                times_secs.push(time_secs);
                row.finish();
                columns.iter_mut().for_each(|column| column.extend(std::slice::from_ref(&row)));
            }
            Ok(()) if frame == 0 => {
                let found = first_line.split_whitespace().count();
                let message = format!(
                    "expected {row_len} numbers in a row, one for each channel, found {found}"
                );
                return Err(Finding::new(Code::Malformed, message).at(tokens.since(start)).into());
            }
            Ok(()) => {
                reading.report(cut_off(
                    tokens,
                    format!(
                        "does not have {row_len} numbers; it and the rows after it are left out"
                    ),
                ));
                break;
            }
            // What is left is nothing, or a number that was cut in two.
            Err(_)
                if tokens
                    .rest()
                    .trim_end()
                    .bytes()
                    .all(|byte| b"0123456789+-.eE".contains(&byte)) =>
            {
                reading.report(cut_off(
                    tokens,
                    format!("ends before its {row_len} numbers do; it is left out"),
                ));
                break;
            }
            Err(fault) => return Err(fault),
        }
    }
    Ok(times_secs)
}

/// Position channels replace OFFSET. An exporter that meant them to be added writes zeros.
fn collapse(columns: &[Column], bones: &[BoneDraft], joints: &[Joint]) -> Option<Finding> {
    let is_limb = |index: usize| bones[index].parent.is_some();
    let rest_length: f32 = (0..joints.len())
        .filter(|&index| is_limb(index))
        .map(|index| joints[index].offset.length())
        .sum();
    let shrunk = columns.iter().filter(|column| is_limb(column.index)).filter_map(|column| {
        let (rest, posed) =
            (column.joint.offset.length(), column.positions.as_ref()?.first()?.length());
        (posed < 0.1 * rest).then_some((column.index, rest))
    });
    let shrunk: Vec<(usize, f32)> = shrunk.collect();
    let &(first, _) = shrunk.first()?;
    let message = format!(
        "the body collapses: position channels replace OFFSET, and those of {} are near zero; the exporter probably meant them to be added to it",
        counted(shrunk.len(), "joint")
    );
    let lost_length: f32 = shrunk.iter().map(|&(_, rest)| rest).sum();
    (lost_length > 0.3 * rest_length)
        .then(|| Finding::new(Code::BodyCollapsed, message).at(bones[first].span).on_bone(first))
}
