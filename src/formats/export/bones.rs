//! The bones for export: in the target's space, under one root, and with bones in place of tips.

use glam::{Affine3A, Quat, Vec3};

use super::conversion::Conversion;
use super::scale_groups::bones_needing_groups;
use super::source::Source;
use crate::rig::{Transform, counted, limits, opposite_scale, shear_of};

pub(in crate::formats) struct ExportBone {
    pub name: String,
    pub parent: Option<usize>,
    pub matrix: Affine3A,
    pub rest: Transform,
}

impl ExportBone {
    fn unturned(name: String, parent: Option<usize>, translation: Vec3) -> Self {
        let rest = Transform::rigid(Quat::IDENTITY, translation);
        Self { name, parent, matrix: rest.to_affine(), rest }
    }
}

/// The name is cut short if it would pass the limit.
pub(super) fn with_suffix(name: &str, suffix: &str) -> String {
    let kept_len = name.floor_char_boundary(limits::NAME_BYTES.most - suffix.len());
    format!("{}{suffix}", &name[..kept_len])
}

/// A rig on its way into a file.
pub(in crate::formats) struct Export<'a> {
    pub bones: Vec<ExportBone>,
    /// What had to be adapted, in sentences for the user.
    pub changes: Vec<String>,
    pub(super) source: Source<'a>,
    pub(super) conversion: Conversion,
    /// Where each of the source's bones is in `bones`.
    pub(super) index_of_bone: Vec<usize>,
    /// The source's bones that come just after a [scale group](super::scale_groups), in order.
    pub(super) grouped_bones: Vec<usize>,
}

impl<'a> Export<'a> {
    pub(super) fn new(source: Source<'a>, conversion: Conversion, needs_still_bone: bool) -> Self {
        let mut export = Self {
            bones: Vec::new(),
            changes: Vec::new(),
            source,
            conversion,
            index_of_bone: Vec::new(),
            grouped_bones: Vec::new(),
        };
        let root_count = source.skeleton.roots().count();
        if root_count > 1 {
            export.add_root(&format!("the {root_count} roots"));
        } else if needs_still_bone {
            export.add_root("the vertices that no bone moves");
        }
        export.add_source_bones();
        export.add_tips();
        export
    }

    fn add_root(&mut self, held: &str) {
        let mut name = "root".to_owned();
        while !self.source.skeleton.named(&name).is_empty() {
            name.push('_');
        }
        self.changes.push(format!("a bone \"{name}\" is added above the others, to hold {held}"));
        self.bones.push(ExportBone::unturned(name, None, Vec3::ZERO));
    }

    fn add_source_bones(&mut self) {
        let conversion = self.conversion;
        let Source { skeleton, clips, .. } = self.source;
        let added_root = self.bones.len().checked_sub(1);
        let needs_group = bones_needing_groups(skeleton, clips);
        for (index, bone) in skeleton.bones.iter().enumerate() {
            let mut exported = ExportBone {
                name: bone.name.clone(),
                parent: bone.parent.map(|parent| self.index_of_bone[parent]).or(added_root),
                matrix: conversion.matrix(bone.parent_from_bone),
                rest: Transform {
                    translation: conversion.point(bone.rest.translation),
                    rotation: conversion.rotation(bone.rest.rotation).normalize(),
                    scale: conversion.scale(bone.rest.scale),
                },
            };
            if let Some(parent) = bone.parent.filter(|_| needs_group[index]) {
                self.add_scale_group(&mut exported, skeleton.bones[parent].rest.scale);
                self.grouped_bones.push(index);
            }
            self.index_of_bone.push(self.bones.len());
            self.bones.push(exported);
        }

        if !self.grouped_bones.is_empty() {
            self.changes.push(format!(
                "a bone that ignores its parent's scale gets a bone NAME_unscaled above it ({})",
                counted(self.grouped_bones.len(), "bone")
            ));
        }
    }

    /// Adds the group that undoes `parent_scale`, and hangs `bone` on it.
    fn add_scale_group(&mut self, bone: &mut ExportBone, parent_scale: Vec3) {
        let rest = Transform {
            translation: std::mem::take(&mut bone.rest.translation),
            rotation: Quat::IDENTITY,
            scale: self.conversion.scale(opposite_scale(parent_scale)),
        };
        let parent = bone.parent.replace(self.bones.len());
        bone.matrix = bone.rest.to_affine();
        let name = with_suffix(&bone.name, "_unscaled");
        self.bones.push(ExportBone { name, parent, matrix: rest.to_affine(), rest });
    }

    /// Tips are left out once the limit of bones is reached.
    fn add_tips(&mut self) {
        let joint_count = self.bones.len();
        for (index, bone) in self.source.skeleton.bones.iter().enumerate() {
            let room = limits::BONES.most.saturating_sub(self.bones.len());
            for &tip in bone.tips.iter().take(room) {
                let name = with_suffix(&bone.name, "_end");
                let parent = Some(self.index_of_bone[index]);
                self.bones.push(ExportBone::unturned(name, parent, self.conversion.point(tip)));
            }
        }
        if self.bones.len() > joint_count {
            let added = counted(self.bones.len() - joint_count, "bone");
            self.changes.push(format!("end points become bones, named NAME_end ({added})"));
        }
    }

    /// For formats that hold translation, rotation and scale but no matrix.
    pub fn drop_shear(&mut self) {
        let mut sheared = self.bones.iter().filter(|bone| shear_of(bone.matrix) > 1e-3);
        if let Some(first) = sheared.next() {
            let change = format!(
                "shear is lost from the rest pose of {}, such as \"{}\"",
                counted(1 + sheared.count(), "bone"),
                first.name
            );
            self.changes.push(change);
        }
        for bone in &mut self.bones {
            bone.matrix = bone.rest.to_affine();
        }
    }
}
