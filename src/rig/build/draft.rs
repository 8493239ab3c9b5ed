//! What readers hand over: the file's content as it stands, not yet checked.

use std::sync::Arc;

use glam::{Affine3A, Quat, Vec3};

use crate::rig::{Clip, Interpolation, Property, Skeleton, Span, StoredMatrix, Transform, Value};

/// The property of a clip that was [cut](ClipDraft::cut): its first and last frame in its file.
const SOURCE_FRAMES: &str = "Source frames";

/// A rest transform in the form that the file gives it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Rest {
    Parts(Transform),
    Matrix(Affine3A),
}

/// A bone as its file gives it. The fields without a comment are as in [`crate::rig::Bone`].
#[derive(Clone, Debug)]
pub(crate) struct BoneDraft {
    pub name: String,
    /// The number by which the file refers to it.
    pub file_index: usize,
    /// The parent's `file_index`.
    pub parent: Option<usize>,
    /// The field that names the parent, where the format has one.
    pub parent_span: Option<Span>,
    pub rest: Rest,
    pub ignores_parent_scale: bool,
    pub span: Span,
    pub tips: Vec<Vec3>,
    pub is_group: bool,
    pub role: Option<&'static str>,
    pub properties: Vec<Property>,
    pub stored_world: Option<Box<StoredMatrix>>,
    pub stored_inverse: Option<Box<StoredMatrix>>,
    pub inverse_bind: Option<Box<Affine3A>>,
}

impl BoneDraft {
    pub fn new(
        name: String,
        file_index: usize,
        parent: Option<usize>,
        rest: Rest,
        span: Span,
    ) -> Self {
        Self {
            name,
            file_index,
            parent,
            parent_span: None,
            rest,
            ignores_parent_scale: false,
            span,
            tips: Vec::new(),
            is_group: false,
            role: None,
            properties: Vec::new(),
            stored_world: None,
            stored_inverse: None,
            inverse_bind: None,
        }
    }
}

/// One channel's keys. A cubic key has three values: in-tangent, value, out-tangent.
#[derive(Clone, Debug)]
pub(crate) struct Keys<T> {
    pub times_secs: Arc<Vec<f32>>,
    /// Where the file has keys, in rising order, if these are samples of a curve through them.
    pub stated_times_secs: Option<Arc<Vec<f32>>>,
    pub values: Vec<T>,
    pub interpolation: Interpolation,
}

impl<T> Keys<T> {
    pub fn new(times_secs: Arc<Vec<f32>>, values: Vec<T>, interpolation: Interpolation) -> Self {
        Self { times_secs, stated_times_secs: None, values, interpolation }
    }

    /// `None` if there are no values.
    pub fn linear(times_secs: impl Into<Arc<Vec<f32>>>, values: Vec<T>) -> Option<Self> {
        (!values.is_empty()).then(|| Self::new(times_secs.into(), values, Interpolation::Linear))
    }
}

/// How a track says which bone it moves.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Target {
    FileIndex(i64),
    /// The `nth` bone of that name.
    Name {
        name: String,
        nth: usize,
    },
}

impl Target {
    pub fn find_in(&self, skeleton: &Skeleton) -> Option<usize> {
        match self {
            Self::FileIndex(index) => skeleton.with_file_index(usize::try_from(*index).ok()?),
            Self::Name { name, nth } => skeleton.named(name).get(*nth).copied(),
        }
    }
}

impl std::fmt::Display for Target {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::FileIndex(index) => write!(f, "bone number {index}"),
            Self::Name { name, .. } => write!(f, "\"{name}\""),
        }
    }
}

/// The keys that a clip has for one bone.
#[derive(Clone, Debug)]
pub(crate) struct TrackDraft {
    pub target: Target,
    /// The reader's own number for the track, by which its bytes are found again.
    pub source_id: u32,
    pub span: Option<Span>,
    pub translation: Option<Keys<Vec3>>,
    pub rotation: Option<Keys<Quat>>,
    pub scale: Option<Keys<Vec3>>,
}

impl TrackDraft {
    /// A track without keys for the bone with that number in the file.
    pub fn on_index(file_index: i64, span: Option<Span>) -> Self {
        let target = Target::FileIndex(file_index);
        Self {
            target,
            source_id: file_index as u32,
            span,
            translation: None,
            rotation: None,
            scale: None,
        }
    }

    /// The number of keys in its longest channel.
    pub fn key_count(&self) -> usize {
        fn count<T>(keys: &Option<Keys<T>>) -> usize {
            keys.as_ref().map_or(0, |keys| keys.times_secs.len())
        }
        count(&self.translation).max(count(&self.rotation)).max(count(&self.scale))
    }
}

