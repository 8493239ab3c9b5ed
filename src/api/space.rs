//! The space that a document's numbers are in.

use glam::{Mat3, Vec3};

use crate::{Document, rig};

/// The axis of a file that points up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the names say all")]
pub enum UpAxis {
    X,
    Y,
    Z,
    NegativeX,
    NegativeY,
    NegativeZ,
}

impl UpAxis {
    /// In the order of [`rig::UpAxis::ALL`].
    const ALL: [Self; 6] =
        [Self::X, Self::Y, Self::Z, Self::NegativeX, Self::NegativeY, Self::NegativeZ];

    /// A unit vector along it.
    pub fn direction(self) -> Vec3 {
        self.in_rig().direction()
    }

    pub(super) fn in_rig(self) -> rig::UpAxis {
        rig::UpAxis::ALL[self as usize]
    }
}

/// What a document's axes and numbers mean. Nothing that the library gives has been converted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Space {
    /// Which way is up.
    pub up: UpAxis,
    /// The format states no up axis, so `up` was guessed from how the figure stands.
    pub is_up_guessed: bool,
    /// As in Direct3D, and not as in glTF.
    pub is_left_handed: bool,
    /// `None` if the format states no unit.
    pub metres_per_unit: Option<f32>,
    /// Takes the file's axes to glTF's: right-handed, with Y up. It does not scale.
    pub standard_from_file: Mat3,
}

impl Document {
    /// The space of its skeleton, its clips and its mesh.
    pub fn space(&self) -> Space {
        Space {
            up: UpAxis::ALL[self.space.up as usize],
            is_up_guessed: !self.space.up_is_known,
            is_left_handed: self.space.left_handed,
            metres_per_unit: self.space.metres_per_unit,
            standard_from_file: self.space.standard_from_file(),
        }
    }
}
