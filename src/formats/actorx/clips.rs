//! The clips of a `.psa`. All share one list of keys: frame by frame, a key for every bone.

use std::collections::HashMap;
use std::sync::Arc;

use glam::Vec3;

use super::bones::{read_name, read_rotation, read_track_names};
use super::chunks::{self, Chunk, Chunks, Records};
use crate::formats::io::{Cursor, Scoped};
use crate::formats::{Reading, Subject};
use crate::rig::draft::{ClipDraft, Keys, Target, TrackDraft};
use crate::rig::{Code, Fallible, Finding, Property, Span, counted, limits};

const USUAL_FRAMES_PER_SEC: f32 = 30.0;

/// A clip without its tracks.
struct Header {
    clip: ClipDraft,
    frames: usize,
    frames_per_sec: f32,
}

pub(super) fn read(reading: &Reading, chunks: &Chunks) -> Fallible<Vec<ClipDraft>> {
    let track_chunk = chunks.require(chunks::TRACKS)?;
    let blank_tracks = blank_tracks(track_chunk)?;
    let header_chunk = chunks.require(chunks::CLIPS)?;
    limits::CLIPS
        .check(header_chunk.count_in_file())
        .map_err(|fault| fault.at(header_chunk.span))?;
    let mut headers = header_chunk.read_all(read_header)?;
    let key_chunk = chunks.require(chunks::KEYS)?;
    let mut keys = key_chunk.records()?;

    reading.tracks.spend(headers.len().saturating_mul(blank_tracks.len()))?;
    reading.keys.spend(key_chunk.count_in_file())?;
    fit_frames_to_keys(&mut headers, blank_tracks.len(), key_chunk);
    let scales = scale_records(chunks, key_chunk.count);
    let mut scales =
        reading.or_skip(Code::ChannelSkipped, "scales are left out", scales)?.flatten();

    let mut clips = Vec::with_capacity(headers.len());
    for header in headers {
        let mut tracks = blank_tracks.clone();
        let room = key_chunk.count_in_file() / tracks.len().max(1);
        // One frame more than there is room for is enough to meet the end of a file that is cut.
        let times = (0..header.frames.min(room + 1)).map(|at| at as f32 / header.frames_per_sec);
        let clock = Clock { clip: header.clip.source_id, times_secs: Arc::new(times.collect()) };
        read_keys(&mut keys, &clock, &mut tracks)?;
        if let Some(scales) = &mut scales {
            read_scales(scales, &clock, &mut tracks)?;
        }
        clips.push(ClipDraft { tracks, ..header.clip });
    }
    Ok(clips)
}

/// A track without keys for each bone.
fn blank_tracks(chunk: &Chunk) -> Fallible<Vec<TrackDraft>> {
    let mut name_counts = HashMap::new();
    let mut tracks = Vec::new();
    for (index, name) in read_track_names(chunk)?.into_iter().enumerate() {
        let nth = *name_counts.entry(name.clone()).and_modify(|nth| *nth += 1).or_insert(0);
        tracks.push(TrackDraft {
            target: Target::Name { name, nth },
            ..TrackDraft::on_index(index as i64, Some(chunk.span_of(index)))
        });
    }
    Ok(tracks)
}

fn read_header(cursor: &mut Cursor, index: usize) -> Fallible<Header> {
    let start = cursor.offset();
    let name = read_name(cursor, "name")?;
    let group = read_name(cursor, "group")?;
    for field in ["bone_count", "root_include", "key_compression", "key_quotum"] {
        cursor.i32(field)?;
    }
    cursor.f32("key_reduction")?;
    cursor.f32("track_time")?;
    let (stated_rate, rate_span) = (cursor.f32("rate")?, cursor.last());
    cursor.i32("start_bone")?;
    // Some exporters get this wrong, so the clips are taken to follow one another.
    cursor.i32("first_frame")?;
    let frames = cursor.usize("frame_count")?;

    let frames_per_sec = usable_rate(cursor.reading(), stated_rate, frames, rate_span);
    let has_group = !matches!(group.as_str(), "" | "None");
    let clip = ClipDraft {
        name: if name.is_empty() { cursor.reading().stem.to_owned() } else { name },
        source_id: index as u32,
        frames_per_sec: Some(frames_per_sec),
        binds_loosely: true,
        span: Some(cursor.since(start)),
        properties: has_group.then(|| Property::text("Group", group)).into_iter().collect(),
        ..ClipDraft::default()
    };
    Ok(Header { clip, frames, frames_per_sec })
}

