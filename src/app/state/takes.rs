//! The clips of a comparison, paired and measured off the UI thread.

use std::sync::Arc;

use glam::Mat3;

use super::footwork::ShownClip;
use super::measured::Measured;
use super::rig::Rig;
use crate::app::task::{Task, Waker};
use crate::motion::AnimatedRig;
use crate::motion::compare::{BoneError, MatchedTakes, Matching, Pairing, Take};
use crate::motion::retarget::Chosen;

/// A clip that keeps its document alive.
#[derive(Clone)]
pub(super) struct HeldTake {
    pub rig: Arc<Rig>,
    pub shown: ShownClip,
}

impl PartialEq for HeldTake {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.rig, &other.rig) && self.shown == other.shown
    }
}

impl HeldTake {
    fn take(&self) -> Take<'_> {
        let document = &self.rig.document;
        let rig = AnimatedRig { space: self.shown.space, ..document.rig() };
        Take { rig, clip: &document.clips[self.shown.clip] }
    }
}

/// Two takes whose bones have been paired. It is cheap to copy, and equal copies give equal results.
#[derive(Clone)]
pub(in crate::app) struct PairedTakes {
    pub(super) held: [HeldTake; 2],
    pairing: Arc<Pairing>,
    matching: Matching,
}

impl PartialEq for PairedTakes {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.pairing, &other.pairing) && self.matching == other.matching
    }
}

impl PairedTakes {
    pub fn matched(&self) -> MatchedTakes<'_> {
        let [first, second] = self.held.each_ref().map(HeldTake::take);
        MatchedTakes { first, second, pairing: &self.pairing, matching: self.matching }
    }
}

/// Pairing and measuring are two steps, so that the overlay follows a change of matching at once.
#[derive(Default)]
pub(in crate::app) struct MotionComparison {
    pairing: Measured<[HeldTake; 2], Result<Arc<Pairing>, String>>,
    errors: Measured<PairedTakes, Vec<BoneError>>,
    /// `None` until the bones are paired.
    pub takes: Option<PairedTakes>,
}

impl MotionComparison {
    /// True if the bones have just been paired.
    pub(super) fn update(
        &mut self,
        held: [HeldTake; 2],
        first_from_second: Mat3,
        matching: Matching,
        waker: &Waker,
    ) -> bool {
        let is_newly_paired = self.pairing.update(held.clone(), || {
            let held = held.clone();
            Task::spawn(waker, "Pairing the bones", move |_| pair(&held, first_from_second))
        });
        let pairing = self.pairing.result().and_then(|result| result.as_ref().clone().ok());
        self.takes = pairing.map(|pairing| PairedTakes { held, pairing, matching });

        if let Some(takes) = &self.takes {
            self.errors.update(takes.clone(), || {
                let takes = takes.clone();
                Task::spawn(waker, "Comparing the clips", move |progress| {
                    takes.matched().errors(|| progress.is_cancelled())
                })
            });
        }
        is_newly_paired
    }

    /// Why the bones cannot be paired.
    pub fn refusal(&self) -> Option<&str> {
        Some(self.pairing.result()?.as_ref().as_ref().err()?)
    }

    /// `None` until they are known.
    pub fn errors(&self) -> Option<&[BoneError]> {
        self.takes.as_ref().and(self.errors.result()).map(|errors| errors.as_slice())
    }
}

fn pair(held: &[HeldTake; 2], first_from_second: Mat3) -> Result<Arc<Pairing>, String> {
    let [first, second] = held.each_ref().map(HeldTake::take);
    let bone_map = &held[0].rig.document.choices.bone_map;
    let chosen = Chosen::new(bone_map, second.rig.skeleton, first.rig.skeleton);
    Pairing::new(first, second, first_from_second, &chosen).map(Arc::new)
}
