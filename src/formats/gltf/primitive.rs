//! One primitive: its vertices, weights, corners, morph shifts and triangles.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use glam::{Vec2, Vec3};

use super::accessor::Accessor;
use super::attributes::Attributes;
use super::buffers::Buffers;
use super::material::{Materials, Surface};
use super::members::{items_of, optional};
use super::texture::UvMapping;
use super::weights;
use crate::formats::io::{Json, Object};
use crate::rig::mesh::{Corner, Vertex};
use crate::rig::{Code, Fallible, Finding, Mesh, Shift};

const TRIANGLES: i64 = 4;
const TRIANGLE_STRIP: i64 = 5;
const TRIANGLE_FAN: i64 = 6;

const UV_SETS: [&str; 8] = [
    "TEXCOORD_0",
    "TEXCOORD_1",
    "TEXCOORD_2",
    "TEXCOORD_3",
    "TEXCOORD_4",
    "TEXCOORD_5",
    "TEXCOORD_6",
    "TEXCOORD_7",
];

/// The node that a primitive is drawn for, by its indices in the mesh.
pub(super) struct Owner {
    /// The bindings of its skin's joints.
    pub joints: Option<Range<u32>>,
    /// The binding that follows the node itself.
    pub rigid: u32,
    pub morphs: Range<usize>,
}

/// All that decides what a primitive's vertices and corners are.
#[derive(PartialEq, Eq, Hash)]
struct VertexSource<'a> {
    owner: u32,
    /// The members of the attributes, and of each target, as they are written.
    accessors: Vec<Vec<(&'a str, &'a str)>>,
    uv_sets: [usize; 2],
    uv_transform_bits: [[u32; 6]; 2],
}

pub(super) struct PrimitiveReader<'a> {
    buffers: &'a Buffers<'a>,
    materials: Materials<'a>,
    pub mesh: Mesh,
    /// The primitives of a VRM figure all share one set of vertices, which is read once.
    first_corners: HashMap<VertexSource<'a>, u32>,
}

impl<'a> PrimitiveReader<'a> {
    pub fn new(buffers: &'a Buffers<'a>, root: &Object<'a>, mesh: Mesh) -> Fallible<Self> {
        Ok(Self {
            buffers,
            materials: Materials::new(buffers, root)?,
            mesh,
            first_corners: HashMap::new(),
        })
    }

    /// Adds nothing to the mesh's geometry unless the positions, weights and indices can be read.
    pub fn read(&mut self, primitive: &Object<'a>, owner: &Owner) -> Fallible<()> {
        let reading = self.buffers.reading;
        let mode = optional(reading, primitive, "mode", Json::integer)?.unwrap_or(TRIANGLES);
        if !(TRIANGLES..=TRIANGLE_FAN).contains(&mode) {
            let message = "a mesh of points or lines is not shown";
            reading.report(Finding::new(Code::NotShown, message).at(primitive.json.span()));
            return Ok(());
        }
        let Some(attributes) = Attributes::open(self.buffers, primitive)? else { return Ok(()) };
        let mode = if attributes.is_compressed() { TRIANGLES } else { mode };
        let indices = attributes.indices(primitive)?;
        if mode == TRIANGLES && indices.len() % 3 != 0 {
            let message = format!(
                "a list of triangles has {} corners; those of the unfinished one are left out",
                indices.len()
            );
            reading.report(Finding::new(Code::ValueIgnored, message).at(primitive.json.span()));
        }
        let triangle_count =
            if mode == TRIANGLES { indices.len() / 3 } else { indices.len().saturating_sub(2) };
        reading.triangles.spend(triangle_count)?;

        let read_surface = |material: &Json| self.materials.surface(material, &mut self.mesh);
        let surface =
            optional(reading, primitive, "material", read_surface)?.unwrap_or(Surface::PLAIN);
        let first_corner = self.first_corner(primitive, &attributes, surface, owner)?;
        for nth in 0..triangle_count {
            let picks = match mode {
                TRIANGLES => [3 * nth, 3 * nth + 1, 3 * nth + 2],
                TRIANGLE_STRIP => [nth, nth + 1 + nth % 2, nth + 2 - nth % 2],
                _ => [nth + 1, nth + 2, 0],
            };
            // An index past the end must not reach another primitive's corners.
            let corner = |pick: usize| {
                let exists = (indices[pick] as usize) < attributes.vertex_count;
                if exists { first_corner + indices[pick] } else { u32::MAX }
            };
            self.mesh.push_triangle(picks.map(corner), surface.material);
        }
        Ok(())
    }

    /// Where the primitive's corners start. They are added unless an earlier primitive has the same.
    fn first_corner(
        &mut self,
        primitive: &Object<'a>,
        attributes: &Attributes<'a>,
        surface: Surface,
        owner: &Owner,
    ) -> Fallible<u32> {
        let targets: Vec<Json> = items_of(self.buffers.reading, primitive, "targets")?.collect();
        let target_members =
            targets.iter().filter_map(|target| Some(target.object().ok()?.members_text()));
        let mappings = [surface.base_mapping, surface.emissive_mapping];
        let source = VertexSource {
            owner: owner.rigid,
            accessors: target_members.chain([attributes.object.members_text()]).collect(),
            uv_sets: mappings.map(|mapping| mapping.set),
            uv_transform_bits: mappings
                .map(|mapping| mapping.transform.to_cols_array().map(f32::to_bits)),
        };
        if let Some(&first) =
            self.first_corners.get(&source).filter(|_| !attributes.is_compressed())
        {
            return Ok(first);
        }

        let vertices = self.read_vertices(attributes, owner)?;
        let corners = self.read_corners(attributes, surface)?;
        for (morph, target) in owner.morphs.clone().zip(targets) {
            let shifts = self.read_shifts(target, attributes.vertex_count);
            let shifts = self.or_leave_out("a morph target", shifts.map(Some))?;
            self.mesh.morphs[morph].shifts.extend(shifts.unwrap_or_default());
        }
        let first = self.mesh.corners.len() as u32;
        self.mesh.vertex_place.get_or_insert((attributes.object.json.span(), 0));
        self.mesh.vertices.extend(vertices);
        self.mesh.corners.extend(corners);
        self.first_corners.insert(source, first);
        Ok(first)
    }

