//! Questions about FBX's curves. Each holds one number of one property, in one layer of a take.

use ufbx::{AnimCurve, AnimProp, AnimValue, ElementType};

use crate::rig::Channel;

/// The properties besides the three channels that are part of a node's transform.
const ADJUSTMENTS: [&str; 7] = [
    "PostRotation",
    "PreRotation",
    "RotationOffset",
    "RotationOrder",
    "RotationPivot",
    "ScalingOffset",
    "ScalingPivot",
];

pub(super) fn property_name(channel: Channel) -> &'static str {
    match channel {
        Channel::Position => "Lcl Translation",
        Channel::Rotation => "Lcl Rotation",
        Channel::Scale => "Lcl Scaling",
    }
}

pub(super) fn channel_of(property: &AnimProp) -> Option<Channel> {
    Channel::ALL.into_iter().find(|&channel| property.prop_name == property_name(channel))
}

/// The index of the node, if the property is part of a node's transform.
pub(super) fn moved_node(property: &AnimProp) -> Option<usize> {
    let is_transform =
        || channel_of(property).is_some() || ADJUSTMENTS.contains(&&*property.prop_name);
    (property.element.type_ == ElementType::Node && is_transform())
        .then_some(property.element.typed_id as usize)
}

/// The index of the blend channel, if the property is its weight.
pub(super) fn weighted_channel(property: &AnimProp) -> Option<usize> {
    (property.element.type_ == ElementType::BlendChannel && property.prop_name == "DeformPercent")
        .then_some(property.element.typed_id as usize)
}

pub(super) fn curves_of(value: &AnimValue) -> impl Iterator<Item = &AnimCurve> {
    value.curves.iter().filter_map(|curve| curve.as_deref())
}

pub(super) fn is_flat(curve: &AnimCurve) -> bool {
    let keys = &*curve.keyframes;
    let is_like_first = |key: &ufbx::Keyframe| {
        key.value == keys[0].value && key.left.dy == 0.0 && key.right.dy == 0.0
    };
    keys.len() < 2 || keys.iter().all(is_like_first)
}

/// Evaluates a curve at rising times. Most takes are baked, so most times fall on a key, and that
/// needs neither a search nor any arithmetic.
pub(super) struct CurveReader<'a> {
    curve: Option<&'a AnimCurve>,
    /// From the last key that is not after the last time on.
    keys: &'a [ufbx::Keyframe],
    without_keys: f64,
}

impl<'a> CurveReader<'a> {
    pub fn new(curve: Option<&'a AnimCurve>, without_keys: f64) -> Self {
        Self { curve, keys: curve.map_or(&[], |curve| &curve.keyframes), without_keys }
    }

    #[inline]
    pub fn at(&mut self, time_secs: f64) -> f64 {
        while self.keys.get(1).is_some_and(|next| next.time <= time_secs) {
            self.keys = &self.keys[1..];
        }
        match (self.keys.first(), self.curve) {
            (Some(key), _) if key.time == time_secs => key.value,
            (_, Some(curve)) => ufbx::evaluate_curve(curve, time_secs, self.without_keys),
            (_, None) => self.without_keys,
        }
    }
}
