//! Puts together a figure whose meshes are in files of their own.

use std::collections::HashSet;

use glam::{Affine3A, Quat};

use super::fit::fit;
use super::materials::{MaterialFiles, Wearer};
use super::member::{Member, Mention};
use crate::formats::registry::Holds;
use crate::formats::{Placement, Reference, Role};
use crate::rig::mesh::{Binding, BindingKind, Submesh, Vertex};
use crate::rig::{Code, Finding, Findings, Mesh, Pose, Skeleton};

/// Takes the mesh of every mesh file that goes with the skeleton, which is that of the first
/// member, and joins them in their materials. A mesh that does not fit stays in its file.
pub(super) fn join_mesh_files(
    members: &mut [Member],
    skeleton: &Skeleton,
    findings: &mut Findings,
) -> Option<Mesh> {
    let mut figure = Mesh::default();
    let material_files = MaterialFiles::take_from(members, &mut figure.textures);
    let family = members[0].file.format.family;
    let skeleton_owners: Vec<usize> =
        members[0].mentions.iter().map(|mention| mention.by).collect();

    let mut wearers = Vec::new();
    let mut names = HashSet::new();
    for (file, member) in members.iter_mut().enumerate() {
        if member.file.format.holds != Holds::Mesh {
            continue;
        }
        // A resource knows its own parts, whatever bones they name.
        let is_own_part = member.as_part().is_some() && member.file.format.family == family;
        if !is_own_part && fit(&member.file, skeleton, family).is_err() {
            continue;
        }
        let Some(mut mesh) = member.file.content.mesh.take() else { continue };
        let joining = Joining { member, file, skeleton, skeleton_owners: &skeleton_owners };
        joining.find_bones(&mut mesh, findings);
        let (first, stated_count) = (figure.materials.len(), mesh.materials.len());
        let Some(mesh) = mesh.bind(skeleton, file, findings) else { continue };

        wearers.push(Wearer { file, materials: first..first + stated_count });
        figure.append(mesh);
        let name = unused_name(&member.file.location.stem(), &mut names);
        figure.submeshes.push(Submesh { name, materials: first..figure.materials.len() });
    }

    material_files.dress(&mut figure, &wearers, members, findings);
    let mut names = HashSet::new();
    for variant in &mut figure.variants {
        variant.name = unused_name(&variant.name, &mut names);
    }
    (!wearers.is_empty()).then_some(figure)
}

/// Choices go by name, and files in different folders may have the same.
fn unused_name(wanted: &str, taken: &mut HashSet<String>) -> String {
    let mut name = wanted.to_owned();
    let mut number = 1;
    while !taken.insert(name.clone()) {
        number += 1;
        name = format!("{wanted} ({number})");
    }
    name
}

/// One mesh file on its way to the skeleton.
struct Joining<'a> {
    member: &'a Member,
    file: usize,
    skeleton: &'a Skeleton,
    /// The resources whose own skeleton it is.
    skeleton_owners: &'a [usize],
}

impl Joining<'_> {
    /// Gives the bindings of a mesh that names its bones their file indices.
    fn find_bones(&self, mesh: &mut Mesh, findings: &mut Findings) {
        let Some(references) = &self.member.file.content.mesh_references else { return };
        let part = self.member.as_part();
        match part.map(|mention| (mention, &mention.link.role)) {
            Some((_, Role::Part(Placement::Still))) => hang_whole(mesh, Binding::STILL),
            Some((mention, Role::Part(Placement::HeldBy(bone)))) => {
                let holder = self.holder(bone, mention);
                if holder.is_none() && !references.bones.is_empty() {
                    let message = format!(
                        "its meshes stay where they are: they are made to be carried by a wearer's \"{bone}\""
                    );
                    let note = Finding::new(Code::NotShown, message).at(mention.link.span);
                    findings.push(note.in_file(mention.by));
                }
                hang_whole(mesh, holder.unwrap_or(Binding::STILL));
            }
            _ => {
                for (binding, reference) in mesh.bindings.iter_mut().zip(&references.bones) {
                    let bone = self.skeleton.named(&reference.name).first().copied();
                    if bone.is_none() {
                        findings.push(self.missing_bone(reference, part));
                    }
                    binding.bone = Some(self.skeleton.bones[bone.unwrap_or(0)].file_index);
                }
            }
        }
    }

    /// A held thing is modelled about the origin, turned as it is when the wearer is at rest.
    fn holder(&self, bone: &str, mention: &Mention) -> Option<Binding> {
        if self.skeleton_owners.contains(&mention.by) {
            return None;
        }
        let &bone = self.skeleton.named(bone).first()?;
        let world_from_bone = Pose::new(self.skeleton).world_from_bone()[bone];
        Some(Binding {
            bone: Some(self.skeleton.bones[bone].file_index),
            bone_from_mesh: Affine3A::from_quat(
                Quat::from_mat3a(&world_from_bone.matrix3).inverse(),
            ),
            kind: BindingKind::Rigid,
        })
    }

    /// The fault lies with the resource that has paired the mesh and the skeleton, if one has.
    fn missing_bone(&self, reference: &Reference, part: Option<&Mention>) -> Finding {
        let message = format!(
            "{} is weighted to \"{}\", which the skeleton lacks; those vertices follow the root",
            self.member.file.location.name(),
            reference.name
        );
        let finding = Finding::new(Code::IndexOutOfRange, message);
        match part {
            Some(mention) => finding.at(mention.link.span).in_file(mention.by),
            None => finding.at(reference.span).in_file(self.file),
        }
    }
}

fn hang_whole(mesh: &mut Mesh, binding: Binding) {
    mesh.bindings = vec![binding];
    for vertex in &mut mesh.vertices {
        *vertex = Vertex::rigid(vertex.position, 0);
    }
}
