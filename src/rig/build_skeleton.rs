//! Checks and orders the bones that a reader found.

use std::collections::HashMap;

use glam::{Affine3A, Quat, Vec3, Vec4};

use super::curve::is_near_unit;
use super::draft::{BoneDraft, Rest};
use super::skeleton::TreeNode;
use super::{Bone, Code, Fallible, Finding, Findings, Skeleton, Transform, limits};

impl Skeleton {
    /// The findings that it adds name bones by their index in the result.
    pub(crate) fn build(drafts: Vec<BoneDraft>, findings: &mut Findings) -> Fallible<Self> {
        limits::BONES.check(drafts.len())?;
        if drafts.is_empty() {
            return Err(Finding::new(
                Code::NothingToShow,
                "nothing to show: the file holds no bones",
            )
            .into());
        }
        let draft_of: HashMap<usize, usize> =
            drafts.iter().enumerate().map(|(at, draft)| (draft.file_index, at)).collect();
        let parents: Vec<Option<usize>> =
            drafts.iter().map(|draft| draft_of.get(&draft.parent?).copied()).collect();
        let order = parents_first(&parents).map_err(|at| {
            let message = format!(
                "bone \"{}\" is its own ancestor: the parents form a cycle",
                drafts[at].name
            );
            Finding::new(Code::ParentCycle, message).at(drafts[at].span)
        })?;
        let mut index_of = vec![0; drafts.len()];
        for (index, &at) in order.iter().enumerate() {
            index_of[at] = index;
        }

        let finish = |(at, draft): (usize, BoneDraft)| {
            let mut report = |code, message: String| {
                let message = format!("bone \"{}\" {message}", draft.name);
                findings.push(Finding::new(code, message).at(draft.span).on_bone(index_of[at]));
            };
            if let (Some(parent), None) = (draft.parent, parents[at]) {
                report(
                    Code::ParentMissing,
                    format!(
                        "names parent {}, which does not exist; it is shown as a root",
                        parent as i64
                    ),
                );
            }
            let (parent_from_bone, rest) = repair_rest(draft.rest, &mut report);
            Bone {
                name: draft.name,
                parent: parents[at].map(|parent| index_of[parent]),
                file_index: draft.file_index,
                parent_from_bone,
                rest,
                tips: draft.tips.into_iter().filter(|tip| tip.is_finite()).collect(),
                is_group: draft.is_group,
                span: draft.span,
                properties: draft.properties,
                stored_world: draft.stored_world,
                stored_inverse: draft.stored_inverse,
                inverse_bind: draft.inverse_bind,
            }
        };
        let mut bones: Vec<Bone> = drafts.into_iter().enumerate().map(finish).collect();
        let by_file_index: HashMap<usize, usize> =
            draft_of.into_iter().map(|(file_index, at)| (file_index, index_of[at])).collect();
        if !order.is_sorted() {
            bones.sort_by_cached_key(|bone| by_file_index[&bone.file_index]);
        }
        let parent = |bone: &Bone| bone.parent.map_or(u32::MAX, |parent| parent as u32);
        let (tree_order, nodes) = lay_out_tree(&bones);
        Ok(Self {
            parents: bones.iter().map(parent).collect(),
            bones,
            tree_order,
            nodes,
            by_file_index,
            by_name: Default::default(),
        })
    }
}

/// The file's order, except that parents move ahead of their children. The error is a bone on a cycle.
fn parents_first(parents: &[Option<usize>]) -> Result<Vec<usize>, usize> {
    const UNSEEN: usize = usize::MAX;
    let mut order = Vec::with_capacity(parents.len());
    let mut reached_from = vec![UNSEEN; parents.len()];
    for start in 0..parents.len() {
        let chain_start = order.len();
        let mut next = Some(start);
        while let Some(at) = next {
            match reached_from[at] {
                UNSEEN => reached_from[at] = start,
                walk if walk == start => return Err(at),
                _ => break,
            }
            order.push(at);
            next = parents[at];
        }
        order[chain_start..].reverse();
    }
    Ok(order)
}

fn lay_out_tree(bones: &[Bone]) -> (Vec<usize>, Vec<TreeNode>) {
    let mut nodes = vec![TreeNode { subtree_len: 1, ..Default::default() }; bones.len()];
    for (index, bone) in bones.iter().enumerate().rev() {
        if let Some(parent) = bone.parent {
            nodes[parent].subtree_len += nodes[index].subtree_len;
        }
    }
    let mut tree_order = vec![0; bones.len()];
    let (mut next_root_row, mut next_child_row) = (0, vec![0; bones.len()]);
    for (index, bone) in bones.iter().enumerate() {
        let free_row = bone.parent.map_or(&mut next_root_row, |parent| &mut next_child_row[parent]);
        let row = std::mem::replace(free_row, *free_row + nodes[index].subtree_len);
        nodes[index].row = row;
        nodes[index].depth = bone.parent.map_or(0, |parent| nodes[parent].depth + 1);
        next_child_row[index] = row + 1;
        tree_order[row] = index;
    }
    (tree_order, nodes)
}

fn repair_rest(rest: Rest, report: &mut impl FnMut(Code, String)) -> (Affine3A, Transform) {
    let mut not_finite = |part: &str| {
        report(
            Code::NotFinite,
            format!("has NaN or infinity in its rest {part}, which is ignored"),
        );
    };
    let mut parts = match rest {
        Rest::Matrix(matrix) => {
            // An axis of finite numbers may still be infinitely long.
            let parts = matrix.is_finite().then(|| Transform::from_affine(matrix));
            if let Some(parts) = parts.filter(|parts| parts.scale.is_finite()) {
                return (matrix, parts);
            }
            not_finite("matrix");
            Transform::IDENTITY
        }
        Rest::Parts(parts) => parts,
    };
    if !parts.translation.is_finite() {
        not_finite("position");
        parts.translation = Vec3::ZERO;
    }
    if !parts.scale.is_finite() {
        not_finite("scale");
        parts.scale = Vec3::ONE;
    }
    if !parts.rotation.is_finite() {
        not_finite("rotation");
        parts.rotation = Quat::IDENTITY;
    }
    if !is_near_unit(parts.rotation) {
        let length = parts.rotation.length();
        let unit = Vec4::from(parts.rotation).try_normalize();
        let repair = if unit.is_some() { "normalised" } else { "ignored" };
        report(
            Code::QuaternionLength,
            format!("has a rest rotation of length {length:.4}, not 1; it is {repair}"),
        );
        parts.rotation = unit.map_or(Quat::IDENTITY, Quat::from_vec4);
    }
    (parts.to_affine(), parts)
}
