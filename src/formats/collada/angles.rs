//! Which of a node's `<rotate>` elements are its angles.

use glam::{Quat, Vec3};

use super::bones::ROTATE_LABEL;
use crate::rig::{Bone, EulerFrame, EulerOrder, Value};

/// Exporters write a joint's fixed orientation first and its three angles after it. So the angles
/// are taken to be the last turns that are each about another of the axes X, Y and Z.
pub(in crate::formats) fn frame_of(bone: &Bone) -> EulerFrame {
    let mut turns = Vec::new();
    for property in bone.properties.iter().filter(|property| property.label == ROTATE_LABEL) {
        if let Value::Numbers(numbers) = &property.value {
            turns.push((Vec3::from_slice(numbers), numbers[3]));
        }
    }

    let mut acting_axes = Vec::new();
    while let Some(&(direction, _)) = turns.last()
        && let Some(axis) = Vec3::AXES.iter().position(|&axis| axis == direction)
        && !acting_axes.contains(&axis)
    {
        acting_axes.push(axis);
        turns.pop();
    }

    let mut frame = EulerFrame::plain(EulerOrder::of_turns(acting_axes));
    for (direction, degrees) in turns {
        if let Some(axis) = direction.try_normalize() {
            frame.outer *= Quat::from_axis_angle(axis, degrees.to_radians());
        }
    }
    frame
}
