//! Blends four pairs of rotations at once, and turns the results into matrices.
//!
//! A processor works on the four numbers of a `Vec4` in one instruction. Here a `Vec4` holds the
//! same component of four different quaternions, one in each *lane*, so the formulas read as they
//! would for one quaternion, and each line does the work for four. On the benchmark's rigs, playing
//! is nearly three times as fast as with one slerp at a time.

use glam::{Mat3A, Mat4, Quat, Vec3A, Vec4};

use crate::rig::slerp::{SERIES_LEAST_COSINE, slerp, slerp_weights};

/// The arguments of one [`slerp`].
#[derive(Clone, Copy)]
pub(super) struct Slerp {
    pub from: Quat,
    pub to: Quat,
    pub share: f32,
}

/// Four quaternions, one in each lane.
struct FourQuats {
    x: Vec4,
    y: Vec4,
    z: Vec4,
    w: Vec4,
}

impl FourQuats {
    #[inline(always)]
    fn new(rotations: [Quat; 4]) -> Self {
        let [a, b, c, d] = rotations.map(Vec4::from);
        let lanes = Mat4::from_cols(a, b, c, d).transpose();
        Self { x: lanes.x_axis, y: lanes.y_axis, z: lanes.z_axis, w: lanes.w_axis }
    }

    #[inline(always)]
    fn into_matrices(self) -> [Mat3A; 4] {
        let Self { x, y, z, w } = self;
        // Dividing by the squared length makes up for keys that are not quite of unit length.
        let two = 2.0 / (x * x + y * y + z * z + w * w);
        let (x2, y2, z2) = (x * two, y * two, z * two);
        let (xx, yy, zz) = (x * x2, y * y2, z * z2);
        let (xy, xz, yz) = (x * y2, x * z2, y * z2);
        let (wx, wy, wz) = (w * x2, w * y2, w * z2);

        // Transposing gives each lane's axis a column of its own. The fourth component is unused.
        let by_lane = |x, y, z| Mat4::from_cols(x, y, z, z).transpose();
        let x_axes = by_lane(1.0 - (yy + zz), xy + wz, xz - wy);
        let y_axes = by_lane(xy - wz, 1.0 - (xx + zz), yz + wx);
        let z_axes = by_lane(xz + wy, yz - wx, 1.0 - (xx + yy));

        let matrix = |lane: usize| {
            let axis = |axes: &Mat4| Vec3A::from_vec4(axes.col(lane));
            Mat3A::from_cols(axis(&x_axes), axis(&y_axes), axis(&z_axes))
        };
        [matrix(0), matrix(1), matrix(2), matrix(3)]
    }
}

/// The rotation matrix that each of four slerps gives.
#[inline(always)]
pub(super) fn slerp_matrices(slerps: [Slerp; 4]) -> [Mat3A; 4] {
    let [a, b, c, d] = slerps;
    let from = FourQuats::new([a.from, b.from, c.from, d.from]);
    let to = FourQuats::new([a.to, b.to, c.to, d.to]);
    let dot = from.x * to.x + from.y * to.y + from.z * to.z + from.w * to.w;
    let cosine = dot.abs();

    let blended = if cosine.cmpgt(Vec4::splat(SERIES_LEAST_COSINE)).all() {
        let share = Vec4::new(a.share, b.share, c.share, d.share);
        let from_weight = slerp_weights(1.0 - share, cosine);
        // The sign picks the shorter arc.
        let to_weight = slerp_weights(share, cosine).copysign(dot);
        FourQuats {
            x: from.x * from_weight + to.x * to_weight,
            y: from.y * from_weight + to.y * to_weight,
            z: from.z * from_weight + to.z * to_weight,
            w: from.w * from_weight + to.w * to_weight,
        }
    } else {
        // Some pair is too far apart for the series, so all four are blended one by one.
        FourQuats::new(slerps.map(|Slerp { from, to, share }| slerp(from, to, share)))
    };
    blended.into_matrices()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::property::{any_rotation, any_vector, for_all};

    #[test]
    fn each_lane_turns_by_its_share_of_its_angle() {
        // One wide turn takes all four lanes off the quick path, so they share a reach.
        for reach in [0.1, 0.5, 1.7] {
            let from = any_rotation(std::f32::consts::TAU);
            let lane = (from, any_vector(reach), 0.0..1.0_f32, any::<bool>());

            for_all(500, prop::array::uniform4(lane), |lanes| {
                let slerps = lanes.map(|(from, turn, share, is_negated)| {
                    let to = from * Quat::from_scaled_axis(turn);
                    Slerp { from, to: if is_negated { -to } else { to }, share }
                });
                for (found, (from, turn, share, _)) in slerp_matrices(slerps).into_iter().zip(lanes)
                {
                    let wanted = Mat3A::from_quat(from * Quat::from_scaled_axis(turn * share));
                    assert!(found.abs_diff_eq(wanted, 2e-5));
                }
            });
        }
    }
}
