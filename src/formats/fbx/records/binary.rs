//! Walks the records of a binary file.

use super::connections::{Id, Value};
use super::outline::{Labels, MOST_DEPTH, Place, Section, Siblings, Walk};
use crate::formats::io::{Cursor, Scoped};
use crate::formats::{FieldKind, Reading};
use crate::rig::{Code, Fallible, Finding};

/// From this version on, a record's three counts have 64 bits.
const FIRST_WIDE_VERSION: u64 = 7500;
/// A longer array shows as bytes, and not number by number.
const MOST_SHOWN_NUMBERS: usize = 16;

struct Walker<'w> {
    walk: &'w mut Walk,
    is_big_endian: bool,
    /// How each of the three counts that open a record is stored.
    count_type: Number,
}

#[derive(Clone, Copy)]
struct Number {
    kind: FieldKind,
    size: usize,
}

impl Number {
    const U32: Self = Self { kind: FieldKind::U32, size: 4 };
    const U64: Self = Self { kind: FieldKind::U64, size: 8 };

    /// A capital letter stands for one number, and a small one for an array.
    fn of_letter(letter: u8) -> Option<Self> {
        let (kind, size) = match letter {
            b'C' | b'B' | b'Z' | b'c' | b'b' => (FieldKind::U8, 1),
            b'Y' => (FieldKind::I16, 2),
            b'I' | b'i' => (FieldKind::I32, 4),
            b'L' | b'l' => (FieldKind::I64, 8),
            b'F' | b'f' => (FieldKind::F32, 4),
            b'D' | b'd' => (FieldKind::F64, 8),
            _ => return None,
        };
        Some(Self { kind, size })
    }
}

pub(super) fn walk(reading: &Reading, walk: &mut Walk) -> Fallible<()> {
    let mut cursor = reading.cursor();
    cursor.take("signature", FieldKind::Name, 22)?;
    let is_big_endian = cursor.u8("is_big_endian")? != 0;
    let mut walker = Walker { walk, is_big_endian, count_type: Number::U32 };
    if walker.unsigned(&mut cursor, "version", Number::U32)? as u64 >= FIRST_WIDE_VERSION {
        walker.count_type = Number::U64;
    }

    walker.children(&mut cursor, Section::Top, usize::MAX, 0)?;
    cursor.bytes("footer", cursor.rest().len())?;
    Ok(())
}

