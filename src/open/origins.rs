//! Which files a document's clips have come from, and what to name to get them again.

use super::Document;
use super::document::SourceFile;
use super::file::identify;
use crate::formats::registry::Holds;
use crate::store::Location;

impl Document {
    /// Which of its loans a clip is part of.
    pub(crate) fn loan_of(&self, clip: usize) -> Option<usize> {
        self.loans.iter().position(|loan| loan.clips.contains(&clip))
    }

    /// The first clip with keys that the last of `files` has brought, or else any of them.
    pub(crate) fn first_clip_from(&self, files: &[Location]) -> Option<usize> {
        let is_from = |file: &Location, clip: usize| {
            self.files[self.clips[clip].file].location == *file
                || self.loan_of(clip).is_some_and(|loan| self.loans[loan].named.contains(file))
        };
        let first_of = |file| {
            let clips = || (0..self.clips.len()).filter(|&clip| is_from(file, clip));
            clips().find(|&clip| !self.clips[clip].is_empty()).or_else(|| clips().next())
        };
        files.iter().rev().find_map(first_of)
    }

    /// The files that give a clip, and the rig that it was made for, to another document.
    pub(crate) fn files_for(&self, clip: usize) -> Vec<Location> {
        match self.loan_of(clip) {
            Some(loan) => self.loans[loan].named.clone(),
            None => {
                let mut files = self.named_with_skeleton();
                files.retain(|file| !self.loans.iter().any(|loan| loan.named.contains(file)));
                files
            }
        }
    }

    /// What to name to get this document with some files more, and some less.
    pub(crate) fn named_after(&self, added: &[Location], removed: &[Location]) -> Vec<Location> {
        let brings_no_rig = |file| {
            identify(file).is_none_or(|found| {
                !matches!(found.format.holds, Holds::Skeleton | Holds::Links)
                    && found.format.family == self.files[0].format.family
            })
        };
        // A skeleton that was only found nearby would give way to the first one that is named.
        let mut named = if added.iter().all(brings_no_rig) {
            self.named.clone()
        } else {
            self.named_with_skeleton()
        };
        named.retain(|file| !removed.contains(file));
        for file in added {
            if !named.contains(file) {
                named.push(file.clone());
            }
        }
        named
    }

    fn named_with_skeleton(&self) -> Vec<Location> {
        let skeleton = &self.files[0];
        let brings_it = |file: &SourceFile| {
            let links_to_it =
                file.format.holds == Holds::Links && file.format.family == skeleton.format.family;
            self.named.contains(&file.location)
                && (file.location == skeleton.location || links_to_it)
        };
        let unnamed = (!self.files.iter().any(brings_it)).then(|| skeleton.location.clone());
        unnamed.into_iter().chain(self.named.iter().cloned()).collect()
    }
}
