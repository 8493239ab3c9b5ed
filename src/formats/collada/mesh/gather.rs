//! Adds each instance's vertices, faces and morph targets to the mesh.

use std::collections::HashMap;

use glam::{Affine3A, Mat3, Vec3};

use super::corners::{CornerReader, Shape};
use super::faces::{index_lists, lists_faces, triangles};
use super::images::Images;
use super::materials::Materials;
use crate::formats::Content;
use crate::formats::collada::instances::{Instance, MESH_LEFT_OUT};
use crate::formats::collada::links::Links;
use crate::formats::collada::morphs::{MorphTarget, Morphs};
use crate::formats::collada::source::{Table, needed_input};
use crate::formats::collada::steps::product_as_matrix;
use crate::formats::collada::tree::Tree;
use crate::formats::io::Element;
use crate::rig::mesh::{Binding, BindingKind, Vertex};
use crate::rig::{Code, Fallible, Mesh, Morph, Shift};

/// Gives `content` its mesh, and its bones their inverse bind matrices.
pub(in crate::formats::collada) fn add_mesh<'a>(
    links: &Links<'a>,
    tree: &Tree,
    instances: &[Instance<'a>],
    morphs: &Morphs<'a>,
    content: &mut Content,
) -> Fallible<()> {
    let reading = links.root.reading();
    content.attachments = Images::named_paths(links);
    if !reading.wants_mesh {
        return Ok(());
    }

    let without_shifts = |target: &MorphTarget| Morph {
        name: target.name.clone(),
        default_weight: target.default_weight,
        shifts: Vec::new(),
    };
    let mesh =
        Mesh { morphs: morphs.targets.iter().map(without_shifts).collect(), ..Mesh::default() };
    let mut gatherer =
        Gatherer { links, morphs, materials: Materials::new(links), mesh, has_lines: false };
    let anchors = anchors(tree, content);
    for instance in instances {
        let added = gatherer.add(instance, anchors[instance.node]);
        reading.or_skip(Code::MeshSkipped, MESH_LEFT_OUT, added)?;
    }

    let Gatherer { materials, mesh, has_lines, .. } = gatherer;
    for binding in mesh.bindings.iter().filter(|binding| binding.kind == BindingKind::BindPose) {
        if let Ok(at) =
            content.bones.binary_search_by_key(&binding.bone, |bone| Some(bone.file_index))
        {
            content.bones[at].inverse_bind.get_or_insert_with(|| binding.bone_from_mesh.into());
        }
    }
    content.unshown.extend(has_lines.then(|| "lines and curves".to_owned()));
    content.attachments.extend(materials.images.files.into_attachments());
    content.mesh = Some(mesh);
    Ok(())
}

/// How each node hangs on the nearest bone at or above it.
fn anchors(tree: &Tree, content: &Content) -> Vec<Binding> {
    let mut bones = content.bones.iter().map(|bone| bone.file_index).peekable();
    let mut anchors: Vec<Binding> = Vec::with_capacity(tree.nodes.len());
    for (index, node) in tree.nodes.iter().enumerate() {
        if bones.next_if_eq(&index).is_some() {
            anchors.push(Binding::new(Some(index), BindingKind::Rigid));
        } else {
            let mut anchor = node.parent.map_or(Binding::STILL, |parent| anchors[parent]);
            anchor.bone_from_mesh *= product_as_matrix(&node.steps);
            anchors.push(anchor);
        }
    }
    anchors
}

struct Gatherer<'l, 'a> {
    links: &'l Links<'a>,
    morphs: &'l Morphs<'a>,
    materials: Materials<'l, 'a>,
    mesh: Mesh,
    has_lines: bool,
}

