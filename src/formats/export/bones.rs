//! The bones for export: in the target's space, under one root, and with bones in place of tips.

use glam::{Affine3A, Quat, Vec3};

use super::conversion::Conversion;
use crate::rig::{Clip, Mesh, Skeleton, Space, Transform, UpAxis, counted, limits, shear_of};

/// What is to be written.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub skeleton: &'a Skeleton,
    pub clips: &'a [Clip],
    pub mesh: Option<&'a Mesh>,
    /// The space to convert from; `None` keeps the numbers as they are.
    pub space: Option<Space>,
    /// The axis that only seems to be up, where that is why they are kept.
    pub guessed_up: Option<UpAxis>,
    /// The data files that were read from outside the model's folder, as the model names them.
    pub outside_files: &'a [String],
    /// What the source files hold besides the rig; see [`Content::unshown`](crate::formats::Content).
    pub unshown: &'a [String],
}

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

/// A rig on its way into a file.
pub(in crate::formats) struct Export<'a> {
    pub bones: Vec<ExportBone>,
    /// What had to be adapted, in sentences for the user.
    pub changes: Vec<String>,
    pub(super) source: Source<'a>,
    pub(super) conversion: Conversion,
    /// 1 if a root was put in front of the source's bones.
    pub(super) first_bone: usize,
}

impl<'a> Export<'a> {
    pub(super) fn new(source: Source<'a>, needs_still_bone: bool) -> Self {
        let conversion = Conversion::from_space(source.space);
        let mut export =
            Self { bones: Vec::new(), changes: Vec::new(), source, conversion, first_bone: 0 };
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
        self.first_bone = 1;
    }

    fn add_source_bones(&mut self) {
        let conversion = self.conversion;
        let added_root = self.first_bone.checked_sub(1);
        for bone in &self.source.skeleton.bones {
            self.bones.push(ExportBone {
                name: bone.name.clone(),
                parent: bone.parent.map(|parent| parent + self.first_bone).or(added_root),
                matrix: conversion.matrix(bone.parent_from_bone),
                rest: Transform {
                    translation: conversion.point(bone.rest.translation),
                    rotation: conversion.rotation(bone.rest.rotation).normalize(),
                    scale: conversion.scale(bone.rest.scale),
                },
            });
        }
    }

    /// Tips are left out once the limit of bones is reached.
    fn add_tips(&mut self) {
        const SUFFIX: &str = "_end";
        let joint_count = self.bones.len();
        for (index, bone) in self.source.skeleton.bones.iter().enumerate() {
            let name_len = bone.name.floor_char_boundary(limits::NAME_BYTES.most - SUFFIX.len());
            let room = limits::BONES.most.saturating_sub(self.bones.len());
            for &tip in bone.tips.iter().take(room) {
                let name = format!("{}{SUFFIX}", &bone.name[..name_len]);
                let parent = Some(index + self.first_bone);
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
