//! What the user has decided about how a document's files are read and joined.

use crate::formats::CodePage;
use crate::rig::MeshChoice;

/// A document keeps its choices, so that reading it again gives the same result.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Choices {
    /// Clips from other files are bound by name, and their keys are copied unchanged.
    pub as_stored: bool,
    /// For text and names that are not Unicode. Without one, each file's is detected.
    pub encoding: Option<CodePage>,
    pub mesh: MeshChoice,
}
