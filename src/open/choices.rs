//! What the user has decided about how a document's files are read and joined.

use crate::formats::CodePage;
use crate::motion::retarget::BoneMap;
use crate::rig::{MeshChoice, UpAxis};

/// A document keeps its choices, so that reading it again gives the same result.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Choices {
    /// Clips from other files are bound by name, and their keys are copied unchanged.
    pub as_stored: bool,
    /// It goes over the automatic map of every motion.
    pub bone_map: BoneMap,
    /// These two are about the document's own skeleton, and overrule its file.
    pub up: Option<UpAxis>,
    pub metres_per_unit: Option<f32>,
    /// For text and names that are not Unicode. Without one, each file's is detected.
    pub encoding: Option<CodePage>,
    /// In a file whose body collapses, position channels are added to the joints' offsets.
    pub adds_to_offsets: bool,
    pub mesh: MeshChoice,
}
