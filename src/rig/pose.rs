//! World matrices for every bone at one time.

use glam::{Affine3A, Quat, Vec3, Vec3A};

use super::curve::Segment;
use super::lanes::slerp_matrices;
use super::{Clip, Curve, Skeleton, Track};

/// With more, the processor no longer sees which keys will be wanted next.
const MOST_TRACKS_IN_CACHE: usize = 128;

/// The world matrix of every bone, in the file's own space.
///
/// Keep one and sample it again and again: after the first sample of a clip it does not allocate.
#[derive(Clone, Debug)]
pub struct Pose {
    world_from_bone: Vec<Affine3A>,
    /// One for each timeline of the clip last sampled.
    segments: Vec<Segment>,
}

impl Pose {
    /// The rest pose.
    pub fn new(skeleton: &Skeleton) -> Self {
        Self::at(skeleton, None, 0.0)
    }

    /// The rest pose if there is no clip.
    pub(crate) fn at(skeleton: &Skeleton, clip: Option<&Clip>, time_secs: f32) -> Self {
        let mut pose = Self { world_from_bone: Vec::new(), segments: Vec::new() };
        pose.set(skeleton, clip, time_secs);
        pose
    }

    /// As [`Self::at`], in place.
    pub(crate) fn set(&mut self, skeleton: &Skeleton, clip: Option<&Clip>, time_secs: f32) {
        match clip {
            Some(clip) => self.sample(skeleton, clip, time_secs),
            None => self.rest(skeleton),
        }
    }

    fn rest(&mut self, skeleton: &Skeleton) {
        let world = &mut self.world_from_bone;
        world.clear();
        for bone in &skeleton.bones {
            world.push(
                bone.parent
                    .map_or(bone.parent_from_bone, |parent| world[parent] * bone.parent_from_bone),
            );
        }
    }

    /// Poses `skeleton` as `clip` has it at `time_secs`. Outside the clip, its ends hold.
    ///
    /// The clip must come from the skeleton's own document; another's gives a meaningless pose.
    pub fn sample(&mut self, skeleton: &Skeleton, clip: &Clip, time_secs: f32) {
        self.segments.resize(clip.timelines.len(), Segment::default());
        let mut has_new_keys = false;
        for (segment, times_secs) in self.segments.iter_mut().zip(&clip.timelines) {
            let old_key = segment.key;
            *segment = Segment::locate(times_secs, time_secs, old_key);
            has_new_keys |= segment.key != old_key;
        }
        if has_new_keys && clip.tracks.len() > MOST_TRACKS_IN_CACHE {
            fetch_keys(&clip.tracks, &self.segments);
        }
        self.world_from_bone.resize(skeleton.len(), Affine3A::IDENTITY);
        let world = self.world_from_bone.as_mut_slice();

        // Locals first: no bone waits for its parent here.
        let tracks = &clip.tracks[..clip.tracks.partition_point(|track| track.bone < world.len())];
        if tracks.len() < world.len() {
            for (local, bone) in world.iter_mut().zip(&skeleton.bones) {
                *local = bone.parent_from_bone;
            }
        }
        let (fours, others) = tracks.as_chunks();
        for four in fours {
            set_locals(four.each_ref(), skeleton, &self.segments, world);
        }
        if let Some(last) = others.last() {
            let four = std::array::from_fn(|lane| others.get(lane).unwrap_or(last));
            set_locals(four, skeleton, &self.segments, world);
        }
        for (bone, link) in skeleton.links.iter().enumerate() {
            if let Some(&world_from_parent) = world.get(link.parent as usize) {
                world[bone] = world_from_parent * world[bone];
            }
        }
    }

    /// One matrix for each of [`Skeleton::bones`], in the same order.
    pub fn world_from_bone(&self) -> &[Affine3A] {
        &self.world_from_bone
    }

    pub(crate) fn position(&self, bone: usize) -> Vec3 {
        self.world_from_bone[bone].translation.into()
    }

    /// Every joint and tip that is drawn.
    pub(crate) fn points(&self, skeleton: &Skeleton) -> impl Iterator<Item = Vec3> {
        self.points_of(skeleton, |_| true)
    }

    /// As [`Self::points`], for some bones only.
    pub(crate) fn points_of(
        &self,
        skeleton: &Skeleton,
        is_wanted: impl Fn(usize) -> bool,
    ) -> impl Iterator<Item = Vec3> {
        let bones = skeleton.bones.iter().zip(&self.world_from_bone).enumerate();
        bones.filter(move |(index, (bone, _))| !bone.is_group && is_wanted(*index)).flat_map(
            |(_, (bone, world))| {
                bone.tips.iter().chain([&Vec3::ZERO]).map(|&point| world.transform_point3(point))
            },
        )
    }
}

/// Brings the keys into cache. In a loop this short, many cache misses are waited for at once.
fn fetch_keys(tracks: &[Track], segments: &[Segment]) {
    fn next<T: Copy + Default>(curve: &Option<Curve<T>>, segments: &[Segment]) -> T {
        let value = |curve: &Curve<T>| {
            curve.values.get(segments[curve.timeline as usize].key as usize + 1).copied()
        };
        curve.as_ref().and_then(value).unwrap_or_default()
    }
    let bits = |track: &Track| {
        next(&track.translation, segments).z.to_bits() ^ next(&track.rotation, segments).w.to_bits()
    };
    std::hint::black_box(tracks.iter().fold(0, |sum, track| sum ^ bits(track)));
}

#[inline(always)]
fn set_locals(
    tracks: [&Track; 4],
    skeleton: &Skeleton,
    segments: &[Segment],
    locals: &mut [Affine3A],
) {
    #[inline(always)]
    fn vector(curve: &Option<Curve<Vec3>>, segments: &[Segment], rest: Vec3A) -> Vec3A {
        let Some(curve) = curve else { return rest };
        let (from, to, share) = curve.span_in(segments[curve.timeline as usize]);
        Vec3A::from(from) + (Vec3A::from(to) - Vec3A::from(from)) * share
    }
    #[inline(always)]
    fn rotation(track: &Track, skeleton: &Skeleton, segments: &[Segment]) -> (Quat, Quat, f32) {
        match &track.rotation {
            Some(curve) => curve.span_in(segments[curve.timeline as usize]),
            None => (skeleton.links[track.bone].rotation, skeleton.links[track.bone].rotation, 0.0),
        }
    }
    let span = |lane: usize| rotation(tracks[lane], skeleton, segments);
    let turns = slerp_matrices([span(0), span(1), span(2), span(3)]);
    for (track, turn) in tracks.iter().zip(&turns) {
        let link = &skeleton.links[track.bone];
        let scale = vector(&track.scale, segments, link.scale);
        locals[track.bone] = Affine3A::from_cols(
            turn.x_axis * scale.x,
            turn.y_axis * scale.y,
            turn.z_axis * scale.z,
            vector(&track.translation, segments, link.translation),
        );
    }
}
