//! A guess at the unit of a file that states none.

use super::snapshot::Snapshot;
use super::{Anatomy, AnimatedRig};
use crate::rig::{Bounds, Unit};

/// From an adult's hip to the knee and on to the ankle.
const USUAL_LEG_METRES: f32 = 0.83;
/// From a child's to a giant's. No two named units put one leg inside this range.
const LIKELY_LEG_METRES: std::ops::Range<f32> = 0.5..1.2;
/// Few rigs are larger than a whale.
const LARGEST_LIKELY_METRES: f32 = 20.0;

impl AnimatedRig<'_> {
    /// In metres. A person tells it by the length of the legs, and anything else only by its size.
    pub fn guess_unit(self) -> f32 {
        let pose = &Snapshot::typical(self.skeleton, self.clips)[0];
        let anatomy = Anatomy::of(self);
        let mut named = Unit::ALL.into_iter().map(|unit| unit.metres);

        let person = anatomy.body.as_ref().filter(|_| anatomy.is_humanoid);
        if let Some(leg) = person.map(|body| pose.leg_length(body)).filter(|leg| leg.is_normal()) {
            let fitting = named.find(|metres| LIKELY_LEG_METRES.contains(&(leg * metres)));
            return fitting.unwrap_or_else(|| to_two_digits(USUAL_LEG_METRES / leg));
        }

        let mut bounds = Bounds::EMPTY;
        for &bone in self.skeleton.subtree(anatomy.hips) {
            bounds.include(pose.position(bone));
        }
        let size = bounds.size().max_element();
        named.find(|metres| size * metres <= LARGEST_LIKELY_METRES).unwrap_or(1.0)
    }
}

fn to_two_digits(number: f32) -> f32 {
    format!("{number:.1e}").parse().unwrap_or(number)
}