    /// Turns a fault in something that the mesh can do without into a warning.
    fn or_leave_out<T>(&self, what: &str, result: Fallible<Option<T>>) -> Fallible<Option<T>> {
        let cost = format!("{what} of a mesh is left out");
        Ok(self.buffers.reading.or_skip(Code::ValueIgnored, &cost, result)?.flatten())
    }

    fn read_vertices(&self, attributes: &Attributes, owner: &Owner) -> Fallible<Vec<Vertex>> {
        let place = attributes.object.json.span();
        self.buffers
            .reading
            .vertices
            .spend(attributes.vertex_count)
            .map_err(|fault| fault.at(place))?;
        let points = attributes.read("POSITION")?.unwrap_or_default();
        let mut vertices: Vec<Vertex> = points
            .into_iter()
            .map(|point| Vertex::rigid(Vec3::from_array(point), owner.rigid))
            .collect();
        if let Some(joints) = &owner.joints {
            weights::read(self.buffers.reading, attributes, &mut vertices, joints)?;
        }
        Ok(vertices)
    }

    fn read_corners(&self, attributes: &Attributes, surface: Surface) -> Fallible<Vec<Corner>> {
        let normals = self.or_leave_out("the normal data", attributes.read("NORMAL"))?;
        let colors = self.or_leave_out("the colour data", read_colors(attributes))?;
        let uvs = self.read_uvs(attributes, surface.base_mapping)?;
        let emissive_uvs = if surface.emissive_mapping == surface.base_mapping {
            None
        } else {
            self.read_uvs(attributes, surface.emissive_mapping)?
        };

        let first_vertex = self.mesh.vertices.len();
        let mut corners = Vec::with_capacity(attributes.vertex_count);
        for index in 0..attributes.vertex_count {
            let mut corner = Corner::plain((first_vertex + index) as u32);
            if let Some(normals) = &normals {
                corner.normal = Vec3::from_array(normals[index]);
            }
            if let Some(colors) = &colors {
                corner.color = colors[index].map(|value| (value * 255.0).round() as u8);
            }
            corner.uv = uvs.as_ref().map_or(Vec2::ZERO, |uvs| uvs[index]);
            corner.emissive_uv = emissive_uvs.as_ref().map_or(corner.uv, |uvs| uvs[index]);
            corners.push(corner);
        }
        Ok(corners)
    }

    fn read_uvs(&self, attributes: &Attributes, mapping: UvMapping) -> Fallible<Option<Vec<Vec2>>> {
        let mut name = UV_SETS.get(mapping.set).copied().unwrap_or_default();
        if mapping.set > 0 && !attributes.object.has(name) {
            let message = format!(
                "a texture uses UV set {}, which its mesh lacks; set 0 is used",
                mapping.set
            );
            let finding = Finding::new(Code::IndexOutOfRange, message);
            self.buffers.reading.report(finding.at(attributes.object.json.span()));
            name = UV_SETS[0];
        }
        let uvs = self.or_leave_out("a UV set", attributes.read::<2>(name))?;
        let moved = |uv: [f32; 2]| mapping.transform.transform_point2(uv.into());
        Ok(uvs.map(|uvs| uvs.into_iter().map(moved).collect()))
    }

    /// The shifts of one target, for the vertices that are about to be added.
    fn read_shifts(&self, target: Json, vertex_count: usize) -> Fallible<Vec<Shift>> {
        let target = target.object()?;
        if target.keys().any(|key| key.starts_with("TEXCOORD") || key.starts_with("COLOR")) {
            let message = "a morph target changes colours or UVs, which is not shown";
            self.buffers
                .reading
                .report(Finding::new(Code::NotShown, message).at(target.json.span()));
        }
        let changes = |name| match target.get(name) {
            Some(reference) => {
                Accessor::open(self.buffers, &reference)?.read_non_zero(vertex_count)
            }
            None => Ok(Vec::new()),
        };
        let first_vertex = self.mesh.vertices.len() as u32;
        let unshifted = |index: u32| Shift {
            vertex: first_vertex + index,
            position: Vec3::ZERO,
            normal: Vec3::ZERO,
        };

        let mut shifts = BTreeMap::new();
        for (index, position) in changes("POSITION")? {
            shifts.entry(index).or_insert(unshifted(index)).position = position;
        }
        for (index, normal) in changes("NORMAL")? {
            shifts.entry(index).or_insert(unshifted(index)).normal = normal;
        }
        self.buffers.reading.claim(shifts.len() * size_of::<Shift>())?;
        Ok(shifts.into_values().collect())
    }
}

fn read_colors(attributes: &Attributes) -> Fallible<Option<Vec<[f32; 4]>>> {
    if attributes.width("COLOR_0")? == Some(4) {
        return attributes.read("COLOR_0");
    }
    let colors = attributes.read("COLOR_0")?;
    Ok(colors.map(|colors| colors.into_iter().map(|[r, g, b]| [r, g, b, 1.0]).collect()))
}
