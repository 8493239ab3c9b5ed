//! The `MOTION` section.

use std::cell::LazyCell;
use std::sync::Arc;

use super::bulk;
use super::hierarchy::Joint;
use super::joint_keys::JointKeys;
use super::row::Row;
use crate::formats::FieldKind;
use crate::formats::io::{Scoped, Tokens};
use crate::rig::draft::{BoneDraft, ClipDraft};
use crate::rig::{Code, Fallible, Finding, Severity, Span, counted};

/// What the lines before the rows say.
struct Header {
    stated_frames: i64,
    /// Where the number of frames is stated.
    span: Span,
    frame_secs: f64,
}

impl Header {
    fn read(tokens: &mut Tokens) -> Fallible<Self> {
        tokens.expect("MOTION")?;
        tokens.expect("Frames:")?;
        let stated_frames = tokens.integer("frame_count")?;
        let span = tokens.last();
        tokens.expect("Frame")?;
        tokens.expect("Time:")?;
        Ok(Self { stated_frames, span, frame_secs: read_frame_time(tokens, stated_frames)? })
    }

    fn time_secs(&self, frame: usize) -> f32 {
        (frame as f64 * self.frame_secs) as f32
    }
}

/// `None` if there are no frames.
pub(super) fn read(
    tokens: &mut Tokens,
    bones: &[BoneDraft],
    joints: &[Joint],
) -> Fallible<Option<ClipDraft>> {
    let reading = tokens.reading();
    if tokens.rest().is_empty() {
        let message = "the file ends without a MOTION section, so it has no clip";
        reading.report(Finding::new(Code::FrameCount, message).at(tokens.last()));
        return Ok(None);
    }
    let header = Header::read(tokens)?;
    if joints.iter().all(|joint| joint.components.is_empty()) {
        return Ok(None);
    }

    let mut frames = Frames::new(tokens, &header, joints)?;
    frames.read(tokens, &header)?;
    if header.stated_frames != frames.count as i64 {
        let message = format!(
            "Frames says {}, but the file has {}; the rows are used",
            header.stated_frames,
            counted(frames.count, "whole row")
        );
        reading.report(Finding::new(Code::FrameCount, message).at(header.span));
    }
    if frames.count == 0 {
        return Ok(None);
    }
    if let Some(collapse) = find_collapse(&frames.joints, bones, joints) {
        if reading.adds_to_offsets {
            for joint in &mut frames.joints {
                joint.add_positions_to_offset();
            }
            let message = "position channels are added to OFFSET, as was asked; \
                           read as the format has it, the body collapses";
            let note = Finding { message: message.to_owned(), ..collapse };
            reading.report(note.with_severity(Severity::Note));
        } else {
            reading.report(collapse);
        }
    }

    let kept_count = if reading.wants_keys { frames.count } else { 1 };
    let times_secs = Arc::new((0..kept_count).map(|frame| header.time_secs(frame)).collect());
    let tracks = frames.joints.into_iter().map(|keys| keys.into_track(&times_secs, bones));
    Ok(Some(ClipDraft {
        name: reading.stem.to_owned(),
        frames_per_sec: Some(header.frame_secs.recip() as f32),
        tracks: tracks.collect(),
        span: Some(header.span),
        ..ClipDraft::default()
    }))
}

/// Reads the time in double precision, since its error grows with every frame.
fn read_frame_time(tokens: &mut Tokens, stated_frames: i64) -> Fallible<f64> {
    let exact = tokens.peek().replace(',', ".").parse::<f64>();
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

/// The whole rows read so far, as keys.
struct Frames<'a> {
    /// One for each joint that moves.
    joints: Vec<JointKeys<'a>>,
    count: usize,
    row_len: usize,
    /// How many rows have been reserved, and counted against the limit of keys.
    expected_count: usize,
}

impl<'a> Frames<'a> {
    /// At least one of `joints` must move.
    fn new(tokens: &mut Tokens, header: &Header, joints: &'a [Joint]) -> Fallible<Self> {
        let row_len: usize = joints.iter().map(|joint| joint.components.len()).sum();
        // A number and its space take two bytes at the least.
        let most_rows = tokens.rest().len().div_ceil(2 * row_len);
        let expected_count = usize::try_from(header.stated_frames).unwrap_or(0).min(most_rows);
        let moving_count = joints.iter().filter(|joint| !joint.components.is_empty()).count();
        let key_count = expected_count * moving_count;
        tokens.reading().keys.spend(key_count).map_err(|fault| fault.at(header.span))?;

        let mut moving = Vec::with_capacity(moving_count);
        let mut start = 0;
        for (index, joint) in joints.iter().enumerate() {
            if !joint.components.is_empty() {
                moving.push(JointKeys::new(index, joint, start, expected_count));
                start += joint.components.len();
            }
        }
        Ok(Self { joints: moving, count: 0, row_len, expected_count })
    }

