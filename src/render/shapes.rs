//! Lists of instances, laid out as the shaders take them: four numbers to each value.

use glam::{Vec3, Vec4};

use super::look::BoneStyle;

#[derive(Clone, Default)]
pub(super) struct Lines {
    /// The fourth number is the width in points.
    pub starts: Vec<[f32; 4]>,
    pub ends: Vec<[f32; 4]>,
    pub colors: Vec<[f32; 4]>,
}

impl Lines {
    pub fn push(&mut self, start: Vec3, end: Vec3, width: f32, color: Vec4) {
        self.starts.push(start.extend(width).to_array());
        self.ends.push(end.extend(0.0).to_array());
        self.colors.push(color.to_array());
    }
}

#[derive(Clone, Default)]
pub(super) struct Balls {
    /// The fourth number is the radius.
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
    /// The fourth number is the radius.
    pub heads: Vec<[f32; 4]>,
    pub tails: Vec<[f32; 4]>,
    /// Directions that turn with each bone, so that its roll shows.
    pub acrosses: Vec<[f32; 4]>,
    pub colors: Vec<[f32; 4]>,
}

/// Each is a ball swept from head to tail, and may grow or shrink on the way.
#[derive(Clone, Default)]
pub(super) struct Capsules {
    /// The fourth number of both is the radius there.
    pub heads: Vec<[f32; 4]>,
    pub tails: Vec<[f32; 4]>,
    pub colors: Vec<[f32; 4]>,
}

impl Capsules {
    pub fn push(&mut self, head: Vec3, tail: Vec3, radii: [f32; 2], color: Vec4) {
        if radii[1] > 0.0 && head.distance(tail) < 1e6 {
            self.heads.push(head.extend(radii[0]).to_array());
            self.tails.push(tail.extend(radii[1]).to_array());
            self.colors.push(color.to_array());
        }
    }
}

/// The shapes of one or more skeletons that are drawn together.
#[derive(Clone, Default)]
pub(super) struct Figure {
    /// It is drawn see-through, around another figure. Capsules would hide that, so it has sticks.
    pub is_overlay: bool,
    pub solids: Solids,
    pub capsules: Capsules,
    pub balls: Balls,
    pub lines: Lines,
}

impl Figure {
    pub fn reserve(&mut self, bones: usize) {
        self.solids.heads.reserve(bones);
        self.solids.tails.reserve(bones);
        self.solids.acrosses.reserve(bones);
        self.solids.colors.reserve(bones);
        self.balls.centers.reserve(bones);
        self.balls.colors.reserve(bones);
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
            self.lines.push(head, tail, 1.6, color);
            return;
        }
        self.solids.heads.push(head.extend(link_radius(style, length)).to_array());
        self.solids.tails.push(tail.extend(0.0).to_array());
        self.solids.acrosses.push(across.extend(0.0).to_array());
        self.solids.colors.push(color.to_array());
    }
}

/// At its widest, in stage units.
#[inline]
pub(super) fn link_radius(style: BoneStyle, length: f32) -> f32 {
    match style {
        BoneStyle::Octahedral => (0.125 * length).min(0.008 + 0.055 * length).min(0.04),
        BoneStyle::Stick | BoneStyle::Capsule => (0.06 * length).min(0.0045),
        BoneStyle::Line => 0.0,
    }
}

/// The triangles of a bone from z = 0 to 1 with radius 1. Each list has an entry for each corner.
#[derive(Default)]
pub(super) struct UnitBone {
    pub points: Vec<[f32; 3]>,
    pub normals: Vec<[f32; 3]>,
    /// How far the corner is from each edge of its triangle. The shader darkens where one is 0.
    pub edge_distances: Vec<[f32; 3]>,
}

impl UnitBone {
    pub fn new(style: BoneStyle) -> Self {
        let sides = if style == BoneStyle::Octahedral { 4 } else { 8 };
        let around = |side: usize, z: f32| {
            let angle = (side as f32 + 0.5) * std::f32::consts::TAU / sides as f32;
            glam::Vec2::from_angle(angle).extend(z)
        };

        let mut bone = Self::default();
        for side in 0..sides {
            let next = side + 1;
            if style == BoneStyle::Octahedral {
                bone.add_facet([Vec3::ZERO, around(next, 0.16), around(side, 0.16)]);
                bone.add_facet([around(side, 0.16), around(next, 0.16), Vec3::Z]);
            } else {
                bone.add_rounded([around(side, 0.0), around(next, 0.0), around(next, 1.0)]);
                bone.add_rounded([around(side, 0.0), around(next, 1.0), around(side, 1.0)]);
            }
        }
        bone
    }

    /// A flat triangle with drawn edges.
    fn add_facet(&mut self, [a, b, c]: [Vec3; 3]) {
        let normal = (b - a).cross(c - a);
        self.add_corner(a, normal, Vec3::X);
        self.add_corner(b, normal, Vec3::Y);
        self.add_corner(c, normal, Vec3::Z);
    }

    /// A triangle that is shaded as part of a cylinder, with no edges.
    fn add_rounded(&mut self, corners: [Vec3; 3]) {
        for corner in corners {
            self.add_corner(corner, corner.with_z(0.0), Vec3::ONE);
        }
    }

    fn add_corner(&mut self, point: Vec3, normal: Vec3, edge_distances: Vec3) {
        self.points.push(point.to_array());
        self.normals.push(normal.to_array());
        self.edge_distances.push(edge_distances.to_array());
    }
}

/// The triangles of a box from -1 to 1 in x and y, and from 0 to 1 in z, wound to face outwards.
pub(super) fn unit_box() -> Vec<[f32; 3]> {
    let mut points = Vec::new();
    for axis in 0..3 {
        for sign in [-1.0, 1.0] {
            let outward = Vec3::AXES[axis] * sign;
            let (right, up) = (Vec3::AXES[(axis + 1) % 3] * sign, Vec3::AXES[(axis + 2) % 3]);
            let corners = [-right - up, right - up, right + up, -right + up];
            for corner in [0, 1, 2, 0, 2, 3] {
                let point = outward + corners[corner];
                points.push(point.with_z(point.z.max(0.0)).to_array());
            }
        }
    }
    points
}
