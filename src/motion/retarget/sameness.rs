//! Whether two skeletons are one rig, so that keys can be copied between them as they are.

use std::collections::HashMap;

use glam::{Affine3A, Vec3};

use super::pairs::{self, Chosen, Pair};
use crate::motion::part::Body;
use crate::motion::snapshot::Snapshot;
use crate::motion::{body, stance};
use crate::rig::draft::{Keys, TrackDraft};
use crate::rig::{Channel, Clip, Skeleton, Space, angle_between};

/// As a share of a length. Text formats round their numbers.
const SLACK: f32 = 2e-3;

/// The pairs by which a game would play the clip.
pub(crate) fn pairs_by_name(source: &Skeleton, character: &Skeleton, chosen: &Chosen) -> Vec<Pair> {
    chosen.laid_over(pairs::by_name(source, character))
}

/// Rigs are one if most bones pair by name, and each pair hangs from the same place in the same way.
///
/// Their rest poses may differ, since a file of motion often rests in its first frame. But if both
/// stand as a rigger would model them, a difference is one of bone axes, and keys would mislead.
pub(crate) fn pairs_if_same_rig(
    (source, source_space): (&Skeleton, Space),
    (character, character_space): (&Skeleton, Space),
    chosen: &Chosen,
) -> Option<Vec<Pair>> {
    let pairs = pairs::by_name(source, character);
    let are_spaces_unlike = source_space.up_is_known
        && character_space.up_is_known
        && source_space.standard_from_file() != character_space.standard_from_file();
    if are_spaces_unlike
        || 2 * pairs.len() <= source.len().min(character.len())
        || !chosen.changes_to(&pairs).targets.is_empty()
    {
        return None;
    }

    let rigs = Rigs {
        source,
        character,
        source_rest: Snapshot::at_rest(source),
        character_rest: Snapshot::at_rest(character),
        target_of: pairs.iter().map(|pair| (pair.source, pair.character)).collect(),
    };
    if !pairs.iter().all(|&pair| rigs.hang_alike(pair)) {
        return None;
    }
    let bodies =
        [body::find(source, &rigs.source_rest), body::find(character, &rigs.character_rest)];
    if !pairs::cover_bodies(&pairs, bodies[0].as_ref(), bodies[1].as_ref()) {
        return None;
    }
    if pairs.iter().all(|&pair| rigs.rest_alike(pair)) {
        return Some(pairs);
    }
    let is_neutral = |body: &Option<Body>, rest| {
        body.as_ref().is_some_and(|body| stance::is_neutral(body, rest))
    };
    let are_both_neutral =
        is_neutral(&bodies[0], &rigs.source_rest) && is_neutral(&bodies[1], &rigs.character_rest);
    (rigs.have_same_links(&pairs, bodies[0].as_ref()) && !are_both_neutral).then_some(pairs)
}

/// What a copied clip needs besides its own tracks. A channel without keys holds the source's rest
/// value, so where the character's differs, it gets one key.
pub(crate) fn held_channels(
    source: &Skeleton,
    clip: &Clip,
    character: &Skeleton,
    pairs: &[Pair],
) -> Vec<TrackDraft> {
    fn held<T>(value: T, is_needed: bool, time_secs: f32) -> Option<Keys<T>> {
        Keys::linear(vec![time_secs], vec![value]).filter(|_| is_needed)
    }
    let mut drafts = Vec::new();
    for pair in pairs.iter().filter(|pair| !character.bones[pair.character].is_group) {
        let bone = &character.bones[pair.character];
        let (own, other) = (source.bones[pair.source].rest, bone.rest);
        let lacks = |channel| {
            clip.track(pair.source).is_none_or(|track| track.times_secs(channel).is_empty())
        };
        let differ = |a: Vec3, b: Vec3| a.distance(b) > SLACK * a.length() + 1e-5;
        let is_turned = angle_between(own.rotation, other.rotation) > 2.0 * SLACK;
        drafts.push(TrackDraft {
            translation: held(
                own.translation,
                lacks(Channel::Position) && differ(own.translation, other.translation),
                clip.start_secs,
            ),
            rotation: held(own.rotation, lacks(Channel::Rotation) && is_turned, clip.start_secs),
            scale: held(
                own.scale,
                lacks(Channel::Scale) && differ(own.scale, other.scale),
                clip.start_secs,
            ),
            ..TrackDraft::on_index(bone.file_index as i64, None)
        });
    }
    drafts
}

struct Rigs<'a> {
    source: &'a Skeleton,
    character: &'a Skeleton,
    source_rest: Snapshot,
    character_rest: Snapshot,
    target_of: HashMap<usize, usize>,
}

impl Rigs<'_> {
    /// Whether the parents are a pair, or else stand in the same way.
    fn hang_alike(&self, pair: Pair) -> bool {
        let own = self.source.bones[pair.source].parent;
        let other = self.character.bones[pair.character].parent;
        if let Some(paired) = own.and_then(|parent| self.target_of.get(&parent)) {
            return other == Some(*paired);
        }
        let world = |rest: &Snapshot, bone: Option<usize>| {
            bone.map_or(Affine3A::IDENTITY, |bone| rest.world_from_bone[bone])
        };
        are_close(world(&self.source_rest, own), world(&self.character_rest, other))
    }

    fn rest_alike(&self, pair: Pair) -> bool {
        are_close(
            self.source.bones[pair.source].parent_from_bone,
            self.character.bones[pair.character].parent_from_bone,
        )
    }

    /// The bones that move the whole body, and a few others such as props, may be away from their
    /// places in a first frame. Limbs may not.
    fn have_same_links(&self, pairs: &[Pair], source_body: Option<&Body>) -> bool {
        let is_of_body = |bone: usize| {
            source_body.is_some_and(|body| {
                bone != body.hips() && body.parts().values().any(|&part| part == bone)
            })
        };
        let (mut links, mut same) = (0, 0);
        for pair in pairs {
            let own = self.source.bones[pair.source].rest.translation;
            let other = self.character.bones[pair.character].rest.translation;
            let length = own.length().max(other.length());
            let is_same = own.distance(other) <= SLACK * length;
            if !is_same && is_of_body(pair.source) {
                return false;
            }
            if length > 0.0 {
                links += 1;
                same += usize::from(is_same);
            }
        }
        links > 0 && same * 10 >= links * 8
    }
}

fn are_close(a: Affine3A, b: Affine3A) -> bool {
    let columns =
        |matrix: Affine3A| [matrix.x_axis, matrix.y_axis, matrix.z_axis, matrix.translation];
    let is_close = |(a, b): (glam::Vec3A, glam::Vec3A)| a.distance(b) <= SLACK * a.length() + 1e-5;
    columns(a).into_iter().zip(columns(b)).all(is_close)
}
