//! The parts that a file states, in the words of VRM's humanoid map.

use std::collections::HashMap;

use crate::motion::part::{Part, Parts, Segment, Side};
use crate::rig::Skeleton;

const LIMB_ROLES: [(&str, Segment); 8] = [
    ("Shoulder", Segment::Collar),
    ("UpperArm", Segment::UpperArm),
    ("LowerArm", Segment::Forearm),
    ("Hand", Segment::Hand),
    ("UpperLeg", Segment::Thigh),
    ("LowerLeg", Segment::Shin),
    ("Foot", Segment::Foot),
    ("Toes", Segment::Toe),
];
const FINGER_ROLES: [&str; 5] = ["Thumb", "Index", "Middle", "Ring", "Little"];
const THUMB_JOINTS: [&str; 3] = ["Metacarpal", "Proximal", "Distal"];
const FINGER_JOINTS: [&str; 3] = ["Proximal", "Intermediate", "Distal"];

/// Every VRM has these.
const REQUIRED_ROLES: &str = "hips spine head \
    leftUpperLeg leftLowerLeg leftFoot leftUpperArm leftLowerArm leftHand \
    rightUpperLeg rightLowerLeg rightFoot rightUpperArm rightLowerArm rightHand";

/// The first role that VRM requires and the skeleton lacks.
pub(in crate::motion) fn missing_role(skeleton: &Skeleton) -> Option<&'static str> {
    let mut required = REQUIRED_ROLES.split_whitespace();
    required.find(|&required| !skeleton.roles().any(|(role, _)| role == required))
}

pub(super) fn parts(skeleton: &Skeleton) -> Parts {
    let bone_of: HashMap<&str, usize> = skeleton.roles().collect();
    let mut parts = Parts::new();
    if bone_of.is_empty() {
        return parts;
    }
    // A later role takes the place of an earlier one.
    let mut add = |role: &str, part| parts.extend(bone_of.get(role).map(|&bone| (part, bone)));
    add("hips", Part::Hips);
    add("head", Part::Head);
    for role in ["spine", "chest", "upperChest"] {
        add(role, Part::Chest);
    }
    for (prefix, side) in [("left", Side::Left), ("right", Side::Right)] {
        for (role, segment) in LIMB_ROLES {
            add(&format!("{prefix}{role}"), Part::Sided(side, segment));
        }
        for (finger, role) in FINGER_ROLES.into_iter().enumerate() {
            let joints = if finger == 0 { THUMB_JOINTS } else { FINGER_JOINTS };
            for (joint, ending) in joints.into_iter().enumerate() {
                add(
                    &format!("{prefix}{role}{ending}"),
                    Part::Sided(side, Segment::Finger { finger, joint }),
                );
            }
        }
    }
    parts
}
