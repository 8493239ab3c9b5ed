//! A mesh for export: one bind pose for all its vertices, and weights on bones.

use std::collections::BTreeSet;

use glam::{Affine3A, Mat3, Vec3};

use super::Export;
use super::conversion::Conversion;
use crate::rig::mesh::{BindingKind, Corner, Influence, Vertex};
use crate::rig::{Bounds, Mesh, Morph, Shift};

/// Which pose the vertices are stored in.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::formats) enum BindPose {
    /// For formats that store no inverse bind matrices.
    Rest,
    /// The source's own, where it has one.
    Original,
    /// For a [machine](Export::is_machine): each vertex is in the space of its one bone.
    OfEachBone,
}

/// What a format's skins can hold.
#[derive(Clone, Copy)]
pub(in crate::formats) struct SkinLimits {
    pub pose: BindPose,
    pub most_influences: usize,
    pub has_morphs: bool,
}

pub(in crate::formats) struct BakedMesh<'a> {
    /// For its parts, materials and textures.
    pub source: &'a Mesh,
    /// Their bindings are bones, none twice, the strongest first; [`Self::STILL`] stays put.
    pub vertices: Vec<Vertex>,
    pub corners: Vec<Corner>,
    pub triangles: Vec<[u32; 3]>,
    pub morphs: Vec<Morph>,
}

impl BakedMesh<'_> {
    pub const STILL: u32 = u32::MAX;

    /// Gives the mesh the shape of its default weights, and forgets its morphs.
    fn apply_morphs(&mut self) {
        for morph in std::mem::take(&mut self.morphs) {
            for shift in morph.shifts {
                let position = &mut self.vertices[shift.vertex as usize].position;
                *position = finite_or_zero(*position + shift.position * morph.default_weight);
            }
        }
    }
}

pub(super) fn has_still_vertices(mesh: &Mesh) -> bool {
    let mut influences = mesh.vertices.iter().flat_map(Vertex::influences);
    influences.any(|(binding, _)| mesh.bindings[binding].bone.is_none())
}

/// A matrix that flattens has no inverse, and any will do for it.
fn inverse_or_identity(matrix: Affine3A) -> Affine3A {
    Some(matrix.inverse()).filter(|inverse| inverse.is_finite()).unwrap_or(Affine3A::IDENTITY)
}

fn finite_or_zero(vector: Vec3) -> Vec3 {
    if vector.is_finite() { vector } else { Vec3::ZERO }
}

impl<'a> Export<'a> {
    /// An inverse bind matrix for each bone, and the mesh as it must be stored for them.
    pub fn skin(&mut self, limits: SkinLimits) -> (Vec<Affine3A>, Option<BakedMesh<'a>>) {
        let inverse_binds = self.inverse_binds(limits.pose);
        let Some(source) = self.source.mesh else { return (inverse_binds, None) };
        let baker = Baker::new(source, self.conversion, &self.index_of_bone, &inverse_binds);
        if !baker.is_exact() {
            // Skins that share joints may each have their own space; the rest pose is common to all.
            if limits.pose == BindPose::Original {
                return self.skin(SkinLimits { pose: BindPose::Rest, ..limits });
            }
            let change = "the mesh is bound again in one pose, so it may bend a little differently";
            self.changes.push(change.to_owned());
        }

        let mut mesh = baker.bake(limits.most_influences);
        if !limits.has_morphs {
            mesh.apply_morphs();
        }
        self.note_losses(source, limits);
        (inverse_binds, Some(mesh))
    }

    fn inverse_binds(&self, pose: BindPose) -> Vec<Affine3A> {
        if pose == BindPose::OfEachBone {
            return vec![Affine3A::IDENTITY; self.bones.len()];
        }
        let mut world: Vec<Affine3A> = Vec::with_capacity(self.bones.len());
        for bone in &self.bones {
            world.push(bone.parent.map_or(bone.matrix, |parent| world[parent] * bone.matrix));
        }
        let mut inverses: Vec<Affine3A> = world.iter().copied().map(inverse_or_identity).collect();

        let Some(mesh) = self.source.mesh.filter(|_| pose == BindPose::Original) else {
            return inverses;
        };
        // They are gone through backwards, so that a bone's first binding has the last word.
        for binding in mesh.bindings.iter().rev() {
            if let (Some(bone), BindingKind::BindPose) = (binding.bone, binding.kind) {
                let bone = self.index_of_bone[bone];
                inverses[bone] = self.conversion.matrix(binding.bone_from_mesh);
                // glTF takes a triangle's front from the mesh's node, which is written without a
                // mirror. So a mirror in the skin goes into the vertices, and their winding.
                if (world[bone] * inverses[bone]).matrix3.determinant() < 0.0 {
                    inverses[bone] *= Affine3A::from_scale(Vec3::new(-1.0, 1.0, 1.0));
                }
            }
        }
        inverses
    }

    fn note_losses(&mut self, mesh: &Mesh, limits: SkinLimits) {
        let most = limits.most_influences;
        let overfull =
            mesh.vertices.iter().filter(|vertex| vertex.influences().count() > most).count();
        if overfull > 0 {
            self.changes
                .push(format!("{overfull} of the vertices keep only their {most} strongest bones"));
        }
        if !limits.has_morphs && !mesh.morphs.is_empty() {
            let change =
                "morph targets are left out, and the mesh has the shape of their default weights";
            self.changes.push(change.to_owned());
        }
        let settings = mesh.materials.iter().flat_map(|material| &material.unused_settings);
        let settings = Vec::from_iter(settings.map(String::as_str).collect::<BTreeSet<_>>());
        if !settings.is_empty() {
            self.changes
                .push(format!("these material settings are left out: {}", settings.join(", ")));
        }
    }
}

