//! From ufbx's vectors and matrices to glam's.

use glam::{Affine3A, DAffine3, DQuat, DVec3};

use crate::rig::Transform;

pub(super) fn vector(stored: ufbx::Vec3) -> DVec3 {
    DVec3::new(stored.x, stored.y, stored.z)
}

pub(super) fn rotation(stored: ufbx::Quat) -> DQuat {
    DQuat::from_xyzw(stored.x, stored.y, stored.z, stored.w)
}

pub(super) fn euler_rotation(degrees: DVec3, order: ufbx::RotationOrder) -> DQuat {
    rotation(ufbx::euler_to_quat(ufbx::Vec3 { x: degrees.x, y: degrees.y, z: degrees.z }, order))
}

pub(super) fn transform(stored: &ufbx::Transform) -> Transform {
    Transform {
        translation: vector(stored.translation).as_vec3(),
        rotation: rotation(stored.rotation).as_quat(),
        scale: vector(stored.scale).as_vec3(),
    }
}

pub(super) fn matrix(m: &ufbx::Matrix) -> DAffine3 {
    DAffine3::from_cols_array_2d(&[
        [m.m00, m.m10, m.m20],
        [m.m01, m.m11, m.m21],
        [m.m02, m.m12, m.m22],
        [m.m03, m.m13, m.m23],
    ])
}

/// `None` for a matrix that flattens.
pub(super) fn inverse(matrix: DAffine3) -> Option<DAffine3> {
    Some(matrix.inverse()).filter(DAffine3::is_finite)
}

pub(super) fn single_precision(matrix: DAffine3) -> Affine3A {
    Affine3A::from_cols_array(&matrix.to_cols_array().map(|number| number as f32))
}

/// A property of three numbers; zero if the node lacks it.
pub(super) fn vector_property(node: &ufbx::Node, name: &str) -> DVec3 {
    let Some(property) = ufbx::find_prop(&node.element.props, name) else { return DVec3::ZERO };
    let ufbx::Vec4 { x, y, z, .. } = property.value_vec4;
    DVec3::new(x, y, z)
}
