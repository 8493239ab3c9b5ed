//! Retargeting between humanoids.
//!
//! Two rigs share nothing that can be trusted: not bone axes, rest pose or proportions. So both are
//! measured against one imagined figure, which stands in *standard* space: right-handed, along +Y,
//! facing +Z, in a T-pose with its palms down. A bone's *attitude* is how its part of the body is
//! turned from that figure's. Retargeting gives each bone of the character the attitude of its
//! counterpart, and then moves the hips so that the feet are as high above the floor as the source's.

mod attitudes;
mod calibration;
mod drives;
mod performer;
mod solver;

use glam::Affine3A;

use drives::Drive;
use performer::Performer;
use solver::Puppet;

use super::bake::Keyed;
use super::pairs::{Chosen, Pair};
use crate::motion::part::{Body, Parts};
use crate::motion::{Anatomy, AnimatedRig};
use crate::rig::{Clip, Pose, Skeleton, Transform};

pub(super) struct Humanoid {
    source: Performer,
    puppet: Puppet,
    drives: Vec<Drive>,
}

impl Humanoid {
    /// `None` unless both are humanoids, or one is and the user's map shows the other's parts.
    pub fn new(
        source: AnimatedRig,
        character: AnimatedRig,
        anatomies: &[Anatomy; 2],
        chosen: &Chosen,
    ) -> Option<Self> {
        let skeletons = [source.skeleton, character.skeleton];
        let found = anatomies
            .each_ref()
            .map(|anatomy| anatomy.body.clone().filter(|_| anatomy.is_humanoid));
        let (bodies, changes) = match found {
            [Some(own), Some(other)] => {
                let bodies = [own, other];
                let changes =
                    chosen.changes_to(&drives::pairs(&drives::automatic(skeletons, &bodies)));
                let parts = bodies.each_ref().map(|body| body.parts().clone());
                (recast(parts, skeletons, &changes).unwrap_or(bodies), changes)
            }
            _ => {
                let parts =
                    found.map(|body| body.map(|body| body.parts().clone()).unwrap_or_default());
                (recast(parts, skeletons, chosen)?, chosen.clone())
            }
        };

        let drives = drives::overridden(drives::automatic(skeletons, &bodies), &changes);
        let [source_body, character_body] = bodies;
        let source = Performer::as_source(source, source_body)?;
        let puppet = Puppet::new(
            character.skeleton,
            Performer::as_character(character, character_body)?,
            &drives,
        );
        Some(Self { source, puppet, drives })
    }

    pub fn pairs(&self) -> Vec<Pair> {
        drives::pairs(&self.drives)
    }

    pub fn keyed(&self) -> Vec<Keyed> {
        let keyed = |drive: &Drive| Keyed {
            bone: drive.bone,
            source: drive.nearest_source(),
            has_translation: self.puppet.is_placed(drive.bone),
            has_scale: false,
        };
        self.drives.iter().map(keyed).collect()
    }

    /// How high the source's ankles are when it stands, in one of its clips.
    pub fn source_floor(&self, source: AnimatedRig, clip: &Clip) -> f32 {
        self.source.standing_ankle_height(source, Some(clip))
    }

    pub fn character_from_source(&self, source_floor: f32) -> Affine3A {
        let (source, character) = (&self.source, &self.puppet.performer);
        Affine3A::from_mat3(character.standard_from_file.transpose())
            * character.places_from(source, source_floor)
            * Affine3A::from_mat3(source.standard_from_file)
    }

    pub fn solver(&self, source_floor: f32) -> impl FnMut(&Pose, &mut [Transform]) {
        let mut solver =
            solver::Solver::new(&self.source, &self.puppet, &self.drives, source_floor);
        move |pose, locals| solver.solve(pose, locals)
    }
}

/// The bodies with the user's pairs in them: a bone that is paired with a part becomes that part.
/// `None` if that leaves either without a whole body.
fn recast(
    [mut source, mut character]: [Parts; 2],
    skeletons: [&Skeleton; 2],
    chosen: &Chosen,
) -> Option<[Body; 2]> {
    let part_of =
        |parts: &Parts, bone| parts.iter().find(|&(_, &own)| own == bone).map(|(&part, _)| part);
    for pair in chosen.pairs() {
        if let Some(part) = part_of(&source, pair.source) {
            character.retain(|_, &mut bone| bone != pair.character);
            character.insert(part, pair.character);
        } else if let Some(part) = part_of(&character, pair.character) {
            source.insert(part, pair.source);
        }
    }
    Some([Body::new(source, skeletons[0])?, Body::new(character, skeletons[1])?])
}
