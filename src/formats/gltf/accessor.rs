//! Typed arrays inside buffer views.

use glam::Vec3;

use super::buffers::Buffers;
use crate::formats::Subject;
use crate::formats::io::{Json, Object};
use crate::rig::{Code, Fallible, Finding, Span};

const SIGNED_BYTE: i64 = 5120;
pub(super) const UNSIGNED_BYTE: i64 = 5121;
const SIGNED_SHORT: i64 = 5122;
pub(super) const UNSIGNED_SHORT: i64 = 5123;
pub(super) const UNSIGNED_INT: i64 = 5125;
pub(super) const FLOAT: i64 = 5126;

/// How each number of an element is stored.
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
            SIGNED_BYTE | UNSIGNED_BYTE => 1,
            SIGNED_SHORT | UNSIGNED_SHORT => 2,
            UNSIGNED_INT | FLOAT => 4,
            _ => return Err(json.unexpected("a component type from 5120 to 5126")),
        };
        Ok(Self { kind, size, is_normalized })
    }

    /// What a stored whole number stands for: itself, or if it is normalised, a fraction.
    pub fn meaning_of_whole(self, value: f32) -> f32 {
        let largest = match self.kind {
            _ if !self.is_normalized => return value,
            SIGNED_BYTE => 127.0,
            UNSIGNED_BYTE => 255.0,
            SIGNED_SHORT => 32767.0,
            UNSIGNED_SHORT => 65535.0,
            _ => u32::MAX as f32,
        };
        (value / largest).max(-1.0)
    }

    /// The one, two or four bytes of a component as a little-endian number.
    #[inline]
    fn bits(bytes: &[u8]) -> u32 {
        match *bytes {
            [a, b, c, d] => u32::from_le_bytes([a, b, c, d]),
            [a, b] => u16::from_le_bytes([a, b]).into(),
            _ => bytes[0].into(),
        }
    }
}

/// What components can be read as.
pub(super) trait Number: Copy + Default {
    fn read(bytes: &[u8], component: Component) -> Self;
}

impl Number for u32 {
    fn read(bytes: &[u8], component: Component) -> Self {
        if component.kind == FLOAT {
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
        component.meaning_of_whole(match component.kind {
            FLOAT => return f32::from_bits(bits),
            SIGNED_BYTE => f32::from(bits as i8),
            SIGNED_SHORT => f32::from(bits as i16),
            _ => bits as f32,
        })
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

    pub fn component(&self) -> Fallible<Component> {
        let is_normalized = self.object.maybe("normalized", Json::flag)?.unwrap_or(false);
        Component::new(self.object.need("componentType")?, is_normalized)
    }

    /// Every element, which must have `N` components.
    pub fn read<T: Number, const N: usize>(&self, subject: Subject) -> Fallible<Vec<[T; N]>> {
        self.expect_width(N)?;
        self.claim(self.count.saturating_mul(N * 4))?;
        let mut elements = match self.object.get("bufferView") {
            Some(_) => self.elements(&self.object, self.component()?, self.count, subject)?,
            None => vec![[T::default(); N]; self.count],
        };
        for (index, value) in self.sparse_elements(subject)? {
            elements[index as usize] = value;
        }
        Ok(elements)
    }

    /// The vectors that are not zero, with their indices. A sparse accessor costs only what it
    /// holds, which matters for a face with hundreds of morph targets.
    pub fn read_non_zero(&self, wanted_count: usize) -> Fallible<Vec<(u32, Vec3)>> {
        self.expect_width(3)?;
        if self.count != wanted_count {
            return Err(self.object.need("count")?.unexpected(&format!("{wanted_count} elements")));
        }
        let elements = if self.object.has("bufferView") {
            (0..).zip(self.read(Subject::None)?).collect()
        } else {
            self.sparse_elements(Subject::None)?
        };
        let vectors =
            elements.into_iter().map(|(index, numbers)| (index, Vec3::from_array(numbers)));
        Ok(vectors.filter(|&(_, vector)| vector != Vec3::ZERO).collect())
    }

    fn expect_width(&self, width: usize) -> Fallible<()> {
        if self.width == width {
            return Ok(());
        }
        Err(self.object.need("type")?.unexpected(&format!("elements of {width} numbers")))
    }

    fn claim(&self, bytes: usize) -> Fallible<()> {
        Ok(self.buffers.reading.claim(bytes).map_err(|fault| fault.at(self.object.json.span()))?)
    }

    /// The elements that replace others, with their indices, which are below the count.
    fn sparse_elements<T: Number, const N: usize>(
        &self,
        subject: Subject,
    ) -> Fallible<Vec<(u32, [T; N])>> {
        let Some(sparse) = self.object.child("sparse")? else { return Ok(Vec::new()) };
        let count = sparse.need("count")?.index_below(self.count.saturating_add(1), "elements")?;
        self.claim(count.saturating_mul(4 + N * 4))?;

        let source = sparse.need("indices")?.object()?;
        let index_component = Component::new(source.need("componentType")?, false)?;
        let indices =
            self.elements::<u32, 1>(&source, index_component, count, subject)?.into_flattened();
        if let Some(index) = indices.iter().find(|&&index| index as usize >= self.count) {
            let message = format!("expected sparse indices below {}, found {index}", self.count);
            return Err(source.json.fault(Code::Malformed, message));
        }
        let values =
            self.elements(&sparse.need("values")?.object()?, self.component()?, count, subject)?;
        Ok(indices.into_iter().zip(values).collect())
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
        let mut stride = view.stride.unwrap_or(element_len);
        if stride < element_len {
            let message = format!(
                "the elements of accessor {} have {element_len} bytes, \
                 so its view's byteStride of {stride} is ignored",
                self.index
            );
            let finding = Finding::new(Code::ValueIgnored, message);
            self.buffers.reading.report(finding.at(source.json.span()));
            stride = element_len;
        }
        let len = count
            .checked_sub(1)
            .map_or(0, |last| last.saturating_mul(stride).saturating_add(element_len));
        let Some(bytes) = view.bytes.get(offset..).and_then(|rest| rest.get(..len)) else {
            let message = format!(
                "expected {count} elements of accessor {} from byte {offset} of its view, \
                 but that has only {} bytes",
                self.index,
                view.bytes.len()
            );
            return Err(source.json.fault(Code::Malformed, message));
        };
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
