//! The next few keys of every track, side by side in memory. A clip's curves lie far apart, so
//! visiting each for every key would miss the caches; in playback they are visited for several at once.

use glam::{Affine3A, Mat3A, Quat, Vec3};

use super::curve::Segment;
use super::key_table::{Cursor, MOST_ROWS, Table, Window, touch};
use super::lanes::slerp_matrices;
use super::{Clip, Skeleton};

/// Few enough tracks for their keys to stay in cache between [`touch`] and the copy.
const BLOCK: usize = 32;

#[derive(Clone, Debug, Default)]
pub(super) struct HeldKeys {
    /// The clip's id, and the skeleton's size.
    source: Option<(u64, usize)>,
    has_cubic: bool,
    has_scale: bool,
    track_count: usize,
    /// How many rows are filled, and the length of each.
    rows: usize,
    row_len: usize,
    windows: Vec<Window>,
    /// A still one, then a linear and a stepped one for each timeline.
    cursors: Vec<Cursor>,
    /// The bone of each column; past the end for a spare one.
    bones: Vec<u32>,
    rotations: Table,
    translations: Table,
    scales: Table,
}

impl HeldKeys {
    pub fn seek(&mut self, skeleton: &Skeleton, clip: &Clip, time_secs: f32) {
        let source = Some((clip.id, skeleton.len()));
        let is_new = std::mem::replace(&mut self.source, source) != source;
        if is_new {
            self.lay_out(skeleton, clip);
        }
        let mut has_jumped = is_new || self.has_cubic;
        let mut is_stale = has_jumped;
        for (window, times_secs) in self.windows.iter_mut().zip(&clip.timelines) {
            let old_key = window.segment.key;
            window.segment = Segment::locate(times_secs, time_secs, old_key);
            let steps_from = |key: u32| window.segment.key.wrapping_sub(key) as usize;
            is_stale |= steps_from(window.first_key) >= self.rows.saturating_sub(1);
            has_jumped |= steps_from(old_key) > MOST_ROWS / 4;
        }
        match (is_stale, has_jumped) {
            (false, _) => {}
            (true, true) => self.gather::<2>(clip),
            (true, false) => self.gather::<MOST_ROWS>(clip),
        }
        for (window, pair) in self.windows.iter().zip(self.cursors[1..].as_chunks_mut().0) {
            let Segment { key, share } = window.segment;
            let from = (key - window.first_key) as usize * self.row_len;
            // The last key has no next.
            let to = if share > 0.0 { from + self.row_len } else { from };
            *pair = [Cursor { from, to, share }, Cursor { from, to: from, share: 0.0 }];
        }
    }

    /// Makes all the room that the clip will need, and fills in the rest transforms.
    fn lay_out(&mut self, skeleton: &Skeleton, clip: &Clip) {
        let tracks =
            &clip.tracks[..clip.tracks.partition_point(|track| track.bone < skeleton.len())];
        // An odd number of cache lines, so that a column is spread over the cache's sets.
        self.row_len = 4 * (tracks.len().div_ceil(4) | 1);
        self.has_cubic = false;
        self.bones.clear();
        self.bones.extend(tracks.iter().map(|track| track.bone as u32));
        self.bones.resize(tracks.len().next_multiple_of(4), u32::MAX);
        self.track_count = tracks.len();
        self.windows.clear();
        self.windows.resize(clip.timelines.len(), Window::default());
        self.cursors.resize(1 + 2 * clip.timelines.len(), Cursor::default());
        let rests = || tracks.iter().map(|track| (track, &skeleton.bones[track.bone].rest));
        self.has_scale =
            rests().any(|(track, rest)| track.scale.is_some() || rest.scale != Vec3::ONE);
        let (row_len, has_cubic) = (self.row_len, &mut self.has_cubic);
        self.rotations.lay_out(
            row_len,
            has_cubic,
            rests().map(|(track, rest)| (&track.rotation, rest.rotation)),
        );
        self.translations.lay_out(
            row_len,
            has_cubic,
            rests().map(|(track, rest)| (&track.translation, rest.translation)),
        );
        self.scales.lay_out(
            row_len,
            has_cubic,
            rests().map(|(track, rest)| (&track.scale, rest.scale)),
        );
    }

    fn gather<const ROWS: usize>(&mut self, clip: &Clip) {
        self.rows = ROWS;
        self.windows.iter_mut().for_each(|window| window.first_key = window.segment.key);
        let (windows, row_len) = (self.windows.as_slice(), self.row_len);
        for (block, tracks) in clip.tracks[..self.track_count].chunks(BLOCK).enumerate() {
            if ROWS > 2 {
                std::hint::black_box(tracks.iter().fold(0, |sum, track| {
                    sum ^ touch::<_, ROWS>(&track.rotation, windows)
                        ^ touch::<_, ROWS>(&track.translation, windows)
                        ^ touch::<_, ROWS>(&track.scale, windows)
                }));
            }
            for (column, track) in (block * BLOCK..).zip(tracks) {
                self.rotations.hold::<_, ROWS>(column, &track.rotation, windows, row_len);
                self.translations.hold::<_, ROWS>(column, &track.translation, windows, row_len);
                self.scales.hold::<_, ROWS>(column, &track.scale, windows, row_len);
            }
        }
    }

    /// Sets the local matrix of each bone that has a track.
    pub fn blend_into(&self, parent_from_bone: &mut [Affine3A]) {
        let (cursors, rotations) = (self.cursors.as_slice(), self.rotations.values.as_slice());
        let groups = self.bones.as_chunks().0.iter().zip(self.rotations.cursors.as_chunks().0);
        for (group, (bones, &[a, b, c, d])) in groups.enumerate() {
            let span = |lane: usize, nth: u32| {
                let Cursor { from, to, share } = cursors[nth as usize];
                let key = |row: usize| Quat::from_vec4(rotations[row + 4 * group + lane]);
                (key(from), key(to), share)
            };
            let turns = slerp_matrices([span(0, a), span(1, b), span(2, c), span(3, d)]);
            let bones: &[u32; 4] = bones;
            for (&bone, turn) in bones.iter().zip(turns) {
                if let Some(local) = parent_from_bone.get_mut(bone as usize) {
                    local.matrix3 = turn;
                }
            }
        }
        let bones = || self.bones.iter().map(|&bone| bone as usize).take(self.track_count);
        for (bone, translation) in bones().zip(self.translations.blended(cursors)) {
            parent_from_bone[bone].translation = translation;
        }
        if self.has_scale {
            for (bone, scale) in bones().zip(self.scales.blended(cursors)) {
                let turn = &mut parent_from_bone[bone].matrix3;
                *turn = Mat3A::from_cols(
                    turn.x_axis * scale.x,
                    turn.y_axis * scale.y,
                    turn.z_axis * scale.z,
                );
            }
        }
    }
}
