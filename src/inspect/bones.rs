//! Checks on the rest pose.

use glam::Affine3A;

use super::rounding::rounded;
use crate::rig::{
    Bone, Code, Finding, Findings, Pose, Skeleton, Span, StoredMatrix, Transform, angle_between,
    shear_of,
};

/// Well above the rounding of a chain of single-precision transforms.
const MOST_ANGLE: f32 = 2e-3;
const MOST_SHARE_OF_SIZE: f32 = 1e-3;
const MOST_SHEAR: f32 = 2e-3;

/// Something wrong with a bone.
struct Fault {
    code: Code,
    span: Span,
    /// The end of a sentence whose subject is the bone.
    what: String,
}

/// `size` is the diagonal of the box around the rest pose.
pub(super) fn check(skeleton: &Skeleton, rest: &Pose, size: f32, findings: &mut Findings) {
    let worlds = rest.world_from_bone();
    let carries_joint = carry_joints(skeleton);
    for (index, bone) in skeleton.bones.iter().enumerate() {
        let world = worlds[index];
        let mut faults = Vec::new();
        // Modellers mirror fixed parts all the time, and no joint is the worse for it.
        if carries_joint[index] {
            faults.extend(scale_fault(bone));
        }
        faults.extend(shear_fault(bone));
        faults.extend(overflow_fault(bone, index, worlds));
        if let Some(stored) = &bone.stored_world
            && let Some(gap) = describe_gap(stored.matrix, world, size)
        {
            faults.push(stored_fault(Code::StoredWorld, stored, &gap));
        }
        if let Some(stored) = &bone.stored_inverse
            && let Some(gap) = describe_gap(stored.matrix.inverse(), world, size)
        {
            faults.push(stored_fault(Code::StoredInverse, stored, &gap));
        }

        for Fault { code, span, what } in faults {
            let message = format!("bone \"{}\" {what}", bone.name);
            findings.push(Finding::new(code, message).at(span).on_bone(index));
        }
    }
}

/// For each bone, whether it or any below it is more than a group.
fn carry_joints(skeleton: &Skeleton) -> Vec<bool> {
    let mut carries: Vec<bool> = skeleton.bones.iter().map(|bone| !bone.is_group).collect();
    for (index, bone) in skeleton.bones.iter().enumerate().rev() {
        if let Some(parent) = bone.parent {
            carries[parent] |= carries[index];
        }
    }
    carries
}

fn scale_fault(bone: &Bone) -> Option<Fault> {
    let scale = bone.rest.scale;
    if scale.abs().min_element() < 1e-12 {
        let what = format!("has the rest scale {scale}, which flattens it and all below it");
        return Some(Fault { code: Code::ScaleZero, span: bone.span, what });
    }
    if scale.min_element() < 0.0 {
        let effect = if scale.element_product() < 0.0 {
            "mirrors it and all below it"
        } else {
            "some programs take for a rotation"
        };
        let what = format!("has the rest scale {scale:.3}, which {effect}");
        return Some(Fault { code: Code::ScaleNegative, span: bone.span, what });
    }
    None
}

fn shear_fault(bone: &Bone) -> Option<Fault> {
    let shear = shear_of(bone.parent_from_bone);
    // A shear that undoes one in the parent is meant, and is kept in clips.
    (shear > MOST_SHEAR && !bone.ignores_parent_scale).then(|| {
        let degrees = rounded(shear.min(1.0).asin().to_degrees());
        let what =
            format!("has axes {degrees}° off square; the shear is lost while the bone is animated");
        Fault { code: Code::Shear, span: bone.span, what }
    })
}

/// Only the first bone of a chain to overflow is at fault, since those below it just follow.
fn overflow_fault(bone: &Bone, index: usize, worlds: &[Affine3A]) -> Option<Fault> {
    let is_parent_finite = bone.parent.is_none_or(|parent| worlds[parent].is_finite());
    (is_parent_finite && !worlds[index].is_finite()).then(|| {
        let what = "has a world matrix too large for single precision".to_owned();
        Fault { code: Code::NotFinite, span: bone.span, what }
    })
}

fn stored_fault(code: Code, stored: &StoredMatrix, gap: &str) -> Fault {
    let what = format!("stores a {} that {gap}; the chain is used", stored.label);
    Fault { code, span: stored.span, what }
}

/// How far a stored transform is from the composed one, if that is more than rounding.
fn describe_gap(stored: Affine3A, composed: Affine3A, size: f32) -> Option<String> {
    if !stored.is_finite() {
        return Some("is no valid transform".to_owned());
    }
    let distance = stored.translation.distance(composed.translation);
    let angle = angle_between(
        Transform::from_affine(stored).rotation,
        Transform::from_affine(composed).rotation,
    );

    // Rounding grows with the rig's size, and with its distance from the origin.
    let reach = size.max(1e-2 * composed.translation.length());
    let is_off = distance > MOST_SHARE_OF_SIZE * reach + 1e-6 || angle > MOST_ANGLE;
    is_off.then(|| {
        let (distance, degrees) = (rounded(distance), angle.to_degrees());
        format!("is {distance} units and {degrees:.1}° from the composed chain")
    })
}
