//! What is to be written.

use crate::formats::CodePage;
use crate::rig::{Clip, Mesh, Skeleton, Space};

/// A document's rig, with all that a writer needs to know of where it came from.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub skeleton: &'a Skeleton,
    /// At most one, for a format that holds no more.
    pub clips: &'a [Clip],
    pub mesh: Option<&'a Mesh>,
    /// The space to convert from; `None` keeps the numbers as they are.
    pub space: Option<Space>,
    /// What the unit seems to be, where `space` has none.
    pub guessed_metres_per_unit: Option<f32>,
    /// The skeleton's file is of the family that is being written.
    pub is_native: bool,
    /// The one in which the user has had names read.
    pub code_page: Option<CodePage>,
    /// The data files that were read from outside the model's folder, as the model names them.
    pub outside_files: &'a [String],
    /// What the source files hold besides the rig; see [`Content::unshown`](crate::formats::Content).
    pub unshown: &'a [String],
}
