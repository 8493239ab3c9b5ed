//! The two keys that each track is between, side by side in memory. A clip's curves lie far apart,
//! and in playback most poses fall between the same keys as the last.

use glam::{Affine3A, Quat, Vec3, Vec3A};

use super::curve::Segment;
use super::lanes::slerp_matrices;
use super::{Clip, Curve, Interpolation, KeyValue, Skeleton};

#[derive(Clone, Copy, Debug)]
struct HeldTrack {
    rotations: [Quat; 2],
    translations: [Vec3A; 2],
    scales: [Vec3A; 2],
    /// Of those three.
    timelines: [u32; 3],
    bone: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct HeldKeys {
    /// The clip's id, and the skeleton's size.
    source: Option<(u64, usize)>,
    /// Cubic curves are held as their value, which is stale at any other time.
    has_cubic: bool,
    /// One for each of the clip's timelines.
    segments: Vec<Segment>,
    /// The last is repeated up to a multiple of four.
    tracks: Vec<HeldTrack>,
}

impl HeldKeys {
    pub fn seek(&mut self, skeleton: &Skeleton, clip: &Clip, time_secs: f32) {
        let source = Some((clip.id, skeleton.len()));
        let mut is_stale = std::mem::replace(&mut self.source, source) != source || self.has_cubic;
        self.segments.resize(clip.timelines.len(), Segment::default());
        for (segment, times_secs) in self.segments.iter_mut().zip(&clip.timelines) {
            let old_key = segment.key;
            *segment = Segment::locate(times_secs, time_secs, old_key);
            is_stale |= segment.key != old_key;
        }
        if is_stale {
            self.gather(skeleton, clip);
        }
    }

    fn gather(&mut self, skeleton: &Skeleton, clip: &Clip) {
        #[inline(always)]
        fn hold<T: KeyValue, H: From<T> + Copy>(
            curve: &Option<Curve<T>>,
            rest: &H,
            segments: &[Segment],
            has_cubic: &mut bool,
        ) -> ([H; 2], u32) {
            let Some(curve) = curve else { return ([*rest; 2], 0) };
            *has_cubic |= curve.interpolation == Interpolation::Cubic;
            let (from, to) = curve.ends_in(segments[curve.timeline as usize]);
            ([from.into(), to.into()], curve.timeline)
        }
        let (segments, mut has_cubic) = (self.segments.as_slice(), false);
        let count = clip.tracks.partition_point(|track| track.bone < skeleton.len());
        self.tracks.clear();
        self.tracks.extend(clip.tracks[..count].iter().map(|track| {
            let rest = &skeleton.links[track.bone];
            let rotation = hold(&track.rotation, &rest.rotation, segments, &mut has_cubic);
            let translation =
                hold::<Vec3, _>(&track.translation, &rest.translation, segments, &mut has_cubic);
            let scale = hold::<Vec3, _>(&track.scale, &rest.scale, segments, &mut has_cubic);
            HeldTrack {
                rotations: rotation.0,
                translations: translation.0,
                scales: scale.0,
                timelines: [rotation.1, translation.1, scale.1],
                bone: track.bone as u32,
            }
        }));
        if let Some(&last) = self.tracks.last() {
            self.tracks.resize(count.next_multiple_of(4), last);
        }
        self.has_cubic = has_cubic;
    }

    /// Sets the local matrix of each bone that has a track.
    pub fn blend_into(&self, parent_from_bone: &mut [Affine3A]) {
        let share =
            |track: &HeldTrack, nth: usize| self.segments[track.timelines[nth] as usize].share;
        let span = |track: &HeldTrack| (track.rotations[0], track.rotations[1], share(track, 0));
        let blend = |[from, to]: [Vec3A; 2], share: f32| from + (to - from) * share;
        for four @ [a, b, c, d] in self.tracks.as_chunks().0 {
            let turns = slerp_matrices([span(a), span(b), span(c), span(d)]);
            for (track, turn) in four.iter().zip(&turns) {
                let scale = blend(track.scales, share(track, 2));
                parent_from_bone[track.bone as usize] = Affine3A::from_cols(
                    turn.x_axis * scale.x,
                    turn.y_axis * scale.y,
                    turn.z_axis * scale.z,
                    blend(track.translations, share(track, 1)),
                );
            }
        }
    }
}
