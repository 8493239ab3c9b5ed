//! The chunks of a file. Each is a name and a list of records of one size, and their order varies.

use std::collections::BTreeSet;

use crate::formats::Reading;
use crate::formats::io::{Cursor, Scoped};
use crate::rig::{Code, Fallible, Finding, Span};

const NAME_LEN: usize = 20;
/// Real files have about a dozen.
const MOST_CHUNKS: usize = 4096;

/// A kind of chunk that is read.
#[derive(Clone, Copy)]
pub(super) struct Kind {
    /// The usual one comes first.
    names: &'static [&'static str],
    /// What its records are called in messages and in the field map.
    records: &'static str,
    /// A record may be longer than this, and the rest of it is skipped.
    record_len: usize,
}

const fn kind(names: &'static [&'static str], records: &'static str, record_len: usize) -> Kind {
    Kind { names, records, record_len }
}

pub(super) const POINTS: Kind = kind(&["PNTS0000"], "points", 12);
pub(super) const WEDGES: Kind = kind(&["VTXW0000", "VTXW3200"], "wedges", 16);
pub(super) const FACES: Kind = kind(&["FACE0000"], "faces", 12);
pub(super) const WIDE_FACES: Kind = kind(&["FACE3200"], "faces", 18);
pub(super) const MATERIALS: Kind = kind(&["MATT0000"], "materials", 88);
pub(super) const SKELETON: Kind = kind(&["REFSKELT", "REFSKEL0"], "bones", 120);
pub(super) const WEIGHTS: Kind = kind(&["RAWWEIGHTS", "RAWW0000"], "weights", 12);
pub(super) const NORMALS: Kind = kind(&["VTXNORMS"], "normals", 12);
pub(super) const MORPHS: Kind = kind(&["MRPHINFO"], "morphs", 68);
pub(super) const SHIFTS: Kind = kind(&["MRPHDATA"], "shifts", 28);
pub(super) const TRACKS: Kind = kind(&["BONENAMES"], "bones", 120);
pub(super) const CLIPS: Kind = kind(&["ANIMINFO"], "clips", 168);
pub(super) const KEYS: Kind = kind(&["ANIMKEYS"], "keys", 32);
pub(super) const SCALE_KEYS: Kind = kind(&["SCALEKEYS"], "scale_keys", 16);

const MESH_KINDS: &[Kind] =
    &[POINTS, WEDGES, FACES, WIDE_FACES, MATERIALS, SKELETON, WEIGHTS, NORMALS, MORPHS, SHIFTS];
const CLIP_KINDS: &[Kind] = &[TRACKS, CLIPS, KEYS, SCALE_KEYS];

pub(super) struct Chunk<'a> {
    name: String,
    /// `None` if it is not read.
    kind: Option<Kind>,
    pub record_len: usize,
    pub count: usize,
    /// Where the record size and the count stand.
    pub span: Span,
    /// At the first record.
    cursor: Cursor<'a>,
}

/// The records of a chunk, which are read one after another.
pub(super) struct Records<'a> {
    name: &'static str,
    record_len: usize,
    next: usize,
    cursor: Cursor<'a>,
}

impl<'a> Records<'a> {
    #[inline]
    pub fn read<T>(&mut self, read: impl FnOnce(&mut Cursor<'a>) -> Fallible<T>) -> Fallible<T> {
        let end = self.cursor.offset() + self.record_len;
        self.next += 1;
        self.cursor.within(self.name, self.next - 1, |cursor| {
            let record = read(cursor)?;
            if cursor.offset() < end {
                cursor.bytes("unused", end - cursor.offset())?;
            }
            Ok(record)
        })
    }
}

impl<'a> Chunk<'a> {
    /// Fails unless its records are long enough, and are all there.
    pub fn records(&self) -> Fallible<Records<'a>> {
        let Kind { records: name, record_len: least_len, .. } =
            self.kind.expect("only chunks of a known kind are handed out");
        if self.count > 0 && self.record_len < least_len {
            let message = format!(
                "expected records of {least_len} bytes in {}, found {}",
                self.name, self.record_len
            );
            return Err(Finding::new(Code::Malformed, message).at(self.span).into());
        }
        self.cursor.expect_room(name, self.count, self.record_len, self.span)?;
        Ok(Records { name, record_len: self.record_len, next: 0, cursor: self.cursor.clone() })
    }

