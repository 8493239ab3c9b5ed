//! Checks on the rest pose.

use glam::Affine3A;

use super::rounded;
use crate::rig::{Code, Finding, Findings, Pose, Skeleton, Transform, angle_between, shear_of};

/// Well above the rounding of a chain of single-precision transforms.
const MOST_ANGLE: f32 = 2e-3;
const MOST_SHARE_OF_SIZE: f32 = 1e-3;
const MOST_SHEAR: f32 = 2e-3;

pub(super) fn check(skeleton: &Skeleton, rest: &Pose, size: f32, findings: &mut Findings) {
    let worlds = rest.world_from_bone();
    for (index, (bone, &world)) in skeleton.bones.iter().zip(worlds).enumerate() {
        let mut report = |code, span, what: String| {
            findings.push(
                Finding::new(code, format!("bone \"{}\" {what}", bone.name))
                    .at(span)
                    .on_bone(index),
            )
        };
        let scale = bone.rest.scale;
        if scale.abs().min_element() < 1e-12 {
            report(
                Code::ScaleZero,
                bone.span,
                format!("has the rest scale {scale}, which flattens it and all below it"),
            );
        } else if scale.min_element() < 0.0 {
            let effect = if scale.element_product() < 0.0 {
                "mirrors it and all below it"
            } else {
                "some programs take for a rotation"
            };
            report(
                Code::ScaleNegative,
                bone.span,
                format!("has the rest scale {scale:.3}, which {effect}"),
            );
        }
        let shear = shear_of(bone.parent_from_bone);
        if shear > MOST_SHEAR {
            let degrees = rounded(shear.min(1.0).asin().to_degrees());
            report(
                Code::Shear,
                bone.span,
                format!(
                    "has axes {degrees}° off square; the shear is lost while the bone is animated"
                ),
            );
        }
        if !world.is_finite() && bone.parent.is_none_or(|parent| worlds[parent].is_finite()) {
            report(
                Code::NotFinite,
                bone.span,
                "has a world matrix too large for single precision".to_owned(),
            );
        }
        let stored = [
            (Code::StoredWorld, &bone.stored_world, false),
            (Code::StoredInverse, &bone.stored_inverse, true),
        ];
        for (code, stored, is_inverse) in stored {
            let Some(stored) = stored else { continue };
            if let Some(gap) =
                gap(if is_inverse { stored.matrix.inverse() } else { stored.matrix }, world, size)
            {
                report(
                    code,
                    stored.span,
                    format!("stores a {} that {gap}; the chain is used", stored.label),
                );
            }
        }
    }
}

/// How far a stored transform is from the composed one, if that is more than rounding.
fn gap(stored: Affine3A, composed: Affine3A, size: f32) -> Option<String> {
    if !stored.is_finite() {
        return Some("is no valid transform".to_owned());
    }
    let distance = stored.translation.distance(composed.translation);
    let angle = angle_between(
        Transform::from_affine(stored).rotation,
        Transform::from_affine(composed).rotation,
    );
    let is_off = distance
        > MOST_SHARE_OF_SIZE * size.max(1e-2 * composed.translation.length()) + 1e-6
        || angle > MOST_ANGLE;
    is_off.then(|| {
        format!(
            "is {} units and {:.1}° from the composed chain",
            rounded(distance),
            angle.to_degrees()
        )
    })
}
