//! `.anim` clips: for every frame, the root's position and three angles for each bone.

use std::sync::Arc;

use glam::{EulerRot, Quat};

use super::FRAMES_PER_SEC;
use crate::formats::io::{Cursor, Scoped};
use crate::formats::{Content, Reading, Subject};
use crate::rig::draft::{ClipDraft, Keys, TrackDraft};
use crate::rig::{Code, Fallible, Finding, Property, Span, limits};

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Mm1,
    Mm2,
    Mm2Old,
}

fn unsupported_variant(bytes: &[u8]) -> Option<&'static str> {
    match bytes.first_chunk()? {
        b"ani\0" => Some("an Oni 2 clip (\"ani\")"),
        b"ANI1" => Some("an Oni 2 clip (\"ANI1\")"),
        b"cmp\0" => Some("a quantised Red Dead Revolver clip (\"cmp\")"),
        b"cm2\0" => Some("a quantised Red Dead Revolver clip (\"cm2\")"),
        _ => None,
    }
}

/// The layout that the first words suggest, and the size that the file should then have.
fn layout(reading: &Reading) -> Option<(Layout, u64)> {
    let word = |offset| reading.word_at(offset).map(u64::from);
    if word(0)? == 0 {
        let data_len = word(4)
            .zip(word(8))
            .map_or(0, |(frames, numbers)| (frames * numbers).saturating_mul(4));
        return Some((Layout::Mm2, data_len.saturating_add(17)));
    }
    let (frames, bones) = (word(0)?, word(4)?);
    if bones == 0 || bones > 1 << 20 {
        return None;
    }
    let data_len = 12 * frames * (bones + 1);
    // In a file of the wrong size, only the flag byte tells the two apart.
    let has_flag =
        matches!(reading.bytes.get(12), Some(0 | 1)) && reading.file_len as u64 != 8 + data_len;
    let is_old = reading.file_len as u64 >= 13 + data_len || has_flag;
    Some(if is_old { (Layout::Mm2Old, 13 + data_len) } else { (Layout::Mm1, 8 + data_len) })
}

/// With no signature to go by, the size must be just right.
pub(in crate::formats) fn sniff(reading: &Reading) -> bool {
    if unsupported_variant(reading.bytes).is_some() {
        return true;
    }
    let Some((layout, len)) = layout(reading) else { return false };

    // A header of MM2 with whole triples of numbers is telling enough to allow some extra bytes.
    let has_triples = reading.word_at(8).is_some_and(|count| count % 3 == 0);
    let slack = if layout == Layout::Mm2 && has_triples { 256 } else { 0 };
    len > 24 && (len..=len.saturating_add(slack)).contains(&(reading.file_len as u64))
}

pub(in crate::formats) fn read(reading: &Reading) -> Fallible<Content> {
    if let Some(variant) = unsupported_variant(reading.bytes) {
        let message = format!("this is {variant}, a variant that is not supported");
        return Err(Finding::new(Code::Unsupported, message).at(Span::bytes(0, 4)).into());
    }
    let (layout, _) = layout(reading).ok_or_else(|| {
        reading.not_a("an Angel clip, which starts with its frame and bone counts")
    })?;
    let cursor = &mut reading.cursor();
    if layout == Layout::Mm2 {
        cursor.u32("zero")?;
    }
    let frames = cursor.usize("frame_count")?;
    let span = cursor.last();
    if frames == 0 {
        return Err(cursor.fault(Code::Malformed, "expected at least one frame, found 0"));
    }
    let bones = if layout == Layout::Mm2 {
        read_mm2_bone_count(cursor)?
    } else {
        cursor.usize("bone_count")?
    };
    let mut properties = Vec::new();
    if layout != Layout::Mm1 {
        properties.push(Property::numbers("Stride", &[cursor.f32("stride")?]));
        properties.push(Property::integer("Flag", cursor.u8("flag")?));
    }
    let frame_len = (bones + 1).saturating_mul(12);
    cursor.expect_room("frames", frames, frame_len, span)?;
    limits::BONES.check(bones)?;
    let tracks = read_frames(cursor, frames, bones, cursor.room_for(frames, frame_len))?;
    cursor.expect_end();

    let clip = ClipDraft {
        name: reading.stem.to_owned(),
        // A loop does not repeat its first frame, so the last one lasts a frame too.
        duration_secs: Some(frames as f32 / FRAMES_PER_SEC),
        frames_per_sec: Some(FRAMES_PER_SEC),
        tracks,
        span: Some(span),
        properties,
        ..ClipDraft::default()
    };
    let format = match layout {
        Layout::Mm1 => "Angel clip (MM1)",
        Layout::Mm2 => "Angel clip (MM2)",
        Layout::Mm2Old => "Angel clip (MM2, older header)",
    };
    Ok(Content { clips: vec![clip], bone_count: Some(bones), ..super::content(format) })
}

/// MM2 states how many numbers a frame has: three for the root's position, and three for each bone.
fn read_mm2_bone_count(cursor: &mut Cursor) -> Fallible<usize> {
    let numbers = cursor.usize("channel_count")?;
    if numbers < 6 || numbers % 3 != 0 {
        let message = format!(
            "expected 3 channels and 3 more for each bone, found {numbers}: \
             camera and face clips are not supported"
        );
        return Err(cursor.fault(Code::Unsupported, message));
    }
    Ok(numbers / 3 - 1)
}

fn read_frames(
    cursor: &mut Cursor,
    frames: usize,
    bones: usize,
    room: usize,
) -> Fallible<Vec<TrackDraft>> {
    cursor.reading().keys.spend(room * bones)?;
    let first_frame = cursor.offset();
    let mut positions = Vec::with_capacity(room);
    let mut rotations: Vec<Vec<Quat>> = (0..bones).map(|_| Vec::with_capacity(room)).collect();
    let mut times_secs = Vec::with_capacity(room);
    for frame in 0..frames {
        let time_secs = frame as f32 / FRAMES_PER_SEC;
        times_secs.push(time_secs);
        cursor.within("frames", frame, |cursor| -> Fallible<()> {
            cursor.about(Subject::Key { clip: 0, track: 0, time_secs });
            positions.push(cursor.vec3("root_position")?);
            for (bone, keys) in rotations.iter_mut().enumerate() {
                let [x, y, z] = cursor.within("bones", bone, |cursor| {
                    cursor.about(Subject::Key { clip: 0, track: bone as u32, time_secs });
                    cursor.floats("angles")
                })?;
                // X acts first, then Z, then Y.
                keys.push(Quat::from_euler(EulerRot::YZX, y, z, x));
            }
            Ok(())
        })?;
    }

    let times_secs = Arc::new(times_secs);
    let mut tracks = Vec::with_capacity(bones);
    for (bone, keys) in rotations.into_iter().enumerate() {
        let first_angles = Span::bytes(first_frame + 12 * (bone + 1), 12);
        let rotation = Keys::linear(times_secs.clone(), keys);
        tracks
            .push(TrackDraft { rotation, ..TrackDraft::on_index(bone as i64, Some(first_angles)) });
    }
    if let Some(root) = tracks.first_mut() {
        root.translation = Keys::linear(times_secs, positions);
    }
    Ok(tracks)
}
