//! A file made ready for the Bytes view, off the UI thread.

use std::ops::Range;

use super::thumbnail::Thumbnail;
use crate::formats::{CodePage, Encoding, FieldKind};
use crate::open::{Explained, OpenError};
use crate::store::{Location, Progress};

pub(super) const HEX_COLUMNS: usize = 16;
/// Longer lines wrap.
pub(super) const TEXT_COLUMNS: usize = 84;

pub(super) struct Page {
    pub explained: Explained,
    /// For text: where each line starts, and each row on the screen.
    line_starts: Vec<u32>,
    row_starts: Vec<u32>,
    /// The fields that hold values.
    pub listed: Vec<u32>,
    pub unread_len: usize,
    pub thumbnail: Option<Thumbnail>,
}

impl Page {
    pub fn read(
        file: &Location,
        code_page: Option<CodePage>,
        progress: &Progress,
    ) -> Result<Self, OpenError> {
        let mut explained = Explained::read(file, code_page, progress)?;
        let thumbnail = explained.image.take().as_ref().map(Thumbnail::of);
        let (bytes, fields) = (&explained.bytes, explained.fields.fields());
        let line_starts = explained.line_starts();
        let is_wide = matches!(explained.encoding, Some(Encoding::Utf16Le | Encoding::Utf16Be));
        let row_len = TEXT_COLUMNS << usize::from(is_wide);
        let mut row_starts = Vec::with_capacity(line_starts.len());
        for (line, &start) in line_starts.iter().enumerate() {
            let (mut start, end) = (
                start as usize,
                line_starts.get(line + 1).map_or(bytes.len(), |&next| next as usize),
            );
            row_starts.push(start as u32);
            while end - start > row_len + 1 {
                // After a space or a comma if one is near, and never inside a character.
                let near = (start + row_len - 24..=start + row_len).rev().filter(|_| !is_wide);
                let cut = near
                    .clone()
                    .find(|&at| b" ,\t".contains(&bytes[at - 1]))
                    .or_else(|| near.into_iter().find(|&at| bytes[at] & 0xC0 != 0x80));
                start = cut.unwrap_or(start + row_len);
                row_starts.push(start as u32);
            }
        }
        let listed = (0..)
            .zip(fields)
            .filter(|(_, field)| field.kind != FieldKind::Syntax)
            .map(|(index, _)| index)
            .collect();
        let mut page =
            Self { line_starts, row_starts, listed, unread_len: 0, thumbnail, explained };
        page.unread_len = page.count_unread();
        Ok(page)
    }

    fn count_unread(&self) -> usize {
        if self.explained.encoding.is_none() {
            let gaps = self.explained.leaves().filter(|(_, field)| field.is_none());
            return gaps.map(|(range, _)| range.len()).sum();
        }
        let fields = self.explained.fields.fields();
        let ends = std::iter::once(0).chain(fields.iter().map(|field| field.range().end));
        let starts = fields.iter().map(|field| field.range().start);
        let gaps = ends.zip(starts.chain([self.explained.bytes.len()]));
        gaps.flat_map(|(end, start)| end..start).filter(|&offset| self.matters(offset)).count()
    }

    /// Whether a byte that no field covers is worth marking: in text, space and punctuation are not.
    pub fn matters(&self, offset: usize) -> bool {
        self.explained.encoding.is_none() || self.explained.bytes[offset].is_ascii_alphanumeric()
    }

    /// A binary file gets a row for the place just past its end, where a cut one fails.
    pub fn row_count(&self) -> usize {
        if self.row_starts.is_empty() {
            self.explained.bytes.len() / HEX_COLUMNS + 1
        } else {
            self.row_starts.len()
        }
    }

    pub fn row_of(&self, offset: usize) -> usize {
        if self.row_starts.is_empty() {
            offset / HEX_COLUMNS
        } else {
            self.row_starts.partition_point(|&start| start as usize <= offset).saturating_sub(1)
        }
    }

    pub fn row_range(&self, row: usize) -> Range<usize> {
        let start = |row: usize| {
            if self.row_starts.is_empty() {
                row * HEX_COLUMNS
            } else {
                self.row_starts.get(row).map_or(usize::MAX, |&start| start as usize)
            }
        };
        start(row).min(self.explained.bytes.len())..start(row + 1).min(self.explained.bytes.len())
    }

    /// The number of the line that starts at `offset`, if one does.
    pub fn line_starting_at(&self, offset: usize) -> Option<usize> {
        self.line_starts.binary_search(&(offset as u32)).ok().map(|line| line + 1)
    }

    /// The row, in the list of fields, of the first that ends after `offset`.
    pub fn listed_from(&self, offset: usize) -> usize {
        let first = self.explained.fields.first_from(offset);
        self.listed.partition_point(|&field| (field as usize) < first)
    }

    /// `0x92  bones[3].parent_id: i16 = 2`.
    pub fn describe(&self, offset: usize) -> String {
        let Explained { bytes, fields, .. } = &self.explained;
        let what = match fields.at(offset) {
            Some(field) => format!(
                "{}: {} = {}",
                fields.path(field),
                field.type_name(),
                self.explained.value_of(field)
            ),
            None if offset >= bytes.len() => "the end of the file".to_owned(),
            None if self.matters(offset) => "in no field".to_owned(),
            None => String::new(),
        };
        format!("0x{offset:X}  {what}")
    }
}
