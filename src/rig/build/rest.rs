//! Repairs a bone's rest transform.

use glam::{Affine3A, Quat, Vec3};

use super::draft::Rest;
use crate::rig::{Code, KeyValue, Transform};

/// The rest transform as a matrix and in parts. `report` gets the end of a sentence about the bone.
pub(super) fn repair_rest(
    rest: Rest,
    report: &mut impl FnMut(Code, String),
) -> (Affine3A, Transform) {
    let parts = match rest {
        Rest::Parts(parts) => repair_parts(parts, report),
        Rest::Matrix(matrix) => {
            if let Some(parts) = split_if_finite(matrix) {
                return (matrix, parts);
            }
            report(Code::NotFinite, not_finite_in("matrix"));
            Transform::IDENTITY
        }
    };
    (parts.to_affine(), parts)
}

fn split_if_finite(matrix: Affine3A) -> Option<Transform> {
    if !matrix.is_finite() {
        return None;
    }
    // An axis of finite numbers may still be too long for single precision.
    let parts = Transform::from_affine(matrix);
    parts.scale.is_finite().then_some(parts)
}

fn repair_parts(mut parts: Transform, report: &mut impl FnMut(Code, String)) -> Transform {
    if !parts.translation.is_finite() {
        report(Code::NotFinite, not_finite_in("position"));
        parts.translation = Vec3::ZERO;
    }
    if !parts.scale.is_finite() {
        report(Code::NotFinite, not_finite_in("scale"));
        parts.scale = Vec3::ONE;
    }
    if !parts.rotation.is_finite() {
        report(Code::NotFinite, not_finite_in("rotation"));
        parts.rotation = Quat::IDENTITY;
    }

    if !parts.rotation.is_sound() {
        let length = parts.rotation.length();
        let normalised = parts.rotation.repaired();
        let outcome = if normalised.is_some() { "normalised" } else { "ignored" };
        let what = format!("has a rest rotation of length {length:.4}, not 1; it is {outcome}");
        report(Code::QuaternionLength, what);
        parts.rotation = normalised.unwrap_or(Quat::IDENTITY);
    }
    parts
}

fn not_finite_in(part: &str) -> String {
    format!("has NaN or infinity in its rest {part}, which is ignored")
}