/// Moves a mesh into the pose in which it is to be stored.
struct Baker<'a> {
    source: &'a Mesh,
    conversion: Conversion,
    /// One for each binding: its bone in the export, and how it moves a converted point.
    bones: Vec<Option<usize>>,
    stored_from_mesh: Vec<Affine3A>,
}

impl<'a> Baker<'a> {
    fn new(
        source: &'a Mesh,
        conversion: Conversion,
        index_of_bone: &[usize],
        inverse_binds: &[Affine3A],
    ) -> Self {
        let (mut bones, mut stored_from_mesh) = (Vec::new(), Vec::new());
        for binding in &source.bindings {
            let bone = binding.bone.map(|bone| index_of_bone[bone]);
            let stored_from_bone =
                bone.map_or(Affine3A::IDENTITY, |bone| inverse_or_identity(inverse_binds[bone]));
            bones.push(bone);
            stored_from_mesh.push(stored_from_bone * conversion.matrix(binding.bone_from_mesh));
        }
        Self { source, conversion, bones, stored_from_mesh }
    }

    fn stored_position(&self, vertex: &Vertex) -> Vec3 {
        vertex
            .blend(&self.stored_from_mesh)
            .transform_point3(self.conversion.point(vertex.position))
    }

    /// How a direction at a vertex is turned and stretched, apart from the change of unit.
    fn stored_from_direction(&self, vertex: u32) -> Mat3 {
        let blend = self.source.vertices[vertex as usize].blend(&self.stored_from_mesh);
        Mat3::from(blend.matrix3) * self.conversion.axes
    }

    /// Whether all bones of each vertex put it in the same place, so that it moves just as before.
    fn is_exact(&self) -> bool {
        let vertices = &self.source.vertices;
        let size = vertices
            .iter()
            .map(|vertex| self.stored_position(vertex))
            .collect::<Bounds>()
            .diagonal();
        vertices.iter().all(|vertex| {
            let (point, blended) =
                (self.conversion.point(vertex.position), self.stored_position(vertex));
            vertex.influences().all(|(binding, _)| {
                self.stored_from_mesh[binding].transform_point3(point).distance(blended)
                    <= 1e-3 * size
            })
        })
    }

    fn bake(&self, most_influences: usize) -> BakedMesh<'a> {
        let source = self.source;
        BakedMesh {
            source,
            vertices: source
                .vertices
                .iter()
                .map(|vertex| self.vertex(vertex, most_influences))
                .collect(),
            corners: source.corners.iter().map(|corner| self.corner(corner)).collect(),
            triangles: source.triangles.iter().map(|&triangle| self.triangle(triangle)).collect(),
            morphs: source.morphs.iter().map(|morph| self.morph(morph)).collect(),
        }
    }

    /// Adds up the weights of a bone that is named twice, keeps the strongest, and makes their sum
    /// exactly 1.
    fn vertex(&self, vertex: &Vertex, most_influences: usize) -> Vertex {
        let mut merged: Vec<Influence> = Vec::new();
        for (binding, weight) in vertex.influences() {
            let bone = self.bones[binding].map_or(BakedMesh::STILL, |bone| bone as u32);
            match merged.iter_mut().find(|known| known.binding == bone) {
                Some(known) => known.weight += weight,
                None => merged.push(Influence { binding: bone, weight }),
            }
        }
        merged.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        merged.truncate(most_influences);

        let total: f32 = merged.iter().map(|influence| influence.weight).sum();
        let mut baked = Vertex::weighted(finite_or_zero(self.stored_position(vertex)), &mut merged);
        baked.weights = baked.weights.map(|weight| weight / total);
        baked.weights[0] = 1.0 - baked.weights[1..].iter().sum::<f32>();
        baked
    }

    fn corner(&self, corner: &Corner) -> Corner {
        let for_normals = self.stored_from_direction(corner.vertex).inverse().transpose();
        Corner { normal: (for_normals * corner.normal).normalize_or_zero(), ..*corner }
    }

    /// A mirror turns a triangle inside out, so its corners must go the other way round.
    fn triangle(&self, [a, b, c]: [u32; 3]) -> [u32; 3] {
        let vertex = self.source.corners[a as usize].vertex;
        if self.stored_from_direction(vertex).determinant() < 0.0 { [a, c, b] } else { [a, b, c] }
    }

    fn morph(&self, morph: &Morph) -> Morph {
        let stored = |shift: &Shift| {
            let matrix = self.stored_from_direction(shift.vertex);
            // Normals keep their length of 1, so their shifts must not be scaled either.
            let for_normals = matrix.inverse().transpose() * matrix.determinant().abs().cbrt();
            Shift {
                vertex: shift.vertex,
                position: finite_or_zero(matrix * shift.position * self.conversion.unit),
                normal: finite_or_zero(for_normals * shift.normal),
            }
        };
        Morph {
            name: morph.name.clone(),
            shifts: morph.shifts.iter().map(stored).collect(),
            ..*morph
        }
    }
}
