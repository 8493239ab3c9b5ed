//! Checks and orders the bones that a reader found.

use std::collections::HashMap;

use super::draft::BoneDraft;
use super::rest::repair_rest;
use crate::rig::skeleton::TreeNode;
use crate::rig::{Bone, Code, Fallible, Finding, Findings, Skeleton, limits, undo_scale};

impl Skeleton {
    /// Puts parents before their children, and repairs rest transforms.
    ///
    /// The findings that it adds name bones by their index in the result.
    pub(crate) fn build(drafts: Vec<BoneDraft>, findings: &mut Findings) -> Fallible<Self> {
        limits::BONES.check(drafts.len())?;
        if drafts.is_empty() {
            let message = "nothing to show: the file holds no bones";
            return Err(Finding::new(Code::NothingToShow, message).into());
        }

        let parent_drafts = find_parents(&drafts);
        let order = parents_first(&parent_drafts)
            .map_err(|member| cycle_error(member, &drafts, &parent_drafts))?;
        let mut bone_of_draft = vec![0; drafts.len()];
        for (bone, &draft) in order.iter().enumerate() {
            bone_of_draft[draft] = bone;
        }

        // The drafts are visited in the file's order, so that the findings come in that order too.
        let mut bones = Vec::with_capacity(drafts.len());
        let mut by_file_index = HashMap::with_capacity(drafts.len());
        for (at, draft) in drafts.into_iter().enumerate() {
            let parent = parent_drafts[at].map(|parent| bone_of_draft[parent]);
            by_file_index.insert(draft.file_index, bone_of_draft[at]);
            bones.push(build_bone(draft, bone_of_draft[at], parent, findings));
        }
        if !order.is_sorted() {
            bones.sort_by_cached_key(|bone| by_file_index[&bone.file_index]);
        }

        undo_ignored_scales(&mut bones);

        let packed_parent = |bone: &Bone| bone.parent.map_or(u32::MAX, |parent| parent as u32);
        let parents = bones.iter().map(packed_parent).collect();
        let nodes = tree_nodes(&bones);
        let mut tree_order = vec![0; bones.len()];
        for (bone, node) in nodes.iter().enumerate() {
            tree_order[node.row] = bone;
        }
        Ok(Self {
            bones,
            parents,
            tree_order,
            nodes,
            by_file_index,
            by_name: Default::default(),
            by_lower_case_name: Default::default(),
        })
    }
}

/// Where in `drafts` the parent of each is; `None` for a root, and for a parent that is missing.
fn find_parents(drafts: &[BoneDraft]) -> Vec<Option<usize>> {
    let by_file_index: HashMap<usize, usize> =
        drafts.iter().enumerate().map(|(at, draft)| (draft.file_index, at)).collect();
    drafts.iter().map(|draft| by_file_index.get(&draft.parent?).copied()).collect()
}

fn undo_ignored_scales(bones: &mut [Bone]) {
    for index in 0..bones.len() {
        if let Some(parent) = bones[index].parent_with_ignored_scale() {
            let ignored = bones[parent].rest.scale;
            bones[index].parent_from_bone = undo_scale(ignored, bones[index].parent_from_bone);
        }
    }
}

/// Lists the cycle that `member` is on, starting with the bone that comes first in the file. That
/// bone's parent field is the one lit, since it points forwards and so is the likeliest mistake.
fn cycle_error(member: usize, drafts: &[BoneDraft], parents: &[Option<usize>]) -> Finding {
    const MOST_NAMED: usize = 8;
    let above = |&bone: &usize| parents[bone].filter(|&parent| parent != member);
    let mut cycle: Vec<usize> = std::iter::successors(Some(member), above).collect();
    let earliest = (0..cycle.len()).min_by_key(|&nth| cycle[nth]).unwrap_or(0);
    cycle.rotate_left(earliest);

    let first = &drafts[cycle[0]];
    let mut steps: Vec<String> =
        cycle.iter().take(MOST_NAMED).map(|&bone| format!("\"{}\"", drafts[bone].name)).collect();
    if cycle.len() > MOST_NAMED {
        steps.push(format!("{} more", cycle.len() - MOST_NAMED));
    }
    let name = &first.name;
    let message = match cycle.len() {
        1 => format!("bone \"{name}\" is its own parent"),
        _ => format!("the parents form a cycle: {} under \"{name}\"", steps.join(" under ")),
    };
    Finding::new(Code::ParentCycle, message).at(first.parent_span.unwrap_or(first.span))
}

/// `index` and `parent` are indices into the finished skeleton.
fn build_bone(
    draft: BoneDraft,
    index: usize,
    parent: Option<usize>,
    findings: &mut Findings,
) -> Bone {
    let finding = |code, what: String| {
        Finding::new(code, format!("bone \"{}\" {what}", draft.name)).on_bone(index)
    };
    if let Some(stated_parent) = draft.parent
        && parent.is_none()
    {
        // The cast gives a negative number in the file its sign back.
        let stated = stated_parent as i64;
        let what = format!("names parent {stated}, which does not exist; it is shown as a root");
        findings
            .push(finding(Code::ParentMissing, what).at(draft.parent_span.unwrap_or(draft.span)));
    }
    let mut report = |code, what: String| findings.push(finding(code, what).at(draft.span));
    let (parent_from_bone, rest) = repair_rest(draft.rest, &mut report);

    Bone {
        name: draft.name,
        parent,
        file_index: draft.file_index,
        parent_from_bone,
        rest,
        ignores_parent_scale: draft.ignores_parent_scale,
        tips: draft.tips.into_iter().filter(|tip| tip.is_finite()).collect(),
        is_group: draft.is_group,
        role: draft.role,
        span: draft.span,
        properties: draft.properties,
        stored_world: draft.stored_world,
        stored_inverse: draft.stored_inverse,
        inverse_bind: draft.inverse_bind,
    }
}

/// The file's order, except that parents move ahead of their children. A cycle is an error, which
/// gives one of its bones.
///
/// From each bone in turn, it walks up to a root or to a bone that an earlier walk has placed, and
/// places that chain from the top down. A walk that meets a bone of its own has found a cycle.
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

/// Each bone's place in a depth-first list of the tree. Parents must come before their children.
fn tree_nodes(bones: &[Bone]) -> Vec<TreeNode> {
    let mut nodes = vec![TreeNode { subtree_len: 1, ..Default::default() }; bones.len()];
    for (index, bone) in bones.iter().enumerate().rev() {
        if let Some(parent) = bone.parent {
            nodes[parent].subtree_len += nodes[index].subtree_len;
        }
    }

    // Each bone takes the next free rows under its parent, enough for its whole subtree.
    let mut next_root_row = 0;
    let mut next_child_row = vec![0; bones.len()];
    for (index, bone) in bones.iter().enumerate() {
        let free_row = match bone.parent {
            Some(parent) => &mut next_child_row[parent],
            None => &mut next_root_row,
        };
        let row = *free_row;
        *free_row += nodes[index].subtree_len;

        nodes[index].row = row;
        nodes[index].depth = bone.parent.map_or(0, |parent| nodes[parent].depth + 1);
        next_child_row[index] = row + 1;
    }
    nodes
}
