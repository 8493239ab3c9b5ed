//! Translation, rotation and scale, and the way to and from a matrix.

use glam::{Affine3A, Mat3, Mat3A, Quat, Vec3, Vec3A, Vec4};

/// Applied as scale, then rotation, then translation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Transform {
    pub rotation: Quat,
    pub translation: Vec3,
    pub scale: Vec3,
}

impl Transform {
    pub const IDENTITY: Self =
        Self { rotation: Quat::IDENTITY, translation: Vec3::ZERO, scale: Vec3::ONE };

    pub fn rigid(rotation: Quat, translation: Vec3) -> Self {
        Self { rotation, translation, scale: Vec3::ONE }
    }

    /// The rotation need not have unit length.
    #[inline]
    pub fn to_affine(self) -> Affine3A {
        let q = Vec4::from(self.rotation);
        let doubled = q * (2.0 / q.length_squared());
        let (x, y, z, w) = (q.x, q.y, q.z, q.w);
        let axes = Vec3A::from_vec4(doubled);
        // Column i is e_i (w² - |v|²) + 2 v v_i + 2 w (v × e_i), over |q|².
        let diagonal = doubled.w * w - 1.0;
        let spin = axes * w;
        let matrix3 = Mat3A::from_cols(
            (axes * x + Vec3A::new(diagonal, spin.z, -spin.y)) * self.scale.x,
            (axes * y + Vec3A::new(-spin.z, diagonal, spin.x)) * self.scale.y,
            (axes * z + Vec3A::new(spin.y, -spin.x, diagonal)) * self.scale.z,
        );
        Affine3A { matrix3, translation: self.translation.into() }
    }

    /// Splits a matrix as three.js does: a mirror goes on the X scale, and shear is lost.
    pub fn from_affine(matrix: Affine3A) -> Self {
        let columns = Mat3::from(matrix.matrix3).as_dmat3();
        let (x, y, z) = (columns.x_axis, columns.y_axis, columns.z_axis);
        let sign = if columns.determinant() < 0.0 { -1.0 } else { 1.0 };
        let scale = glam::dvec3(x.length() * sign, y.length(), z.length()).as_vec3();
        // An axis scaled to nothing takes its direction from the others.
        let mut axes = [x * sign, y, z].map(|axis| axis.normalize_or_zero().as_vec3());
        if let Some(known) = axes.iter().position(|&axis| axis != Vec3::ZERO) {
            let (next, last) = ((known + 1) % 3, (known + 2) % 3);
            if axes[next] == Vec3::ZERO {
                let across = axes[last].cross(axes[known]).try_normalize();
                axes[next] = across.unwrap_or_else(|| axes[known].any_orthonormal_vector());
            }
            if axes[last] == Vec3::ZERO {
                axes[last] = axes[known].cross(axes[next]).normalize_or_zero();
            }
        } else {
            axes = Vec3::AXES;
        }
        let rotation = Vec4::from(Quat::from_rotation_axes(axes[0], axes[1], axes[2]));
        let rotation = rotation.try_normalize().map_or(Quat::IDENTITY, Quat::from_vec4);
        Self { rotation, translation: matrix.translation.into(), scale }
    }
}

/// The largest cosine between two axes of a matrix: 0 when they stand at right angles.
pub(crate) fn shear_of(matrix: Affine3A) -> f32 {
    let [x, y, z] = [matrix.x_axis, matrix.y_axis, matrix.z_axis].map(Vec3A::normalize_or_zero);
    x.dot(y).abs().max(y.dot(z).abs()).max(z.dot(x).abs())
}

/// The angle of the shortest turn from `a` to `b`, in radians; exact for small angles too.
pub(crate) fn angle_between(a: Quat, b: Quat) -> f32 {
    let turn = a.conjugate() * b;
    2.0 * turn.xyz().length().atan2(turn.w.abs())
}

/// Down to this, what [`slerp_weights`] leaves out stays under 3e-6.
pub(super) const SERIES_LEAST_COSINE: f32 = 0.9;

/// sin(tθ)/sin θ for each share t, as a series in cos θ - 1.
#[inline(always)]
pub(super) fn slerp_weights(shares: Vec4, cosines: Vec4) -> Vec4 {
    let (squares, gaps) = (shares * shares, cosines - 1.0);
    let term = |n: f32| (squares - n * n) * (gaps * (1.0 / (n * (2.0 * n + 1.0))));
    shares * (1.0 + term(1.0) * (1.0 + term(2.0) * (1.0 + term(3.0))))
}

/// Slerp along the shorter arc, up to length.
#[inline]
pub(super) fn slerp(from: Quat, to: Quat, share: f32) -> Quat {
    let (from, to) = (Vec4::from(from), Vec4::from(to));
    let dot = from.dot(to);
    let cosine = dot.abs();
    let shares = Vec4::new(1.0 - share, share, 0.0, 0.0);
    let weights = if cosine > SERIES_LEAST_COSINE {
        slerp_weights(shares, Vec4::splat(cosine))
    } else {
        let angle = cosine.acos();
        Vec4::new((shares.x * angle).sin(), (share * angle).sin(), 0.0, 0.0) / angle.sin()
    };
    Quat::from_vec4(from * weights.x + to * weights.y.copysign(dot))
}

#[cfg(test)]
mod tests {
    use super::*;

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

    #[test]
    fn matrices_agree_with_glam_and_survive_a_split() {
        let mut random = fastrand::Rng::with_seed(2);
        let scales =
            [[1., 2., 3.], [-1., 1., 1.], [-1., -1., -1.], [0., 2., 1.], [0., 0., 2.], [0.; 3]];
        for scale in scales.map(Vec3::from) {
            let rotation = any_rotation(&mut random);
            let wanted = Affine3A::from_scale_rotation_translation(scale, rotation, Vec3::Y);
            let ours = Transform { rotation: rotation * 3.0, translation: Vec3::Y, scale };
            assert!(ours.to_affine().abs_diff_eq(wanted, 1e-5));
            assert!(Transform::from_affine(wanted).to_affine().abs_diff_eq(wanted, 1e-5));
        }
    }
}
