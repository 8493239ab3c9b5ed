//! What a finding is about, and the findings that take a look at the whole rig.

use std::path::Path;

use crate::inspect::inspect;
use crate::{Document, Finding};

impl Document {
    /// The files that it was made from, with the skeleton's first. Buffers and images that a model
    /// names are not among them.
    pub fn files(&self) -> impl ExactSizeIterator<Item = &Path> {
        self.files.iter().map(|file| file.location.path())
    }

    /// As [`Self::findings`], and then those that take a look at every bone and key, such as a
    /// rotation that pops for one frame. It takes about as long as opening did.
    pub fn check(&self) -> Vec<Finding> {
        let mut findings = self.findings.clone();
        findings.extend(inspect(self.rig()));
        findings.into_vec()
    }
}

impl Finding {
    /// Which of [`Document::files`] it is about. That of an [`OpenError`](crate::OpenError) is 0.
    pub fn file(&self) -> usize {
        self.file
    }

    /// Which of [`Skeleton::bones`](crate::Skeleton::bones) it is about, if any.
    pub fn bone(&self) -> Option<usize> {
        self.bone
    }

    /// Which of [`Document::clips`] it is about, if any.
    pub fn clip(&self) -> Option<usize> {
        Some(self.moment?.clip)
    }

    /// When in that clip it first shows.
    pub fn time_secs(&self) -> Option<f32> {
        Some(self.moment?.time_secs)
    }
}