    pub fn read_all<T>(
        &self,
        mut read: impl FnMut(&mut Cursor<'a>, usize) -> Fallible<T>,
    ) -> Fallible<Vec<T>> {
        let mut records = self.records()?;
        let mut all = Vec::with_capacity(self.count_in_file());
        for index in 0..self.count {
            all.push(records.read(|cursor| read(cursor, index))?);
        }
        Ok(all)
    }

    /// Less than `count` if the file is cut short.
    pub fn count_in_file(&self) -> usize {
        self.cursor.room_for(self.count, self.record_len)
    }

    pub fn span_of(&self, record: usize) -> Span {
        Span::bytes(self.cursor.offset() + record * self.record_len, self.record_len)
    }

    pub fn reading(&self) -> &'a Reading<'a> {
        self.cursor.reading()
    }
}

pub(super) struct Chunks<'a> {
    reading: &'a Reading<'a>,
    list: Vec<Chunk<'a>>,
    /// Why the walk did not get to the file's end. The chunks before that are still of use.
    fault: Option<Box<Finding>>,
}

impl<'a> Chunks<'a> {
    pub fn read(reading: &'a Reading<'a>) -> Fallible<Self> {
        let kinds = if reading.bytes.starts_with(b"ANIM") { CLIP_KINDS } else { MESH_KINDS };
        let mut chunks = Self { reading, list: Vec::new(), fault: None };
        let mut cursor = reading.cursor();
        while cursor.rest().first().is_some_and(u8::is_ascii_alphabetic) {
            if chunks.list.len() == MOST_CHUNKS {
                return Err(
                    cursor.fault(Code::OverLimit, "the file is past the limit of 4,096 chunks")
                );
            }
            match cursor.within("chunks", chunks.list.len(), |cursor| chunks.add(cursor, kinds)) {
                Ok(end) => cursor = cursor.at(end),
                Err(fault) => return Ok(Self { fault: Some(fault), ..chunks }),
            }
        }
        cursor.expect_end();
        Ok(chunks)
    }

    /// Adds the chunk at the cursor, and gives the offset of its end.
    fn add(&mut self, cursor: &mut Cursor<'a>, kinds: &[Kind]) -> Fallible<usize> {
        let name = cursor.name("name", NAME_LEN)?.trim_end().to_owned();
        cursor.u32("flags")?;
        let sizes_offset = cursor.offset();
        let (record_len, count) = (cursor.usize("record_size")?, cursor.usize("record_count")?);
        let span = cursor.since(sizes_offset);

        let kind = kinds.iter().copied().find(|kind| kind.names.contains(&name.as_str()));
        let kind = kind.filter(|&kind| self.find(kind).is_none());
        let len = record_len.saturating_mul(count);
        let fault = (len > cursor.rest().len()).then(|| {
            let message = format!(
                "expected {len} bytes in the chunk {name}, but the file ends too soon, at byte {}",
                self.reading.bytes.len()
            );
            Finding::new(Code::CutShort, message).at(span)
        });
        let at_records = self.reading.cursor().at(cursor.offset());
        self.list.push(Chunk { name, kind, record_len, count, span, cursor: at_records });
        if let Some(fault) = fault {
            return Err(fault.into());
        }
        let end = cursor.offset() + len;
        if kind.is_none() && len > 0 {
            cursor.bytes("data", len)?;
        }
        Ok(end)
    }

    pub fn find(&self, kind: Kind) -> Option<&Chunk<'a>> {
        self.list.iter().find(|chunk| chunk.kind.is_some_and(|own| own.names == kind.names))
    }

    pub fn require(&self, kind: Kind) -> Fallible<&Chunk<'a>> {
        if let Some(chunk) = self.find(kind) {
            return Ok(chunk);
        }
        self.ending()?;
        let message = format!("expected a chunk {}, but the file ends without it", kind.names[0]);
        let end = Span::bytes(self.reading.bytes.len(), 0);
        Err(Finding::new(Code::CutShort, message).at(end).into())
    }

    /// Fails if the file ends inside a chunk.
    pub fn ending(&self) -> Fallible<()> {
        self.fault.clone().map_or(Ok(()), Err)
    }

    /// What the chunks that are not read hold.
    pub fn unshown(&self) -> Vec<String> {
        const MOST_NAMED: usize = 16;
        let describe = |chunk: &Chunk| match chunk.name.as_str() {
            // Unreal's materials mostly use these as masks, so they would only stain the skin.
            "VERTEXCOLOR" => "vertex colours".to_owned(),
            name if name.starts_with("EXTRAUV") => "further UV sets".to_owned(),
            name => format!("the chunk {name}"),
        };
        let unread = self.list.iter().filter(|chunk| chunk.kind.is_none() && chunk.count > 0);
        unread.map(describe).collect::<BTreeSet<_>>().into_iter().take(MOST_NAMED).collect()
    }
}
