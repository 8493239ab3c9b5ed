//! From a file's space to that of the format being written.

use glam::{Affine3A, Mat3, Quat, Vec3};

use crate::rig::Space;

/// A change of axes and unit. Every local transform can be converted by itself.
#[derive(Clone, Copy)]
pub(super) struct Conversion {
    /// Only swaps and mirrors axes.
    pub axes: Mat3,
    pub unit: f32,
}

impl Conversion {
    /// To right-handed, Y-up metres in which a figure faces +Z; without a space, it changes nothing.
    pub fn from_space(space: Option<Space>) -> Self {
        Self {
            axes: space.map_or(Mat3::IDENTITY, Space::standard_from_file),
            unit: space.and_then(|space| space.metres_per_unit).unwrap_or(1.0),
        }
    }

    pub fn point(self, point: Vec3) -> Vec3 {
        self.axes * point * self.unit
    }

    pub fn rotation(self, rotation: Quat) -> Quat {
        Quat::from_vec4((self.axes * rotation.xyz() * self.axes.determinant()).extend(rotation.w))
    }

    pub fn scale(self, scale: Vec3) -> Vec3 {
        self.axes.abs() * scale
    }

    pub fn matrix(self, matrix: Affine3A) -> Affine3A {
        Affine3A::from_mat3_translation(
            self.axes * Mat3::from(matrix.matrix3) * self.axes.transpose(),
            self.point(matrix.translation.into()),
        )
    }
}