    /// Reads rows up to the end of the file, or up to the first that is cut off.
    fn read(&mut self, tokens: &mut Tokens, header: &Header) -> Fallible<()> {
        let (text, first_line) = (tokens.rest(), tokens.line());
        let is_one_line = text.trim_end().len() <= first_line.len();
        if !tokens.reading().is_recording() {
            let consumed = bulk::read(text, &mut self.joints, self.row_len, self.expected_count);
            tokens.take("", FieldKind::Syntax, consumed.bytes);
            self.count = consumed.rows;
        }

        let row_len = self.row_len;
        let mut row = Row::new(row_len);
        while !tokens.rest().is_empty() {
            if self.count >= self.expected_count {
                tokens.reading().keys.spend(self.joints.len())?;
            }

            let start = tokens.mark();
            if let Err(fault) = self.read_row(tokens, header, &mut row) {
                if is_blank_or_part_of_number(tokens.rest()) {
                    let what = format!("ends before its {row_len} numbers do; it is left out");
                    self.report_cut_off(tokens, start, &what);
                } else if self.count == 0 {
                    return Err(fault);
                } else {
                    let cost = format!("row {} and all after it are left out", self.count + 1);
                    tokens.reading().report(fault.into_warning(Code::RowCutOff, &cost));
                }
                break;
            }

            // Rows may wrap. But unless all are on one line, one that ends in the middle of a line
            // has too few numbers or too many.
            if !is_one_line && !tokens.is_at_line_end() {
                if self.count == 0 {
                    return Err(wrong_length(row_len, first_line).at(tokens.since(start)).into());
                }
                let what = format!(
                    "does not have {row_len} numbers; it and the rows after it are left out"
                );
                self.report_cut_off(tokens, start, &what);
                break;
            }
            if self.count == 0 || tokens.reading().wants_keys {
                self.add_keys(&mut row);
            }
            self.count += 1;
        }
        Ok(())
    }

    fn read_row(&self, tokens: &mut Tokens, header: &Header, row: &mut Row) -> Fallible<()> {
        let time_secs = header.time_secs(self.count);
        // Where a line has one word for each channel, a word that is no number costs only its key.
        let text = tokens.rest();
        let is_whole_line = LazyCell::new(|| {
            let line = text.split(['\n', '\r']).next().unwrap_or_default();
            line.split_whitespace().count() == self.row_len
        });
        tokens.within("frames", self.count, |tokens| {
            for joint in &self.joints {
                joint.read_numbers(tokens, time_secs, row, || *is_whole_line)?;
            }
            Ok(())
        })
    }

    fn add_keys(&mut self, row: &mut Row) {
        row.compute_half_angles();
        for joint in &mut self.joints {
            joint.add_keys(std::slice::from_ref(row));
        }
    }

    /// Reports the row that is being read, which began at the mark `start`.
    fn report_cut_off(&self, tokens: &Tokens, start: usize, what: &str) {
        let message = format!("row {} {what}", self.count + 1);
        tokens.reading().report(Finding::new(Code::RowCutOff, message).at(tokens.since(start)));
    }
}

fn is_blank_or_part_of_number(text: &str) -> bool {
    text.trim_end().bytes().all(|byte| b"0123456789+-.,eE".contains(&byte))
}

fn wrong_length(row_len: usize, line: &str) -> Finding {
    let found = line.split_whitespace().count();
    let message =
        format!("expected {row_len} numbers in a row, one for each channel, found {found}");
    Finding::new(Code::Malformed, message)
}

/// Finds a body that loses much of its length in the first frame.
///
/// Position channels replace OFFSET. An exporter that meant them to be added writes zeros.
fn find_collapse(moving: &[JointKeys], bones: &[BoneDraft], joints: &[Joint]) -> Option<Finding> {
    let has_parent = |&joint: &usize| bones[joint].parent.is_some();
    let rest_length = |joint: usize| joints[joint].offset.length();

    let mut shrunk = Vec::new();
    for keys in moving.iter().filter(|keys| has_parent(&keys.index)) {
        if let Some([first_position, ..]) = keys.positions.as_deref()
            && first_position.length() < 0.1 * keys.joint.offset.length()
        {
            shrunk.push(keys.index);
        }
    }
    let &first = shrunk.first()?;

    let whole_length: f32 = (0..joints.len()).filter(has_parent).map(rest_length).sum();
    let lost_length: f32 = shrunk.iter().copied().map(rest_length).sum();
    (lost_length > 0.3 * whole_length).then(|| {
        let message = format!(
            "the body collapses: position channels replace OFFSET, and those of {} are near zero; \
             the exporter probably meant them to be added to it",
            counted(shrunk.len(), "joint")
        );
        Finding::new(Code::BodyCollapsed, message).at(bones[first].span).on_bone(first)
    })
}
