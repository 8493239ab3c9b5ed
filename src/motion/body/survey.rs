//! What is worked out about every bone before the search for limbs.

use crate::motion::names::{Hint, Meaning};
use crate::motion::part::Side;
use crate::motion::snapshot::Snapshot;
use crate::rig::Skeleton;

/// Enough for a collar, two twisting segments, a hand and a finger.
const MOST_CHAIN_BONES: usize = 12;

pub(super) struct Survey<'a> {
    pub skeleton: &'a Skeleton,
    pub pose: &'a Snapshot,
    meanings: Vec<Meaning>,
    /// For each bone, the child in which its limb goes on.
    main_child: Vec<Option<usize>>,
}

/// How good a claim a bone has to go on its parent's limb. The fields count in their order.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
struct Claim {
    leads_to_hand_or_foot: bool,
    is_no_helper: bool,
    /// The length of the chain, from the parent's joint.
    reach: f32,
}

impl<'a> Survey<'a> {
    pub fn new(skeleton: &'a Skeleton, pose: &'a Snapshot) -> Self {
        let meanings: Vec<Meaning> =
            skeleton.bones.iter().map(|bone| Meaning::of(&bone.name)).collect();
        let mut main_child = vec![None; skeleton.len()];
        let mut best_claims = vec![Claim::default(); skeleton.len()];
        for (index, bone) in skeleton.bones.iter().enumerate().rev() {
            let Some(parent) = bone.parent else { continue };
            let (hint, below) = (meanings[index].hint, best_claims[index]);
            let claim = Claim {
                leads_to_hand_or_foot: below.leads_to_hand_or_foot
                    || matches!(hint, Hint::Hand | Hint::Foot),
                is_no_helper: hint != Hint::Helper || below.is_no_helper,
                reach: below.reach + pose.distance(parent, index),
            };
            if claim >= best_claims[parent] {
                best_claims[parent] = claim;
                main_child[parent] = Some(index);
            }
        }
        Self { skeleton, pose, meanings, main_child }
    }

    pub fn hint(&self, bone: usize) -> Hint {
        self.meanings[bone].hint
    }

    pub fn side(&self, bone: usize) -> Side {
        self.meanings[bone].side
    }

    /// The bone, its main child, and so on.
    pub fn chain_from(&self, bone: usize) -> Vec<usize> {
        std::iter::successors(Some(bone), |&bone| self.main_child[bone])
            .take(MOST_CHAIN_BONES)
            .collect()
    }

    /// The length of each link of a chain.
    pub fn links(&self, chain: &[usize]) -> impl Iterator<Item = f32> {
        chain.array_windows().map(|&[bone, next]| self.pose.distance(bone, next))
    }
}
