//! `.ban` clips.

use std::sync::Arc;

use glam::Quat;

use super::{Header, transform};
use crate::formats::io::{Cursor, Scoped};
use crate::formats::{Content, Reading, Subject};
use crate::rig::draft::{ClipDraft, Keys, Target, TrackDraft};
use crate::rig::{Code, Fallible, Finding, Property, counted, limits};

pub(in crate::formats) fn sniff(reading: &Reading) -> bool {
    Header::opens(reading.bytes, "BAN")
}

fn time_secs(cursor: &mut Cursor, name: &'static str) -> Fallible<f32> {
    Ok((f64::from(cursor.u32(name)?) / 1000.0) as f32)
}

pub(in crate::formats) fn read(reading: &Reading) -> Fallible<Content> {
    let cursor = &mut reading.cursor();
    let header = Header::read(cursor, "BAN", &[101, 102])?;
    let has_time_table = header.version == 102;
    if has_time_table {
        cursor.u32("unknown_1")?;
        cursor.u32("unknown_2")?;
    }
    let name = header.string(cursor, ["name_length", "name"])?;
    let duration_secs = time_secs(cursor, "duration_ms")?;
    let span = cursor.last();
    let frames_per_sec = cursor.u32("frame_rate")?;
    let loops = cursor.u32("loops")? != 0;
    let mut times_secs = None;
    if has_time_table {
        let count = cursor.usize("key_count")?;
        cursor.expect_room("key times", count, 4, cursor.last())?;
        limits::KEYS.check(cursor.room_for(count, 4))?;
        times_secs =
            Some(Arc::new(cursor.list("times_ms", count, |cursor, _| time_secs(cursor, ""))?));
    }
    let track_count = cursor.usize("track_count")?;
    reading.tracks.spend(cursor.room_for(track_count, 8))?;
    let tracks = cursor.list("tracks", track_count, |cursor, index| {
        read_track(cursor, header, index as u32, times_secs.as_ref())
    })?;
    cursor.expect_end();

    let clip = ClipDraft {
        name: if name.is_empty() { reading.stem.to_owned() } else { name },
        duration_secs: Some(duration_secs),
        frames_per_sec: Some(frames_per_sec as f32),
        closes_loop: loops,
        tracks,
        span: Some(span),
        properties: vec![Property::text("Loops", if loops { "yes" } else { "no" })],
        ..ClipDraft::default()
    };
    Ok(Content { clips: vec![clip], ..header.content("BAN") })
}

fn read_track(
    cursor: &mut Cursor,
    header: Header,
    track: u32,
    shared_times: Option<&Arc<Vec<f32>>>,
) -> Fallible<TrackDraft> {
    cursor.about(Subject::Track { clip: 0, track });
    let start = cursor.offset();
    let name = header.string(cursor, ["bone_name_length", "bone_name"])?;
    let span = Some(cursor.since(start));
    let count = cursor.usize("key_count")?;
    let timed_count = shared_times.map_or(count, |times| count.min(times.len()));
    if let Some(times) = shared_times.filter(|times| count != times.len()) {
        cursor.expect_room("keys", count, 28, cursor.last())?;
        let outcome = if count < times.len() {
            "the first times are used"
        } else {
            "the last keys are left out"
        };
        let message = format!(
            "\"{name}\" has {} for {} key times; {outcome}",
            counted(count, "key"),
            times.len()
        );
        cursor.reading().report(Finding::new(Code::FrameCount, message).at(cursor.last()));
    }
    let room = cursor.room_for(count, 28);
    cursor.reading().keys.spend(room)?;
    let (mut rotations, mut translations) = (Vec::with_capacity(room), Vec::with_capacity(room));
    let (mut rotation_times, mut translation_times) = (Vec::new(), Vec::new());
    for key in 0..timed_count {
        cursor.within("keys", key, |cursor| -> Fallible<()> {
            if shared_times.is_none() {
                rotation_times.push(time_secs(cursor, "rotation_time_ms")?);
                translation_times.push(time_secs(cursor, "translation_time_ms")?);
            }
            let time_secs = shared_times.map_or_else(|| rotation_times[key], |times| times[key]);
            cursor.about(Subject::Key { clip: 0, track, time_secs });
            let value = transform(cursor, ["rotation", "translation"])?;
            // In the game's files a NaN position comes with a junk rotation, so the whole key goes.
            rotations.push(if value.translation.is_finite() { value.rotation } else { Quat::NAN });
            translations.push(value.translation);
            Ok(())
        })?;
    }
    if timed_count < count {
        cursor.bytes("untimed_keys", (count - timed_count).saturating_mul(28))?;
    }
    let times = |own: Vec<f32>| match shared_times {
        Some(times) if times.len() == timed_count => times.clone(),
        Some(times) => Arc::new(times[..timed_count].to_vec()),
        None => Arc::new(own),
    };
    Ok(TrackDraft {
        target: Target::Name { name, nth: 0 },
        source_id: track,
        span,
        translation: Keys::linear(times(translation_times), translations),
        rotation: Keys::linear(times(rotation_times), rotations),
        scale: None,
    })
}
