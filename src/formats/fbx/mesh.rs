//! Joins the meshes of all shown nodes into one.

use glam::{DAffine3, DMat3, DVec3, Vec3};
use ufbx::{Face, Scene};

use super::material::{Materials, Surface};
use super::maths::vector;
use super::morphs::Morphs;
use super::records::Outline;
use super::skin::Instance;
use super::tree::{Tree, in_file_order};
use crate::formats::Reading;
use crate::formats::io::PictureFiles;
use crate::rig::mesh::{Corner, linear_from_srgb};
use crate::rig::{Code, Fallible, Finding, Mesh, Morph, Shift, counted};

/// What has been read before the meshes.
#[derive(Clone, Copy)]
pub(super) struct Parts<'a> {
    pub scene: &'a Scene,
    pub tree: &'a Tree,
    pub morphs: &'a Morphs,
    pub outline: &'a Outline,
}

/// Cutting a face into triangles takes more than linear time, so a larger one becomes a fan.
const MOST_CORNERS_CUT: u32 = 4096;

pub(super) fn read(reading: &Reading, parts: Parts, pictures: &mut PictureFiles) -> Fallible<Mesh> {
    let mut mesh = Mesh::default();
    for shape in &parts.morphs.shapes {
        let (name, default_weight) = (shape.name.clone(), shape.default_weight);
        mesh.morphs.push(Morph { name, default_weight, shifts: Vec::new() });
    }
    report_loose_clusters(reading, parts.scene);

    let mut materials = Materials::new(reading, parts.scene, parts.outline);
    for instance in shown_instances(parts) {
        let geometry = instance.geometry;
        let cluster_count = instance.skin().map_or(0, |skin| skin.clusters.len());
        reading.vertices.spend(geometry.vertices.len() + cluster_count)?;
        reading.triangles.spend(geometry.num_triangles.max(geometry.faces.len()))?;

        let surfaces = materials.surfaces(instance, pictures, &mut mesh)?;
        let first_vertex = mesh.vertices.len() as u32;
        instance.add_vertices(reading, parts.tree, &mut mesh);
        let placed = Placed::new(instance, first_vertex);
        placed.add_faces(&surfaces, &mut mesh);
        placed.add_shifts(reading, parts.morphs, &mut mesh)?;
        report_missing_points(reading, instance)?;
        mesh.vertex_place = mesh.vertex_place.or(instance.span.map(|span| (span, 0)));
    }
    Ok(mesh)
}

fn report_loose_clusters(reading: &Reading, scene: &Scene) {
    for cluster in &scene.skin_clusters {
        if cluster.bone_node.is_none() && cluster.num_weights > 0 {
            let message = format!(
                "skin cluster \"{:.200}\" is connected to no bone; its weights are dropped",
                &*cluster.element.name
            );
            reading.report(Finding::new(Code::IndexOutOfRange, message));
        }
    }
}

/// ufbx passes on, without a warning, the indices of points that the mesh does not have.
fn report_missing_points(reading: &Reading, instance: Instance) -> Fallible<()> {
    let geometry = instance.geometry;
    let clusters = instance.skin().into_iter().flat_map(|skin| &skin.clusters);
    let channels = geometry.blend_deformers.iter().flat_map(|blend| &blend.channels);
    let shapes = channels.flat_map(|channel| &channel.keyframes).map(|key| &*key.shape);
    let weighted = clusters.map(|cluster| &*cluster.vertices);
    let shifted = shapes.map(|shape| &*shape.offset_vertices);

    let mut missing_count = 0;
    for points in weighted.chain(shifted) {
        // Many meshes can share one long list.
        reading.claim(points.len())?;
        missing_count +=
            points.iter().filter(|&&point| point as usize >= geometry.vertices.len()).count();
    }
    if missing_count > 0 {
        let message = format!(
            "the skin or blend shapes of mesh \"{:.200}\" name {} that it does not have",
            &*instance.node.element.name,
            counted(missing_count, "point")
        );
        reading.report(Finding::new(Code::IndexOutOfRange, message).at(instance.span));
    }
    Ok(())
}

/// Hidden meshes are left out, unless there are no others.
fn shown_instances(parts: Parts<'_>) -> Vec<Instance<'_>> {
    let mut is_used = vec![false; parts.scene.meshes.len()];
    let mut instances = Vec::new();
    for node in in_file_order(parts.scene) {
        let Some(geometry) = node.mesh.as_deref() else { continue };
        if parts.tree.of(node).is_lesser_detail || geometry.num_triangles == 0 {
            continue;
        }
        // Before version 7, a mesh is a part of its model's record.
        let model = parts.outline.model(parts.scene, parts.tree.of(node).file_index);
        let span = parts.outline.span_of(parts.scene, &geometry.element);
        instances.push(Instance { node, geometry, span: span.or(model.map(|model| model.span)) });
    }
    if instances.iter().any(|instance| instance.node.visible) {
        instances.retain(|instance| instance.node.visible);
    }

    // Bones put every instance of a skinned mesh in the same place.
    instances.retain(|instance| {
        let was_used =
            std::mem::replace(&mut is_used[instance.geometry.element.typed_id as usize], true);
        !was_used || instance.skin().is_none()
    });
    instances
}

/// An instance whose vertices have been added.
struct Placed<'a> {
    geometry: &'a ufbx::Mesh,
    first_vertex: u32,
    stored_from_geometry: DAffine3,
    for_normals: DMat3,
}

