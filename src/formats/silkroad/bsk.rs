//! `.bsk` skeletons.

use std::collections::{HashMap, HashSet};

use super::{Header, transform};
use crate::formats::io::{Cursor, Scoped};
use crate::formats::{Content, Reading, Subject};
use crate::rig::draft::{BoneDraft, Rest};
use crate::rig::{Code, Fallible, Finding, Property, Span, StoredMatrix, Transform, limits};

const SMALLEST_BONE: usize = 97;
/// Lists the real roots as its children; its own transforms are junk.
const GROUP_NAME: &str = "[root]";

pub(in crate::formats) fn sniff(reading: &Reading) -> bool {
    Header::opens(reading.bytes, "BSK")
}

/// How a bone names its relatives.
struct Kin {
    parent: String,
    parent_span: Span,
    children: Vec<String>,
    children_span: Span,
}

pub(in crate::formats) fn read(reading: &Reading) -> Fallible<Content> {
    let cursor = &mut reading.cursor();
    let header = Header::read(cursor, "BSK", &[101])?;
    let count = cursor.usize("bone_count")?;
    limits::BONES
        .check(cursor.room_for(count, SMALLEST_BONE))
        .map_err(|fault| fault.at(cursor.last()))?;
    if count > limits::BONES.most {
        cursor.expect_room("bones", count, SMALLEST_BONE, cursor.last())?;
    }
    let (mut bones, kin): (Vec<_>, Vec<_>) = cursor
        .list("bones", count, |cursor, index| read_bone(cursor, header, index))?
        .into_iter()
        .unzip();
    cursor.u32("unknown_1")?;
    cursor.u32("unknown_2")?;
    cursor.expect_end();
    link(reading, &mut bones, &kin);
    Ok(Content { bones, ..header.content("BSK") })
}

fn read_bone(cursor: &mut Cursor, header: Header, index: usize) -> Fallible<(BoneDraft, Kin)> {
    cursor.about(Subject::Bone(index as u32));
    let start = cursor.offset();
    let kind = cursor.u8("type")?;
    let name = header.string(cursor, ["name_length", "name"])?;
    let parent_start = cursor.offset();
    let parent = header.string(cursor, ["parent_name_length", "parent_name"])?;
    let parent_span = cursor.since(parent_start);

    let mut properties = vec![Property::text(
        "Type",
        if kind == 1 { "1 (dummy)".to_owned() } else { format!("{kind} (bone)") },
    )];
    properties.push(Property::text("ParentName", &parent));
    let mut stored = |fields, labels: [&'static str; 2]| -> Fallible<(Transform, Span)> {
        let start = cursor.offset();
        let stored = transform(cursor, fields)?;
        properties.push(Property::numbers(labels[0], &stored.rotation.to_array()));
        properties.push(Property::numbers(labels[1], &stored.translation.to_array()));
        Ok((stored, cursor.since(start)))
    };
    let (to_parent, _) = stored(
        ["rotation_to_parent", "translation_to_parent"],
        ["ToParent rotation", "ToParent position"],
    )?;
    let to_origin = stored(
        ["rotation_to_origin", "translation_to_origin"],
        ["ToOrigin rotation", "ToOrigin position"],
    )?;
    let to_local = stored(
        ["rotation_to_local", "translation_to_local"],
        ["ToLocal rotation", "ToLocal position"],
    )?;

    let children_start = cursor.offset();
    let child_count = cursor.usize("child_count")?;
    limits::BONES
        .check(cursor.room_for(child_count, 4))
        .map_err(|fault| fault.at(cursor.last()))?;
    let children = cursor.list("children", child_count, |cursor, _| {
        header.string(cursor, ["name_length", "name"])
    })?;
    properties.push(Property::text("Child list", children.join(", ")));

    let is_group = name == GROUP_NAME;
    let cache = |label, (stored, span): (Transform, Span)| {
        (!is_group).then(|| Box::new(StoredMatrix { label, matrix: stored.to_affine(), span }))
    };
    let rest = Rest::Parts(if is_group { Transform::IDENTITY } else { to_parent });
    let bone = BoneDraft {
        is_group,
        properties,
        stored_world: cache("ToOrigin", to_origin),
        stored_inverse: cache("ToLocal", to_local),
        ..BoneDraft::new(name, index, None, rest, cursor.since(start))
    };
    Ok((bone, Kin { parent, parent_span, children, children_span: cursor.since(children_start) }))
}

/// Sets parents from their names, and holds the child lists against them.
fn link(reading: &Reading, bones: &mut [BoneDraft], kin: &[Kin]) {
    let report = |code, bone: &BoneDraft, span: Span, what: String| {
        reading.report(
            Finding::new(code, format!("bone \"{}\" {what}", bone.name))
                .at(span)
                .on_bone(bone.file_index),
        );
    };
    let mut index_of = HashMap::new();
    for (index, bone) in bones.iter().enumerate() {
        if *index_of.entry(bone.name.clone()).or_insert(index) != index {
            report(
                Code::NameRepeated,
                bone,
                bone.span,
                "has the name of an earlier bone, which children and clips will take instead"
                    .into(),
            );
        }
    }
    for (bone, kin) in bones.iter_mut().zip(kin).filter(|(_, kin)| !kin.parent.is_empty()) {
        bone.parent = index_of.get(&kin.parent).copied();
        if bone.parent.is_none() {
            report(
                Code::ParentMissing,
                bone,
                kin.parent_span,
                format!(
                    "names the parent \"{}\", which does not exist; it is shown as a root",
                    kin.parent
                ),
            );
        }
    }
    let mut listed = HashSet::new();
    for (index, name) in kin
        .iter()
        .enumerate()
        .flat_map(|(index, kin)| kin.children.iter().map(move |name| (index, name)))
    {
        let child = index_of.get(name).copied();
        listed.extend(child.map(|child| (index, child)));
        let what = match child {
            Some(child) if bones[child].parent == Some(index) => continue,
            Some(child)
                if bones[index].is_group
                    && bones[index].parent.is_none()
                    && !bones[child].is_group
                    && kin[child].parent.is_empty() =>
            {
                bones[child].parent = Some(index);
                continue;
            }
            Some(child) => format!(
                "lists the child \"{name}\", whose ParentName is \"{}\"; the ParentName is used",
                kin[child].parent
            ),
            None => format!("lists the child \"{name}\", which does not exist"),
        };
        report(Code::ChildList, &bones[index], kin[index].children_span, what);
    }
    for bone in bones.iter() {
        if let Some(parent) =
            bone.parent.filter(|&parent| !listed.contains(&(parent, index_of[&bone.name])))
        {
            let what = format!(
                "does not list \"{}\", which names it as its parent; the ParentName is used",
                bone.name
            );
            report(Code::ChildList, &bones[parent], kin[parent].children_span, what);
        }
    }
}
