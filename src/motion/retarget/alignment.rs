//! The change of axes and size that lays one rig's rest pose on another's.

use std::collections::HashMap;

use glam::{Affine3A, Mat3, Vec3};

use super::pairs::Pair;
use crate::motion::AnimatedRig;
use crate::motion::snapshot::Snapshot;
use crate::rig::{Skeleton, Transform, angle_between};

pub(super) struct Alignment {
    /// It only turns or mirrors.
    pub character_from_source: Mat3,
    /// The character's units in one of the source's.
    pub scale: f32,
    /// The pose of the source that stands for the character's rest pose.
    pub source_rest: Snapshot,
    /// How far the two rigs' links end apart, as a share of their length.
    misfit: f32,
}

/// From a bone's nearest paired ancestor to the bone, in each rig's world.
struct Link {
    source: Vec3,
    character: Vec3,
}

impl Alignment {
    /// For two files with VRM's humanoid map. Its specification has both rest in a T-pose, and
    /// scales travel by the heights of their hips.
    pub fn of_vrm(source: AnimatedRig, character: AnimatedRig) -> Option<Self> {
        let hips_height = |figure: AnimatedRig| {
            let (_, hips) = figure.skeleton.roles().find(|&(role, _)| role == "hips")?;
            Some(
                (figure.space.upright_from_file()
                    * Snapshot::at_rest(figure.skeleton).position(hips))
                .y,
            )
        };
        let scale = hips_height(character)? / hips_height(source)?;
        Some(Self {
            character_from_source: stated_axes(source, character),
            scale: if scale.is_normal() && scale > 0.0 { scale } else { 1.0 },
            source_rest: Snapshot::at_rest(source.skeleton),
            misfit: 0.0,
        })
    }

    pub fn find(source: AnimatedRig, character: AnimatedRig, pairs: &[Pair]) -> Self {
        let fitting = |source_rest| Self::fitting(source, character, pairs, source_rest);
        let at_rest = fitting(Snapshot::at_rest(source.skeleton));
        if at_rest.is_exact() {
            return at_rest;
        }
        // A file of motion may rest in its first frame, on bones with the character's own axes.
        let posed = fitting(posed_as(source.skeleton, character.skeleton, pairs));
        if posed.misfit < at_rest.misfit { posed } else { at_rest }
    }

    /// Whether the two are one shape.
    pub fn is_exact(&self) -> bool {
        self.misfit < 0.005
    }

    /// Whether the two stand in one pose, whatever their proportions.
    pub fn is_close(&self) -> bool {
        self.misfit < 0.3
    }

    fn fitting(
        source: AnimatedRig,
        character: AnimatedRig,
        pairs: &[Pair],
        source_rest: Snapshot,
    ) -> Self {
        /// Other axes than the files state must fit this much better. A rig that is symmetric, or
        /// a plain chain, fits in several ways.
        const LEAST_GAIN: f32 = 0.1;

        let links = links(character.skeleton, pairs, &source_rest);
        let source_length: f32 = links.iter().map(|link| link.source.length()).sum();
        let length: f32 = links.iter().map(|link| link.character.length()).sum();
        let units = source.space.metres_per_unit.zip(character.space.metres_per_unit);
        let stated_scale = units.map_or(1.0, |(source, character)| source / character);
        let scale =
            Some(length / source_length).filter(|scale| scale.is_normal()).unwrap_or(stated_scale);

        let misfit_of = |axes: Mat3| {
            let gaps = links.iter().map(|link| link.character.distance(axes * link.source * scale));
            gaps.sum::<f32>() / length.max(f32::MIN_POSITIVE)
        };
        let stated = stated_axes(source, character);
        let (mut best, mut best_cost) = (stated, misfit_of(stated) - LEAST_GAIN);
        for axes in changes_of_axes() {
            let is_other_hand = axes.determinant() * stated.determinant() < 0.0;
            let cost = misfit_of(axes) + if is_other_hand { LEAST_GAIN } else { 0.0 };
            if cost < best_cost {
                (best, best_cost) = (axes, cost);
            }
        }
        Self { character_from_source: best, scale, source_rest, misfit: misfit_of(best) }
    }
}

fn stated_axes(source: AnimatedRig, character: AnimatedRig) -> Mat3 {
    character.space.standard_from_file().transpose() * source.space.standard_from_file()
}

/// All 48 ways to take each axis to an axis.
pub(super) fn changes_of_axes() -> Vec<Mat3> {
    let directions = [Vec3::X, Vec3::Y, Vec3::Z, Vec3::NEG_X, Vec3::NEG_Y, Vec3::NEG_Z];
    let mut changes = Vec::new();
    for x in directions {
        for y in directions.into_iter().filter(|y| y.dot(x) == 0.0) {
            changes.extend([Mat3::from_cols(x, y, x.cross(y)), Mat3::from_cols(x, y, y.cross(x))]);
        }
    }
    changes
}

/// For each bone of the character, the nearest pair above it.
pub(super) fn pairs_above(character: &Skeleton, pairs: &[Pair]) -> Vec<Option<Pair>> {
    let pair_of: HashMap<usize, Pair> = pairs.iter().map(|&pair| (pair.character, pair)).collect();
    let mut above: Vec<Option<Pair>> = Vec::with_capacity(character.len());
    for bone in &character.bones {
        above.push(bone.parent.and_then(|parent| pair_of.get(&parent).copied().or(above[parent])));
    }
    above
}

fn links(character: &Skeleton, pairs: &[Pair], source_rest: &Snapshot) -> Vec<Link> {
    let character_rest = Snapshot::at_rest(character);
    let above = pairs_above(character, pairs);
    let link = |pair: &Pair| {
        let above = above[pair.character]?;
        Some(Link {
            source: source_rest.position(pair.source) - source_rest.position(above.source),
            character: character_rest.position(pair.character)
                - character_rest.position(above.character),
        })
    };
    pairs.iter().filter_map(link).collect()
}

/// The source with the rest rotations of the character. A bone at the top keeps its own if that is
/// far off, since it then holds a change of axes and no pose.
fn posed_as(source: &Skeleton, character: &Skeleton, pairs: &[Pair]) -> Snapshot {
    let above = pairs_above(character, pairs);
    let mut matrices: Vec<Affine3A> =
        source.bones.iter().map(|bone| bone.parent_from_bone).collect();
    for pair in pairs {
        let own = source.bones[pair.source].rest;
        let rotation = character.bones[pair.character].rest.rotation;
        if above[pair.character].is_some()
            || angle_between(own.rotation, rotation) < 45f32.to_radians()
        {
            matrices[pair.source] = Transform { rotation, ..own }.to_affine();
        }
    }
    source.locals_to_world(&mut matrices);
    Snapshot { world_from_bone: matrices }
}