impl Walker<'_> {
    /// The field map shows little-endian numbers only.
    fn shown_kind(&self, number: Number) -> FieldKind {
        if self.is_big_endian { FieldKind::Bytes } else { number.kind }
    }

    fn unsigned(&self, cursor: &mut Cursor, name: &'static str, number: Number) -> Fallible<usize> {
        let bytes = cursor.take(name, self.shown_kind(number), number.size)?;
        let append = |value: u64, &byte: &u8| value << 8 | u64::from(byte);
        let value = if self.is_big_endian {
            bytes.iter().fold(0, append)
        } else {
            bytes.iter().rev().fold(0, append)
        };
        Ok(usize::try_from(value).unwrap_or(usize::MAX))
    }

    /// The records up to `end`, or up to the empty one that closes a list.
    fn children<'a>(
        &mut self,
        cursor: &mut Cursor<'a>,
        section: Section,
        end: usize,
        depth: usize,
    ) -> Fallible<()> {
        let header_len = 3 * self.count_type.size + 1;
        let mut siblings = Siblings::new(section);
        while cursor.offset() < end {
            // The name comes after the counts, but they belong to the record that it names.
            let name_len = cursor.rest().get(header_len - 1).map_or(0, |&len| usize::from(len));
            let has_end = cursor.rest().iter().take(self.count_type.size).any(|&byte| byte != 0);
            if name_len == 0 && !has_end {
                cursor.bytes("end_of_list", header_len)?;
                break;
            }

            let name = cursor.rest().get(header_len..header_len + name_len);
            let name = name.and_then(|name| str::from_utf8(name).ok()).unwrap_or("record");
            let place = siblings.next(name, cursor.offset() + header_len);
            cursor.within_named(name, place.shown_index(), |cursor| {
                self.record(cursor, place, end, depth)
            })?;
        }
        Ok(())
    }

    fn record<'a>(
        &mut self,
        cursor: &mut Cursor<'a>,
        place: Place,
        parent_end: usize,
        depth: usize,
    ) -> Fallible<()> {
        let start = cursor.offset();
        self.mark_subject(cursor, place, Labels::default());
        let end = self.unsigned(cursor, "end_offset", self.count_type)?;
        let end_stated_at = cursor.last();
        let value_count = self.unsigned(cursor, "value_count", self.count_type)?;
        let values_len = self.unsigned(cursor, "values_length", self.count_type)?;
        let name_len = cursor.u8("name_length")?;
        cursor.take("name", FieldKind::Name, name_len.into())?;

        let values_end = cursor.offset().saturating_add(values_len);
        if end < values_end || end > parent_end {
            let name = place.name.escape_debug();
            let message = if end < values_end {
                format!("record \"{name}\" ends at byte {end}, but its values at byte {values_end}")
            } else {
                format!("record \"{name}\" ends at byte {end}, but its parent at byte {parent_end}")
            };
            return Err(Finding::new(Code::Malformed, message).at(end_stated_at).into());
        }
        if depth >= MOST_DEPTH {
            let message = format!("records are nested past the limit of {MOST_DEPTH} levels");
            return Err(cursor.fault(Code::OverLimit, message));
        }

        let labels = self.values(cursor, value_count, values_end)?;
        self.mark_subject(cursor, place, labels);
        if self.walk.enters(place) {
            self.children(cursor, place.inside(), end, depth + 1)?;
        }
        cursor.bytes("rest", end.saturating_sub(cursor.offset()))?;
        self.walk.note_whole_block(place);
        self.walk.note(place, labels, || cursor.since(start));
        Ok(())
    }

    fn mark_subject(&self, cursor: &mut Cursor, place: Place, labels: Labels) {
        if let Some(subject) = self.walk.subject(place, labels) {
            cursor.about(subject);
        }
    }

    fn values<'a>(
        &mut self,
        cursor: &mut Cursor<'a>,
        count: usize,
        end: usize,
    ) -> Fallible<Labels<'a>> {
        let mut labels = Labels::default();
        for index in 0..count {
            let start = cursor.offset();
            cursor.within("values", index, |cursor| -> Fallible<()> {
                self.value(cursor, &mut labels)?;
                let stored = &cursor.reading().bytes[start..cursor.offset()];
                let value = || Value { id: id_in(stored, self.is_big_endian), span: cursor.last() };
                self.walk.note_value(index, value);
                Ok(())
            })?;
            if cursor.offset() > end {
                let message = format!("value {index} runs past byte {end}, where the values end");
                return Err(Finding::new(Code::Malformed, message).at(cursor.since(start)).into());
            }
        }
        cursor.bytes("padding", end - cursor.offset())?;
        Ok(labels)
    }

    fn value<'a>(&self, cursor: &mut Cursor<'a>, labels: &mut Labels<'a>) -> Fallible<()> {
        let letter = cursor.take("type", FieldKind::Name, 1)?[0];
        match (letter, Number::of_letter(letter)) {
            (b'S', _) => {
                let len = self.unsigned(cursor, "length", Number::U32)?;
                labels.add(cursor.take("", FieldKind::Name, len)?);
            }
            (b'R', _) => {
                let len = self.unsigned(cursor, "length", Number::U32)?;
                cursor.bytes("", len)?;
            }
            (b'a'..=b'z', Some(number)) => self.array(cursor, number)?,
            (_, Some(number)) => {
                cursor.take("", self.shown_kind(number), number.size)?;
            }
            (_, None) => {
                let found = letter.escape_ascii();
                let message = format!("expected the letter of a value's type, found \"{found}\"");
                return Err(cursor.fault(Code::Malformed, message));
            }
        }
        Ok(())
    }

    fn array(&self, cursor: &mut Cursor, number: Number) -> Fallible<()> {
        let count = self.unsigned(cursor, "count", Number::U32)?;
        let encoding = self.unsigned(cursor, "encoding", Number::U32)?;
        if encoding > 1 {
            let message = format!("expected an array's encoding, 0 or 1 (zlib), found {encoding}");
            return Err(cursor.fault(Code::Malformed, message));
        }

        let len = self.unsigned(cursor, "length", Number::U32)?;
        match encoding {
            1 => cursor.bytes("compressed", len)?,
            _ if len > MOST_SHOWN_NUMBERS * number.size || count == 0 => cursor.bytes("", len)?,
            _ => cursor.take("", self.shown_kind(number), len)?,
        };
        Ok(())
    }
}

/// `value` starts with the letter of its type.
fn id_in(value: &[u8], is_big_endian: bool) -> Option<Id> {
    let number = match (value, is_big_endian) {
        ([b'S', _, _, _, _, name @ ..], _) => return Some(Id::Name(name.to_vec())),
        ([b'L', bytes @ ..], false) => i64::from_le_bytes(*bytes.first_chunk()?),
        ([b'L', bytes @ ..], true) => i64::from_be_bytes(*bytes.first_chunk()?),
        ([b'I', bytes @ ..], false) => i32::from_le_bytes(*bytes.first_chunk()?).into(),
        ([b'I', bytes @ ..], true) => i32::from_be_bytes(*bytes.first_chunk()?).into(),
        _ => return None,
    };
    Some(Id::Number(number))
}
