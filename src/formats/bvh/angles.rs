//! The order of a joint's angles.

use super::hierarchy::{CHANNELS_LABEL, Component};
use crate::rig::{Bone, Channel, EulerFrame, EulerOrder};

pub(in crate::formats) fn frame_of(joint: &Bone) -> EulerFrame {
    EulerFrame::plain(order_of(joint).unwrap_or(EulerOrder::XYZ))
}

/// `None` for a joint that lists no rotation.
pub(super) fn order_of(joint: &Bone) -> Option<EulerOrder> {
    let listed = joint.properties.iter().find(|property| property.label == CHANNELS_LABEL)?;
    let listed = listed.value.to_string();
    let components = listed.split(' ').filter_map(Component::named);
    let turns: Vec<Component> =
        components.filter(|each| each.channel == Channel::Rotation).collect();

    // The turn that is listed last acts first.
    let acting_axes = turns.iter().rev().map(|turn| usize::from(turn.axis));
    (!turns.is_empty()).then(|| EulerOrder::of_turns(acting_axes))
}
