//! Why a document could not be opened.

use std::path::{Path, PathBuf};

use super::Input;
use crate::rig::Finding;

/// Why a [`Document`](super::Document) could not be opened. It displays as `FILE: cause (place)`.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}: {finding}", input.path().display())]
pub struct OpenError {
    pub(crate) input: Input,
    pub(crate) finding: Box<Finding>,
    /// The format that the file was taken for.
    pub(crate) format: Option<&'static str>,
    /// The skeletons that fit a lone clip equally well.
    pub(crate) candidates: Vec<PathBuf>,
    /// The buffers and images that it asked for.
    pub(super) fetched: Vec<PathBuf>,
}

impl OpenError {
    pub(crate) fn new(input: &Input, finding: impl Into<Box<Finding>>) -> Self {
        Self {
            input: input.clone(),
            finding: finding.into(),
            format: None,
            candidates: Vec::new(),
            fetched: Vec::new(),
        }
    }

    /// The files on disk whose change could mend it.
    pub(crate) fn dependencies(&self) -> impl Iterator<Item = &Path> {
        self.input.on_disk().into_iter().chain(self.fetched.iter().map(PathBuf::as_path))
    }

    /// The file at fault.
    pub fn path(&self) -> &Path {
        self.input.path()
    }

    /// The cause, with its code and place.
    pub fn finding(&self) -> &Finding {
        &self.finding
    }
}