impl<'a> Placed<'a> {
    fn new(instance: Instance<'a>, first_vertex: u32) -> Self {
        let stored_from_geometry = instance.stored_from_geometry();
        let axes = stored_from_geometry.matrix3;
        // The factor keeps a normal's length, which its shifts are measured against.
        let for_normals = axes.inverse().transpose() * axes.determinant().abs().cbrt();
        Self { geometry: instance.geometry, first_vertex, stored_from_geometry, for_normals }
    }

    /// `surfaces` has one entry for each of the instance's materials, and at least one.
    fn add_faces(&self, surfaces: &[Surface], mesh: &mut Mesh) {
        let is_mirrored = self.stored_from_geometry.matrix3.determinant() < 0.0;
        let mut triangles = Vec::new();
        for (index, &face) in self.geometry.faces.iter().enumerate() {
            if face.num_indices < 3 {
                continue;
            }
            let slot = self.geometry.face_material.get(index).map_or(0, |&slot| slot as usize);
            let surface = surfaces.get(slot).unwrap_or(&surfaces[0]);
            let first_corner = mesh.corners.len() as u32;
            let indices = face.index_begin..face.index_begin + face.num_indices;
            mesh.corners.extend(indices.map(|index| self.corner(index as usize, surface)));

            self.triangulate(face, &mut triangles);
            for triangle in triangles.as_chunks::<3>().0 {
                let [a, b, c] = triangle.map(|index| first_corner + (index - face.index_begin));
                mesh.push_triangle(
                    if is_mirrored { [a, c, b] } else { [a, b, c] },
                    surface.material,
                );
            }
        }
    }

    /// Fills `triangles` with three of the geometry's indices for each.
    fn triangulate(&self, face: Face, triangles: &mut Vec<u32>) {
        let (first, count) = (face.index_begin, face.num_indices);
        triangles.clear();
        if count == 3 || count > MOST_CORNERS_CUT {
            triangles.extend((1..count - 1).flat_map(|nth| [first, first + nth, first + nth + 1]));
        } else {
            // ufbx panics if it is given less room than this.
            triangles.resize(3 * (count as usize - 2), 0);
            let made = ufbx::triangulate_face(triangles, self.geometry, face);
            triangles.truncate(3 * made as usize);
        }
    }

    fn corner(&self, index: usize, surface: &Surface) -> Corner {
        let vertex = self.geometry.vertex_indices[index];
        let mut corner = Corner::plain(self.first_vertex.saturating_add(vertex));

        let normals = &self.geometry.vertex_normal;
        if let Some(normal) = attribute(&normals.values, &normals.indices, index) {
            corner.normal = (self.for_normals * vector(normal)).as_vec3();
        }
        if let Some(uv) = attribute(&surface.uvs.values, &surface.uvs.indices, index) {
            let placed = surface.picture_from_uv.transform_point3(DVec3::new(uv.x, uv.y, 0.0));
            // In FBX, V runs upwards.
            corner.uv = glam::dvec2(placed.x, 1.0 - placed.y).as_vec2();
        }
        let colors = &self.geometry.vertex_color;
        if surface.has_vertex_colors
            && let Some(color) = attribute(&colors.values, &colors.indices, index)
        {
            let shown = DVec3::new(color.x, color.y, color.z).as_vec3();
            let [r, g, b] =
                linear_from_srgb(shown).to_array().map(|part| (part * 255.0).round() as u8);
            corner.color = [r, g, b, 255];
        }
        corner
    }

    fn add_shifts(&self, reading: &Reading, morphs: &Morphs, mesh: &mut Mesh) -> Fallible<()> {
        for channel in self.geometry.blend_deformers.iter().flat_map(|blend| &blend.channels) {
            let range = morphs.range_of_channel(channel.element.typed_id as usize);
            for (morph, key) in mesh.morphs[range].iter_mut().zip(&channel.keyframes) {
                let shape = &*key.shape;
                reading.claim((1 + shape.offset_vertices.len()) * size_of::<Shift>())?;
                morph.shifts.extend((0..shape.num_offsets).filter_map(|at| self.shift(shape, at)));
            }
        }
        Ok(())
    }

    fn shift(&self, shape: &ufbx::BlendShape, at: usize) -> Option<Shift> {
        let vertex = *shape.offset_vertices.get(at)?;
        if vertex as usize >= self.geometry.vertices.len() {
            return None;
        }
        let weight = shape.offset_weights.get(at).copied().unwrap_or(1.0);
        let position = vector(*shape.position_offsets.get(at)?) * weight;
        let normal = shape.normal_offsets.get(at).map(|&normal| vector(normal) * weight);
        Some(Shift {
            vertex: self.first_vertex + vertex,
            position: self.stored_from_geometry.transform_vector3(position).as_vec3(),
            normal: normal.map_or(Vec3::ZERO, |normal| (self.for_normals * normal).as_vec3()),
        })
    }
}

/// The value that an attribute has at one corner of a face.
fn attribute<T: Copy>(values: &[T], indices: &[u32], index: usize) -> Option<T> {
    values.get(*indices.get(index)? as usize).copied()
}
