//! Writing a rig to another format. [`Export`] is the rig as every writer wants it.

mod curves;
mod skin;

pub(super) use curves::{ExportClip, linear_len, to_linear};
pub(super) use skin::{BakedMesh, BindPose};

use glam::{Affine3A, Mat3, Quat, Vec3};

use super::dmf::{self, Version};
use super::gltf;
use crate::rig::{
    Clip, Code, Fallible, Finding, Mesh, Skeleton, Space, Transform, UpAxis, counted, limits,
    shear_of,
};

/// A format that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Writer {
    /// As `--format` takes it.
    pub id: &'static str,
    pub name: &'static str,
    pub extension: &'static str,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Gltf { binary: bool },
    Dmf { version: Version, binary: bool },
}

/// Of two with one extension, the first is the usual one.
#[rustfmt::skip]
pub(crate) const WRITERS: [Writer; 6] = [
    Writer { id: "glb", name: "glTF binary", extension: "glb", kind: Kind::Gltf { binary: true } },
    Writer { id: "gltf", name: "glTF JSON", extension: "gltf", kind: Kind::Gltf { binary: false } },
    Writer { id: "dmf-1.5", name: "DMF 1.5 binary", extension: "dmf", kind: Kind::Dmf { version: Version::V15, binary: true } },
    Writer { id: "dmf-1.5-json", name: "DMF 1.5 JSON", extension: "dmf", kind: Kind::Dmf { version: Version::V15, binary: false } },
    Writer { id: "dmf-2.0", name: "DMF 2.0 binary", extension: "dmx", kind: Kind::Dmf { version: Version::V20, binary: true } },
    Writer { id: "dmf-2.0-json", name: "DMF 2.0 JSON", extension: "dmx", kind: Kind::Dmf { version: Version::V20, binary: false } },
];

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
}

pub(crate) struct Written {
    pub bytes: Vec<u8>,
    /// What the format could not hold as it was, and what became of it.
    pub changes: Vec<String>,
}

impl Writer {
    pub fn write(self, source: Source) -> Fallible<Written> {
        let needs_still_bone = matches!(self.kind, Kind::Gltf { .. })
            && source.mesh.is_some_and(skin::has_still_vertices);
        // Moving keys to start at 0, or apart, must not take a time to infinity.
        if let Some(clip) = source.clips.iter().find(|clip| clip.end_secs - clip.start_secs > 1e30)
        {
            let message = format!("clip \"{}\" is past the limit of 1e30 seconds", clip.name);
            return Err(Finding::new(Code::OverLimit, message).into());
        }
        let mut export = Export::new(source, needs_still_bone);
        // What is written must open again.
        limits::BONES.check(export.bones.len())?;
        let bytes = match self.kind {
            Kind::Gltf { binary } => gltf::write::write(&mut export, binary)?,
            Kind::Dmf { version, binary } => dmf::write::write(&mut export, version, binary)?,
        };
        limits::FILE_BYTES.check(bytes.len())?;
        if let Some(up) = source.guessed_up.filter(|&up| up != UpAxis::Y) {
            let up = up.letter();
            export.changes.push(format!(
                "the source states no axes, so they are kept, although {up} seems to be up"
            ));
        }
        Ok(Written { bytes, changes: export.changes })
    }
}

/// A change of axes and unit. Every local transform can be converted by itself.
#[derive(Clone, Copy)]
struct Conversion {
    /// Only swaps and mirrors axes.
    axes: Mat3,
    unit: f32,
}

impl Conversion {
    fn point(self, point: Vec3) -> Vec3 {
        self.axes * point * self.unit
    }

    fn rotation(self, rotation: Quat) -> Quat {
        Quat::from_vec4((self.axes * rotation.xyz() * self.axes.determinant()).extend(rotation.w))
    }

    fn scale(self, scale: Vec3) -> Vec3 {
        self.axes.abs() * scale
    }

    fn matrix(self, matrix: Affine3A) -> Affine3A {
        Affine3A::from_mat3_translation(
            self.axes * Mat3::from(matrix.matrix3) * self.axes.transpose(),
            self.point(matrix.translation.into()),
        )
    }
}

pub(super) struct ExportBone {
    pub name: String,
    pub parent: Option<usize>,
    pub matrix: Affine3A,
    pub rest: Transform,
}

/// A rig in the target's space, with one root, and with bones in place of tips.
pub(super) struct Export<'a> {
    pub bones: Vec<ExportBone>,
    pub changes: Vec<String>,
    source: Source<'a>,
    conversion: Conversion,
    /// 1 if a root was put in front of the source's bones.
    first_bone: usize,
}

impl<'a> Export<'a> {
    fn new(source: Source<'a>, needs_still_bone: bool) -> Self {
        let conversion = Conversion {
            axes: source.space.map_or(Mat3::IDENTITY, Space::upright_from_file),
            unit: source.space.and_then(|space| space.metres_per_unit).unwrap_or(1.0),
        };
        let placed = |name: String, parent, translation| {
            let rest = Transform::rigid(Quat::IDENTITY, translation);
            ExportBone { name, parent, matrix: rest.to_affine(), rest }
        };
        let (mut bones, mut changes) = (Vec::new(), Vec::new());
        let root_count = source.skeleton.roots().count();
        if root_count > 1 || needs_still_bone {
            let name =
                std::iter::successors(Some("root".to_owned()), |name| Some(format!("{name}_")))
                    .find(|name| source.skeleton.named(name).is_empty())
                    .unwrap_or_default();
            let reason = if root_count > 1 {
                format!("the {root_count} roots")
            } else {
                "the vertices that no bone moves".to_owned()
            };
            changes.push(format!("a bone \"{name}\" is added above the others, to hold {reason}"));
            bones.push(placed(name, None, Vec3::ZERO));
        }
        let first_bone = bones.len();
        bones.extend(source.skeleton.bones.iter().map(|bone| ExportBone {
            name: bone.name.clone(),
            parent: bone.parent.map(|parent| parent + first_bone).or(first_bone.checked_sub(1)),
            matrix: conversion.matrix(bone.parent_from_bone),
            rest: Transform {
                translation: conversion.point(bone.rest.translation),
                rotation: conversion.rotation(bone.rest.rotation).normalize(),
                scale: conversion.scale(bone.rest.scale),
            },
        }));
        let joint_count = bones.len();
        let tips = source
            .skeleton
            .bones
            .iter()
            .enumerate()
            .flat_map(|(index, bone)| bone.tips.iter().map(move |&tip| (index, bone, tip)));
        let room = limits::BONES.most.saturating_sub(joint_count);
        bones.extend(tips.take(room).map(|(index, bone, tip)| {
            placed(
                format!(
                    "{}_end",
                    &bone.name[..bone.name.floor_char_boundary(limits::NAME_BYTES.most - 4)]
                ),
                Some(index + first_bone),
                conversion.point(tip),
            )
        }));
        if bones.len() > joint_count {
            changes.push(format!(
                "end points become bones, named NAME_end ({})",
                counted(bones.len() - joint_count, "bone")
            ));
        }
        Self { bones, changes, source, conversion, first_bone }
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
        self.bones.iter_mut().for_each(|bone| bone.matrix = bone.rest.to_affine());
    }
}
