//! The node tree, and which of its nodes are bones.

use glam::{Affine3A, Mat4, Quat, Vec3};

use super::List;
use crate::formats::io::{Json, Object};
use crate::formats::{Reading, Subject};
use crate::rig::draft::{BoneDraft, Rest};
use crate::rig::{Code, Fallible, Property, Transform, limits};

pub(super) struct Nodes<'a> {
    pub list: List<'a>,
    pub parents: Vec<Option<usize>>,
    pub is_bone: Vec<bool>,
}

impl<'a> Nodes<'a> {
    pub fn new(reading: &Reading, root: &Object<'a>) -> Fallible<Self> {
        let list = List::new(reading, root, "nodes")?;
        let mut parents = vec![None; list.items.len()];
        for (index, node) in list.items.iter().enumerate() {
            let node = node.object()?;
            node.about(Subject::Bone(index as u32));
            for reference in node.items("children")? {
                let child = list.index(&reference)?;
                if let Some(other) = parents[child].replace(index).filter(|&other| other != index) {
                    let message = format!(
                        "node {child} is a child of both node {other} and node {index}; a node may have one parent"
                    );
                    return Err(reference.fault(Code::Malformed, message));
                }
            }
        }
        Ok(Self { is_bone: vec![false; parents.len()], list, parents })
    }

    /// Makes bones of the node and its ancestors.
    pub fn make_bone(&mut self, node: usize) {
        let mut next = Some(node);
        while let Some(node) = next.filter(|&node| !self.is_bone[node]) {
            self.is_bone[node] = true;
            next = self.parents[node];
        }
    }

    pub fn bones(&self) -> Fallible<Vec<BoneDraft>> {
        let indices = || (0..self.parents.len()).filter(|&node| self.is_bone[node]);
        limits::BONES.check(indices().count())?;
        let bone = |index: usize| {
            let node = self.list.items[index].object()?;
            node.about(Subject::Bone(index as u32));
            let name = Some(node.name()?)
                .filter(|name| !name.is_empty())
                .unwrap_or_else(|| format!("node_{index}"));
            let mut properties = vec![Property::integer("node", index as i64)];
            for key in ["mesh", "skin"] {
                properties.extend(
                    node.get(key)
                        .and_then(|value| value.integer().ok())
                        .map(|value| Property::integer(key, value)),
                );
            }
            Ok(BoneDraft {
                properties,
                ..BoneDraft::new(name, index, self.parents[index], rest(&node)?, node.json.span())
            })
        };
        indices().map(bone).collect()
    }
}

pub(super) fn rest(node: &Object) -> Fallible<Rest> {
    if let Some(columns) = node.maybe("matrix", Json::numbers)? {
        return Ok(Rest::Matrix(Affine3A::from_mat4(Mat4::from_cols_array(&columns))));
    }
    Ok(Rest::Parts(Transform {
        translation: node.maybe("translation", Json::numbers)?.map_or(Vec3::ZERO, Vec3::from_array),
        rotation: node.maybe("rotation", Json::numbers)?.map_or(Quat::IDENTITY, Quat::from_array),
        scale: node.maybe("scale", Json::numbers)?.map_or(Vec3::ONE, Vec3::from_array),
    }))
}
