//! The node tree, and which of its nodes are bones.

use glam::{Affine3A, Quat, Vec3};

use super::members::{List, affine, finite_numbers, items_of, name_or, optional, or_ignore};
use crate::formats::io::{Json, Object};
use crate::formats::{Reading, Subject};
use crate::rig::draft::{BoneDraft, Rest};
use crate::rig::{Code, Fallible, Finding, Property, Transform, limits};

pub(super) struct Nodes<'a> {
    pub list: List<'a>,
    pub nodes: Vec<Node<'a>>,
}

/// How a node is tied to the rest of the file.
#[derive(Clone, Default)]
pub(super) struct Node<'a> {
    pub parent: Option<usize>,
    /// Its entry among the parent's children.
    named_at: Option<Json<'a>>,
    pub children: Vec<usize>,
    pub mesh: Option<Json<'a>>,
    pub skin: Option<usize>,
    pub is_bone: bool,
    /// A bone that is listed and posed, but not drawn.
    is_fixed_part: bool,
}

impl<'a> Nodes<'a> {
    pub fn new(reading: &Reading, root: &Object<'a>) -> Fallible<Self> {
        let list = List::new(reading, root, "nodes")?;
        reading.claim(list.items.len() * size_of::<Node>())?;
        let mut tree = Self { nodes: vec![Node::default(); list.items.len()], list };
        for index in 0..tree.nodes.len() {
            let Some(object) = or_ignore(reading, tree.list.items[index].object())? else {
                continue;
            };
            object.about(Subject::Bone(index as u32));
            tree.nodes[index].mesh = object.get("mesh");
            tree.nodes[index].skin = optional(reading, &object, "skin", Json::usize)?;
            for reference in items_of(reading, &object, "children")? {
                let adopted = tree.adopt(index, reference);
                or_ignore(reading, adopted)?;
            }
        }
        Ok(tree)
    }

    fn adopt(&mut self, parent: usize, reference: Json<'a>) -> Fallible<()> {
        let child = self.list.index(&reference)?;
        match self.nodes[child].parent {
            None => {
                self.nodes[child].parent = Some(parent);
                self.nodes[child].named_at = Some(reference);
                self.nodes[parent].children.push(child);
                Ok(())
            }
            Some(first) if first == parent => Ok(()),
            Some(first) => {
                let message = format!(
                    "node {child} is a child of both node {first} and node {parent}; \
                     a node may have one parent"
                );
                Err(reference.fault(Code::Malformed, message))
            }
        }
    }

