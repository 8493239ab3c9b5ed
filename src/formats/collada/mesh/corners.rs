//! The corners of faces. A `p` has one index for each input of each corner, in turn.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use glam::{Mat3, Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::materials::{Surface, UvMapping};
use crate::formats::collada::links::Links;
use crate::formats::collada::source::Table;
use crate::formats::io::Element;
use crate::rig::mesh::{Corner, linear_from_srgb};
use crate::rig::{Code, Fallible};

/// What all the faces of one geometry share.
pub(super) struct Shape<'a> {
    /// Its `vertices` element.
    pub element: Element<'a>,
    /// Its vertices in the mesh.
    pub vertices: Range<usize>,
    pub mesh_from_normal: Mat3,
    /// Its bind shape turns its faces inside out.
    pub is_mirrored: bool,
    /// By the URL of their sources, since the faces of each material name the same ones.
    pub tables: HashMap<&'a str, Rc<Table<'a>>>,
}

/// A source, and which of a corner's indices picks its row.
struct Attribute<'a> {
    table: Rc<Table<'a>>,
    offset: usize,
}

pub(super) struct CornerReader<'a> {
    /// How many indices a corner has.
    stride: usize,
    vertex_offset: usize,
    normals: Option<Attribute<'a>>,
    colors: Option<Attribute<'a>>,
    uvs: Option<Attribute<'a>>,
    emissive_uvs: Option<Attribute<'a>>,
    surface: Surface,
}

impl<'a> CornerReader<'a> {
    pub fn new(
        links: &Links<'a>,
        faces: Element<'a>,
        shape: &mut Shape<'a>,
        surface: Surface,
    ) -> Fallible<Self> {
        let mut inputs = Vec::new();
        for input in faces.children_named("input") {
            inputs.push((input, input.whole_attribute("offset")?.unwrap_or(0)));
        }
        let is = |input: &Element, semantic| input.attribute("semantic") == Some(semantic);
        let stride = inputs.iter().map(|(_, offset)| offset + 1).max().unwrap_or(1);
        let Some(&(_, vertex_offset)) = inputs.iter().find(|(input, _)| is(input, "VERTEX")) else {
            return Err(faces.fault(Code::Malformed, "its faces have no VERTEX input"));
        };
        // What `vertices` lists beside the positions goes by the vertex's own index.
        inputs.extend(shape.element.children_named("input").map(|input| (input, vertex_offset)));
        faces.reading().claim(inputs.len())?;

        let mut attribute =
            |semantic, set: Option<usize>, width| -> Fallible<Option<Attribute<'a>>> {
                let all = || inputs.iter().filter(|(input, _)| is(input, semantic));
                let of_set =
                    all().find(|(input, _)| input.whole_attribute("set").ok() == Some(set));
                let Some(&(input, offset)) = of_set.or(all().next()) else { return Ok(None) };
                let table = shape.table(links, input, width);
                let cost = format!("a mesh is drawn without its {semantic} input");
                let table = faces.reading().or_skip(Code::ValueIgnored, &cost, table)?;
                Ok(table.map(|table| Attribute { table, offset }))
            };
        Ok(Self {
            stride,
            vertex_offset,
            normals: attribute("NORMAL", None, 3)?,
            // Beside a texture, they are nearly always masks for a game's shaders.
            colors: if surface.uv.is_none() { attribute("COLOR", None, 3)? } else { None },
            uvs: attribute("TEXCOORD", surface.uv.and_then(|uv| uv.set), 2)?,
            emissive_uvs: attribute("TEXCOORD", surface.emissive_uv.and_then(|uv| uv.set), 2)?,
            surface,
        })
    }

    /// For each `p`, the indices of its corners in `corners`, to which those that are new are added.
    pub fn read(
        &self,
        lists: impl Iterator<Item = Element<'a>>,
        shape: &Shape,
        corners: &mut Vec<Corner>,
    ) -> Fallible<Vec<Vec<u32>>> {
        let mut known = FxHashMap::default();
        let mut all = Vec::new();
        for list in lists {
            let indices = list.indices()?;
            list.has_rows_of(self.stride);
            if !indices.len().is_multiple_of(self.stride) {
                let message = format!(
                    "<p> has {} indices, but a corner takes {}",
                    indices.len(),
                    self.stride
                );
                return Err(list.fault(Code::Malformed, message));
            }
            list.reading().claim(indices.len() / self.stride * size_of::<u32>())?;

            let (mut own, mut lacks_rows) = (Vec::new(), false);
            for indices in indices.chunks_exact(self.stride) {
                let attributes = [&self.normals, &self.colors, &self.uvs, &self.emissive_uvs];
                let rows = attributes.map(|it| it.as_ref().map_or(0, |it| indices[it.offset]));
                own.push(*known.entry((indices[self.vertex_offset], rows)).or_insert_with(|| {
                    corners.push(self.corner(indices, shape, &mut lacks_rows));
                    corners.len() as u32 - 1
                }));
            }
            if lacks_rows {
                let message = "a face uses a normal, colour or UV that does not exist";
                list.report(Code::IndexOutOfRange, message);
            }
            all.push(own);
        }
        Ok(all)
    }

    fn corner(&self, indices: &[u32], shape: &Shape, lacks_rows: &mut bool) -> Corner {
        let mut row_of = |attribute: &'_ Option<Attribute>| -> Option<Vec3> {
            let Attribute { table, offset } = attribute.as_ref()?;
            let row = table.row(indices[*offset]);
            // Exporters write -1 for a corner that has none.
            *lacks_rows |= row.is_none() && indices[*offset] != u32::MAX;
            row.map(|row| Vec3::new(row[0], row[1], row.get(2).copied().unwrap_or(0.0)))
        };
        let uv_of = |row: Vec3, mapping: Option<UvMapping>| {
            mapping.unwrap_or_default().apply(row.truncate())
        };

        // An index past this geometry must not reach into the next one.
        let vertex = shape.vertices.clone().nth(indices[self.vertex_offset] as usize);
        let color = row_of(&self.colors).map_or(Vec3::ONE, linear_from_srgb).extend(1.0);
        Corner {
            vertex: vertex.map_or(u32::MAX, |vertex| vertex as u32),
            normal: shape.mesh_from_normal * row_of(&self.normals).unwrap_or_default(),
            uv: row_of(&self.uvs).map_or(Vec2::ZERO, |row| uv_of(row, self.surface.uv)),
            emissive_uv: row_of(&self.emissive_uvs)
                .map_or(Vec2::ZERO, |row| uv_of(row, self.surface.emissive_uv)),
            color: color.to_array().map(|part| (part * 255.0).round() as u8),
        }
    }
}

impl<'a> Shape<'a> {
    fn table(
        &mut self,
        links: &Links<'a>,
        input: Element<'a>,
        least_width: usize,
    ) -> Fallible<Rc<Table<'a>>> {
        let url = input.attribute("source").unwrap_or_default();
        if let Some(known) = self.tables.get(url).filter(|known| known.width >= least_width) {
            return Ok(known.clone());
        }
        let table = Rc::new(Table::read_wide(links, input, least_width)?);
        self.tables.insert(url, table.clone());
        Ok(table)
    }
}