/// A single pose has no use for a rate, and exporters write anything there.
fn usable_rate(reading: &Reading, stated: f32, frames: usize, span: Span) -> f32 {
    if (1e-3..=1e5).contains(&stated) {
        return stated;
    }
    if frames > 1 {
        let message = format!("a clip states {stated} frames a second; it plays at 30");
        reading.report(Finding::new(Code::FrameTime, message).at(span));
    }
    USUAL_FRAMES_PER_SEC
}

/// Shortens the clips for which the keys run out, and reports a disagreement either way.
fn fit_frames_to_keys(headers: &mut [Header], bones: usize, keys: &Chunk) {
    let stated_frames = headers.iter().fold(0_usize, |sum, one| sum.saturating_add(one.frames));
    if stated_frames.saturating_mul(bones) != keys.count {
        let message = format!(
            "the clips state {} of {}, but there are {}",
            counted(stated_frames, "frame"),
            counted(bones, "bone"),
            counted(keys.count, "key")
        );
        keys.reading().report(Finding::new(Code::FrameCount, message).at(keys.span));
    }
    let mut frames_left = keys.count.checked_div(bones).unwrap_or(0);
    for header in headers {
        header.frames = header.frames.min(frames_left);
        frames_left -= header.frames;
    }
}

/// `None` if the file has no scales. They come last, so a file that is cut there loses only them.
fn scale_records<'a>(chunks: &Chunks<'a>, key_count: usize) -> Fallible<Option<Records<'a>>> {
    chunks.ending()?;
    match chunks.find(chunks::SCALE_KEYS).filter(|chunk| chunk.count > 0) {
        Some(chunk) if chunk.count != key_count => {
            let message = format!("expected {key_count} scale keys, found {}", chunk.count);
            Err(Finding::new(Code::Malformed, message).at(chunk.span).into())
        }
        chunk => chunk.map(Chunk::records).transpose(),
    }
}

/// Which clip is being read, and when its frames are.
struct Clock {
    clip: u32,
    times_secs: Arc<Vec<f32>>,
}

impl Clock {
    /// An empty list for each of `bones`, with room for every frame.
    fn lists<T>(&self, bones: usize) -> Vec<Vec<T>> {
        (0..bones).map(|_| Vec::with_capacity(self.times_secs.len())).collect()
    }

    /// Runs `read` on each of the clip's records, with the index of its bone.
    fn read_frames(
        &self,
        records: &mut Records,
        bones: usize,
        mut read: impl FnMut(&mut Cursor, usize) -> Fallible<()>,
    ) -> Fallible<()> {
        for &time_secs in self.times_secs.iter() {
            for bone in 0..bones {
                records.read(|cursor| {
                    cursor.about(Subject::Key { clip: self.clip, track: bone as u32, time_secs });
                    read(cursor, bone)?;
                    cursor.f32("time")
                })?;
            }
        }
        Ok(())
    }
}

fn read_keys(records: &mut Records, clock: &Clock, tracks: &mut [TrackDraft]) -> Fallible<()> {
    let (mut positions, mut rotations) = (clock.lists(tracks.len()), clock.lists(tracks.len()));
    clock.read_frames(records, tracks.len(), |cursor, bone| {
        positions[bone].push(cursor.vec3("position")?);
        rotations[bone].push(read_rotation(cursor, bone)?);
        Ok(())
    })?;
    for ((track, positions), rotations) in tracks.iter_mut().zip(positions).zip(rotations) {
        track.translation = Keys::linear(clock.times_secs.clone(), positions);
        track.rotation = Keys::linear(clock.times_secs.clone(), rotations);
    }
    Ok(())
}

fn read_scales(records: &mut Records, clock: &Clock, tracks: &mut [TrackDraft]) -> Fallible<()> {
    let mut scales = clock.lists(tracks.len());
    clock.read_frames(records, tracks.len(), |cursor, bone| {
        scales[bone].push(cursor.vec3("scale")?);
        Ok(())
    })?;
    for (track, scales) in tracks.iter_mut().zip(scales) {
        // A mesh's bones have no scale, so keys of 1 would change nothing.
        if scales.iter().any(|&scale| scale != Vec3::ONE) {
            track.scale = Keys::linear(clock.times_secs.clone(), scales);
        }
    }
    Ok(())
}
