//! A cache of the next few keys of every track, which makes playback fast.
//!
//! **Why.** Each curve of a clip is an allocation of its own. A pose needs two keys from every
//! curve, so on a large rig, reading them in place means a wait for memory at nearly every bone.
//! On the benchmark's rigs, playing is four to six times as fast as with `Track::sample` for each
//! bone. That includes the gain of `four_slerps`, which needs the keys side by side.
//!
//! **What.** The cache copies the next 16 keys of every curve into three grids, one for each
//! channel. A grid has a column for each track and a row for each key, so a pose reads two whole
//! rows from left to right. Curves with the same key times share a *timeline*, which is searched
//! once for all of them. When the time leaves the cached keys of any timeline, every column is
//! filled again. If the time has jumped, as it does in scrubbing, the next pose will probably be
//! far away too, so only the two keys in use are copied. A cubic curve cannot be had by blending
//! two rows, so a clip that has one is refilled for every pose, with that curve's value worked out.
//!
//! **Cost.** Up to 768 bytes a track, allocated when the clip is first sampled, and a second way to
//! sample that must agree with `Track::sample`. A test holds the two together.

use glam::{Affine3A, Quat, Vec3};

use super::four_slerps::{Slerp, slerp_matrices};
use super::key_grid::{KeyGrid, PLAYING_ROWS, RowBlend, TimelineProgress};
use super::segment::Segment;
use crate::rig::{Clip, Skeleton, Track};

/// How many keys of each curve are cached after a jump: the two around the current time.
const JUMPING_ROWS: usize = 2;
/// Moving forward by more keys than this between two poses is a jump, and so is moving back.
const LONGEST_PLAYING_STEP: usize = PLAYING_ROWS / 4;
/// The bone of a column that only pads the last group of four.
const NO_BONE: u32 = u32::MAX;

/// What the grids were laid out for.
#[derive(Clone, Copy, Debug, PartialEq)]
struct CachedClip {
    clip_id: u64,
    bone_count: usize,
}

/// The keys of one clip around one time. Call [`Self::seek`], then [`Self::blend_into`].
#[derive(Clone, Debug, Default)]
pub(super) struct KeyCache {
    cached_clip: Option<CachedClip>,
    /// False if every scale is 1, which saves a pass over the bones.
    has_scale: bool,
    track_count: usize,
    filled_rows: usize,
    row_len: usize,
    /// One for each of the clip's timelines.
    timelines: Vec<TimelineProgress>,
    blends: Vec<RowBlend>,
    bone_of_column: Vec<u32>,
    rotations: KeyGrid,
    translations: KeyGrid,
    scales: KeyGrid,
}

/// How the time has moved since the last pose. The furthest move on any timeline counts.
#[derive(Default)]
struct TimeMove {
    has_left_cache: bool,
    is_jump: bool,
}

impl KeyCache {
    /// Moves to `time_secs`, and copies keys from the clip if the cached ones do not cover it.
    pub fn seek(&mut self, skeleton: &Skeleton, clip: &Clip, time_secs: f32) {
        let wanted = Some(CachedClip { clip_id: clip.id, bone_count: skeleton.len() });
        let is_new_clip = self.cached_clip != wanted;
        if is_new_clip {
            self.cached_clip = wanted;
            self.lay_out(skeleton, clip);
        }

        let moved = self.locate(clip, time_secs);
        if is_new_clip || self.has_cubic() || (moved.has_left_cache && moved.is_jump) {
            self.refill::<JUMPING_ROWS>(clip);
        } else if moved.has_left_cache {
            self.refill::<PLAYING_ROWS>(clip);
        }

        self.update_blends();
    }

    fn has_cubic(&self) -> bool {
        self.rotations.has_cubic || self.translations.has_cubic || self.scales.has_cubic
    }

    /// Makes all the room that the clip will need, and fills in the rest transforms.
    fn lay_out(&mut self, skeleton: &Skeleton, clip: &Clip) {
        // A clip from another document may have tracks for bones that this skeleton lacks.
        self.track_count = clip.tracks.partition_point(|track| track.bone < skeleton.len());
        let tracks = &clip.tracks[..self.track_count];

        self.bone_of_column.clear();
        self.bone_of_column.extend(tracks.iter().map(|track| track.bone as u32));
        self.bone_of_column.resize(tracks.len().next_multiple_of(4), NO_BONE);

        self.timelines.clear();
        self.timelines.resize(clip.timelines.len(), TimelineProgress::default());
        self.blends.resize(RowBlend::list_len(clip.timelines.len()), RowBlend::default());

        // Four values fill a line of the processor's cache. With an odd number of lines in a row,
        // the cells of one column do not compete for the same few places in that cache.
        let lines_per_row = tracks.len().div_ceil(4) | 1;
        let row_len = 4 * lines_per_row;
        self.row_len = row_len;

        let columns = || tracks.iter().map(|track| (track, &skeleton.bones[track.bone].rest));
        let rotations = columns().map(|(track, rest)| (&track.rotation, rest.rotation));
        let translations = columns().map(|(track, rest)| (&track.translation, rest.translation));
        let scales = columns().map(|(track, rest)| (&track.scale, rest.scale));
        self.rotations.lay_out(row_len, rotations);
        self.translations.lay_out(row_len, translations);
        self.scales.lay_out(row_len, scales);
        self.has_scale =
            columns().any(|(track, rest)| track.scale.is_some() || rest.scale != Vec3::ONE);
    }

