//! An animation of one skeleton.

use std::sync::Arc;

use glam::{Quat, Vec3};

use super::{Channel, Curve, MorphTrack, Property, Span};

/// The curves of one bone; at least one is there.
#[derive(Clone, Debug)]
pub(crate) struct Track {
    pub bone: usize,
    /// The reader's own number for the track, by which its bytes are found again.
    pub source_id: u32,
    pub translation: Option<Curve<Vec3>>,
    pub rotation: Option<Curve<Quat>>,
    pub scale: Option<Curve<Vec3>>,
}

impl Track {
    /// Empty for a channel without keys.
    pub fn times_secs(&self, channel: Channel) -> &[f32] {
        let times = match channel {
            Channel::Position => self.translation.as_ref().map(|curve| &curve.times_secs),
            Channel::Rotation => self.rotation.as_ref().map(|curve| &curve.times_secs),
            Channel::Scale => self.scale.as_ref().map(|curve| &curve.times_secs),
        };
        times.map_or(&[], |times| times.as_slice())
    }

    /// As [`Self::times_secs`], for the file's own keys; see [`Curve::shown_times_secs`].
    pub fn shown_times_secs(&self, channel: Channel) -> &[f32] {
        let times = match channel {
            Channel::Position => self.translation.as_ref().map(Curve::shown_times_secs),
            Channel::Rotation => self.rotation.as_ref().map(Curve::shown_times_secs),
            Channel::Scale => self.scale.as_ref().map(Curve::shown_times_secs),
        };
        times.map_or(&[], |times| times.as_slice())
    }

    /// The number of the file's keys in its longest channel.
    pub fn key_count(&self) -> usize {
        let counts = Channel::ALL.map(|channel| self.shown_times_secs(channel).len());
        counts.into_iter().max().unwrap_or(0)
    }
}

/// An animation, tied to the [`Skeleton`](crate::Skeleton) of the document that it came from.
#[derive(Clone, Debug)]
pub struct Clip {
    /// Shared only with its clones, so that a sampler can tell whose keys it has cached.
    pub(super) id: u64,
    pub(crate) name: String,
    /// The stated start, which is 0 in most formats, or earlier if a key is.
    pub(crate) start_secs: f32,
    /// The stated duration, or later if a key is.
    pub(crate) end_secs: f32,
    pub(crate) frames_per_sec: f32,
    pub(crate) closes_loop: bool,
    /// In the order of their bones.
    pub(crate) tracks: Vec<Track>,
    pub(crate) morph_tracks: Vec<MorphTrack>,
    /// The distinct time lists of the curves, so that each is searched once for a pose.
    pub(crate) timelines: Vec<Arc<Vec<f32>>>,
    /// The distinct lists of [`Curve::shown_times_secs`].
    pub(crate) shown_timelines: Vec<Arc<Vec<f32>>>,
    /// Index into the document's files.
    pub(crate) file: usize,
    /// Which clip of that file this is.
    pub(crate) source_id: u32,
    pub(crate) span: Option<Span>,
    pub(crate) properties: Vec<Property>,
}

impl Clip {
    /// The name, which may be shared with other clips.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// When the clip ends, on the file's own clock.
    pub fn duration_secs(&self) -> f32 {
        self.end_secs
    }

    /// How long it plays. That is [`Self::duration_secs`] only if it starts at 0.
    pub(crate) fn length_secs(&self) -> f32 {
        self.end_secs - self.start_secs
    }

    /// The time when `share` of it has played, from 0 at its start to 1 at its end.
    pub(crate) fn time_after(&self, share: f32) -> f32 {
        self.start_secs + share * self.length_secs()
    }

    /// Whether it has no keys at all.
    pub(crate) fn is_empty(&self) -> bool {
        self.timelines.is_empty()
    }

    pub(crate) fn key_count(&self) -> usize {
        self.tracks.iter().map(Track::key_count).sum()
    }

    pub(crate) fn track(&self, bone: usize) -> Option<&Track> {
        let at = self.tracks.binary_search_by_key(&bone, |track| track.bone).ok()?;
        Some(&self.tracks[at])
    }
}
