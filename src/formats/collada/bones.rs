//! Which nodes are bones.

use super::instances::shows_mesh;
use super::links::label;
use super::steps::{StepKind, product};
use super::tree::{Node, Tree};
use crate::formats::Subject;
use crate::rig::draft::BoneDraft;
use crate::rig::{Fallible, Property, limits};

/// The property for a turn: its axis, then degrees.
pub(super) const ROTATE_LABEL: &str = "rotate";

/// For each node, whether it is a bone. Those are the joints, the nodes that a skin uses or a
/// channel moves, all above them, and the empty nodes below joints, which are sockets.
pub(super) fn choose(tree: &Tree, skinning: &[usize], moved: &[usize]) -> Vec<bool> {
    let mut is_bone = joints(tree, skinning);

    // Without joints, nothing else says where the skeleton ends.
    let has_joints = is_bone.contains(&true);
    if !has_joints {
        for &node in moved {
            is_bone[node] = true;
        }
    }
    for (index, node) in tree.nodes.iter().enumerate() {
        let is_below_bone = node.parent.is_some_and(|parent| is_bone[parent]);
        is_bone[index] |= is_below_bone && (!has_joints || is_empty(node));
    }

    for &node in moved {
        is_bone[node] = true;
    }
    for (index, node) in tree.nodes.iter().enumerate().rev() {
        if let Some(parent) = node.parent {
            is_bone[parent] |= is_bone[index];
        }
    }
    is_bone
}

/// For each node, whether it says that it is a joint or a skin uses it as one.
fn joints(tree: &Tree, skinning: &[usize]) -> Vec<bool> {
    let mut joints = Vec::from_iter(tree.nodes.iter().map(is_joint));
    for &node in skinning {
        joints[node] = true;
    }
    joints
}

fn is_joint(node: &Node) -> bool {
    node.element.attribute("type").is_some_and(|kind| kind.eq_ignore_ascii_case("JOINT"))
}

fn is_empty(node: &Node) -> bool {
    !node.element.children().any(|child| child.name().starts_with("instance_"))
}

/// For each node, whether it stands apart from the joints and carries nothing that is drawn.
/// Exporters key cameras and lights along with the rig, and a view that held them all would show
/// the rig as a speck.
fn scenery(tree: &Tree, skinning: &[usize]) -> Vec<bool> {
    let mut is_rigged = joints(tree, skinning);
    let has_joints = is_rigged.contains(&true);
    let mut is_scenery = Vec::with_capacity(tree.nodes.len());
    for (index, node) in tree.nodes.iter().enumerate() {
        is_rigged[index] |= node.parent.is_some_and(|parent| is_rigged[parent]);
        let is_bare = tree.subtree(index).len() == 1 && !node.element.children().any(shows_mesh);
        is_scenery.push(has_joints && is_bare && !is_rigged[index]);
    }
    is_scenery
}

/// In the order of their nodes.
pub(super) fn drafts(
    tree: &Tree,
    is_bone: &[bool],
    skinning: &[usize],
) -> Fallible<Vec<BoneDraft>> {
    limits::BONES.check(is_bone.iter().filter(|&&is_bone| is_bone).count())?;
    let is_scenery = scenery(tree, skinning);
    let mut bones = Vec::new();
    for (index, node) in tree.nodes.iter().enumerate().filter(|&(index, _)| is_bone[index]) {
        node.element.about(Subject::Bone(index as u32));
        let name = label(node.element)?.unwrap_or_else(|| format!("node_{index}"));
        let bone =
            BoneDraft::new(name, index, node.parent, product(&node.steps), node.element.span());
        bones.push(BoneDraft { is_group: is_scenery[index], properties: properties(node), ..bone });
    }
    Ok(bones)
}

/// Its labels, and the steps of its rest transform, which the inspector shows only as a whole.
fn properties(node: &Node) -> Vec<Property> {
    let mut properties =
        vec![Property::text("type", if is_joint(node) { "JOINT" } else { "NODE" })];
    for label in ["id", "sid"] {
        let value = node.element.attribute(label);
        properties.extend(value.map(|value| Property::text(label, format!("{value:.200}"))));
    }
    for step in &node.steps {
        let label = match step.kind {
            StepKind::Matrix => continue,
            StepKind::Translate => "translate",
            StepKind::Rotate => ROTATE_LABEL,
            StepKind::Scale => "scale",
            StepKind::LookAt => "lookat",
            StepKind::Skew => "skew",
        };
        properties.push(Property::numbers(label, &step.numbers[..step.kind.number_count()]));
    }
    properties
}
