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

        let axes = [x * sign, y, z].map(|axis| axis.normalize_or_zero().as_vec3());
        let axes = with_zero_axes_replaced(axes);
        let rotation = Vec4::from(Quat::from_rotation_axes(axes[0], axes[1], axes[2]));
        let rotation = rotation.try_normalize().map_or(Quat::IDENTITY, Quat::from_vec4);
        Self { rotation, translation: matrix.translation.into(), scale }
    }
}

/// Gives each axis that was scaled to nothing a direction at right angles to the others.
fn with_zero_axes_replaced(mut axes: [Vec3; 3]) -> [Vec3; 3] {
    let Some(known) = axes.iter().position(|&axis| axis != Vec3::ZERO) else {
        return Vec3::AXES;
    };

    let (next, last) = ((known + 1) % 3, (known + 2) % 3);
    if axes[next] == Vec3::ZERO {
        let across = axes[last].cross(axes[known]).try_normalize();
        axes[next] = across.unwrap_or_else(|| axes[known].any_orthonormal_vector());
    }
    if axes[last] == Vec3::ZERO {
        axes[last] = axes[known].cross(axes[next]).normalize_or_zero();
    }
    axes
}

/// What undoes `scale`. Nothing undoes a zero, so that axis gets 1.
pub(crate) fn opposite_scale(scale: Vec3) -> Vec3 {
    Vec3::select(scale.abs().cmpgt(Vec3::splat(1e-12)), scale.recip(), Vec3::ONE)
}

/// Makes a local matrix cancel its parent's scale, except in its translation.
pub(crate) fn undo_scale(parent_scale: Vec3, parent_from_bone: Affine3A) -> Affine3A {
    let matrix3 = Mat3A::from_diagonal(opposite_scale(parent_scale)) * parent_from_bone.matrix3;
    Affine3A { matrix3, ..parent_from_bone }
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::property::{any_rotation, any_vector, for_all};

    #[test]
    fn matrices_agree_with_glam_and_survive_a_split() {
        let factor = prop::sample::select(vec![1.0, -1.0, 0.0, 2.0, 3.0]);
        let scale = prop::array::uniform3(factor).prop_map(Vec3::from_array);
        let parts = (scale, any_rotation(std::f32::consts::TAU), any_vector(2.0));

        for_all(500, parts, |(scale, rotation, translation)| {
            let wanted = Affine3A::from_scale_rotation_translation(scale, rotation, translation);
            let ours = Transform { rotation: rotation * 3.0, translation, scale };
            assert!(ours.to_affine().abs_diff_eq(wanted, 1e-5));
            assert!(Transform::from_affine(wanted).to_affine().abs_diff_eq(wanted, 1e-5));
        });
    }
}
