//! Bones and their hierarchy.

use std::collections::HashMap;
use std::fmt;
use std::sync::OnceLock;

use glam::{Affine3A, Vec3};

use super::{Span, Transform};

/// A value that only one format has, shown as it is by the inspector.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Property {
    pub label: &'static str,
    pub value: Value,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Text(String),
    Integer(i64),
    Numbers(Vec<f32>),
}

impl Property {
    pub fn text(label: &'static str, text: impl Into<String>) -> Self {
        Self { label, value: Value::Text(text.into()) }
    }

    pub fn integer(label: &'static str, integer: impl Into<i64>) -> Self {
        Self { label, value: Value::Integer(integer.into()) }
    }

    pub fn numbers(label: &'static str, numbers: &[f32]) -> Self {
        Self { label, value: Value::Numbers(numbers.to_vec()) }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text),
            Self::Integer(integer) => integer.fmt(f),
            Self::Numbers(numbers) => {
                let texts: Vec<String> =
                    numbers.iter().map(|number| format!("{number:?}")).collect();
                f.write_str(&texts.join(", "))
            }
        }
    }
}

/// A matrix that the file stores although it follows from the bones, so the two can disagree.
#[derive(Clone, Debug)]
pub(crate) struct StoredMatrix {
    /// The format's own name for it.
    pub label: &'static str,
    pub matrix: Affine3A,
    pub span: Span,
}

/// One joint of a [`Skeleton`].
#[derive(Clone, Debug)]
pub struct Bone {
    pub(crate) name: String,
    pub(crate) parent: Option<usize>,
    /// The number by which the file's clips and meshes know it.
    pub(crate) file_index: usize,
    pub(crate) parent_from_bone: Affine3A,
    /// What unkeyed channels hold while the bone is animated.
    pub(crate) rest: Transform,
    /// The parent's own scale moves its joint, but does not stretch it. `parent_from_bone` allows
    /// for that, and `rest` does not.
    pub(crate) ignores_parent_scale: bool,
    /// End points that are drawn but are no joints, in the bone's space.
    pub(crate) tips: Vec<Vec3>,
    /// Neither drawn nor framed: it only groups other bones, holds a part that never moves, or
    /// stands apart as a camera does.
    pub(crate) is_group: bool,
    /// The part of a body that the file says it is, in the words of VRM 1.0's humanoid map.
    pub(crate) role: Option<&'static str>,
    pub(crate) span: Span,
    pub(crate) properties: Vec<Property>,
    pub(crate) stored_world: Option<Box<StoredMatrix>>,
    pub(crate) stored_inverse: Option<Box<StoredMatrix>>,
    /// Given by formats whose bind pose may differ from the rest pose.
    pub(crate) inverse_bind: Option<Box<Affine3A>>,
}

impl Bone {
    /// The name, which may be empty or shared with other bones.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The parent's index in [`Skeleton::bones`], always lower than this bone's.
    pub fn parent(&self) -> Option<usize> {
        self.parent
    }

    /// The rest transform, relative to the parent.
    pub fn parent_from_bone(&self) -> Affine3A {
        self.parent_from_bone
    }

    /// The parent, if this bone ignores its scale.
    pub(crate) fn parent_with_ignored_scale(&self) -> Option<usize> {
        self.parent.filter(|_| self.ignores_parent_scale)
    }
}

/// A forest of bones, stored parents first.
#[derive(Clone, Debug)]
pub struct Skeleton {
    pub(crate) bones: Vec<Bone>,
    /// Each bone's parent, or `u32::MAX` for a root. Posing reads this compact copy, and so need
    /// not load the bones themselves.
    pub(super) parents: Vec<u32>,
    /// Depth first, so that a subtree is one run.
    pub(crate) tree_order: Vec<usize>,
    pub(super) nodes: Vec<TreeNode>,
    pub(super) by_file_index: HashMap<usize, usize>,
    pub(super) by_name: OnceLock<HashMap<String, Vec<usize>>>,
    pub(super) by_lower_case_name: OnceLock<HashMap<String, usize>>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct TreeNode {
    /// Position in `tree_order`.
    pub row: usize,
    pub depth: usize,
    /// The bone itself and all below it.
    pub subtree_len: usize,
}

impl Skeleton {
    /// Every bone, parents before their children. There is at least one.
    pub fn bones(&self) -> &[Bone] {
        &self.bones
    }

