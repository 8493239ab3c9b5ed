//! The small steps by which attitudes are made.

use glam::{Mat3A, Quat, Vec3, Vec3A, Vec4};

use crate::motion::part::{ARM, Limb, Side};

/// The way that a limb points in the T-pose.
pub(super) fn axis_of(side: Side, limb: Limb) -> Vec3 {
    match side {
        _ if limb != ARM => Vec3::NEG_Y,
        Side::Left => Vec3::X,
        _ => Vec3::NEG_X,
    }
}

/// A matrix's rotation, without its scale. One that mirrors is negated first. That keeps the turn
/// from one such matrix to another what it was, and only those turns are used.
#[inline]
pub(super) fn rotation_of(matrix: Mat3A) -> Quat {
    let sign = matrix.determinant().signum();
    let unit = |axis: Vec3A| axis.normalize_or_zero() * sign;
    let axes = Mat3A::from_cols(unit(matrix.x_axis), unit(matrix.y_axis), unit(matrix.z_axis));
    Quat::from_vec4(Vec4::from(Quat::from_mat3a(&axes)).normalize_or(Vec4::W))
}

/// The attitude of something whose top is exactly along `up`, and whose left is towards `left`.
pub(super) fn standing(up: Vec3, left: Vec3) -> Quat {
    rolled(aimed(Quat::IDENTITY, Vec3::Y, up), Vec3::Y, Vec3::X, left)
}

/// Swings an attitude the shortest way, so that its `axis` points along `direction`.
#[inline]
pub(super) fn aimed(attitude: Quat, axis: Vec3, direction: Vec3) -> Quat {
    match direction.try_normalize() {
        Some(direction) => Quat::from_rotation_arc(attitude * axis, direction) * attitude,
        None => attitude,
    }
}

/// Rolls an attitude about its `axis`, so that its `marker`, which lies across that, is nearest to
/// `direction`.
pub(super) fn rolled(attitude: Quat, axis: Vec3, marker: Vec3, direction: Vec3) -> Quat {
    let wanted = attitude.inverse() * direction;
    let angle = axis.cross(marker).dot(wanted).atan2(marker.dot(wanted));
    attitude * Quat::from_axis_angle(axis, angle)
}
