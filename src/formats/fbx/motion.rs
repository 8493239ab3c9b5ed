//! Evaluates one node's local transform at many times.

use glam::{DQuat, DVec3, Quat, Vec3};
use ufbx::{AnimStack, Node, PropFlags, RotationOrder, Scene};

use super::curves::{CurveReader, channel_of, moved_node, property_name};
use super::maths::{euler_rotation, transform, vector, vector_property};
use crate::rig::{Channel, Transform};

/// One value of each channel for each time.
pub(super) struct Samples {
    pub translations: Vec<Vec3>,
    pub rotations: Vec<Quat>,
    pub scales: Vec<Vec3>,
}

/// What to evaluate. It has indices, since ufbx's references cannot go to another thread.
pub(super) struct Job {
    pub stack: usize,
    pub node: usize,
    /// The nodes whose scales multiply its own.
    pub scale_sources: Vec<usize>,
    /// In rising order.
    pub times_secs: Vec<f64>,
}

impl Job {
    pub fn run(&self, scene: &Scene) -> Samples {
        let stack = &scene.anim_stacks[self.stack];
        let count = self.times_secs.len();
        let mut samples = Samples {
            translations: Vec::with_capacity(count),
            rotations: Vec::with_capacity(count),
            scales: Vec::with_capacity(count),
        };

        let mut motion = Motion::new(stack, &scene.nodes[self.node]);
        for &time_secs in &self.times_secs {
            let Transform { translation, rotation, scale } = motion.at(time_secs);
            // Other programs blend an export's keys as they are, so neighbours get the same sign.
            let is_opposed = samples.rotations.last().is_some_and(|last| last.dot(rotation) < 0.0);
            samples.translations.push(translation);
            samples.rotations.push(if is_opposed { -rotation } else { rotation });
            samples.scales.push(scale);
        }

        for &source in &self.scale_sources {
            let mut motion = Motion::new(stack, &scene.nodes[source]);
            for (scale, &time_secs) in samples.scales.iter_mut().zip(&self.times_secs) {
                *scale *= motion.at(time_secs).scale;
            }
        }
        samples
    }
}

/// One node in one take.
struct Motion<'a> {
    stack: &'a AnimStack,
    node: &'a Node,
    plain: Option<PlainMotion<'a>>,
}

impl<'a> Motion<'a> {
    fn new(stack: &'a AnimStack, node: &'a Node) -> Self {
        Self { stack, node, plain: PlainMotion::new(stack, node) }
    }

    /// Times must not fall from call to call.
    #[inline]
    fn at(&mut self, time_secs: f64) -> Transform {
        match &mut self.plain {
            Some(plain) => plain.at(time_secs),
            None => transform(&ufbx::evaluate_transform(&self.stack.anim, self.node, time_secs)),
        }
    }
}

/// The usual case: only the first layer moves the node, and only by its three channels.
///
/// For each time, ufbx would look up ten properties by name and search nine curves. Here that is
/// done once for the take.
struct PlainMotion<'a> {
    translation: [CurveReader<'a>; 3],
    degrees: [CurveReader<'a>; 3],
    scale: [CurveReader<'a>; 3],
    order: RotationOrder,
    pre_rotation: DQuat,
    inverse_post_rotation: DQuat,
    scaling_pivot: DVec3,
    /// The offsets and pivots that are added after scaling and before turning, and those after it.
    inner_offset: DVec3,
    outer_offset: DVec3,
}

impl<'a> PlainMotion<'a> {
    fn new(stack: &'a AnimStack, node: &'a Node) -> Option<Self> {
        let (first_layer, other_layers) = stack.layers.split_first()?;
        let moving = |layer: &'a ufbx::AnimLayer| {
            let properties = ufbx::find_anim_props(layer, &node.element).iter();
            properties.filter(|property| moved_node(property).is_some())
        };
        let is_driven = |stored: &ufbx::Prop| stored.flags.has_any(PropFlags::CONNECTED);
        if other_layers.iter().any(|layer| moving(layer).next().is_some())
            || moving(first_layer).any(|property| channel_of(property).is_none())
            || node.element.props.props.iter().any(is_driven)
        {
            return None;
        }

        let readers = |channel: Channel, rest: DVec3| {
            let property =
                moving(first_layer).find(|property| channel_of(property) == Some(channel));
            let value = property.map(|property| &*property.anim_value);
            let without_keys = value.map_or(rest, |value| vector(value.default_value));
            [0, 1, 2].map(|axis| {
                let curve = value.and_then(|value| value.curves[axis].as_deref());
                CurveReader::new(curve, without_keys[axis])
            })
        };
        let stored = |name| vector_property(node, name);
        let fixed_rotation = |name| {
            let degrees = if node.use_rotation_space { stored(name) } else { DVec3::ZERO };
            euler_rotation(degrees, RotationOrder::Xyz)
        };
        Some(Self {
            translation: readers(Channel::Position, stored(property_name(Channel::Position))),
            degrees: readers(Channel::Rotation, vector(node.euler_rotation)),
            scale: readers(Channel::Scale, vector(node.local_transform.scale)),
            order: if node.use_rotation_space { node.rotation_order } else { RotationOrder::Xyz },
            pre_rotation: fixed_rotation("PreRotation"),
            inverse_post_rotation: fixed_rotation("PostRotation").conjugate(),
            scaling_pivot: stored("ScalingPivot"),
            inner_offset: stored("ScalingPivot") + stored("ScalingOffset")
                - stored("RotationPivot"),
            outer_offset: stored("RotationPivot") + stored("RotationOffset"),
        })
    }

    #[inline]
    fn at(&mut self, time_secs: f64) -> Transform {
        let read = |[x, y, z]: &mut [CurveReader; 3]| {
            DVec3::new(x.at(time_secs), y.at(time_secs), z.at(time_secs))
        };
        let scale = read(&mut self.scale);
        let keyed_rotation = euler_rotation(read(&mut self.degrees), self.order);
        let rotation = self.pre_rotation * keyed_rotation * self.inverse_post_rotation;
        let pivoting = rotation * (self.inner_offset - scale * self.scaling_pivot);
        Transform {
            translation: (read(&mut self.translation) + self.outer_offset + pivoting).as_vec3(),
            rotation: rotation.as_quat(),
            scale: scale.as_vec3(),
        }
    }
}
