//! Plays a clip that was made for one rig, the *source*, on another, the *character*.
//!
//! A [`Plan`] is made once for two rigs, and turns any clip of the source into plain keys for the
//! character. So a retargeted clip plays, shows its curves and is exported as any other.

mod alignment;
mod alike;
mod bake;
mod humanoid;
mod loose;
mod pairs;
mod sameness;
#[cfg(test)]
mod tests;
mod times;

pub(crate) use loose::convert_loose_clips;
pub(crate) use pairs::{Basis, BoneMap, Chosen, Pair, bone_called};
pub(super) use pairs::{by_name_or_shape, cover_bodies, cover_enough};
pub(crate) use sameness::{held_channels, pairs_by_name, pairs_if_same_rig};
pub(super) use times::key_times;

use glam::Affine3A;

use alignment::Alignment;
use alike::Alike;
use humanoid::Humanoid;

use super::{Anatomy, AnimatedRig, body};
use crate::rig::draft::TrackDraft;
use crate::rig::limits::Budget;
use crate::rig::{Clip, Fallible};

/// How a motion gets from one rig to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// The keys are copied unchanged.
    Copied,
    /// Each bone moves away from its rest pose as its counterpart does.
    Alike,
    /// Each part of the body is turned as it is in the source.
    Humanoid,
}

enum Solver {
    Alike(Alike),
    Humanoid(Box<Humanoid>),
}

/// One clip, made for the character.
pub(crate) struct Retargeted {
    pub tracks: Vec<TrackDraft>,
    /// Lays the source's rig over the character, at its size and on its floor.
    pub character_from_source: Affine3A,
}

/// All that is worked out once for two rigs.
pub(crate) struct Plan<'a> {
    source: AnimatedRig<'a>,
    character: AnimatedRig<'a>,
    solver: Solver,
    /// Why the result may be wrong.
    pub doubt: Option<String>,
}

impl<'a> Plan<'a> {
    /// The error says why the two cannot be matched.
    pub fn new(
        source: AnimatedRig<'a>,
        character: AnimatedRig<'a>,
        chosen: &Chosen,
    ) -> Result<Self, String> {
        let (solver, doubt) = choose_solver(source, character, chosen)?;
        Ok(Self { source, character, solver, doubt })
    }

    pub fn method(&self) -> Method {
        match self.solver {
            Solver::Alike(_) => Method::Alike,
            Solver::Humanoid(_) => Method::Humanoid,
        }
    }

    pub fn pairs(&self) -> Vec<Pair> {
        match &self.solver {
            Solver::Alike(alike) => alike.pairs.clone(),
            Solver::Humanoid(humanoid) => humanoid.pairs(),
        }
    }

    /// One of the source's clips, for the character. Its keys are paid for out of `keys`.
    pub fn apply(&self, clip: &Clip, keys: &Budget) -> Fallible<Retargeted> {
        let baking = bake::Baking {
            source: self.source.skeleton,
            character: self.character.skeleton,
            clip,
            times_secs: times::key_times(clip).into(),
        };
        Ok(match &self.solver {
            Solver::Alike(alike) => Retargeted {
                tracks: baking.tracks(&alike.keyed(), keys, || alike.solver())?,
                character_from_source: Affine3A::from_mat3(alike.character_from_source.into()),
            },
            Solver::Humanoid(humanoid) => {
                let floor = humanoid.source_floor(self.source, clip);
                Retargeted {
                    tracks: baking.tracks(&humanoid.keyed(), keys, || humanoid.solver(floor))?,
                    character_from_source: humanoid.character_from_source(floor),
                }
            }
        })
    }
}

/// Tries each way in the order of docs/retargeting.md. With the solver comes any doubt about it.
fn choose_solver(
    source: AnimatedRig,
    character: AnimatedRig,
    chosen: &Chosen,
) -> Result<(Solver, Option<String>), String> {
    let alike = |pairs, alignment| {
        Solver::Alike(Alike::new(source, character, chosen.laid_over(pairs), alignment))
    };
    if let Some(alignment) = Alignment::of_vrm(source, character) {
        let pairs = pairs::by_role(source.skeleton, character.skeleton);
        return Ok((alike(pairs, alignment), doubt_about_roles(source, character)));
    }

    let mut pairs = pairs::by_name_or_shape(source, character.skeleton);
    let are_named = pairs.iter().all(|pair| pair.basis == Basis::Name);
    let alignment = Alignment::find(source, character, &chosen.laid_over(pairs.clone()));
    let anatomies = [source, character].map(Anatomy::of);

    // A rig and its export are one rig in two spaces. Going by the parts of a body would lose
    // their position and scale keys, so they are converted bone by bone even if they are humanoids.
    let are_complete = pairs::cover_nearly_all(&pairs, source)
        && pairs::cover_bodies(&pairs, anatomies[0].body.as_ref(), anatomies[1].body.as_ref());
    if are_named && are_complete && alignment.is_exact() {
        return Ok((alike(pairs, alignment), None));
    }

    if let Some(humanoid) = Humanoid::new(source, character, &anatomies, chosen) {
        return Ok((Solver::Humanoid(Box::new(humanoid)), doubt_about_sides(&anatomies)));
    }

    let are_plausible = pairs::cover_enough(&pairs, source, character.skeleton)
        && (are_named || alignment.is_close());
    if !are_plausible {
        if !chosen.has_pairs() {
            return Err(why_unmatched(&anatomies));
        }
        pairs.retain(|pair| pair.basis == Basis::Name);
    }
    let doubt = (!alignment.is_close())
        .then(|| "the two rigs have unlike rest poses, so limbs may point wrongly".to_owned());
    Ok((alike(pairs, alignment), doubt))
}

fn doubt_about_roles(source: AnimatedRig, character: AnimatedRig) -> Option<String> {
    [("motion's", source), ("character's", character)].into_iter().find_map(|(whose, rig)| {
        let role = body::missing_role(rig.skeleton)?;
        Some(format!("the {whose} humanoid map lacks \"{role}\", so that part does not follow"))
    })
}

fn doubt_about_sides([source, character]: &[Anatomy; 2]) -> Option<String> {
    let whose = match (source.is_mirrored, character.is_mirrored) {
        (true, false) => "motion's",
        (false, true) => "character's",
        _ => return None,
    };
    Some(format!(
        "the {whose} bones that are named left are on its right; names count, so the motion looks mirrored"
    ))
}

fn why_unmatched([source, character]: &[Anatomy; 2]) -> String {
    let lack = |anatomy: &Anatomy| match anatomy.body {
        Some(_) => "goes on all fours",
        None => "has no two arms and two legs that could be found",
    };
    let reason = match (source.is_humanoid, character.is_humanoid) {
        (true, true) => "the character's rest pose is collapsed".to_owned(),
        (true, false) => {
            format!("the motion is a humanoid's, but the character {}", lack(character))
        }
        (false, true) => {
            format!("the character is a humanoid, but the motion's rig {}", lack(source))
        }
        (false, false) => "neither rig is a humanoid".to_owned(),
    };
    format!("{reason}, and the two share too few bone names; a bone map can pair them")
}
