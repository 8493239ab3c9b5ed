//! The per-vertex data and the indices of a primitive, from accessors or from Draco.

use draco_core::{DecodeLimits, DecoderBuffer, MeshDecoder};

use super::accessor::Accessor;
use super::buffers::Buffers;
use super::members::extension;
use crate::formats::Subject;
use crate::formats::io::{Json, Object};
use crate::rig::{Code, Fallible, limits};

/// As much as the limit on expanding data allows a small file.
const MOST_DRACO_BYTES: u64 = 256 << 20;

pub(super) struct Attributes<'a> {
    buffers: &'a Buffers<'a>,
    /// The accessor of each attribute, by its name.
    pub object: Object<'a>,
    pub vertex_count: usize,
    draco: Option<Draco<'a>>,
}

struct Draco<'a> {
    mesh: draco_core::Mesh,
    /// Draco's id of each attribute, by its name.
    ids: Object<'a>,
}

impl<'a> Attributes<'a> {
    /// `None` if there are no positions, or all are 0, so that there is nothing to see.
    pub fn open(buffers: &'a Buffers<'a>, primitive: &Object<'a>) -> Fallible<Option<Self>> {
        let object = primitive.need("attributes")?.object()?;
        let Some(positions) = object.get("POSITION") else { return Ok(None) };
        let positions = Accessor::open(buffers, &positions)?;

        let has_plain_data = positions.object.has("bufferView");
        let draco = match extension(primitive, &["KHR_draco_mesh_compression"])? {
            Some(extension) if !has_plain_data => Some(Draco::decode(buffers, &extension)?),
            _ => None,
        };
        let vertex_count = draco.as_ref().map_or(positions.count, |draco| draco.mesh.num_points());
        limits::VERTICES
            .check(vertex_count)
            .map_err(|fault| fault.at(positions.object.json.span()))?;
        let has_data = has_plain_data || draco.is_some() || positions.object.has("sparse");
        Ok(has_data.then_some(Self { buffers, object, vertex_count, draco }))
    }

    pub fn is_compressed(&self) -> bool {
        self.draco.is_some()
    }

    pub fn indices(&self, primitive: &Object) -> Fallible<Vec<u32>> {
        if let Some(draco) = &self.draco {
            return Ok(draco.mesh.faces().as_flattened().iter().map(|point| point.0).collect());
        }
        match primitive.get("indices") {
            Some(indices) => {
                let indices = Accessor::open(self.buffers, &indices)?;
                Ok(indices.read::<u32, 1>(Subject::None)?.into_flattened())
            }
            None => Ok((0..self.vertex_count as u32).collect()),
        }
    }

    /// How many numbers each vertex has in an attribute.
    pub fn width(&self, name: &'static str) -> Fallible<Option<usize>> {
        self.object.maybe(name, |reference| Ok(Accessor::open(self.buffers, reference)?.width))
    }

    /// One element for each vertex; `None` if there is no such attribute.
    pub fn read<const N: usize>(&self, name: &'static str) -> Fallible<Option<Vec<[f32; N]>>> {
        let Some(reference) = self.object.get(name) else { return Ok(None) };
        let accessor = Accessor::open(self.buffers, &reference)?;
        if let Some(draco) = &self.draco
            && let Some(id) = draco.ids.get(name)
        {
            self.buffers.reading.claim(self.vertex_count * size_of::<[f32; N]>())?;
            return draco.attribute(&id, &accessor).map(Some);
        }
        if accessor.count != self.vertex_count {
            let message = format!(
                "expected {} elements in {name}, one for each position, found {}",
                self.vertex_count, accessor.count
            );
            return Err(reference.fault(Code::Malformed, message));
        }
        accessor.read(Subject::None).map(Some)
    }
}

impl<'a> Draco<'a> {
    fn decode(buffers: &Buffers, extension: &Object<'a>) -> Fallible<Self> {
        let ids = extension.need("attributes")?.object()?;
        let packed = buffers.view(&extension.need("bufferView")?)?.bytes;
        buffers.reading.claim(packed.len())?;
        let ceilings = DecodeLimits::default()
            .with_max_points(limits::VERTICES.most as u64)
            .with_max_faces(limits::TRIANGLES.most as u64)
            .with_max_decoded_bytes(MOST_DRACO_BYTES);

        let mut mesh = draco_core::Mesh::new();
        let mut input = DecoderBuffer::new(packed).with_limits(ceilings);
        MeshDecoder::new().decode(&mut input, &mut mesh).map_err(|error| {
            extension
                .json
                .fault(Code::Malformed, format!("the Draco data cannot be decoded: {error}"))
        })?;
        Ok(Self { mesh, ids })
    }

    /// The accessor holds no data, but says whether whole numbers stand for fractions.
    fn attribute<const N: usize>(&self, id: &Json, accessor: &Accessor) -> Fallible<Vec<[f32; N]>> {
        let attribute =
            u32::try_from(id.usize()?).ok().and_then(|id| self.mesh.attribute_by_unique_id(id));
        let attribute =
            attribute.ok_or_else(|| id.unexpected("the id of an attribute in the Draco data"))?;
        let is_whole = attribute.data_type().is_integral();
        let component = accessor.component()?;

        let mut numbers = attribute.read_f32s(self.mesh.num_points(), N);
        if is_whole {
            for number in &mut numbers {
                *number = component.meaning_of_whole(*number);
            }
        }
        Ok(numbers.as_chunks().0.to_vec())
    }
}
