//! Makes bones of the chosen nodes.

use glam::DVec3;
use ufbx::{Node, RotationOrder, Scene};

use super::maths::{inverse, matrix, single_precision, transform, vector, vector_property};
use super::records::Outline;
use super::tree::{Tree, in_file_order, index_of, parent_of};
use crate::formats::Reading;
use crate::rig::draft::{BoneDraft, Rest};
use crate::rig::{Code, Fallible, Finding, Property, Span, Transform, limits};

pub(super) const ORDER_LABEL: &str = "Rotation order";
pub(super) const PRE_ROTATION_LABEL: &str = "Pre-rotation";
pub(super) const POST_ROTATION_LABEL: &str = "Post-rotation";
/// A node has this property only if the three above are not applied.
pub(super) const INACTIVE_LABEL: &str = "Rotation active";

/// The parts of a transform that most nodes lack: the inspector's label, and FBX's name.
const OPTIONAL_VECTORS: [(&str, &str); 6] = [
    (PRE_ROTATION_LABEL, "PreRotation"),
    (POST_ROTATION_LABEL, "PostRotation"),
    ("Rotation pivot", "RotationPivot"),
    ("Rotation offset", "RotationOffset"),
    ("Scaling pivot", "ScalingPivot"),
    ("Scaling offset", "ScalingOffset"),
];

/// In the order of their records.
pub(super) fn read(
    reading: &Reading,
    scene: &Scene,
    tree: &Tree,
    outline: &Outline,
) -> Fallible<Vec<BoneDraft>> {
    let nodes = in_file_order(scene);
    let bone_count = tree.nodes.iter().filter(|node| node.is_bone).count();
    limits::BONES.check(bone_count)?;
    if bone_count == 0 {
        let message = "nothing to show: the file has no joint, mesh or moving node";
        let place = outline.models.first().map(|model| model.span);
        return Err(Finding::new(Code::NothingToShow, message).at(place).into());
    }

    let mut bind_matrices = vec![None; scene.nodes.len()];
    for cluster in &scene.skin_clusters {
        if let Some(node) = &cluster.bone_node {
            bind_matrices[index_of(node)].get_or_insert(&cluster.bind_to_world);
        }
    }

    let mut bones = Vec::with_capacity(bone_count);
    for node in nodes.into_iter().filter(|node| tree.of(node).is_bone) {
        let own = tree.of(node);
        let model = outline.model(scene, own.file_index);
        let span = model.map_or(Span::default(), |model| model.span);
        let name = match model {
            Some(model) => model.name(reading, scene, &node.element),
            None => node.element.name.to_string(),
        };
        limits::NAME_BYTES.check(name.len()).map_err(|fault| fault.at(span))?;

        let parent = parent_of(node).map(|parent| tree.of(parent).file_index);
        let rest =
            Transform { scale: own.full_scale.as_vec3(), ..transform(&node.local_transform) };
        let inverse_bind = bind_matrices[index_of(node)].map(matrix).and_then(inverse);
        bones.push(BoneDraft {
            ignores_parent_scale: own.ignores_parent_scale,
            properties: properties(node),
            inverse_bind: inverse_bind.map(single_precision).map(Box::new),
            ..BoneDraft::new(name, own.file_index, parent, Rest::Parts(rest), span)
        });
    }
    Ok(bones)
}

/// The values from which the rest transform was put together.
fn properties(node: &Node) -> Vec<Property> {
    let numbers = |label, vector: DVec3| Property::numbers(label, &vector.as_vec3().to_array());
    let mut properties = vec![
        Property::text("Kind", kind(node)),
        numbers("Position", vector_property(node, "Lcl Translation")),
        numbers("Rotation", vector(node.euler_rotation)),
        numbers("Scale", vector(node.local_transform.scale)),
        Property::text(ORDER_LABEL, rotation_order(node.rotation_order)),
        Property::text("Inherit type", inherit_type(node)),
    ];
    for (label, name) in OPTIONAL_VECTORS {
        let value = vector_property(node, name);
        if value != DVec3::ZERO {
            properties.push(numbers(label, value));
        }
    }

    let has_rotation_space = !matches!(node.rotation_order, RotationOrder::Xyz)
        || vector_property(node, "PreRotation") != DVec3::ZERO
        || vector_property(node, "PostRotation") != DVec3::ZERO;
    if has_rotation_space && !node.use_rotation_space {
        let effect = "no: order, pre- and post-rotation are not applied";
        properties.push(Property::text(INACTIVE_LABEL, effect));
    }
    properties
}

fn kind(node: &Node) -> &'static str {
    match node.attrib_type {
        _ if node.bone.is_some() => "joint",
        ufbx::ElementType::Mesh => "mesh",
        ufbx::ElementType::Camera => "camera",
        ufbx::ElementType::Light => "light",
        ufbx::ElementType::Marker => "marker",
        ufbx::ElementType::Empty | ufbx::ElementType::Unknown => "null",
        _ => "other node",
    }
}

fn rotation_order(order: RotationOrder) -> &'static str {
    match order {
        RotationOrder::Xyz => "XYZ",
        RotationOrder::Xzy => "XZY",
        RotationOrder::Yzx => "YZX",
        RotationOrder::Yxz => "YXZ",
        RotationOrder::Zxy => "ZXY",
        RotationOrder::Zyx => "ZYX",
        RotationOrder::Spheric => "spheric",
    }
}

/// From the property, since ufbx resets the mode of the nodes at the top.
fn inherit_type(node: &Node) -> &'static str {
    match ufbx::find_prop(&node.element.props, "InheritType").map(|stored| stored.value_int) {
        Some(0) => "RrSs (parent's scale on own axes)",
        Some(2) => "Rrs (ignores parent's scale)",
        _ => "RSrs (plain)",
    }
}
