//! A mesh for export: one bind pose for all its vertices, and weights on bones.

use glam::{Affine3A, Vec3};

use super::Export;
use crate::rig::Mesh;
use crate::rig::mesh::{BindingKind, Corner, Influence, Vertex};

/// Which pose the vertices are stored in.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::formats) enum BindPose {
    /// For formats that store no inverse bind matrices.
    Rest,
    /// The source's own, where it has one.
    Original,
}

pub(in crate::formats) struct BakedMesh<'a> {
    /// For its parts, materials and textures.
    pub source: &'a Mesh,
    /// Their bindings are bones, none twice, the strongest first; [`Self::STILL`] stays put.
    pub vertices: Vec<Vertex>,
    pub corners: Vec<Corner>,
    pub triangles: Vec<[u32; 3]>,
    /// Every vertex moves just as in the source.
    is_exact: bool,
}

impl BakedMesh<'_> {
    pub const STILL: u32 = u32::MAX;
}

pub(super) fn has_still_vertices(mesh: &Mesh) -> bool {
    mesh.vertices
        .iter()
        .flat_map(Vertex::influences)
        .any(|(binding, _)| mesh.bindings[binding].bone.is_none())
}

/// A matrix that flattens has no inverse, and any will do for it.
fn inverse_or_identity(matrix: Affine3A) -> Affine3A {
    Some(matrix.inverse()).filter(|inverse| inverse.is_finite()).unwrap_or(Affine3A::IDENTITY)
}

impl<'a> Export<'a> {
    fn inverse_binds(&self, pose: BindPose) -> Vec<Affine3A> {
        let mut world: Vec<Affine3A> = Vec::with_capacity(self.bones.len());
        for bone in &self.bones {
            world.push(bone.parent.map_or(bone.matrix, |parent| world[parent] * bone.matrix));
        }
        let mut inverses: Vec<Affine3A> = world.into_iter().map(inverse_or_identity).collect();
        let bindings = self.source.mesh.iter().flat_map(|mesh| &mesh.bindings).rev();
        for binding in bindings
            .filter(|binding| pose == BindPose::Original && binding.kind == BindingKind::BindPose)
        {
            if let Some(bone) = binding.bone {
                inverses[bone + self.first_bone] = self.conversion.matrix(binding.bone_from_mesh);
            }
        }
        inverses
    }

    /// An inverse bind matrix for each bone, and the mesh as it must be stored for them.
    pub fn skin(&mut self, pose: BindPose) -> (Vec<Affine3A>, Option<BakedMesh<'a>>) {
        let inverse_binds = self.inverse_binds(pose);
        let mesh = self.bake(&inverse_binds);
        if mesh.as_ref().is_some_and(|mesh| !mesh.is_exact) {
            // Skins that share joints may each have their own space; the rest pose is common to all.
            if pose == BindPose::Original {
                return self.skin(BindPose::Rest);
            }
            self.changes.push(
                "the mesh is bound again in one pose, so it may bend a little differently"
                    .to_owned(),
            );
        }
        (inverse_binds, mesh)
    }

    fn bake(&self, inverse_binds: &[Affine3A]) -> Option<BakedMesh<'a>> {
        let source = self.source.mesh?;
        let (conversion, first_bone) = (self.conversion, self.first_bone);
        let bone_of = |binding: usize| source.bindings[binding].bone.map(|bone| bone + first_bone);
        let stored_from_mesh: Vec<Affine3A> = (0..source.bindings.len())
            .map(|binding| {
                let stored_from_bone = bone_of(binding)
                    .map_or(Affine3A::IDENTITY, |bone| inverse_or_identity(inverse_binds[bone]));
                stored_from_bone * conversion.matrix(source.bindings[binding].bone_from_mesh)
            })
            .collect();

        let size = source
            .vertices
            .iter()
            .map(|vertex| {
                vertex.blend(&stored_from_mesh).transform_point3(conversion.point(vertex.position))
            })
            .collect::<crate::rig::Bounds>()
            .diagonal();
        let mut is_exact = true;
        let bake = |vertex: &Vertex| {
            let point = conversion.point(vertex.position);
            let position = vertex.blend(&stored_from_mesh).transform_point3(point);
            is_exact &= vertex.influences().all(|(binding, _)| {
                stored_from_mesh[binding].transform_point3(point).distance(position) <= 1e-3 * size
            });
            let bones = vertex.influences().map(|(binding, weight)| {
                (bone_of(binding).map_or(BakedMesh::STILL, |bone| bone as u32), weight)
            });
            merged(if position.is_finite() { position } else { Vec3::ZERO }, bones, 4)
        };
        let vertices = source.vertices.iter().map(bake).collect();
        let blend_at = |corner: &Corner| {
            source.vertices[corner.vertex as usize].blend(&stored_from_mesh).matrix3
        };
        let turn_normal = |corner: &Corner| Corner {
            normal: (blend_at(corner).inverse().transpose() * (conversion.axes * corner.normal))
                .normalize_or_zero(),
            ..*corner
        };
        // A mirror turns triangles inside out.
        let wind = |&[a, b, c]: &[u32; 3]| {
            let is_mirrored = blend_at(&source.corners[a as usize]).determinant()
                * conversion.axes.determinant()
                < 0.0;
            if is_mirrored { [a, c, b] } else { [a, b, c] }
        };
        Some(BakedMesh {
            source,
            vertices,
            corners: source.corners.iter().map(turn_normal).collect(),
            triangles: source.triangles.iter().map(wind).collect(),
            is_exact,
        })
    }
}

/// Adds up the weights of a bone that is named twice, keeps the `most` strongest, and makes their
/// sum exactly 1.
fn merged(position: Vec3, influences: impl Iterator<Item = (u32, f32)>, most: usize) -> Vertex {
    let mut merged: Vec<Influence> = Vec::new();
    for (binding, weight) in influences {
        match merged.iter_mut().find(|known| known.binding == binding) {
            Some(known) => known.weight += weight,
            None => merged.push(Influence { binding, weight }),
        }
    }
    merged.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    merged.truncate(most);

    let total: f32 = merged.iter().map(|influence| influence.weight).sum();
    let mut vertex = Vertex::weighted(position, &mut merged);
    vertex.weights = vertex.weights.map(|weight| weight / total);
    vertex.weights[0] = 1.0 - vertex.weights[1..].iter().sum::<f32>();
    vertex
}
