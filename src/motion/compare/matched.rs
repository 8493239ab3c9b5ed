//! The second take, as it looks on the first's clock, in its space and on its bones.

use glam::{Affine3A, Mat3, Quat, Vec3};

use super::pairing::{Pairing, Reading};
use super::take::{Matching, Posed, Take};
use crate::motion::retarget::key_times;
use crate::rig::Transform;

/// Two takes, laid together. Bones and times in its methods are the first take's.
#[derive(Clone, Copy)]
pub(crate) struct MatchedTakes<'a> {
    pub first: Take<'a>,
    pub second: Take<'a>,
    pub pairing: &'a Pairing,
    pub matching: Matching,
}

impl MatchedTakes<'_> {
    /// How far the second's clock is ahead. Clips that end together share a clock. Others start
    /// together, since an exporter may have moved a take to start at 0.
    pub fn second_lead_secs(&self) -> f32 {
        let (first, second) = (self.first.clip, self.second.clip);
        let share_clock = (first.end_secs - second.end_secs).abs() < self.half_frame_secs();
        let lead_secs = if share_clock { 0.0 } else { second.start_secs - first.start_secs };
        lead_secs - self.matching.delay_secs
    }

    fn half_frame_secs(&self) -> f32 {
        0.5 / self.first.clip.frames_per_sec.min(self.second.clip.frames_per_sec)
    }

    /// The times at which both play, if there are any.
    pub fn shared_secs(&self) -> Option<[f32; 2]> {
        let (first, second) = (self.first.clip, self.second.clip);
        let from_secs = first.start_secs.max(second.start_secs - self.second_lead_secs());
        let to_secs = first.end_secs.min(second.end_secs - self.second_lead_secs());
        (from_secs <= to_secs).then_some([from_secs, to_secs])
    }

    /// Whether one goes on after the other has ended, with any delay left out.
    pub fn differ_in_length(&self) -> bool {
        let second_end_secs =
            self.second.clip.end_secs - self.second_lead_secs() - self.matching.delay_secs;
        (self.first.clip.end_secs - second_end_secs).abs() >= self.half_frame_secs()
    }

    fn second_at(&self, time_secs: f32) -> Posed<'_> {
        self.second.at(time_secs + self.second_lead_secs())
    }

    /// How many times as large as the first the second is, if that is not 1 and has not been matched.
    pub fn unmatched_size(&self) -> Option<f32> {
        const LEAST_SHARE: f32 = 0.01;
        let size = self.scale() / self.pairing.size_ratio;
        ((size - 1.0).abs() > LEAST_SHARE).then_some(size)
    }

    fn scale(&self) -> f32 {
        if self.matching.scale { self.pairing.size_ratio } else { 1.0 }
    }

    /// As [`Self::first_from_second`], before the roots are matched.
    fn scaled_from_second(&self) -> Affine3A {
        Affine3A::from_scale(Vec3::splat(self.scale())) * self.pairing.first_from_second
    }

    /// Takes the second's world to the first's.
    pub fn first_from_second(&self, time_secs: f32) -> Affine3A {
        let (scaled_from_second, root) = (self.scaled_from_second(), self.pairing.root);
        let Some(twin) = self.pairing.twin(root).filter(|_| self.matching.root) else {
            return scaled_from_second;
        };
        let twins_place = (scaled_from_second * self.second_at(time_secs).world(twin)).translation;
        self.onto_root(twins_place.into(), time_secs) * scaled_from_second
    }

    /// Turns about the vertical through `place` to the first's heading, and moves it to the first's root.
    fn onto_root(&self, place: Vec3, time_secs: f32) -> Affine3A {
        let own = self.first.at(time_secs).world(self.pairing.root);
        let [own_turn, others_turn] =
            [own, self.second_root(time_secs)].map(|world| Transform::from_affine(world).rotation);
        let (turn, up) = (own_turn * others_turn.inverse(), self.first.rig.space.up.direction());
        let about_up = (up * turn.xyz().dot(up)).extend(turn.w).try_normalize();
        let heading = about_up.map_or(Quat::IDENTITY, Quat::from_vec4);
        Affine3A::from_rotation_translation(heading, own.translation.into())
            * Affine3A::from_translation(-place)
    }

    /// The world matrix that the first's root would have if it moved as the second's does.
    fn second_root(&self, time_secs: f32) -> Affine3A {
        let (root, second) = (self.pairing.root, self.second_at(time_secs));
        match &self.pairing.reading {
            Reading::Direct { twin_from_bone } => {
                let world = second.relative(None, self.pairing.twin(root));
                self.scaled_from_second() * world * self.scaled(*twin_from_bone)
            }
            Reading::Retargeted(clip) => {
                Posed { skeleton: self.first.rig.skeleton, clip, ..second }.world(root)
            }
        }
    }

    fn scaled(&self, twin_from_bone: Mat3) -> Affine3A {
        Affine3A::from_mat3(twin_from_bone / self.scale())
    }

    /// Whether it has a twin. What carries the root is left out when the roots are matched.
    pub fn compares(&self, bone: usize) -> bool {
        let carries_root = self.first.rig.skeleton.is_below(self.pairing.root, bone);
        self.pairing.twin(bone).is_some() && !(self.matching.root && carries_root)
    }

    /// Whether the second's keys for the bone need no conversion, and can be compared as they are.
    pub(super) fn has_like_keys(&self, bone: usize) -> bool {
        let Reading::Direct { twin_from_bone } = self.pairing.reading else { return true };
        let Some(twin) = self.pairing.twin(bone) else { return true };
        let (own, other) =
            (&self.first.rig.skeleton.bones[bone], &self.second.rig.skeleton.bones[twin]);
        let hang_alike = match own.parent {
            Some(parent) => other.parent.is_some() && self.pairing.twin(parent) == other.parent,
            None => other.parent.is_none() && self.scaled_from_second() == Affine3A::IDENTITY,
        };
        hang_alike
            && own.ignores_parent_scale == other.ignores_parent_scale
            && self.scaled(twin_from_bone) == Affine3A::IDENTITY
    }

    /// The local transform that the bone would have if it moved as its twin does.
    pub fn second_local(&self, bone: usize, time_secs: f32) -> Transform {
        let (first, second) = (self.first.at(time_secs), self.second_at(time_secs));
        let parent = first.skeleton.bones[bone].parent;
        if self.matching.root && bone == self.pairing.root {
            let world = self.second_root(time_secs);
            let matched = self.onto_root(world.translation.into(), time_secs) * world;
            return Transform::from_affine(first.relative(parent, None) * matched);
        }
        let twin_from_bone = match &self.pairing.reading {
            Reading::Direct { twin_from_bone } => self.scaled(*twin_from_bone),
            Reading::Retargeted(clip) => {
                return Posed { skeleton: first.skeleton, clip, ..second }.local(bone);
            }
        };
        let Some(twin) = self.pairing.twin(bone) else { return first.local(bone) };
        if self.has_like_keys(bone) {
            return second.local(twin);
        }

        // Either rig may have bones between this one and the nearest that both have.
        let base = self.pairing.paired_above[bone];
        let twins_base = base.and_then(|base| self.pairing.twin(base));
        let base_from_twins_base = match base {
            Some(_) => twin_from_bone.inverse(),
            None => self.scaled_from_second(),
        };
        let base_from_bone =
            base_from_twins_base * second.relative(twins_base, Some(twin)) * twin_from_bone;
        Transform::from_affine(first.relative(base, parent).inverse() * base_from_bone)
    }

    /// Where the bone's twin is in the first's world.
    pub fn second_position(&self, bone: usize, time_secs: f32) -> Vec3 {
        let world = self.second_at(time_secs).relative(None, self.pairing.twin(bone));
        (self.first_from_second(time_secs) * world).translation.into()
    }

    /// The keys of both takes and enough times between them, as far as both play. They rise.
    pub fn sample_times_secs(&self) -> Vec<f32> {
        /// Keys that are closer than this are one key, with its time rounded in two ways.
        const SAME_KEY_SECS: f32 = 1e-4;
        let Some([from_secs, to_secs]) = self.shared_secs() else { return Vec::new() };
        let lead_secs = self.second_lead_secs();
        let mut times_secs = key_times(self.first.clip);
        times_secs.extend(key_times(self.second.clip).into_iter().map(|secs| secs - lead_secs));
        times_secs.retain(|secs| (from_secs..to_secs).contains(secs));
        times_secs.extend([from_secs, to_secs]);

        // The later of the two is kept, since stepped curves have both stepped by then.
        times_secs.sort_by(|a, b| b.total_cmp(a));
        times_secs.dedup_by(|earlier, later| *later - *earlier < SAME_KEY_SECS);
        times_secs.reverse();
        times_secs
    }
}
