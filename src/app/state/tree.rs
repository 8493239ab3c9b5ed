//! Which rows the bone tree shows.

use std::collections::HashSet;

use crate::rig::Skeleton;

#[derive(Default)]
pub(in crate::app) struct Tree {
    /// Call [`Self::refresh`] after changing it.
    pub search: String,
    collapsed: HashSet<usize>,
    /// Bones, in tree order. A search gives a flat list of its matches.
    pub rows: Vec<usize>,
}

impl Tree {
    pub fn is_searching(&self) -> bool {
        !self.search.trim().is_empty()
    }

    pub fn refresh(&mut self, skeleton: &Skeleton) {
        self.rows.clear();
        if self.is_searching() {
            let search = self.search.to_lowercase();
            self.rows.extend(skeleton.tree_order.iter().filter(|&&bone| {
                super::search::matches_search(&skeleton.bones[bone].name.to_lowercase(), &search)
            }));
            return;
        }
        let mut row = 0;
        while let Some(&bone) = skeleton.tree_order.get(row) {
            self.rows.push(bone);
            row += if self.is_collapsed(bone) { skeleton.subtree(bone).len() } else { 1 };
        }
    }

    /// Moves to a new reading of the skeleton, in which `carried` finds each old bone.
    pub fn carry_over(&mut self, skeleton: &Skeleton, carried: impl Fn(usize) -> Option<usize>) {
        self.collapsed = self.collapsed.iter().filter_map(|&bone| carried(bone)).collect();
        self.refresh(skeleton);
    }

    pub fn is_collapsed(&self, bone: usize) -> bool {
        self.collapsed.contains(&bone)
    }

    pub fn toggle(&mut self, skeleton: &Skeleton, bone: usize) {
        if !self.collapsed.remove(&bone) {
            self.collapsed.insert(bone);
        }
        self.refresh(skeleton);
    }

    /// Opens whatever hides the bone.
    pub fn uncover(&mut self, skeleton: &Skeleton, bone: usize) {
        let mut was_covered = false;
        for above in skeleton.chain_to_root(bone).skip(1) {
            was_covered |= self.collapsed.remove(&above);
        }
        if was_covered {
            self.refresh(skeleton);
        }
    }

    pub fn row_of(&self, bone: usize) -> Option<usize> {
        self.rows.iter().position(|&shown| shown == bone)
    }
}
