//! Opening with choices, and playing one document's clips on another.

use std::ops::Range;
use std::path::Path;

use super::UpAxis;
use crate::open::{Choices, Opener};
use crate::store::Location;
use crate::{Document, OpenError};

/// Other ways to open a document than that of [`Document::open`].
///
/// ```
/// # fn main() -> Result<(), bonescope::OpenError> {
/// let options = bonescope::OpenOptions::new().with_mesh(true).metres_per_unit(0.01);
/// let document = options.open(["assets/samples/mannequin.dmf"])?;
/// assert!(document.mesh().is_some());
/// # Ok(())
/// # }
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct OpenOptions {
    with_mesh: bool,
    choices: Choices,
}

impl OpenOptions {
    /// Those of [`Document::open`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Decodes the mesh and its textures too. An export has a mesh only if this was set.
    pub fn with_mesh(mut self, with_mesh: bool) -> Self {
        self.with_mesh = with_mesh;
        self
    }

    /// States the up axis of the first skeleton's file, whatever that says.
    pub fn up(mut self, up: UpAxis) -> Self {
        self.choices.up = Some(up.in_rig());
        self
    }

    /// States the unit of the first skeleton's file, whatever that says.
    ///
    /// # Panics
    ///
    /// If it is not a positive number.
    pub fn metres_per_unit(mut self, metres: f32) -> Self {
        assert!(metres.is_normal() && metres > 0.0, "a unit of {metres} m");
        self.choices.metres_per_unit = Some(metres);
        self
    }

    /// Binds the clips of other rigs by name and copies their keys, instead of retargeting them.
    pub fn as_stored(mut self, as_stored: bool) -> Self {
        self.choices.as_stored = as_stored;
        self
    }

    /// In retargeting, makes a bone of the motion move that bone of the character, or with `None`
    /// no bone. The other pairs are still found.
    pub fn map_bone(mut self, motion_bone: &str, character_bone: Option<&str>) -> Self {
        self.choices.bone_map.insert(motion_bone.to_owned(), character_bone.map(str::to_owned));
        self
    }

    /// As [`Document::open`].
    pub fn open<P: AsRef<Path>>(
        &self,
        paths: impl IntoIterator<Item = P>,
    ) -> Result<Document, OpenError> {
        let named: Vec<Location> = paths.into_iter().map(Location::on_disk).collect();
        Opener { with_mesh: self.with_mesh, choices: &self.choices, ..Opener::default() }
            .open(&named)
    }
}

impl Document {
    /// Retargets the clips of `motion` to this skeleton, and gives their indices in
    /// [`Self::clips`]. It follows the [`OpenOptions`] that this document was opened with.
    ///
    /// The findings tell how many bones matched. If the rigs cannot be matched, the error says why,
    /// and this document is unchanged.
    pub fn retarget(&mut self, motion: Document) -> Result<Range<usize>, OpenError> {
        let first = self.clips.len();
        self.borrow_from(motion)?;
        Ok(first..self.clips.len())
    }
}
