//! Where each bone of the character gets its attitude from.

use std::collections::HashSet;

use crate::motion::names::{Hint, Meaning};
use crate::motion::part::{ARM, Body, LEG, Part, Segment, Side};
use crate::motion::retarget::pairs::{self, Basis, Chosen, Pair};
use crate::rig::{Bone, Skeleton};

/// A bone of the character takes an attitude `share` of the way between those of two of the source.
#[derive(Clone, Copy)]
pub(super) struct Drive {
    pub bone: usize,
    pub between: [usize; 2],
    pub share: f32,
    /// `None` for a bone that only fills in between pairs.
    basis: Option<Basis>,
}

impl Drive {
    fn of(pair: Pair) -> Self {
        Self {
            bone: pair.character,
            between: [pair.source; 2],
            share: 0.0,
            basis: Some(pair.basis),
        }
    }

    pub fn nearest_source(&self) -> usize {
        self.between[usize::from(self.share > 0.5)]
    }

    fn pair(&self) -> Option<Pair> {
        Some(Pair { source: self.nearest_source(), character: self.bone, basis: self.basis? })
    }
}

pub(super) fn pairs(drives: &[Drive]) -> Vec<Pair> {
    drives.iter().filter_map(Drive::pair).collect()
}

pub(super) fn overridden(mut drives: Vec<Drive>, changes: &Chosen) -> Vec<Drive> {
    let is_chosen = |bone| changes.pairs().any(|pair| pair.character == bone);
    drives.retain(|drive| {
        !is_chosen(drive.bone) && !drive.pair().is_some_and(|pair| changes.displaces(pair))
    });
    drives.extend(changes.pairs().map(Drive::of));
    drives
}

/// In each array, the source comes before the character.
pub(super) fn automatic(skeletons: [&Skeleton; 2], bodies: &[Body; 2]) -> Vec<Drive> {
    let mut list = List {
        skeletons,
        bodies,
        drives: Vec::new(),
        driven: HashSet::new(),
        paired: HashSet::new(),
    };
    // The pelvis comes first, since it is the hips of a rig that has only one bone for both.
    let [source, character] = [0, 1].map(|rig| bodies[rig].pelvis(skeletons[rig]));
    list.add(Drive::of(Pair { source, character, basis: Basis::Part }));
    list.add_parts();
    list.add_run([Part::Hips, Part::Chest], [0, 1].map(|rig| bodies[rig].spine(skeletons[rig])));
    list.add_run([Part::Chest, Part::Head], [0, 1].map(|rig| bodies[rig].neck(skeletons[rig])));
    list.add_namesakes();
    list.drives
}

struct List<'a> {
    skeletons: [&'a Skeleton; 2],
    bodies: &'a [Body; 2],
    drives: Vec<Drive>,
    /// Bones of the character.
    driven: HashSet<usize>,
    /// Bones of the source.
    paired: HashSet<usize>,
}

impl List<'_> {
    /// The first drive of a bone wins. A bone of the source may drive several, but is paired with one.
    fn add(&mut self, mut drive: Drive) {
        if self.skeletons[1].bones[drive.bone].is_group || !self.driven.insert(drive.bone) {
            return;
        }
        drive.basis = drive.basis.filter(|_| self.paired.insert(drive.nearest_source()));
        self.drives.push(drive);
    }

    fn add_parts(&mut self) {
        let [source_body, character_body] = self.bodies;
        for (&part, &character) in character_body.parts() {
            let source = match (source_body.get(part), part) {
                (Some(source), _) => source,
                // It would else turn with its parent, which in some rigs is the neck.
                (None, Part::Sided(_, Segment::Collar)) => source_body.chest(),
                (None, _) => continue,
            };
            let is_sure = is_vouched_for(&self.skeletons[0].bones[source], part)
                && is_vouched_for(&self.skeletons[1].bones[character], part);
            let basis = if is_sure { Basis::Part } else { Basis::Shape };
            self.add(Drive::of(Pair { source, character, basis }));
        }
    }

    /// Spreads the bend of the source's spine or neck over the character's, however many bones each has.
    fn add_run(&mut self, ends: [Part; 2], [source_bones, bones]: [Vec<usize>; 2]) {
        let [Some(bottom), Some(top)] = ends.map(|part| self.bodies[0].get(part)) else { return };
        let sources = [&[bottom], &source_bones[..], &[top]].concat();
        for (index, &bone) in bones.iter().enumerate() {
            let place = ((index + 1) * (sources.len() - 1)) as f32 / (bones.len() + 1) as f32;
            let between = [sources[place as usize], sources[place as usize + 1]];
            self.add(Drive { bone, between, share: place.fract(), basis: Some(Basis::Part) });
        }
    }

    /// Tails, jaws, twist bones and the like follow a bone of their name. One that carries a limb
    /// does not, since the limb would then point elsewhere.
    fn add_namesakes(&mut self) {
        let is_extra = |rig: usize, bone: usize| {
            let (skeleton, body) = (self.skeletons[rig], &self.bodies[rig]);
            let mut ends = Side::BOTH
                .into_iter()
                .flat_map(|side| [ARM, LEG].map(|limb| body.limb(side, limb)[2]));
            skeleton.is_below(bone, body.hips())
                && !body.parts().values().any(|&part| part == bone)
                && !ends.any(|end| skeleton.is_below(end, bone))
        };
        let mut namesakes = pairs::by_name(self.skeletons[0], self.skeletons[1]);
        namesakes.retain(|pair| is_extra(0, pair.source) && is_extra(1, pair.character));
        for pair in namesakes {
            self.add(Drive::of(pair));
        }
    }
}

/// Whether anything but its place says that a bone is this part. The trunk needs no more than that.
fn is_vouched_for(bone: &Bone, part: Part) -> bool {
    let hint = Meaning::of(&bone.name).hint;
    bone.role.is_some()
        || match part {
            Part::Hips | Part::Chest => true,
            Part::Head => hint == Hint::Head,
            Part::Sided(_, Segment::Hand) => hint == Hint::Hand,
            Part::Sided(_, Segment::Foot) => hint == Hint::Foot,
            Part::Sided(..) => !matches!(hint, Hint::Unknown | Hint::Helper),
        }
}
