//! What a document keeps of another rig whose clips it plays.

use std::collections::HashMap;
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
}