    pub(crate) fn len(&self) -> usize {
        self.bones.len()
    }

    pub(crate) fn depth(&self, bone: usize) -> usize {
        self.nodes[bone].depth
    }

    /// The bone and all below it, in tree order.
    pub(crate) fn subtree(&self, bone: usize) -> &[usize] {
        let TreeNode { row, subtree_len, .. } = self.nodes[bone];
        &self.tree_order[row..row + subtree_len]
    }

    pub(crate) fn is_leaf(&self, bone: usize) -> bool {
        self.nodes[bone].subtree_len == 1
    }

    pub(crate) fn children(&self, bone: usize) -> impl Iterator<Item = usize> {
        let mut below = &self.subtree(bone)[1..];
        std::iter::from_fn(move || {
            let &child = below.first()?;
            below = &below[self.nodes[child].subtree_len..];
            Some(child)
        })
    }

    pub(crate) fn roots(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&bone| self.bones[bone].parent.is_none())
    }

    /// The bone, its parent, and so on.
    pub(crate) fn chain_to_root(&self, bone: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(bone), |&bone| self.bones[bone].parent)
    }

    /// Whether `bone` hangs from `above`, at any depth.
    pub(crate) fn is_below(&self, bone: usize, above: usize) -> bool {
        let TreeNode { row, subtree_len, .. } = self.nodes[above];
        (row + 1..row + subtree_len).contains(&self.nodes[bone].row)
    }

    /// The lowest bone whose subtree holds both; it may be one of them.
    pub(crate) fn common_ancestor(&self, bone: usize, other: usize) -> Option<usize> {
        self.chain_to_root(bone).find(|&above| above == other || self.is_below(other, above))
    }

    /// The bones on the way down from `top` to `bottom`, without those two.
    pub(crate) fn between(&self, top: usize, bottom: usize) -> Vec<usize> {
        let above = self.chain_to_root(bottom).skip(1);
        let mut bones: Vec<usize> = above.take_while(|&bone| self.is_below(bone, top)).collect();
        bones.reverse();
        bones
    }

    /// Each role that the file states, with its bone.
    pub(crate) fn roles(&self) -> impl Iterator<Item = (&'static str, usize)> {
        self.bones.iter().enumerate().filter_map(|(index, bone)| Some((bone.role?, index)))
    }

    pub(crate) fn with_file_index(&self, file_index: usize) -> Option<usize> {
        self.by_file_index.get(&file_index).copied()
    }

    /// The bones of that name, in the file's order.
    pub(crate) fn named(&self, name: &str) -> &[usize] {
        let by_name = self.by_name.get_or_init(|| {
            let mut order: Vec<usize> = (0..self.len()).collect();
            order.sort_by_key(|&bone| self.bones[bone].file_index);
            let mut by_name = HashMap::<String, Vec<usize>>::new();
            for bone in order {
                by_name.entry(self.bones[bone].name.clone()).or_default().push(bone);
            }
            by_name
        });
        by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// The first bone whose name is `name`, letter case aside.
    pub(crate) fn named_in_any_case(&self, name: &str) -> Option<usize> {
        let by_name = self.by_lower_case_name.get_or_init(|| {
            let last_to_first = self.bones.iter().enumerate().rev();
            last_to_first.map(|(index, bone)| (bone.name.to_lowercase(), index)).collect()
        });
        by_name.get(&name.to_lowercase()).copied()
    }

    /// The bone of `other` with the same name; repeated names are paired in order.
    pub(crate) fn counterpart(&self, bone: usize, other: &Self) -> Option<usize> {
        other.named(&self.bones[bone].name).get(self.nth_of_its_name(bone)).copied()
    }

    /// How many earlier bones in the file have the same name.
    pub(crate) fn nth_of_its_name(&self, bone: usize) -> usize {
        let Bone { name, file_index, .. } = &self.bones[bone];
        self.named(name).partition_point(|&twin| self.bones[twin].file_index < *file_index)
    }
}