/// The keys of one morph's weight.
#[derive(Clone, Debug)]
pub(crate) struct MorphTrackDraft {
    /// That of the morph.
    pub name: String,
    pub span: Option<Span>,
    pub keys: Keys<f32>,
}

/// A clip file's word on which bone another hangs on.
#[derive(Clone, Debug)]
pub(crate) struct StatedParent {
    pub bone: Target,
    pub parent: Target,
    pub span: Span,
}

/// A clip as its file gives it, not yet tied to a skeleton.
#[derive(Clone, Debug, Default)]
pub(crate) struct ClipDraft {
    pub name: String,
    /// Which clip of its file this is.
    pub source_id: u32,
    /// When it starts on the file's clock, unless a key is earlier.
    pub start_secs: f32,
    /// When it ends on that clock; `None` where the file leaves it to the last key.
    pub duration_secs: Option<f32>,
    pub frames_per_sec: Option<f32>,
    /// The file says that the last pose repeats the first.
    pub closes_loop: bool,
    /// The format allows keys in any order.
    pub any_key_order: bool,
    /// Its game plays one clip on many meshes: letter case in a bone's name does not count, and it
    /// is normal for a mesh to lack some of the bones.
    pub binds_loosely: bool,
    pub tracks: Vec<TrackDraft>,
    pub morph_tracks: Vec<MorphTrackDraft>,
    /// Keys are relative to these, so they are wrong on a skeleton with other parents.
    pub stated_parents: Vec<StatedParent>,
    pub span: Option<Span>,
    pub properties: Vec<Property>,
}

impl ClipDraft {
    /// The bone that one of its tracks moves.
    pub fn bone_for(&self, track: &TrackDraft, skeleton: &Skeleton) -> Option<usize> {
        track.target.find_in(skeleton).or_else(|| match &track.target {
            Target::Name { name, nth: 0 } if self.binds_loosely => skeleton.named_in_any_case(name),
            _ => None,
        })
    }

    /// How many of its tracks find their bone.
    pub fn matched_tracks(&self, skeleton: &Skeleton) -> usize {
        self.tracks.iter().filter(|track| self.bone_for(track, skeleton).is_some()).count()
    }

    /// Frames `first` to `last` of a clip that keys every frame; backwards if `last` comes first.
    pub fn cut(&self, name: &str, first: usize, last: usize) -> Self {
        let final_frame = self.frame_count().saturating_sub(1);
        let (first, last) = (first.min(final_frame), last.min(final_frame));
        let frames: Vec<usize> =
            if first <= last { (first..=last).collect() } else { (last..=first).rev().collect() };

        let source_frames = Property::numbers(SOURCE_FRAMES, &[first as f32, last as f32]);
        let rate = self.frames_per_sec.unwrap_or(30.0);
        let times = Arc::new((0..frames.len()).map(|frame| frame as f32 / rate).collect());
        let cut_track = |track: &TrackDraft| TrackDraft {
            target: track.target.clone(),
            translation: cut_keys(&track.translation, &frames, &times),
            rotation: cut_keys(&track.rotation, &frames, &times),
            scale: cut_keys(&track.scale, &frames, &times),
            ..*track
        };
        Self {
            name: name.to_owned(),
            duration_secs: Some(frames.len() as f32 / rate),
            tracks: self.tracks.iter().map(cut_track).collect(),
            morph_tracks: Vec::new(),
            stated_parents: self.stated_parents.clone(),
            properties: [self.properties.as_slice(), &[source_frames]].concat(),
            ..*self
        }
    }

    pub fn key_count(&self) -> usize {
        self.tracks.iter().map(TrackDraft::key_count).sum()
    }

    fn frame_count(&self) -> usize {
        self.tracks.iter().map(TrackDraft::key_count).max().unwrap_or(0)
    }
}

impl Clip {
    /// The time that its file gives to the key at `time_secs`. It differs in a clip that was cut.
    pub(crate) fn stored_time_secs(&self, time_secs: f32) -> f32 {
        let cut = self.properties.iter().find(|property| property.label == SOURCE_FRAMES);
        let Some(Property { value: Value::Numbers(ends), .. }) = cut else { return time_secs };
        let played_frames = (time_secs * self.frames_per_sec).round();
        let frame = ends[0] + if ends[0] <= ends[1] { played_frames } else { -played_frames };
        frame / self.frames_per_sec
    }
}

/// The keys of `frames`, put at `times_secs`. A channel that ends early holds its last key.
fn cut_keys<T: Copy>(
    keys: &Option<Keys<T>>,
    frames: &[usize],
    times_secs: &Arc<Vec<f32>>,
) -> Option<Keys<T>> {
    let values = &keys.as_ref()?.values;
    let picked = frames.iter().map(|&frame| values[frame.min(values.len() - 1)]).collect();
    Keys::linear(times_secs.clone(), picked)
}
