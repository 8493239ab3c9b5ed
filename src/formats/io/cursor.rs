//! The bounds-checked cursor over little-endian binary data.

use glam::{Quat, Vec3};

use super::trail::{Scoped, Trail};
use super::{FieldKind, Reading};
use crate::rig::{Code, Fallible, Finding, Span, counted, limits};

#[derive(Clone)]
pub(in crate::formats) struct Cursor<'a> {
    bytes: &'a [u8],
    offset: usize,
    /// Where the field last read starts.
    last_offset: usize,
    trail: Trail<'a>,
}

impl Reading<'_> {
    /// A cursor at the file's first byte.
    pub(in crate::formats) fn cursor(&self) -> Cursor<'_> {
        Cursor::new(self)
    }
}

impl<'a> Scoped<'a> for Cursor<'a> {
    #[inline]
    fn trail(&mut self) -> &mut Trail<'a> {
        &mut self.trail
    }
}

macro_rules! integers {
    ($($type:ident $kind:ident,)*) => {$(
        #[inline]
        pub fn $type(&mut self, name: &'static str) -> Fallible<$type> {
            Ok($type::from_le_bytes(self.array::<1, _>(name, FieldKind::$kind)?[0]))
        }
    )*};
}

impl<'a> Cursor<'a> {
    pub(super) fn new(reading: &'a Reading<'a>) -> Self {
        Self { bytes: reading.bytes, offset: 0, last_offset: 0, trail: Trail::new(reading) }
    }

    pub fn reading(&self) -> &'a Reading<'a> {
        self.trail.reading
    }

    #[inline]
    pub fn offset(&self) -> usize {
        self.offset
    }

    pub fn rest(&self) -> &'a [u8] {
        self.bytes.get(self.offset..).unwrap_or_default()
    }

    /// A cursor in the same record, at another place. That may be past the end until it reads.
    pub fn at(&self, offset: usize) -> Self {
        Self { offset, ..self.clone() }
    }

    /// From `start` to here.
    #[inline]
    pub fn since(&self, start: usize) -> Span {
        Span::bytes(start, self.offset - start)
    }

    /// The field last read.
    #[inline]
    pub fn last(&self) -> Span {
        self.since(self.last_offset)
    }

    /// An error about the field last read.
    pub fn fault(&self, code: Code, message: impl Into<String>) -> Box<Finding> {
        Finding::new(code, message).at(self.last()).into()
    }

    #[inline(always)]
    pub fn take(&mut self, name: &'static str, kind: FieldKind, len: usize) -> Fallible<&'a [u8]> {
        let Some(bytes) = self.bytes.get(self.offset..).and_then(|rest| rest.get(..len)) else {
            return Err(self.cut_short(name, len));
        };
        self.last_offset = self.offset;
        self.offset += len;
        self.trail.record(name, kind, || self.last());
        Ok(bytes)
    }

    #[cold]
    fn cut_short(&self, name: &str, len: usize) -> Box<Finding> {
        let (path, end) = (self.trail.path_to(name), self.bytes.len());
        let wanted = counted(len, "byte");
        let message = if self.offset > end {
            format!("expected {path} at byte {}, but the file ends at byte {end}", self.offset)
        } else {
            format!("expected {wanted} for {path}, but the file ends too soon, at byte {end}")
        };
        Finding::new(Code::CutShort, message)
            .at(Span::bytes(self.offset.min(end), self.rest().len()))
            .into()
    }

    /// `N` values of `SIZE` bytes.
    #[inline(always)]
    pub fn array<const N: usize, const SIZE: usize>(
        &mut self,
        name: &'static str,
        kind: FieldKind,
    ) -> Fallible<[[u8; SIZE]; N]> {
        let (values, _) = self.take(name, kind, N * SIZE)?.as_chunks();
        Ok(std::array::from_fn(|at| values[at]))
    }

    integers! { u8 U8, u16 U16, u32 U32, i16 I16, i32 I32, }

    #[inline]
    pub fn usize(&mut self, name: &'static str) -> Fallible<usize> {
        Ok(self.u32(name)? as usize)
    }

    #[inline(always)]
    pub fn floats<const N: usize>(&mut self, name: &'static str) -> Fallible<[f32; N]> {
        Ok(self.array(name, FieldKind::F32)?.map(f32::from_le_bytes))
    }

    #[inline(always)]
    pub fn f32(&mut self, name: &'static str) -> Fallible<f32> {
        Ok(self.floats::<1>(name)?[0])
    }

    #[inline(always)]
    pub fn vec3(&mut self, name: &'static str) -> Fallible<Vec3> {
        self.floats(name).map(Vec3::from_array)
    }

    #[inline(always)]
    pub fn quat(&mut self, name: &'static str) -> Fallible<Quat> {
        self.floats(name).map(Quat::from_array)
    }

    pub fn tag(&mut self, name: &'static str) -> Fallible<[u8; 4]> {
        Ok(self.array::<1, 4>(name, FieldKind::Name)?[0])
    }

    /// Text in a field of `len` bytes.
    pub fn name(&mut self, name: &'static str, len: usize) -> Fallible<String> {
        let field = self.take(name, FieldKind::Name, len)?;
        let text = self.reading().decode_name(field, self.last());
        limits::NAME_BYTES.check(text.len()).map_err(|fault| fault.at(self.last()))?;
        Ok(text)
    }

    pub fn bytes(&mut self, name: &'static str, len: usize) -> Fallible<&'a [u8]> {
        self.take(name, FieldKind::Bytes, len)
    }

    /// Fails unless `count` records of `size` bytes can follow. `stated_at` is where the count stands.
    ///
    /// While fields are being recorded it lets the reader run on, to show what precedes the end.
    pub fn expect_room(
        &self,
        what: &str,
        count: usize,
        size: usize,
        stated_at: Span,
    ) -> Fallible<()> {
        let (needed, left) = (count.saturating_mul(size), self.rest().len());
        if needed <= left || self.reading().is_recording() {
            return Ok(());
        }
        let message = format!(
            "expected {count} {what} from byte {}, which take at least {needed} bytes, \
             but the file ends too soon, at byte {}",
            self.offset,
            self.bytes.len()
        );
        Err(Finding::new(Code::CutShort, message).at(stated_at).into())
    }

    /// As many of `count` records of `size` bytes as could follow: a safe amount to allocate.
    pub fn room_for(&self, count: usize, size: usize) -> usize {
        count.min(self.rest().len() / size.max(1))
    }

    /// Warns if the file goes on.
    pub fn expect_end(&self) {
        if let left @ 1.. = self.rest().len() {
            let message =
                format!("the data is followed by {}, ignored", counted(left, "more byte"));
            self.reading().report(
                Finding::new(Code::TrailingBytes, message).at(Span::bytes(self.offset, left)),
            );
        }
    }
}
