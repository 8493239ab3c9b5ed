//! What a file's axes and numbers mean.

use glam::{Mat3, Vec3};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UpAxis {
    X,
    Y,
    Z,
}

impl UpAxis {
    pub fn letter(self) -> &'static str {
        ["X", "Y", "Z"][self as usize]
    }
}

/// Recorded beside a file's numbers, and applied only by the viewport and by export.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Space {
    pub up: UpAxis,
    /// False where `up` is only a guess.
    pub up_is_known: bool,
    pub left_handed: bool,
    /// Figures look along -Z once the space is right-handed and Y is up.
    pub faces_back: bool,
    pub metres_per_unit: Option<f32>,
}

impl Space {
    /// For formats that say nothing about their axes.
    pub const UNSTATED: Self = Self { up_is_known: false, metres_per_unit: None, ..Self::GLTF };

    /// Right-handed, Y up, metres.
    pub const GLTF: Self = Self {
        up: UpAxis::Y,
        up_is_known: true,
        left_handed: false,
        faces_back: false,
        metres_per_unit: Some(1.0),
    };

    /// Takes the file's axes to right-handed ones with Y up. Lengths stay as they are.
    pub fn upright_from_file(self) -> Mat3 {
        let turn = match self.up {
            UpAxis::X => Mat3::from_cols(Vec3::Y, Vec3::NEG_X, Vec3::Z),
            UpAxis::Y => Mat3::IDENTITY,
            UpAxis::Z => Mat3::from_cols(Vec3::X, Vec3::NEG_Z, Vec3::Y),
        };
        let mirror = Vec3::new(1.0, 1.0, if self.left_handed { -1.0 } else { 1.0 });
        Mat3::from_diagonal(mirror) * turn
    }

    /// As [`Self::upright_from_file`], and then turns a figure to face +Z, as in glTF.
    pub fn standard_from_file(self) -> Mat3 {
        let half_turn = Mat3::from_diagonal(Vec3::new(-1.0, 1.0, -1.0));
        if self.faces_back {
            half_turn * self.upright_from_file()
        } else {
            self.upright_from_file()
        }
    }

    /// `Y up, right-handed, metres`.
    pub fn describe(self) -> String {
        let guessed = if self.up_is_known { "" } else { " (guessed)" };
        let hand = if self.left_handed { "left" } else { "right" };
        let unit = match self.metres_per_unit {
            Some(1.0) => ", metres".to_owned(),
            Some(metres) => format!(", {metres} m a unit"),
            None => String::new(),
        };
        format!("{} up{guessed}, {hand}-handed{unit}", self.up.letter())
    }
}
