//! `.bsk` skeletons.

use std::collections::{HashMap, HashSet};

use super::{Header, transform};
use crate::formats::io::{Cursor, Scoped};
use crate::formats::{Content, Reading, Subject};
use crate::rig::draft::{BoneDraft, Rest};
use crate::rig::{Code, Fallible, Finding, Property, Span, StoredMatrix, Transform, limits};

const SMALLEST_BONE: usize = 97;
/// Lists the real roots as its children; its own transforms are junk.
pub(super) const GROUP_NAME: &str = "[root]";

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
    for name in ["unknown_1", "unknown_2"] {
        let word = cursor.u32(name)?;
        if word != 0 {
            let message = format!(
                "a word after the bones is {word}, where all known files have 0; \
                 it may count a list whose layout is not known"
            );
            reading.report(Finding::new(Code::UnknownValue, message).at(cursor.last()));
        }
    }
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

    let meaning = match kind {
        0 => "bone",
        1 => "dummy",
        _ => {
            let message = format!(
                "bone \"{name}\" has type {kind}, where only 0 (bone) and 1 (dummy) are known; \
                 it is shown as a bone"
            );
            let finding = Finding::new(Code::UnknownValue, message).at(Span::bytes(start, 1));
            cursor.reading().report(finding.on_bone(index));
            "unknown"
        }
    };
    let mut properties = vec![Property::text("Type", format!("{kind} ({meaning})"))];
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
    let mut linker = Linker { reading, bones, kin, index_of: HashMap::new() };
    linker.index_names();
    linker.set_parents();
    let listed = linker.check_child_lists();
    linker.report_unlisted_children(&listed);
}

struct Linker<'a> {
    reading: &'a Reading<'a>,
    bones: &'a mut [BoneDraft],
    /// One for each bone.
    kin: &'a [Kin],
    /// The first bone with each name.
    index_of: HashMap<String, usize>,
}

impl Linker<'_> {
    fn index_names(&mut self) {
        for (index, bone) in self.bones.iter().enumerate() {
            let first = *self.index_of.entry(bone.name.clone()).or_insert(index);
            if first != index {
                let what =
                    "has the name of an earlier bone, which children and clips will take instead";
                self.report(Code::NameRepeated, index, bone.span, what);
            }
        }
    }

    fn set_parents(&mut self) {
        for (index, kin) in self.kin.iter().enumerate() {
            if kin.parent.is_empty() {
                continue;
            }
            self.bones[index].parent = self.index_of.get(&kin.parent).copied();
            self.bones[index].parent_span = Some(kin.parent_span);
            if self.bones[index].parent.is_none() {
                let what = format!(
                    "names the parent \"{}\", which does not exist; it is shown as a root",
                    kin.parent
                );
                self.report(Code::ParentMissing, index, kin.parent_span, &what);
            }
        }
    }

    /// Returns each pair of a bone and a child that it lists.
    fn check_child_lists(&mut self) -> HashSet<(usize, usize)> {
        let mut listed = HashSet::new();
        for (parent, kin) in self.kin.iter().enumerate() {
            for name in &kin.children {
                let Some(&child) = self.index_of.get(name) else {
                    let what = format!("lists the child \"{name}\", which does not exist");
                    self.report(Code::ChildList, parent, kin.children_span, &what);
                    continue;
                };

                listed.insert((parent, child));
                if self.groups_root(parent, child) {
                    self.bones[child].parent = Some(parent);
                } else if self.bones[child].parent != Some(parent) {
                    let what = format!(
                        "lists the child \"{name}\", whose ParentName is \"{}\"; \
                         the ParentName is used",
                        self.kin[child].parent
                    );
                    self.report(Code::ChildList, parent, kin.children_span, &what);
                }
            }
        }
        listed
    }

    /// Whether `parent` is the group above the roots, and `child` a root, which names no parent.
    fn groups_root(&self, parent: usize, child: usize) -> bool {
        let is_top_group = self.bones[parent].is_group && self.bones[parent].parent.is_none();
        is_top_group && !self.bones[child].is_group && self.kin[child].parent.is_empty()
    }

    fn report_unlisted_children(&self, listed: &HashSet<(usize, usize)>) {
        for bone in self.bones.iter() {
            if let Some(parent) = bone.parent
                && !listed.contains(&(parent, self.index_of[&bone.name]))
            {
                let what = format!(
                    "does not list \"{}\", which names it as its parent; the ParentName is used",
                    bone.name
                );
                self.report(Code::ChildList, parent, self.kin[parent].children_span, &what);
            }
        }
    }

    /// `what` ends a sentence whose subject is the bone.
    fn report(&self, code: Code, bone: usize, span: Span, what: &str) {
        let message = format!("bone \"{}\" {what}", self.bones[bone].name);
        self.reading.report(Finding::new(code, message).at(span).on_bone(bone));
    }
}