    /// Finds `time_secs` on each timeline.
    #[inline]
    fn locate(&mut self, clip: &Clip, time_secs: f32) -> TimeMove {
        let mut moved = TimeMove::default();
        for (timeline, times_secs) in self.timelines.iter_mut().zip(&clip.timelines) {
            let old_key = timeline.segment.key;
            timeline.segment = Segment::locate(times_secs, time_secs, old_key);

            // A move backwards wraps round to a huge number, which fails both tests as it should.
            let key = timeline.segment.key;
            let row = key.wrapping_sub(timeline.first_cached_key) as usize;
            let step = key.wrapping_sub(old_key) as usize;
            // The row after this one is needed too.
            moved.has_left_cache |= row >= self.filled_rows.saturating_sub(1);
            moved.is_jump |= step > LONGEST_PLAYING_STEP;
        }
        moved
    }

    /// Copies `ROWS` keys of every curve into the grids, starting with its current key.
    fn refill<const ROWS: usize>(&mut self, clip: &Clip) {
        self.filled_rows = ROWS;
        for timeline in &mut self.timelines {
            timeline.first_cached_key = timeline.segment.key;
        }

        let timelines = self.timelines.as_slice();
        let row_len = self.row_len;
        for (column, track) in clip.tracks[..self.track_count].iter().enumerate() {
            let Track { rotation, translation, scale, .. } = track;
            self.rotations.fill_column::<_, ROWS>(column, rotation, timelines, row_len);
            self.translations.fill_column::<_, ROWS>(column, translation, timelines, row_len);
            self.scales.fill_column::<_, ROWS>(column, scale, timelines, row_len);
        }
    }

    /// Points each timeline's blends at the rows around the current time.
    #[inline]
    fn update_blends(&mut self) {
        for (index, timeline) in self.timelines.iter().enumerate() {
            let Segment { key, share } = timeline.segment;
            let from = (key - timeline.first_cached_key) as usize * self.row_len;
            // The share is 0 on the last key, which has no row after it.
            let to = if share > 0.0 { from + self.row_len } else { from };
            self.blends[RowBlend::linear_index(index)] = RowBlend { from, to, share };
            self.blends[RowBlend::step_index(index)] = RowBlend { from, to: from, share: 0.0 };
        }
    }

    /// Sets the local matrix of each bone that has a track.
    pub fn blend_into(&self, parent_from_bone: &mut [Affine3A]) {
        self.blend_rotations_into(parent_from_bone);

        let bones = &self.bone_of_column[..self.track_count];
        for (&bone, translation) in
            bones.iter().zip(self.translations.blended_vectors(&self.blends))
        {
            parent_from_bone[bone as usize].translation = translation;
        }

        if self.has_scale {
            for (&bone, scale) in bones.iter().zip(self.scales.blended_vectors(&self.blends)) {
                let axes = &mut parent_from_bone[bone as usize].matrix3;
                axes.x_axis *= scale.x;
                axes.y_axis *= scale.y;
                axes.z_axis *= scale.z;
            }
        }
    }

    /// Sets the axes of each bone that has a track to its rotation, four bones at a time.
    #[inline(always)]
    fn blend_rotations_into(&self, parent_from_bone: &mut [Affine3A]) {
        let blends = self.blends.as_slice();
        let values = self.rotations.values.as_slice();
        let (bone_groups, _) = self.bone_of_column.as_chunks::<4>();
        let (index_groups, _) = self.rotations.blend_indices.as_chunks::<4>();

        for (group, (bones, blend_indices)) in bone_groups.iter().zip(index_groups).enumerate() {
            let slerp = |lane: usize| {
                let blend = blends[blend_indices[lane] as usize];
                let column = 4 * group + lane;
                Slerp {
                    from: Quat::from_vec4(values[blend.from + column]),
                    to: Quat::from_vec4(values[blend.to + column]),
                    share: blend.share,
                }
            };
            let rotations = slerp_matrices([slerp(0), slerp(1), slerp(2), slerp(3)]);

            for (&bone, rotation) in bones.iter().zip(rotations) {
                // This skips `NO_BONE`.
                if let Some(local) = parent_from_bone.get_mut(bone as usize) {
                    local.matrix3 = rotation;
                }
            }
        }
    }
}