impl<'a> Gatherer<'_, 'a> {
    /// Only the joints place a skinned mesh, so `anchor` counts only for a rigid one.
    fn add(&mut self, instance: &Instance<'a>, anchor: Binding) -> Fallible<()> {
        let reading = instance.element.reading();
        if instance.geometry.child("spline").is_some() {
            self.has_lines = true;
            return Ok(());
        }
        let source = instance.geometry.need("mesh")?;
        let parts = || source.children();
        reading.claim(parts().count() * size_of::<Shape>())?;
        self.has_lines |= parts().any(|part| matches!(part.name(), "lines" | "linestrips"));
        if !parts().any(lists_faces) {
            return Ok(());
        }

        let mesh_from_shape = match &instance.skin {
            Some(skin) => skin.bind_shape()?,
            None => Affine3A::IDENTITY,
        };
        let stored = positions(self.links, instance.geometry)?;
        let first_vertex = self.mesh.vertices.len();
        let placed =
            Vec::from_iter(stored.iter().map(|&point| mesh_from_shape.transform_point3(point)));
        self.add_vertices(instance, anchor, &placed)?;
        for &morph in self.morphs.of(instance.geometry) {
            let added = self.add_shifts(morph, &stored, first_vertex, mesh_from_shape);
            reading.or_skip(Code::ValueIgnored, "a morph target is left out", added)?;
        }

        let linear = Mat3::from(mesh_from_shape.matrix3);
        let mut shape = Shape {
            element: source.need("vertices")?,
            vertices: first_vertex..self.mesh.vertices.len(),
            mesh_from_normal: linear.inverse_or_zero().transpose(),
            is_mirrored: linear.determinant() < 0.0,
            tables: HashMap::new(),
        };
        self.mesh.vertex_place.get_or_insert((source.span(), 0));
        for faces in parts().filter(|&part| lists_faces(part)) {
            let added = self.add_faces(instance.element, faces, &mut shape);
            reading.or_skip(Code::MeshSkipped, "a part of a mesh is left out", added)?;
        }
        Ok(())
    }

    fn add_vertices(
        &mut self,
        instance: &Instance,
        anchor: Binding,
        positions: &[Vec3],
    ) -> Fallible<()> {
        instance.element.reading().vertices.spend(positions.len())?;
        let first_binding = self.mesh.bindings.len();
        if let Some(skin) = &instance.skin {
            let bindings = skin.bindings(self.links)?;
            self.mesh.vertices.extend(skin.vertices(self.links, positions, first_binding)?);
            self.mesh.bindings.extend(bindings);
        } else {
            let rigid = |&position| Vertex::rigid(position, first_binding as u32);
            self.mesh.vertices.extend(positions.iter().map(rigid));
            self.mesh.bindings.push(anchor);
        }
        Ok(())
    }

    /// `base` has the positions of the geometry as they are stored.
    fn add_shifts(
        &mut self,
        morph: usize,
        base: &[Vec3],
        first_vertex: usize,
        mesh_from_shape: Affine3A,
    ) -> Fallible<()> {
        let target = &self.morphs.targets[morph];
        let shaped = positions(self.links, target.geometry)?;
        if shaped.len() != base.len() {
            let (name, found, due) = (&target.name, shaped.len(), base.len());
            let message = format!("\"{name}\" has {found} positions, but its mesh has {due}");
            return Err(target.geometry.fault(Code::Malformed, message));
        }
        for (nth, (&shaped, &base)) in shaped.iter().zip(base).enumerate() {
            let shift = if target.is_relative { shaped } else { shaped - base };
            if shift != Vec3::ZERO {
                self.mesh.morphs[morph].shifts.push(Shift {
                    vertex: (first_vertex + nth) as u32,
                    position: mesh_from_shape.transform_vector3(shift),
                    normal: Vec3::ZERO,
                });
            }
        }
        Ok(())
    }

    fn add_faces(
        &mut self,
        instance: Element<'a>,
        faces: Element<'a>,
        shape: &mut Shape<'a>,
    ) -> Fallible<()> {
        if faces.child("p").or(faces.child("ph")).is_none() {
            return Ok(());
        }
        let mesh = &mut self.mesh;
        let surface = self.materials.surface(instance, faces, mesh)?;
        let reader = CornerReader::new(self.links, faces, shape, surface)?;
        let lists = reader.read(index_lists(faces), shape, &mut mesh.corners)?;

        let position_of = |corner: u32| {
            let vertex = mesh.vertices.get(mesh.corners[corner as usize].vertex as usize);
            vertex.map_or(Vec3::ZERO, |vertex| vertex.position)
        };
        let triangles = triangles(faces, &lists, position_of)?;
        faces.reading().triangles.spend(triangles.len())?;
        for [a, b, c] in triangles {
            mesh.push_triangle(
                if shape.is_mirrored { [a, c, b] } else { [a, b, c] },
                surface.material,
            );
        }
        Ok(())
    }
}

fn positions<'a>(links: &Links<'a>, geometry: Element<'a>) -> Fallible<Vec<Vec3>> {
    let input = needed_input(geometry.need("mesh")?.need("vertices")?, "POSITION")?;
    Ok(Table::read_wide(links, input, 3)?.rows().map(Vec3::from_slice).collect())
}
