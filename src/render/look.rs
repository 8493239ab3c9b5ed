//! Display options and colours.

use glam::Vec4;
use serde::{Deserialize, Serialize};

use crate::motion::Side;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum BoneStyle {
    Octahedral,
    Stick,
    Line,
    /// A solid body. It would bury a mesh, so sticks are drawn while one shows.
    Capsule,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum MeshMode {
    Textured,
    Clay,
    SeeThrough,
    Wireframe,
    Hidden,
}

/// What the viewport shows. Its field names are part of the settings file.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Look {
    pub bone_style: BoneStyle,
    pub mesh: MeshMode,
    pub names: bool,
    pub joint_axes: bool,
    pub grid: bool,
    pub shadow: bool,
    pub trails: bool,
    pub ghosts: bool,
    pub rest_pose: bool,
    pub stored_pose: bool,
    pub weights: bool,
    pub in_place: bool,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            bone_style: BoneStyle::Octahedral,
            mesh: MeshMode::Textured,
            names: false,
            joint_axes: false,
            grid: true,
            shadow: true,
            trails: false,
            ghosts: false,
            rest_pose: false,
            stored_pose: false,
            weights: false,
            in_place: false,
        }
    }
}

/// The colours of a scene, in sRGB with straight alpha. Left is blue and right is orange, which
/// every kind of colour vision tells apart; the selection differs from both in lightness too.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Palette {
    pub sky: Vec4,
    pub ground: Vec4,
    /// The lit patch under the figure, which its shadow needs to stand out from.
    pub floor: Vec4,
    pub grid: Vec4,
    pub shadow: Vec4,
    pub middle: Vec4,
    pub left: Vec4,
    pub right: Vec4,
    pub selected: Vec4,
    pub clay: Vec4,
    pub before: Vec4,
    pub after: Vec4,
    /// A second skeleton, or a second pose of the first.
    pub other: Vec4,
    pub axes: [Vec4; 3],
}

const fn color(rgba: u32) -> Vec4 {
    let [r, g, b, a] = rgba.to_be_bytes();
    Vec4::new(r as f32 / 255.0, g as f32 / 255.0, b as f32 / 255.0, a as f32 / 255.0)
}

impl Palette {
    pub const DARK: Self = Self {
        sky: color(0x313742FF),
        ground: color(0x1A1D23FF),
        floor: color(0x4A5260FF),
        grid: color(0xC4CDDC4A),
        shadow: color(0x05070B70),
        middle: color(0xE2E5EBFF),
        left: color(0x62ADFFFF),
        right: color(0xFFA551FF),
        selected: color(0x46FFD0FF),
        clay: color(0x8A8783FF),
        before: color(0xA58CFFFF),
        after: color(0xB6E37AFF),
        other: color(0xFF6EC7FF),
        axes: [color(0xF2666BFF), color(0x86CF5BFF), color(0x5B9CF5FF)],
    };

    pub const LIGHT: Self = Self {
        sky: color(0xF8F9FBFF),
        ground: color(0xD9DEE6FF),
        floor: color(0xFBFCFDFF),
        grid: color(0x3A465A58),
        shadow: color(0x1B243440),
        middle: color(0xA6AEBDFF),
        left: color(0x3D8FF0FF),
        right: color(0xF58A24FF),
        selected: color(0x00C79AFF),
        clay: color(0xE8E2D9FF),
        before: color(0x7A5AF0FF),
        after: color(0x5FA31CFF),
        other: color(0xE8389FFF),
        axes: [color(0xDB3F47FF), color(0x4C9E23FF), color(0x2F76DBFF)],
    };

    pub fn of_side(&self, side: Side) -> Vec4 {
        match side {
            Side::Left => self.left,
            Side::Right => self.right,
            Side::Middle => self.middle,
        }
    }
}
