//! Which nodes are bones, and how each inherits scale.
//!
//! FBX has three *inherit types*. RSrs is the product of matrices that other formats use. In Rrs
//! a node ignores its parent's own scale, which our bones can do too. In RrSs it takes that scale
//! along its own axes; that is the same as ignoring it, and multiplying its own scale by it. Such a
//! parent is the node's *scale source*, and may have a source in turn. A scale that is the same on
//! all axes turns with the node anyway, so under such a parent RrSs is just RSrs.

use glam::{DAffine3, DMat3, DVec3};
use ufbx::{AnimValue, ElementType, InheritMode, Node, Scene};

use super::curves::{channel_of, curves_of, is_flat, moved_node};
use super::maths::{matrix, rotation, vector};
use super::movers::moving_nodes;
use crate::rig::Channel;

/// In the order of ufbx's nodes, which has parents first and a root of ufbx's own at the start.
pub(super) struct Tree {
    pub nodes: Vec<TreeNode>,
}

#[derive(Clone, Default)]
pub(super) struct TreeNode {
    /// Which `Model` record of the file it is.
    pub file_index: usize,
    pub is_bone: bool,
    pub ignores_parent_scale: bool,
    pub scale_source: Option<usize>,
    /// Its rest scale, times that of its chain of sources.
    pub full_scale: DVec3,
    /// The nearest bone at or above it.
    pub anchor: Option<usize>,
    /// To the world, if there is no such bone.
    pub anchor_from_node: DAffine3,
    /// It is in a level-of-detail group, and not in the first level.
    pub is_lesser_detail: bool,
}

pub(super) fn index_of(node: &Node) -> usize {
    node.element.typed_id as usize
}

/// `None` for a node at the top of the file.
pub(super) fn parent_of(node: &Node) -> Option<&Node> {
    node.parent.as_deref().filter(|parent| !parent.is_root)
}

impl Tree {
    pub fn new(scene: &Scene) -> Self {
        let mut tree = Self { nodes: vec![TreeNode::default(); scene.nodes.len()] };
        for (file_index, node) in in_file_order(scene).into_iter().enumerate() {
            tree.nodes[index_of(node)].file_index = file_index;
        }
        tree.find_scale_sources(scene);
        tree.choose_bones(scene);
        tree.find_anchors(scene);
        tree
    }

    pub fn of(&self, node: &Node) -> &TreeNode {
        &self.nodes[index_of(node)]
    }

    /// The chain of a node's scale sources, the nearest first.
    pub fn scale_sources(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.nodes[node].scale_source, |&node| self.nodes[node].scale_source)
    }

    fn find_scale_sources(&mut self, scene: &Scene) {
        let mut is_uneven = uneven_scales(scene);
        for (index, node) in (&scene.nodes).into_iter().enumerate() {
            let parent = parent_of(node).map(index_of);
            let (ignores_parent_scale, scale_source) = match (node.inherit_mode, parent) {
                (InheritMode::IgnoreParentScale, Some(parent)) => {
                    (true, self.nodes[parent].scale_source)
                }
                (InheritMode::ComponentwiseScale, Some(parent)) if is_uneven[parent] => {
                    (true, Some(parent))
                }
                _ => (false, None),
            };

            let mut full_scale = vector(node.local_transform.scale);
            if let Some(source) = scale_source {
                is_uneven[index] = true;
                full_scale *= self.nodes[source].full_scale;
            }
            self.nodes[index] =
                TreeNode { ignores_parent_scale, scale_source, full_scale, ..self.nodes[index] };
        }
    }

    /// Joints, nodes that a skin or a take uses, all above those, and the empty nodes below them.
    fn choose_bones(&mut self, scene: &Scene) {
        let joints = (&scene.nodes).into_iter().filter(|node| node.bone.is_some());
        let skinning =
            scene.skin_clusters.iter().filter_map(|cluster| cluster.bone_node.as_deref());
        for node in joints.chain(skinning).chain(moving_nodes(scene)) {
            self.make_bone(node);
        }

        // A prop, a face with only blend shapes or a rig of empty nodes still has something to show.
        if !self.nodes.iter().any(|node| node.is_bone) {
            for node in scene.nodes.iter().filter(|node| node.mesh.is_some() || is_empty(node)) {
                self.make_bone(node);
            }
        }

        for node in &scene.nodes {
            let is_socket = is_empty(node);
            // No fixed matrix ties such a mesh to a parent whose scale changes.
            let scales_apart = node.mesh.is_some() && self.of(node).ignores_parent_scale;
            if (is_socket || scales_apart) && parent_of(node).is_some_and(|up| self.of(up).is_bone)
            {
                self.make_bone(node);
            }
        }
    }

    fn make_bone(&mut self, node: &Node) {
        let mut next = Some(node).filter(|node| !node.is_root);
        while let Some(node) = next.filter(|node| !self.of(node).is_bone) {
            self.nodes[index_of(node)].is_bone = true;
            next = parent_of(node);
        }
    }

    fn find_anchors(&mut self, scene: &Scene) {
        for (index, node) in (&scene.nodes).into_iter().enumerate() {
            let above = parent_of(node).map(|parent| self.of(parent).clone()).unwrap_or_default();
            let own = &mut self.nodes[index];
            (own.anchor, own.anchor_from_node) = match above.anchor {
                _ if own.is_bone => (Some(index), DAffine3::IDENTITY),
                Some(bone) => {
                    (Some(bone), above.anchor_from_node * parent_from_node(node, own, &above))
                }
                None => (None, matrix(&node.node_to_world)),
            };

            let group =
                parent_of(node).filter(|parent| parent.attrib_type == ElementType::LodGroup);
            let first_level = group.and_then(|group| group.children.first());
            own.is_lesser_detail =
                above.is_lesser_detail || first_level.is_some_and(|first| index_of(first) != index);
        }
    }
}

