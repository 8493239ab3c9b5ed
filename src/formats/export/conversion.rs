//! From a file's space to that of the format being written.

use glam::{Affine3A, Mat3, Quat, Vec3};

use super::source::Source;
use crate::rig::{Space, Unit, UpAxis};

/// A change of axes and unit. Every local transform can be converted by itself.
#[derive(Clone, Copy)]
pub(super) struct Conversion {
    /// Only swaps and mirrors axes.
    pub axes: Mat3,
    pub unit: f32,
}

impl Conversion {
    pub const NONE: Self = Self { axes: Mat3::IDENTITY, unit: 1.0 };

    fn between(from: Space, to: Space) -> Self {
        Self {
            axes: to.standard_from_file().transpose() * from.standard_from_file(),
            unit: from.metres_per_unit.unwrap_or(1.0) / to.metres_per_unit.unwrap_or(1.0),
        }
    }

    /// To right-handed, Y-up metres in which a figure faces +Z. A guess is not acted on, only told.
    pub fn to_standard(source: Source, changes: &mut Vec<String>) -> Self {
        let Some(space) = source.space else { return Self::NONE };
        if let Some(guess) = source.guessed_metres_per_unit.filter(|&metres| metres != 1.0) {
            changes.push(format!(
                "the source states no unit, so lengths are kept, although they seem to be in {}; \
                 state the unit to get metres",
                Unit::describe(guess)
            ));
        }

        let conversion = Self::between(space, Space::GLTF);
        if space.up_is_known {
            return conversion;
        }
        if space.up != UpAxis::Y {
            let up = space.up.letter();
            changes.push(format!(
                "the source states no axes, so they are kept, although {up} seems to be up"
            ));
        }
        Self { axes: Mat3::IDENTITY, ..conversion }
    }

    /// A game knows one space only, so a guess is better than nothing.
    pub fn to_game(source: Source, game: Space, changes: &mut Vec<String>) -> Self {
        let Some(space) = source.space else { return Self::NONE };
        if let Some(guess) = source.guessed_metres_per_unit {
            let unit = Unit::describe(guess);
            changes.push(format!("the source states no unit, and is taken to be in {unit}"));
        }
        if !space.up_is_known && space.up != UpAxis::Y {
            let up = space.up.letter();
            changes.push(format!("the source states no axes, and {up} is taken to be up"));
        }
        Self::between(space.stating(None, source.guessed_metres_per_unit), game)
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
