//! What a document keeps of another rig whose clips it plays.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use glam::Affine3A;

use crate::motion::retarget::{BoneMap, Method, Pair};
use crate::rig::{Clip, Skeleton, Space};
use crate::store::Location;

pub(crate) struct Loan {
    /// The files that were named for it. Opening these shows the motion on its own rig.
    pub named: Vec<Location>,
    /// Which of the document's clips it has lent.
    pub clips: Range<usize>,
    pub method: Method,
    pub pairs: Vec<Pair>,
    pub skeleton: Skeleton,
    pub space: Space,
    /// The lent clips as they were, on that skeleton. Copied clips need none, and have none.
    pub originals: Vec<Clip>,
    /// For each of those, what lays the motion's own rig over the character.
    pub character_from_source: Vec<Affine3A>,
}

impl Loan {
    /// The pairs as a map that gives the same result, with the bones that are left out.
    pub fn bone_map(&self, character: &Skeleton) -> BoneMap {
        let targets: HashMap<usize, usize> =
            self.pairs.iter().map(|pair| (pair.source, pair.character)).collect();
        let mut map = BoneMap::new();
        for (index, bone) in self.skeleton.bones.iter().enumerate() {
            let target = targets.get(&index).map(|&target| character.bones[target].name.clone());
            map.entry(bone.name.clone()).or_insert(target);
        }
        map
    }

    /// The bones of the motion's rig that are paired or have keys, in the order of its tree.
    pub fn bones_of_interest(&self) -> Vec<usize> {
        let keyed = self.originals.iter().flat_map(|clip| &clip.tracks).map(|track| track.bone);
        let wanted: HashSet<usize> =
            keyed.chain(self.pairs.iter().map(|pair| pair.source)).collect();
        let is_wanted = |bone: &usize| self.originals.is_empty() || wanted.contains(bone);
        self.skeleton.tree_order.iter().copied().filter(is_wanted).collect()
    }
}