    /// `None` for an entry that is no object, which counts as a node with nothing in it.
    pub fn object(&self, node: usize) -> Option<Object<'a>> {
        self.list.items[node].object().ok()
    }

    /// The root above each node; `None` for one that is on or below a cycle.
    pub fn roots_of_nodes(&self) -> Vec<Option<usize>> {
        let mut root_of = vec![None; self.nodes.len()];
        for root in (0..self.nodes.len()).filter(|&node| self.nodes[node].parent.is_none()) {
            let mut waiting = vec![root];
            while let Some(node) = waiting.pop() {
                root_of[node] = Some(root);
                waiting.extend(&self.nodes[node].children);
            }
        }
        root_of
    }

    /// Makes bones of the node and its ancestors.
    pub fn make_bone(&mut self, node: usize) {
        let mut next = Some(node);
        while let Some(node) = next.filter(|&node| !self.nodes[node].is_bone) {
            self.nodes[node].is_bone = true;
            next = self.nodes[node].parent;
        }
    }

    /// Makes bones of all nodes below these, unless that would pass the limit of bones.
    ///
    /// A vehicle or a machine has hundreds of parts of which a few move. Drawn as bones, the others
    /// would bury it, so in such a file they are only listed.
    pub fn make_bones_below(&mut self, tops: impl Iterator<Item = usize>) {
        const MOST_PARTS_OF_A_FIGURE: usize = 32;
        let mut is_below = vec![false; self.nodes.len()];
        let mut waiting: Vec<usize> = tops.collect();
        while let Some(node) = waiting.pop() {
            if !std::mem::replace(&mut is_below[node], true) {
                waiting.extend(&self.nodes[node].children);
            }
        }

        let is_wanted = |(node, is_below): &(&Node, &bool)| node.is_bone || **is_below;
        if self.nodes.iter().zip(&is_below).filter(is_wanted).count() > limits::BONES.most {
            return;
        }

        let bone_count = self.nodes.iter().filter(|node| node.is_bone).count();
        let mut added: Vec<&mut Node> = Vec::new();
        for (node, is_below) in self.nodes.iter_mut().zip(is_below) {
            if is_below && !node.is_bone {
                added.push(node);
            }
        }
        let part_count = added.iter().filter(|node| node.mesh.is_some()).count();
        let is_machine = part_count > MOST_PARTS_OF_A_FIGURE.max(2 * bone_count);
        for node in added {
            node.is_bone = true;
            node.is_fixed_part = is_machine;
        }
    }

    /// In the order of their nodes.
    pub fn bones(&self, reading: &Reading) -> Fallible<Vec<BoneDraft>> {
        let indices = || (0..self.nodes.len()).filter(|&node| self.nodes[node].is_bone);
        limits::BONES.check(indices().count())?;
        indices().map(|index| self.bone(reading, index)).collect()
    }

    fn bone(&self, reading: &Reading, index: usize) -> Fallible<BoneDraft> {
        let (node, span) = (&self.nodes[index], self.list.items[index].span());
        let rest = Rest::Parts(Transform::IDENTITY);
        let mut bone = BoneDraft::new(format!("node_{index}"), index, node.parent, rest, span);
        if let Some(object) = self.object(index) {
            object.about(Subject::Bone(index as u32));
            bone.name = name_or(reading, &object, "node", index)?;
            bone.rest = read_rest(reading, &object)?;
        }
        bone.is_group = node.is_fixed_part;
        bone.parent_span = node.named_at.map(|reference| reference.span());

        bone.properties.push(Property::integer("node", index as i64));
        if let Some(Ok(mesh)) = node.mesh.map(|mesh| mesh.integer()) {
            bone.properties.push(Property::integer("mesh", mesh));
        }
        if let Some(skin) = node.skin {
            bone.properties.push(Property::integer("skin", skin as i64));
        }
        Ok(bone)
    }

    /// The local transform of a node that is no bone.
    pub fn parent_from_node(&self, reading: &Reading, node: usize) -> Fallible<Affine3A> {
        let Some(object) = self.object(node) else { return Ok(Affine3A::IDENTITY) };
        Ok(match read_rest(reading, &object)? {
            Rest::Matrix(matrix) => matrix,
            Rest::Parts(parts) => parts.to_affine(),
        })
    }
}

fn read_rest(reading: &Reading, node: &Object) -> Fallible<Rest> {
    let parts = Transform {
        translation: finite_numbers(reading, node, "translation")?
            .map_or(Vec3::ZERO, Vec3::from_array),
        rotation: finite_numbers(reading, node, "rotation")?
            .map_or(Quat::IDENTITY, Quat::from_array),
        scale: finite_numbers(reading, node, "scale")?.map_or(Vec3::ONE, Vec3::from_array),
    };
    let Some(columns) = finite_numbers(reading, node, "matrix")? else {
        return Ok(Rest::Parts(parts));
    };

    let matrix = affine(reading, &columns, "a node's matrix", node.json.span());
    if parts != Transform::IDENTITY && !parts.to_affine().abs_diff_eq(matrix, 1e-3) {
        let message = "a node has a matrix, so its translation, rotation and scale are ignored";
        reading.report(Finding::new(Code::ValueIgnored, message).at(node.json.span()));
    }
    Ok(Rest::Matrix(matrix))
}
