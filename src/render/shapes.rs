//! Lists of instances, laid out as the shaders take them.

use glam::{Vec3, Vec4};

use super::BoneStyle;

#[derive(Clone, Default)]
pub(super) struct Lines {
    /// With the width in points.
    pub starts: Vec<[f32; 4]>,
    pub ends: Vec<[f32; 3]>,
    pub colors: Vec<[f32; 4]>,
}

impl Lines {
    pub fn push(&mut self, start: Vec3, end: Vec3, width: f32, color: Vec4) {
        self.starts.push(start.extend(width).to_array());
        self.ends.push(end.to_array());
        self.colors.push(color.to_array());
    }
}

#[derive(Clone, Default)]
pub(super) struct Balls {
    /// With the radius.
    pub centers: Vec<[f32; 4]>,
    pub colors: Vec<[f32; 4]>,
}

impl Balls {
    #[inline]
    pub fn push(&mut self, center: Vec3, radius: f32, color: Vec4) {
        self.centers.push(center.extend(radius).to_array());
        self.colors.push(color.to_array());
    }
}

#[derive(Clone, Default)]
pub(super) struct Solids {
    /// With the radius.
    pub heads: Vec<[f32; 4]>,
    pub tails: Vec<[f32; 3]>,
    pub acrosses: Vec<[f32; 3]>,
    pub colors: Vec<[f32; 4]>,
}

/// The shapes of one or more skeletons that are drawn together.
#[derive(Clone, Default)]
pub(super) struct Figure {
    pub solids: Solids,
    pub balls: Balls,
    pub lines: Lines,
}

impl Figure {
    pub fn reserve(&mut self, bones: usize) {
        let Solids { heads, tails, acrosses, colors } = &mut self.solids;
        [heads, colors, &mut self.balls.centers, &mut self.balls.colors]
            .into_iter()
            .for_each(|list| list.reserve(bones));
        [tails, acrosses].into_iter().for_each(|list| list.reserve(bones));
    }

    #[inline]
    pub fn push_link(
        &mut self,
        style: BoneStyle,
        head: Vec3,
        tail: Vec3,
        across: Vec3,
        color: Vec4,
    ) {
        let length = head.distance(tail);
        if !(1e-6..1e6).contains(&length) {
            return;
        }
        if style == BoneStyle::Line {
            return self.lines.push(head, tail, 1.6, color);
        }
        self.solids.heads.push(head.extend(link_radius(style, length)).to_array());
        self.solids.tails.push(tail.to_array());
        self.solids.acrosses.push(across.to_array());
        self.solids.colors.push(color.to_array());
    }
}

/// At its widest, in stage units.
#[inline]
pub(super) fn link_radius(style: BoneStyle, length: f32) -> f32 {
    match style {
        BoneStyle::Octahedral => (0.125 * length).min(0.008 + 0.055 * length).min(0.04),
        BoneStyle::Stick => (0.06 * length).min(0.0045),
        BoneStyle::Line => 0.0,
    }
}

/// The triangles of a unit bone: for each corner its point, its normal, and its distances from the drawn edges.
pub(super) fn unit_bone(style: BoneStyle) -> [Vec<[f32; 3]>; 3] {
    let sides = if style == BoneStyle::Octahedral { 4 } else { 8 };
    let around = |side: usize, z: f32| {
        glam::Vec2::from_angle((side as f32 + 0.5) * std::f32::consts::TAU / sides as f32).extend(z)
    };
    let mut lists: [Vec<[f32; 3]>; 3] = Default::default();
    for side in 0..sides {
        let triangles = match style {
            BoneStyle::Octahedral => [
                [Vec3::ZERO, around(side + 1, 0.16), around(side, 0.16)],
                [around(side, 0.16), around(side + 1, 0.16), Vec3::Z],
            ],
            _ => [
                [around(side, 0.0), around(side + 1, 0.0), around(side + 1, 1.0)],
                [around(side, 0.0), around(side + 1, 1.0), around(side, 1.0)],
            ],
        };
        for corners @ [a, b, c] in triangles {
            for (corner, edges) in corners.into_iter().zip(Vec3::AXES) {
                let (normal, edges) = if style == BoneStyle::Octahedral {
                    ((b - a).cross(c - a), edges)
                } else {
                    (corner.with_z(0.0), Vec3::ONE)
                };
                lists
                    .iter_mut()
                    .zip([corner, normal, edges])
                    .for_each(|(list, value)| list.push(value.to_array()));
            }
        }
    }
    lists
}
