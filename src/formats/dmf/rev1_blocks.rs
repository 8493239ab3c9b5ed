//! The table of tagged blocks in a DMF Rev 1 file.

use super::Section;
use crate::formats::io::Cursor;
use crate::rig::{Code, Fallible};

/// A row of the table.
pub(super) struct Block {
    kind: [u8; 4],
    pub id: usize,
    pub section: Section,
}

impl Block {
    /// A cursor at the payload, and the length that the block states.
    pub fn open<'a>(&self, cursor: &Cursor<'a>) -> Fallible<(Cursor<'a>, usize)> {
        let mut cursor = cursor.at(self.section.offset);
        let tag = cursor.tag("block_tag")?;
        if tag != self.kind {
            let message = format!(
                "expected the block \"{}\", found \"{}\"",
                self.kind.escape_ascii(),
                tag.escape_ascii()
            );
            return Err(cursor.fault(Code::Malformed, message));
        }
        let len = cursor.usize("block_length")?;
        Ok((cursor, len))
    }

    /// The payload as an array of the row's `count` records.
    pub fn records(&self, cursor: &Cursor) -> Fallible<Section> {
        Ok(Section { offset: self.open(cursor)?.0.offset(), ..self.section })
    }
}

/// The blocks with one tag. A row whose offset is 0 stands for no block.
pub(super) fn of_kind<'a>(
    blocks: &'a [Block],
    kind: &'a [u8; 4],
) -> impl Iterator<Item = &'a Block> {
    blocks.iter().filter(move |block| block.kind == *kind && block.section.offset != 0)
}

/// Reads the file's header, and the table that it points to.
pub(super) fn read_table(cursor: &mut Cursor) -> Fallible<Vec<Block>> {
    cursor.tag("magic")?;
    let offset = cursor.usize("table_offset")?;
    let version = cursor.u32("version")?;
    if version != 1 {
        let message = format!("expected DMF revision 1, found {version}");
        return Err(cursor.fault(Code::Unsupported, message));
    }

    let table = Section { offset, count: cursor.usize("block_count")?, span: cursor.last() };
    let allow = |count| cursor.reading().claim(count * 64);
    table.read(cursor, ("blocks", 16), allow, |cursor, _| read_row(cursor))
}

fn read_row(cursor: &mut Cursor) -> Fallible<Block> {
    let kind = cursor.tag("kind")?;
    let offset = cursor.usize("offset")?;
    let id = cursor.usize("id")?;
    let count = cursor.usize("count")?;
    Ok(Block { kind, id, section: Section { offset, count, span: cursor.last() } })
}
