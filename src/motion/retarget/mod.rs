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
pub(crate) use sameness::{pairs_by_name, pairs_if_same_rig};
pub(super) use times::key_times;

use glam::Affine3A;

use alignment::Alignment;
use alike::Alike;
use humanoid::Humanoid;

use super::{Anatomy, AnimatedRig};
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
        let plan = |solver, doubt| Ok(Self { source, character, solver, doubt });
        let alike = |pairs: Vec<Pair>, alignment| {
            Solver::Alike(Alike::new(source, character, chosen.laid_over(pairs), alignment))
        };

        let stated = pairs::by_role(source.skeleton, character.skeleton);
        if let Some(alignment) = Alignment::of_vrm(source, character) {
            return plan(alike(stated, alignment), None);
        }

        // One rig in two spaces keeps all of its motion, which parts of a body would not carry.
        let mut pairs = pairs::by_name_or_shape(source, character.skeleton);
        let are_enough = pairs::cover_enough(&pairs, source, character.skeleton);
        let alignment = Alignment::find(source, character, &chosen.laid_over(pairs.clone()));
        let is_named = pairs.iter().all(|pair| pair.basis == Basis::Name);
        let anatomies = [source, character].map(Anatomy::of);
        let are_complete = pairs::cover_nearly_all(&pairs, source)
            && pairs::cover_bodies(&pairs, anatomies[0].body.as_ref(), anatomies[1].body.as_ref());
        if is_named && are_complete && alignment.is_exact() {
            return plan(alike(pairs, alignment), None);
        }

        if let Some(humanoid) = Humanoid::new(source, character, &anatomies, chosen) {
            return plan(Solver::Humanoid(Box::new(humanoid)), None);
        }
        let is_plausible = are_enough && (is_named || alignment.is_close());
        if !is_plausible && !chosen.has_pairs() {
            return Err(why_unmatched(&anatomies));
        }
        if !is_plausible {
            pairs.retain(|pair| pair.basis == Basis::Name);
        }
        let doubt = (!alignment.is_close())
            .then(|| "the two rigs have unlike rest poses, so limbs may point wrongly".to_owned());
        plan(alike(pairs, alignment), doubt)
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
