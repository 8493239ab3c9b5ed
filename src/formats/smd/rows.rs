//! A row's numbers as a pose, and the quick way through frames whose rows are all tidy.

use glam::{Quat, Vec3};

use crate::formats::io::{leading_index, leading_number};

pub(super) struct RowPose {
    pub position: Vec3,
    pub rotation: Quat,
}

/// The pose of each of `ids`, if `text` is the time and then just their rows.
pub(super) fn parse_tidy_frame(text: &str, time: f32, ids: &[u32]) -> Option<Vec<RowPose>> {
    let (stated_time, rows) = text.split_once('\n')?;
    if stated_time.trim_ascii().parse() != Ok(time) {
        return None;
    }
    let mut rows = rows.as_bytes();
    let mut poses = Vec::with_capacity(ids.len().min(rows.len()));
    for &id in ids {
        let pose;
        (pose, rows) = parse_tidy_row(rows, id)?;
        poses.push(pose);
    }
    rows.is_empty().then_some(poses)
}

/// The pose in the first line of `text`, and the text after that line.
///
/// The line is not cut out first, because numbers near the end of a text are slow to parse.
#[inline]
fn parse_tidy_row(text: &[u8], id: u32) -> Option<(RowPose, &[u8])> {
    let text = skip_blanks(text);
    let (stated_id, len) = leading_index(text)?;
    let mut rest = &text[len..];

    let mut numbers = [0.0; 6];
    for slot in &mut numbers {
        let [b' ' | b'\t', after_blank @ ..] = rest else { return None };
        let word = skip_blanks(after_blank);
        let (number, len) = leading_number(word)?;
        (*slot, rest) = (number, &word[len..]);
    }
    let ([b'\n', next_line @ ..] | [b'\r', b'\n', next_line @ ..]) = skip_blanks(rest) else {
        return None;
    };

    let [x, y, z, angles @ ..] = numbers;
    let pose = RowPose { position: Vec3::new(x, y, z), rotation: rotation_of(angles) };
    (stated_id == id).then_some((pose, next_line))
}

#[inline]
fn skip_blanks(mut text: &[u8]) -> &[u8] {
    while let [b' ' | b'\t', rest @ ..] = text {
        text = rest;
    }
    text
}

/// X acts first, then Y, then Z.
#[inline]
pub(super) fn rotation_of([x, y, z]: [f32; 3]) -> Quat {
    Quat::from_rotation_z(z) * Quat::from_rotation_y(y) * Quat::from_rotation_x(x)
}
