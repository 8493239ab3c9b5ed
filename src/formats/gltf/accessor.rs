//! Typed arrays inside buffer views.

use super::buffers::Buffers;
use crate::formats::Subject;
use crate::formats::io::{Json, Object};
use crate::rig::{Code, Fallible, Span};

#[derive(Clone, Copy)]
pub(super) struct Component {
    kind: i64,
    size: usize,
    is_normalized: bool,
}

impl Component {
    fn new(json: Json, is_normalized: bool) -> Fallible<Self> {
        let kind = json.integer()?;
        let size = match kind {
            5120 | 5121 => 1,
            5122 | 5123 => 2,
            5125 | 5126 => 4,
            _ => return Err(json.unexpected("a component type from 5120 to 5126")),
        };
        Ok(Self { kind, size, is_normalized })
    }

    #[inline]
    fn bits(bytes: &[u8]) -> u32 {
        bytes.first_chunk().map_or_else(
            || bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u32::from(byte)),
            |&word| u32::from_le_bytes(word),
        )
    }
}

/// What components can be read as.
pub(super) trait Number: Copy + Default {
    fn read(bytes: &[u8], component: Component) -> Self;
}

impl Number for u32 {
    fn read(bytes: &[u8], component: Component) -> Self {
        if component.kind == 5126 {
            f32::read(bytes, component) as Self
        } else {
            Component::bits(bytes)
        }
    }
}

impl Number for f32 {
    #[inline]
    fn read(bytes: &[u8], component: Component) -> Self {
        let bits = Component::bits(bytes);
        let (value, full) = match component.kind {
            5126 => return f32::from_bits(bits),
            5120 => (f32::from(bits as i8), 127.0),
            5121 => (bits as f32, 255.0),
            5122 => (f32::from(bits as i16), 32767.0),
            5123 => (bits as f32, 65535.0),
            _ => (bits as f32, u32::MAX as f32),
        };
        if component.is_normalized { (value / full).max(-1.0) } else { value }
    }
}

pub(super) struct Accessor<'a> {
    buffers: &'a Buffers<'a>,
    pub index: usize,
    pub object: Object<'a>,
    pub count: usize,
    /// Components in an element.
    pub width: usize,
}

impl<'a> Accessor<'a> {
    pub fn open(buffers: &'a Buffers<'a>, reference: &Json) -> Fallible<Self> {
        let (index, object) = buffers.accessors.get(buffers.reading, reference)?;
        let shape = object.need("type")?;
        let width = match &*shape.string()? {
            "SCALAR" => 1,
            "VEC2" => 2,
            "VEC3" => 3,
            "VEC4" => 4,
            "MAT4" => 16,
            _ => return Err(shape.unexpected("SCALAR, VEC2, VEC3, VEC4 or MAT4")),
        };
        Ok(Self { buffers, index, count: object.need("count")?.usize()?, width, object })
    }

    /// Every element, which must have `N` components.
    pub fn read<T: Number, const N: usize>(&self, subject: Subject) -> Fallible<Vec<[T; N]>> {
        if self.width != N {
            return Err(self.object.need("type")?.unexpected(&format!("elements of {N} numbers")));
        }
        self.buffers
            .reading
            .claim(self.count.saturating_mul(N * 4))
            .map_err(|fault| fault.at(self.object.json.span()))?;
        let is_normalized = self.object.maybe("normalized", Json::flag)?.unwrap_or(false);
        let component = Component::new(self.object.need("componentType")?, is_normalized)?;
        let mut elements = match self.object.get("bufferView") {
            Some(_) => self.elements(&self.object, component, self.count, subject)?,
            None => vec![[T::default(); N]; self.count],
        };
        if let Some(sparse) = self.object.child("sparse")? {
            let count = sparse.need("count")?.index_below(self.count + 1, "elements")?;
            let indices = sparse.need("indices")?.object()?;
            let places = self.elements::<u32, 1>(
                &indices,
                Component::new(indices.need("componentType")?, false)?,
                count,
                subject,
            )?;
            let values =
                self.elements(&sparse.need("values")?.object()?, component, count, subject)?;
            for ([place], value) in places.into_iter().zip(values) {
                let message =
                    || format!("expected sparse indices below {}, found {place}", self.count);
                *elements
                    .get_mut(place as usize)
                    .ok_or_else(|| indices.json.fault(Code::Malformed, message()))? = value;
            }
        }
        Ok(elements)
    }

    /// Reads from the view and offset that `source` names.
    fn elements<T: Number, const N: usize>(
        &self,
        source: &Object,
        component: Component,
        count: usize,
        subject: Subject,
    ) -> Fallible<Vec<[T; N]>> {
        let view = self.buffers.view(&source.need("bufferView")?)?;
        let offset = source.maybe("byteOffset", Json::usize)?.unwrap_or(0);
        let element_len = N * component.size;
        let stride = view.stride.unwrap_or(element_len).max(element_len);
        let len = count
            .checked_sub(1)
            .map_or(0, |last| last.saturating_mul(stride).saturating_add(element_len));
        let bytes = view.bytes.get(offset..).and_then(|rest| rest.get(..len)).ok_or_else(|| {
            let message = format!("expected {count} elements of accessor {} from byte {offset} of its view, but that has only {} bytes", self.index, view.bytes.len());
            source.json.fault(Code::Malformed, message)
        })?;
        if let Some(start) = view.file_offset {
            self.buffers.reading.record_block(
                "accessors",
                self.index,
                Span::bytes(start + offset, len),
                subject,
            );
        }
        let element = |bytes: &[u8]| {
            std::array::from_fn(|nth| {
                T::read(&bytes[nth * component.size..][..component.size], component)
            })
        };
        Ok(bytes.chunks(stride).map(element).collect())
    }
}
