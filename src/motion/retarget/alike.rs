//! Retargeting between rigs that stand alike: each bone moves away from its rest pose as its
//! counterpart does.
//!
//! That *change* is taken in world space, so the two rigs' bone axes need not agree, nor the nodes
//! that wrap them. It holds scale as well as rotation. A bone keeps its own place on its parent,
//! and slides from there only as far as its counterpart slides.

use glam::{Affine3A, Mat3A, Vec3A};

use super::alignment::{Alignment, pairs_above};
use super::bake::Keyed;
use super::pairs::Pair;
use crate::motion::AnimatedRig;
use crate::motion::snapshot::Snapshot;
use crate::rig::{Bounds, Pose, Transform};

pub(super) struct Alike {
    pub pairs: Vec<Pair>,
    /// With the scale.
    pub character_from_source: Mat3A,
    source_rest: Snapshot,
    /// One for each bone of the character.
    bones: Vec<Follower>,
}

/// A bone of the character.
struct Follower {
    parent: Option<usize>,
    rest: Transform,
    parent_from_bone: Affine3A,
    ignores_parent_scale: bool,
    leader: Option<Leader>,
}

/// The bone of the source that a follower follows.
struct Leader {
    bone: usize,
    /// The leader of the nearest follower above.
    above: Option<usize>,
    /// Takes the follower's axes to the leader's.
    leader_from_follower: Mat3A,
    /// Added to the follower's place in the world.
    shift: Vec3A,
}

impl Alike {
    pub fn new(
        source: AnimatedRig,
        character: AnimatedRig,
        mut pairs: Vec<Pair>,
        alignment: Alignment,
    ) -> Self {
        pairs.retain(|pair| {
            !character.skeleton.bones[pair.character].is_group
                && !source.skeleton.bones[pair.source].is_group
        });
        let character_from_source = Mat3A::from(alignment.character_from_source * alignment.scale);
        let character_rest = Snapshot::at_rest(character.skeleton);
        let above = pairs_above(character.skeleton, &pairs);
        let size = pairs
            .iter()
            .map(|pair| character_rest.position(pair.character))
            .collect::<Bounds>()
            .diagonal();

        let mut bones = Vec::new();
        for bone in &character.skeleton.bones {
            bones.push(Follower {
                parent: bone.parent,
                rest: bone.rest,
                parent_from_bone: bone.parent_from_bone,
                ignores_parent_scale: bone.ignores_parent_scale,
                leader: None,
            });
        }
        for pair in &pairs {
            let leader_axes =
                character_from_source * alignment.source_rest.world_from_bone[pair.source].matrix3;
            let gap = character_from_source
                * alignment.source_rest.world_from_bone[pair.source].translation
                - character_rest.world_from_bone[pair.character].translation;
            // A capture rests with its hips at the origin, and a character with its feet there. Where
            // the tops of two rigs rest far apart, or the two are one shape, the follower goes to the leader's own place.
            let rests_elsewhere = above[pair.character].is_none()
                && (alignment.is_exact() || gap.length() > 0.2 * size);
            bones[pair.character].leader = Some(Leader {
                shift: if rests_elsewhere { gap } else { Vec3A::ZERO },
                bone: pair.source,
                above: above[pair.character].map(|above| above.source),
                leader_from_follower: leader_axes.inverse()
                    * character_rest.world_from_bone[pair.character].matrix3,
            });
        }
        Self { pairs, character_from_source, source_rest: alignment.source_rest, bones }
    }

    pub fn keyed(&self) -> Vec<Keyed> {
        let keyed = |pair: &Pair| Keyed {
            bone: pair.character,
            source: pair.source,
            has_translation: true,
            has_scale: true,
        };
        self.pairs.iter().map(keyed).collect()
    }

    pub fn solver(&self) -> impl FnMut(&Pose, &mut [Transform]) {
        let mut world_from_bone = vec![Affine3A::IDENTITY; self.bones.len()];
        move |pose, locals| {
            for (index, bone) in self.bones.iter().enumerate() {
                let world_from_parent =
                    bone.parent.map_or(Affine3A::IDENTITY, |parent| world_from_bone[parent]);
                world_from_bone[index] = world_from_parent * bone.parent_from_bone;
                let Some(leader) = &bone.leader else { continue };

                let leader_axes =
                    self.character_from_source * pose.world_from_bone()[leader.bone].matrix3;
                world_from_bone[index].matrix3 = leader_axes * leader.leader_from_follower;
                world_from_bone[index].translation +=
                    self.character_from_source * self.slide(leader, pose) + leader.shift;

                let mut local = world_from_parent.inverse() * world_from_bone[index];
                if let Some(parent) = bone.parent.filter(|_| bone.ignores_parent_scale) {
                    local.matrix3 = Mat3A::from_diagonal(locals[parent].scale) * local.matrix3;
                }
                // Below a bone that is scaled to nothing, no local transform makes a difference.
                locals[index] =
                    if local.is_finite() { Transform::from_affine(local) } else { bone.rest };
            }
        }
    }

    /// How far the leader is from where the bone above it would carry it, in the source's world.
    fn slide(&self, leader: &Leader, pose: &Pose) -> Vec3A {
        let (rest, now) = (&self.source_rest.world_from_bone, pose.world_from_bone());
        let carried = match leader.above {
            Some(above) => (now[above] * rest[above].inverse())
                .transform_point3a(rest[leader.bone].translation),
            None => rest[leader.bone].translation,
        };
        now[leader.bone].translation - carried
    }
}
