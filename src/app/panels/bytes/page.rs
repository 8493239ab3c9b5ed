//! A file made ready for the Bytes view, off the UI thread.

use std::ops::Range;

use super::thumbnail::Thumbnail;
use crate::formats::{CodePage, Encoding, Field, FieldKind};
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
    /// For each field that is only syntax, how many fields with values come before it.
    values_before_syntax: Vec<u32>,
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
        let line_starts = explained.line_starts();
        let mut page = Self {
            thumbnail: explained.image.take().as_ref().map(Thumbnail::of),
            row_starts: row_starts(&explained, &line_starts),
            line_starts,
            values_before_syntax: Vec::new(),
            unread_len: 0,
            explained,
        };

        let (mut value_count, mut covered) = (0, 0);
        for index in 0..page.explained.fields.len() {
            let field = page.explained.fields.get(index);
            if field.kind == FieldKind::Syntax {
                page.values_before_syntax.push(value_count);
            } else {
                value_count += 1;
            }
            page.unread_len += page.count_what_matters(covered..field.range().start);
            covered = field.range().end;
        }
        page.unread_len += page.count_what_matters(covered..page.explained.bytes.len());
        Ok(page)
    }

    fn count_what_matters(&self, offsets: Range<usize>) -> usize {
        offsets.filter(|&offset| self.matters(offset)).count()
    }

    /// How many fields hold values, and so have a row in the list.
    pub fn listed_count(&self) -> usize {
        self.explained.fields.len() - self.values_before_syntax.len()
    }

    pub fn listed(&self, row: usize) -> Field {
        let syntax_before =
            self.values_before_syntax.partition_point(|&values| values as usize <= row);
        self.explained.fields.get(row + syntax_before)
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
        let syntax = self.values_before_syntax.iter().enumerate();
        first - syntax.take_while(|&(nth, &values)| nth + (values as usize) < first).count()
    }

    /// `0x92  bones[3].parent_id: i16 = 2`.
    pub fn describe(&self, offset: usize) -> String {
        let Explained { bytes, fields, .. } = &self.explained;
        let what = match fields.at(offset) {
            Some(field) => format!(
                "{}: {} = {}",
                fields.path(&field),
                field.type_name(),
                self.explained.value_of(&field)
            ),
            None if offset >= bytes.len() => "the end of the file".to_owned(),
            None if self.matters(offset) => "in no field".to_owned(),
            None => String::new(),
        };
        format!("0x{offset:X}  {what}")
    }
}

/// Where each row on the screen starts, once long lines have been wrapped.
fn row_starts(explained: &Explained, line_starts: &[u32]) -> Vec<u32> {
    let bytes = &explained.bytes;
    let is_wide = matches!(explained.encoding, Some(Encoding::Utf16Le | Encoding::Utf16Be));
    let row_len = if is_wide { 2 * TEXT_COLUMNS } else { TEXT_COLUMNS };
    // After a space or a comma if one is near, and never inside a character.
    let cut_before = |latest: usize| {
        let near = || (latest - 24..=latest).rev().filter(|_| !is_wide);
        let after_space = near().find(|&at| b" ,\t".contains(&bytes[at - 1]));
        after_space.or_else(|| near().find(|&at| bytes[at] & 0xC0 != 0x80)).unwrap_or(latest)
    };

    let mut starts = Vec::with_capacity(line_starts.len());
    for (line, &line_start) in line_starts.iter().enumerate() {
        let end = line_starts.get(line + 1).map_or(bytes.len(), |&next| next as usize);
        let mut start = line_start as usize;
        starts.push(line_start);
        while end - start > row_len + 1 {
            start = cut_before(start + row_len);
            starts.push(start as u32);
        }
    }
    starts
}
