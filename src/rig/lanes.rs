//! Four rotations at a time, one in each lane of a vector.

use glam::{Mat3A, Mat4, Quat, Vec3A, Vec4};

use super::transform::{SERIES_LEAST_COSINE, slerp, slerp_weights};

/// The x, y, z and w of four quaternions.
#[inline(always)]
fn components(rotations: [Quat; 4]) -> [Vec4; 4] {
    let [a, b, c, d] = rotations.map(Vec4::from);
    let rows = Mat4::from_cols(a, b, c, d).transpose();
    [rows.x_axis, rows.y_axis, rows.z_axis, rows.w_axis]
}

/// The matrix of [`slerp`] for each `(from, to, share)`.
#[inline(always)]
pub(super) fn slerp_matrices(spans: [(Quat, Quat, f32); 4]) -> [Mat3A; 4] {
    let [a, b, c, d] = spans;
    let (from, to) = (components([a.0, b.0, c.0, d.0]), components([a.1, b.1, c.1, d.1]));
    let dot = from[0] * to[0] + from[1] * to[1] + from[2] * to[2] + from[3] * to[3];
    let cosine = dot.abs();
    let [x, y, z, w] = if cosine.cmpgt(Vec4::splat(SERIES_LEAST_COSINE)).all() {
        let share = Vec4::new(a.2, b.2, c.2, d.2);
        let of_from = slerp_weights(1.0 - share, cosine);
        let of_to = slerp_weights(share, cosine).copysign(dot);
        std::array::from_fn(|at| from[at] * of_from + to[at] * of_to)
    } else {
        components(spans.map(|(from, to, share)| slerp(from, to, share)))
    };

    // Dividing by the squared length makes up for keys that are not quite of unit length.
    let two = 2.0 / (x * x + y * y + z * z + w * w);
    let (x2, y2, z2) = (x * two, y * two, z * two);
    let (xx, yy, zz, xy, xz, yz) = (x * x2, y * y2, z * z2, x * y2, x * z2, y * z2);
    let (wx, wy, wz) = (w * x2, w * y2, w * z2);
    let axis = |x, y, z| Mat4::from_cols(x, y, z, z).transpose();
    let axes = [
        axis(1.0 - (yy + zz), xy + wz, xz - wy),
        axis(xy - wz, 1.0 - (xx + zz), yz + wx),
        axis(xz + wy, yz - wx, 1.0 - (xx + yy)),
    ];
    let matrix = |lane: usize| {
        let column = |nth: usize| Vec3A::from_vec4(axes[nth].col(lane));
        Mat3A::from_cols(column(0), column(1), column(2))
    };
    [matrix(0), matrix(1), matrix(2), matrix(3)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_lane_turns_by_its_share_of_its_angle() {
        let mut random = fastrand::Rng::with_seed(4);
        for reach in [0.1, 0.5, 1.7].repeat(500) {
            let mut vector =
                || glam::Vec3::from_array(std::array::from_fn(|_| random.f32() * 2.0 - 1.0));
            let cases: [_; 4] = std::array::from_fn(|_| {
                (Quat::from_scaled_axis(vector() * 3.0), vector() * reach, vector())
            });
            let spans = cases.map(|(from, turn, more)| {
                (from, from * Quat::from_scaled_axis(turn) * more.y.signum(), more.x.abs())
            });
            for (found, (from, turn, more)) in slerp_matrices(spans).into_iter().zip(cases) {
                let wanted = Mat3A::from_quat(from * Quat::from_scaled_axis(turn * more.x.abs()));
                assert!(found.abs_diff_eq(wanted, 2e-5));
            }
        }
    }
}
