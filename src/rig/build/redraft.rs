//! From a clip back to a draft, so that it can be bound to another skeleton.

use super::draft::{ClipDraft, Keys, MorphTrackDraft, TrackDraft};
use crate::rig::{Clip, Curve, MorphTrack, Track};

impl Clip {
    /// `file_index_of` gives the bone that each track is to move. A track with none is left out.
    pub(crate) fn to_draft(&self, file_index_of: impl Fn(usize) -> Option<usize>) -> ClipDraft {
        let track_draft = |track: &Track| {
            let target = TrackDraft::on_index(file_index_of(track.bone)? as i64, None);
            Some(TrackDraft {
                source_id: track.source_id,
                translation: track.translation.as_ref().map(keys_of),
                rotation: track.rotation.as_ref().map(keys_of),
                scale: track.scale.as_ref().map(keys_of),
                ..target
            })
        };
        let morph_draft = |track: &MorphTrack| MorphTrackDraft {
            name: track.name.clone(),
            span: None,
            keys: keys_of(&track.curve),
        };
        ClipDraft {
            name: self.name.clone(),
            source_id: self.source_id,
            start_secs: self.start_secs,
            duration_secs: Some(self.end_secs),
            frames_per_sec: Some(self.frames_per_sec),
            closes_loop: self.closes_loop,
            tracks: self.tracks.iter().filter_map(track_draft).collect(),
            morph_tracks: self.morph_tracks.iter().map(morph_draft).collect(),
            span: self.span,
            properties: self.properties.clone(),
            ..ClipDraft::default()
        }
    }
}

fn keys_of<T: Clone>(curve: &Curve<T>) -> Keys<T> {
    Keys {
        stated_times_secs: curve.stated_times_secs.clone(),
        ..Keys::new(curve.times_secs.clone(), curve.values.to_vec(), curve.interpolation)
    }
}
