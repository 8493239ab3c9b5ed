//! Blending two rotations at a steady angular speed.

use glam::{Quat, Vec4};

/// [`slerp_weights`] is within 3e-6 of the truth for cosines above this.
pub(super) const SERIES_LEAST_COSINE: f32 = 0.9;

/// Slerp's weight sin(tθ)/sin θ for four shares t and four cosines of θ.
///
/// It sums the first terms of a series in cos θ - 1, and so needs no trigonometry. Neighbouring
/// keys are nearly always close enough for that.
#[inline(always)]
pub(super) fn slerp_weights(shares: Vec4, cosines: Vec4) -> Vec4 {
    let (squares, gaps) = (shares * shares, cosines - 1.0);
    let term = |n: f32| (squares - n * n) * (gaps * (1.0 / (n * (2.0 * n + 1.0))));
    shares * (1.0 + term(1.0) * (1.0 + term(2.0) * (1.0 + term(3.0))))
}

/// Slerp along the shorter arc. The result is not normalised.
#[inline]
pub(super) fn slerp(from: Quat, to: Quat, share: f32) -> Quat {
    let (from, to) = (Vec4::from(from), Vec4::from(to));
    let dot = from.dot(to);
    let cosine = dot.abs();

    // The x of each vector is for `from`, and the y for `to`.
    let shares = Vec4::new(1.0 - share, share, 0.0, 0.0);
    let weights = if cosine > SERIES_LEAST_COSINE {
        slerp_weights(shares, Vec4::splat(cosine))
    } else {
        let angle = cosine.acos();
        Vec4::new((shares.x * angle).sin(), (shares.y * angle).sin(), 0.0, 0.0) / angle.sin()
    };
    Quat::from_vec4(from * weights.x + to * weights.y.copysign(dot))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::property::{any_axis, any_rotation, for_all};
    use crate::rig::angle_between;

    #[test]
    fn slerp_stays_within_twenty_millionths_of_a_radian() {
        // Small angles take the series, and large ones the sines.
        let radians = prop_oneof![0.0..1.0_f32, 0.0..3.1_f32];
        let from = any_rotation(std::f32::consts::TAU);
        let blends = (from, any_axis(), radians, 0.0..1.0_f32, any::<bool>());

        for_all(5000, blends, |(from, axis, radians, share, is_negated)| {
            let to = from * Quat::from_axis_angle(axis, radians);
            let found = slerp(from, if is_negated { -to } else { to }, share).normalize();
            let wanted = from * Quat::from_axis_angle(axis, radians * share);
            assert!(angle_between(found, wanted) < 2e-5);
        });
    }
}