/// ufbx's `node_to_parent` leaves the inherit type out.
fn parent_from_node(node: &Node, own: &TreeNode, parent: &TreeNode) -> DAffine3 {
    let plain = matrix(&node.node_to_parent);
    let undoing_scale = parent.full_scale.recip();
    if !own.ignores_parent_scale || !undoing_scale.is_finite() {
        return plain;
    }
    let turn = DMat3::from_quat(rotation(node.local_transform.rotation));
    let matrix3 = DMat3::from_diagonal(undoing_scale) * turn * DMat3::from_diagonal(own.full_scale);
    DAffine3 { matrix3, ..plain }
}

fn is_empty(node: &Node) -> bool {
    matches!(node.attrib_type, ElementType::Empty | ElementType::Unknown)
}

/// The nodes that have a record.
pub(super) fn in_file_order(scene: &Scene) -> Vec<&Node> {
    let mut nodes: Vec<&Node> = (&scene.nodes).into_iter().filter(|node| !node.is_root).collect();
    nodes.sort_by_key(|node| node.element.element_id);
    nodes
}

/// For each node with an RrSs child, whether its own scale ever differs from axis to axis.
fn uneven_scales(scene: &Scene) -> Vec<bool> {
    let mut matters = vec![false; scene.nodes.len()];
    for node in scene.nodes.iter().filter(|node| node.inherit_mode != InheritMode::Normal) {
        if let Some(parent) = parent_of(node) {
            matters[index_of(parent)] |= node.inherit_mode == InheritMode::ComponentwiseScale;
        }
    }

    let mut is_uneven =
        Vec::from_iter(scene.nodes.iter().map(|node| !is_even(node.local_transform.scale)));
    for property in scene.anim_layers.iter().flat_map(|layer| &layer.anim_props) {
        if let Some(node) = moved_node(property).filter(|&node| matters[node] && !is_uneven[node])
            && channel_of(property) == Some(Channel::Scale)
        {
            is_uneven[node] = !is_even_at_every_key(&property.anim_value);
        }
    }
    is_uneven
}

fn is_even_at_every_key(scale: &AnimValue) -> bool {
    let keys = curves_of(scale).filter(|curve| !is_flat(curve)).flat_map(|curve| &curve.keyframes);
    keys.map(|key| key.time).chain([0.0]).all(|time_secs| is_even(scale.evaluate_vec3(time_secs)))
}

/// Exporters leave rounding of about this size in a scale that is meant to be even.
fn is_even(scale: ufbx::Vec3) -> bool {
    vector(scale).abs_diff_eq(DVec3::splat(scale.x), 2e-5 * scale.x.abs())
}
