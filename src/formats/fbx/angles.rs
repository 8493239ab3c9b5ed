//! What a node's `Lcl Rotation` means, from the properties that its bone has been given.

use glam::{EulerRot, Quat};

use super::bones::{INACTIVE_LABEL, ORDER_LABEL, POST_ROTATION_LABEL, PRE_ROTATION_LABEL};
use crate::rig::{Bone, EulerFrame, EulerOrder, Value};

pub(in crate::formats) fn frame_of(bone: &Bone) -> EulerFrame {
    let value = |label| Some(&bone.properties.iter().find(|each| each.label == label)?.value);
    if value(INACTIVE_LABEL).is_some() {
        return EulerFrame::plain(EulerOrder::XYZ);
    }

    // The order's name lists the axis that acts first, first. A spheric one names none.
    let letters = value(ORDER_LABEL).map_or(String::new(), Value::to_string);
    let acting_axes = letters.chars().filter_map(|letter| "XYZ".find(letter));
    let fixed_turn = |label| match value(label) {
        Some(Value::Numbers(degrees)) => {
            let [x, y, z] = [0, 1, 2].map(|axis| degrees[axis].to_radians());
            Quat::from_euler(EulerRot::XYZEx, x, y, z)
        }
        _ => Quat::IDENTITY,
    };
    EulerFrame {
        order: EulerOrder::of_turns(acting_axes),
        outer: fixed_turn(PRE_ROTATION_LABEL),
        inner: fixed_turn(POST_ROTATION_LABEL).conjugate(),
    }
}
