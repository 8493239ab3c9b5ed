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
    use glam::Vec3;

    use super::*;
    use crate::rig::angle_between;

    fn any_rotation(random: &mut fastrand::Rng) -> Quat {
        Quat::from_array(std::array::from_fn(|_| random.f32() - 0.5)).normalize()
    }

    #[test]
    fn slerp_stays_within_a_ten_thousandth_of_a_radian() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let from = any_rotation(&mut random);
            let axis = any_rotation(&mut random) * Vec3::X;
            let (angle, share) = (random.f32().powi(2) * 3.1, random.f32());
            let to =
                from * Quat::from_axis_angle(axis, angle) * if random.bool() { 1.0 } else { -1.0 };
            let wanted = from * Quat::from_axis_angle(axis, angle * share);
            assert!(angle_between(slerp(from, to, share).normalize(), wanted) < 2e-5);
        }
    }
}
