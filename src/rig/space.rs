//! What a file's axes and numbers mean.

use glam::{Mat3, Vec3};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UpAxis {
    X,
    Y,
    Z,
    NegativeX,
    NegativeY,
    NegativeZ,
}

impl UpAxis {
    pub const ALL: [Self; 6] =
        [Self::X, Self::Y, Self::Z, Self::NegativeX, Self::NegativeY, Self::NegativeZ];

    /// With its sign, if that is negative.
    pub fn letter(self) -> &'static str {
        ["X", "Y", "Z", "-X", "-Y", "-Z"][self as usize]
    }

    pub fn direction(self) -> Vec3 {
        [Vec3::X, Vec3::Y, Vec3::Z, Vec3::NEG_X, Vec3::NEG_Y, Vec3::NEG_Z][self as usize]
    }

    pub fn nearest(direction: Vec3) -> Self {
        let axis = direction.abs().max_position();
        Self::ALL[if direction[axis] < 0.0 { axis + 3 } else { axis }]
    }
}

/// A unit of length that users know by name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unit {
    pub symbol: &'static str,
    pub name: &'static str,
    pub metres: f32,
}

impl Unit {
    pub const ALL: [Self; 4] = [
        Self { symbol: "m", name: "metres", metres: 1.0 },
        Self { symbol: "cm", name: "centimetres", metres: 0.01 },
        Self { symbol: "mm", name: "millimetres", metres: 0.001 },
        Self { symbol: "in", name: "inches", metres: 0.0254 },
    ];

    /// `centimetres`, or `0.1 m a unit`.
    pub fn describe(metres_per_unit: f32) -> String {
        let is_it = |unit: &Self| (unit.metres / metres_per_unit - 1.0).abs() < 1e-5;
        let named = Self::ALL.into_iter().find(is_it);
        let rounded: f32 = format!("{metres_per_unit:.3e}").parse().unwrap_or(metres_per_unit);
        named.map_or_else(|| format!("{rounded} m a unit"), |unit| unit.name.to_owned())
    }
}

/// Recorded beside a file's numbers, and applied by the viewport, by export, and when a clip goes
/// to another rig.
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

    /// With what the user has said about it, if anything.
    pub fn stating(self, up: Option<UpAxis>, metres_per_unit: Option<f32>) -> Self {
        Self {
            up: up.unwrap_or(self.up),
            up_is_known: self.up_is_known || up.is_some(),
            metres_per_unit: metres_per_unit.or(self.metres_per_unit),
            ..self
        }
    }

    /// Takes the file's axes to right-handed ones with Y up. Lengths stay as they are.
    pub fn upright_from_file(self) -> Mat3 {
        let turn = match self.up {
            UpAxis::X => Mat3::from_cols(Vec3::Y, Vec3::NEG_X, Vec3::Z),
            UpAxis::Y => Mat3::IDENTITY,
            UpAxis::Z => Mat3::from_cols(Vec3::X, Vec3::NEG_Z, Vec3::Y),
            UpAxis::NegativeX => Mat3::from_cols(Vec3::NEG_Y, Vec3::X, Vec3::Z),
            UpAxis::NegativeY => Mat3::from_cols(Vec3::NEG_X, Vec3::NEG_Y, Vec3::Z),
            UpAxis::NegativeZ => Mat3::from_cols(Vec3::X, Vec3::Z, Vec3::NEG_Y),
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
        let unit = self
            .metres_per_unit
            .map_or(String::new(), |metres| format!(", {}", Unit::describe(metres)));
        format!("{} up{guessed}, {hand}-handed{unit}", self.up.letter())
    }
}
