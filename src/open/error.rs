//! Why a document could not be opened.

use std::path::Path;

use crate::rig::Finding;
use crate::store::{Dependency, Location};

/// Why a [`Document`](super::Document) could not be opened. It displays as `FILE: cause (place)`.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{location}: {finding}")]
pub struct OpenError {
    pub(crate) location: Location,
    pub(crate) finding: Box<Finding>,
    /// The format that the file was taken for.
    pub(crate) format: Option<&'static str>,
    /// The skeletons that fit a lone clip equally well.
    pub(crate) candidates: Vec<Location>,
    /// The file is sound, and neither has a skeleton to be shown on nor names one.
    pub(crate) lacks_only_bones: bool,
    /// All that was read or looked for. A change to any of it could mend the error.
    pub(crate) dependencies: Vec<Dependency>,
}

impl OpenError {
    pub(crate) fn new(location: &Location, finding: impl Into<Box<Finding>>) -> Self {
        // Without a document, the numbers of its files, bones and clips mean nothing.
        let finding = Finding { file: 0, bone: None, moment: None, ..*finding.into() };
        Self {
            location: location.clone(),
            finding: finding.into(),
            format: None,
            candidates: Vec::new(),
            lacks_only_bones: false,
            dependencies: Vec::new(),
        }
    }

    /// The file at fault.
    pub fn path(&self) -> &Path {
        self.location.path()
    }

    /// The cause, with its code and place.
    pub fn finding(&self) -> &Finding {
        &self.finding
    }
}
