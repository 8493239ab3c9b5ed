//! A part of a clip, as a clip of its own.

use std::sync::Arc;

use super::draft::{ClipDraft, Keys, MorphTrackDraft, TrackDraft};
use crate::rig::{Clip, Curve, Findings, Interpolation, KeyValue, MorphTrack, Skeleton, Track};

/// A linear key this near to a cut gives way to the key that is put on the cut.
const SAME_TIME_SECS: f32 = 2e-4;
/// A cubic rotation is normalised after it is blended, so a part of one segment is no longer a
/// cubic curve. This many shorter ones follow it closely.
const PIECES_OF_A_CUT_SEGMENT: usize = 8;

/// A stretch of a clip, on the clip's own clock. It does not end before it starts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TimeRange {
    pub from_secs: f32,
    pub to_secs: f32,
}

impl Clip {
    /// The same poses as in `range`, moved to start at 0. Keys inside the range are kept, and a
    /// curve that moves at either end gets a key there.
    pub(crate) fn trimmed(&self, skeleton: &Skeleton, range: TimeRange) -> Self {
        let track_draft = |track: &Track| TrackDraft {
            source_id: track.source_id,
            translation: track.translation.as_ref().map(|curve| range.keys_of(curve)),
            rotation: track.rotation.as_ref().map(|curve| range.keys_of(curve)),
            scale: track.scale.as_ref().map(|curve| range.keys_of(curve)),
            ..TrackDraft::on_index(skeleton.bones[track.bone].file_index as i64, None)
        };
        let morph_draft = |track: &MorphTrack| MorphTrackDraft {
            name: track.name.clone(),
            span: None,
            keys: range.keys_of(&track.curve),
        };
        let is_whole = range.from_secs <= self.start_secs && range.to_secs >= self.end_secs;
        let draft = ClipDraft {
            name: self.name.clone(),
            source_id: self.source_id,
            duration_secs: Some(range.to_secs - range.from_secs),
            frames_per_sec: Some(self.frames_per_sec),
            closes_loop: self.closes_loop && is_whole,
            tracks: self.tracks.iter().map(track_draft).collect(),
            morph_tracks: self.morph_tracks.iter().map(morph_draft).collect(),
            properties: if is_whole { self.properties.clone() } else { Vec::new() },
            ..ClipDraft::default()
        };

        // What is wrong with the keys has been reported for the whole clip.
        let mut trimmed = Self::bind(draft, skeleton, 0, self.file, &mut Findings::default());
        for (track, whole) in trimmed.morph_tracks.iter_mut().zip(&self.morph_tracks) {
            track.morph = whole.morph;
        }
        trimmed
    }
}

impl TimeRange {
    fn keys_of<T: KeyValue>(self, curve: &Curve<T>) -> Keys<T> {
        let (times_secs, values) = match curve.interpolation {
            Interpolation::Linear => self.plain_keys(curve, SAME_TIME_SECS),
            Interpolation::Step => self.plain_keys(curve, 0.0),
            Interpolation::Cubic => self.cubic_keys(curve),
        };
        let moved = times_secs.into_iter().map(|time_secs| time_secs - self.from_secs);
        Keys::new(Arc::new(moved.collect()), values, curve.interpolation)
    }

    /// Keys within `margin_secs` of either end are left out.
    fn plain_keys<T: KeyValue>(self, curve: &Curve<T>, margin_secs: f32) -> (Vec<f32>, Vec<T>) {
        let all_secs = curve.times_secs.as_slice();
        let first = all_secs.partition_point(|&secs| secs <= self.from_secs + margin_secs);
        let end = all_secs.partition_point(|&secs| secs < self.to_secs - margin_secs).max(first);

        let mut times_secs = vec![self.from_secs];
        let mut values = vec![curve.sample(self.from_secs)];
        times_secs.extend(&all_secs[first..end]);
        values.extend(&curve.values[first..end]);
        if end < all_secs.len() && self.to_secs > self.from_secs {
            times_secs.push(self.to_secs);
            values.push(curve.sample(self.to_secs));
        }
        (times_secs, values)
    }

    fn cubic_keys<T: KeyValue>(self, curve: &Curve<T>) -> (Vec<f32>, Vec<T>) {
        let is_inside = |secs: f32| (self.from_secs..=self.to_secs).contains(&secs);
        let (mut times_secs, mut values) = (Vec::new(), Vec::new());
        for (key, &key_secs) in curve.times_secs.iter().enumerate() {
            if is_inside(key_secs) {
                times_secs.push(key_secs);
                values.extend(&curve.values[3 * key..3 * key + 3]);
            }

            let Some(&next_secs) = curve.times_secs.get(key + 1) else { break };
            let (start_secs, end_secs) =
                (key_secs.max(self.from_secs), next_secs.min(self.to_secs));
            if start_secs >= end_secs || (is_inside(key_secs) && is_inside(next_secs)) {
                continue;
            }
            for piece in 0..=PIECES_OF_A_CUT_SEGMENT {
                let share = piece as f32 / PIECES_OF_A_CUT_SEGMENT as f32;
                let secs = start_secs * (1.0 - share) + end_secs * share;
                if key_secs < secs && secs < next_secs {
                    times_secs.push(secs);
                    values.extend(cubic_key_between(curve, key, secs));
                }
            }
        }

        // The range lies before the first key or after the last, where the curve is still.
        if times_secs.is_empty() {
            let value = curve.sample(self.from_secs);
            return (vec![self.from_secs], vec![value * 0.0, value, value * 0.0]);
        }
        (times_secs, values)
    }
}

/// A key with its tangents that lies on the curve, at a time between `key` and the next.
fn cubic_key_between<T: KeyValue>(curve: &Curve<T>, key: usize, time_secs: f32) -> [T; 3] {
    let interval_secs = curve.times_secs[key + 1] - curve.times_secs[key];
    let t = (time_secs - curve.times_secs[key]) / interval_secs;
    let [from, leaving, arriving, to] = [1, 2, 3, 4].map(|nth| curve.values[3 * key + nth]);

    let change = to + from * -1.0;
    let blend = from
        + change * (t * t * (3.0 - 2.0 * t))
        + leaving * (t * (t - 1.0) * (t - 1.0) * interval_secs)
        + arriving * (t * t * (t - 1.0) * interval_secs);
    let mut slope = change * (6.0 * t * (1.0 - t) / interval_secs)
        + leaving * ((3.0 * t - 1.0) * (t - 1.0))
        + arriving * (t * (3.0 * t - 2.0));
    if !blend.is_exact() && blend.magnitude() > 1e-6 {
        slope = slope * blend.magnitude().recip();
    }
    [slope, curve.sample(time_secs), slope]
}
