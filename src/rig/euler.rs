//! Rotations as three angles, in the order that a file uses.

use glam::{DVec3, EulerRot, Quat, Vec3};

/// The order in which turns about the three fixed axes act.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct EulerOrder {
    /// 0 for X, 1 for Y and 2 for Z. The first acts first.
    axes: [u8; 3],
}

impl EulerOrder {
    /// As in Blender, and for formats that store no angles.
    pub const XYZ: Self = Self { axes: [0, 1, 2] };
    pub const XZY: Self = Self { axes: [0, 2, 1] };
    pub const YXZ: Self = Self { axes: [1, 0, 2] };

    /// From the axes that a file turns about, the one that acts first before the others. Those
    /// that it leaves out come last, and of an axis that it repeats the first use counts.
    pub fn of_turns(acting_axes: impl IntoIterator<Item = usize>) -> Self {
        let mut axes = Vec::new();
        for axis in acting_axes.into_iter().chain(0..3) {
            if !axes.contains(&(axis as u8)) {
                axes.push(axis as u8);
            }
        }
        Self { axes: [axes[0], axes[1], axes[2]] }
    }

    /// `Y, X, Z`.
    pub fn describe(self) -> String {
        self.axes().map(|axis| ["X", "Y", "Z"][axis]).join(", ")
    }

    /// The axes, from the one that acts first.
    pub fn axes(self) -> [usize; 3] {
        self.axes.map(usize::from)
    }

    /// The angles about X, Y and Z that give `rotation`. Many do, so with `previous` they are the
    /// ones nearest to it, and a curve of them has no jumps.
    pub fn degrees(self, rotation: Quat, previous: Option<DVec3>) -> DVec3 {
        let [first, middle, last] = self.axes();
        let mut plain = DVec3::ZERO;
        // Double precision keeps the rotation exact where two of the axes nearly line up.
        (plain[first], plain[middle], plain[last]) =
            rotation.as_dquat().normalize().to_euler(self.to_glam());
        plain = plain.map(f64::to_degrees);
        let Some(previous) = previous else { return plain };

        let mut flipped = plain + 180.0;
        flipped[middle] = 180.0 - plain[middle];
        let [plain, flipped] =
            [plain, flipped].map(|angles| angles + ((previous - angles) / 360.0).round() * 360.0);
        if plain.distance(previous) <= flipped.distance(previous) { plain } else { flipped }
    }

    fn to_glam(self) -> EulerRot {
        match self.axes {
            [0, 1, _] => EulerRot::XYZEx,
            [0, _, _] => EulerRot::XZYEx,
            [1, 0, _] => EulerRot::YXZEx,
            [1, _, _] => EulerRot::YZXEx,
            [_, 0, _] => EulerRot::ZXYEx,
            _ => EulerRot::ZYXEx,
        }
    }
}

/// How a file's three angles make a bone's rotation: rotation = outer · angles · inner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct EulerFrame {
    pub order: EulerOrder,
    /// Turns that never change, such as FBX's pre- and post-rotation.
    pub outer: Quat,
    pub inner: Quat,
}

#[cfg_attr(not(feature = "window"), allow(dead_code, reason = "only the window shows these"))]
impl EulerFrame {
    pub const fn plain(order: EulerOrder) -> Self {
        Self { order, outer: Quat::IDENTITY, inner: Quat::IDENTITY }
    }

    /// The angles that the file would store for `rotation`; see [`EulerOrder::degrees`].
    pub fn degrees(self, rotation: Quat, previous: Option<Vec3>) -> Vec3 {
        let keyed = self.outer.conjugate() * rotation * self.inner.conjugate();
        self.order.degrees(keyed, previous.map(Vec3::as_dvec3)).as_vec3()
    }

    /// `Y, X, Z`, and what the angles leave out, if anything.
    pub fn describe(self) -> String {
        let is_plain = self.outer.is_near_identity() && self.inner.is_near_identity();
        self.order.describe() + if is_plain { "" } else { ", without the fixed turns" }
    }
}
