//! A file with every field that its reader got to, whether or not it opens.

use std::ops::Range;

use bytes::Bytes;
use serde_json::Value;

use super::OpenError;
use super::file::{Depth, FileReader};
use crate::formats::{CodePage, Encoding, Field, FieldKind, FieldMap, Subject};
use crate::rig::mesh::Texture;
use crate::rig::{Finding, Span};
use crate::store::{Location, Progress};

/// In text, this much space between the fields of one record still belongs to the record.
const MOST_SPACE_IN_A_RECORD: usize = 64;

/// A file's bytes, and what its reader made of each.
pub(crate) struct Explained {
    pub bytes: Bytes,
    pub fields: FieldMap,
    /// `None` for a binary file.
    pub encoding: Option<Encoding>,
    /// That of whatever is not Unicode.
    code_page: Option<CodePage>,
    /// What the reader noticed on its way.
    pub findings: Vec<Finding>,
    /// What stopped the reader.
    pub fault: Option<Box<Finding>>,
    /// For a file that is one.
    pub image: Option<Texture>,
}

/// A run of a file's bytes.
pub(crate) struct Leaf {
    pub range: Range<usize>,
    /// `None` if nothing read them.
    pub field: Option<Field>,
}

impl Explained {
    /// Fails only if the bytes cannot be had. `code_page` is the user's choice, if there is one.
    pub fn read(
        location: &Location,
        code_page: Option<CodePage>,
        progress: &Progress,
    ) -> Result<Self, OpenError> {
        let bytes = location.read(progress).map_err(|fault| OpenError::new(location, fault))?;
        let reader = FileReader::new(Depth::Fields, progress).in_code_page(code_page);
        let mut attempt = reader.attempt(location, &bytes);
        let is_text = match attempt.format {
            Some(format) => format.is_text,
            None => bytes.iter().take(4096).all(|&byte| byte >= b' ' || byte.is_ascii_whitespace()),
        };
        Ok(Self {
            encoding: is_text.then(|| Encoding::detect(&bytes, attempt.code_page).0),
            code_page: attempt.code_page,
            fields: attempt.fields.expect("fields were asked for"),
            findings: attempt.findings,
            image: attempt.content.as_mut().ok().and_then(|content| content.image.take()),
            fault: attempt.content.err(),
            bytes,
        })
    }

    /// What a field holds.
    pub fn value_of(&self, field: &Field) -> Value {
        let of_embedded_text = self.code_page.map_or(Encoding::Utf8, Encoding::Legacy);
        field.value(&self.bytes, self.encoding.unwrap_or(of_embedded_text))
    }

    /// The bytes of a subject, in order. Where keys have no bytes of their own, those of their track.
    pub fn ranges_of(&self, wanted: Subject) -> Vec<Range<usize>> {
        match wanted {
            Subject::Track { .. } => self.ranges_where(|subject| track_of(subject) == wanted),
            _ => {
                let own = self.ranges_where(|subject| subject == wanted);
                if own.is_empty() {
                    self.ranges_where(|subject| subject == track_of(wanted))
                } else {
                    own
                }
            }
        }
    }

    /// The fields whose subject is wanted, with neighbours joined into one range.
    fn ranges_where(&self, is_wanted: impl Fn(Subject) -> bool) -> Vec<Range<usize>> {
        let most_gap = if self.encoding.is_some() { MOST_SPACE_IN_A_RECORD } else { 0 };
        let mut ranges: Vec<Range<usize>> = Vec::new();
        let mut follows_wanted = false;
        for field in self.fields.iter() {
            if !is_wanted(self.fields.subject(&field)) {
                follows_wanted = false;
                continue;
            }
            let range = field.range();
            match ranges.last_mut() {
                Some(last) if follows_wanted && range.start - last.end <= most_gap => {
                    last.end = range.end;
                }
                _ => ranges.push(range),
            }
            follows_wanted = true;
        }
        ranges
    }

    /// Where each line starts; empty for a binary file.
    pub fn line_starts(&self) -> Vec<u32> {
        let (line_feed, carriage_return): (&[u8], &[u8]) = match self.encoding {
            None => return Vec::new(),
            Some(Encoding::Utf16Le) => (b"\n\0", b"\r\0"),
            Some(Encoding::Utf16Be) => (b"\0\n", b"\0\r"),
            Some(_) => (b"\n", b"\r"),
        };
        let unit_len = line_feed.len();
        let (_, mark_len) = Encoding::detect(&self.bytes, self.code_page);

        let mut starts = vec![mark_len as u32];
        for hit in memchr::memchr2_iter(b'\n', b'\r', &self.bytes) {
            let unit_start = hit - hit % unit_len;
            let rest = &self.bytes[unit_start..];
            let is_lone_return =
                rest.strip_prefix(carriage_return).is_some_and(|next| !next.starts_with(line_feed));
            if rest.starts_with(line_feed) || is_lone_return {
                starts.push((unit_start + unit_len) as u32);
            }
        }
        starts
    }

    /// The first run of a subject's bytes, with its line.
    pub fn span_of(&self, subject: Subject, line_starts: &[u32]) -> Option<Span> {
        let range = self.ranges_of(subject).into_iter().next()?;
        let lines_begun = line_starts.partition_point(|&start| start as usize <= range.start);
        let line = self.encoding.is_some().then_some(lines_begun as u32);
        Some(Span { offset: range.start, len: range.len(), line })
    }

    /// The fields with these indices, and the runs around them that nothing read, so that over all
    /// indices every byte of a binary file comes once. Text gives only its values, and JSON inside a
    /// binary file loses its keys and punctuation too.
    pub fn leaves(&self, indices: Range<usize>) -> Vec<Leaf> {
        let mut leaves = Vec::with_capacity(indices.len());
        let field_before = indices.start.checked_sub(1).map(|index| self.fields.get(index));
        let mut covered = field_before.map_or(0, |field| field.range().end);
        for index in indices.clone() {
            let field = self.fields.get(index);
            leaves.extend(self.unread(covered..field.range().start));
            if field.kind != FieldKind::Syntax {
                leaves.push(Leaf { range: field.range(), field: Some(field) });
            }
            covered = field.range().end;
        }
        if indices.end == self.fields.len() {
            leaves.extend(self.unread(covered..self.bytes.len()));
        }
        leaves
    }

    /// The leaf for a gap between fields, if it holds data.
    #[inline]
    fn unread(&self, gap: Range<usize>) -> Option<Leaf> {
        if self.encoding.is_some() || gap.is_empty() {
            return None;
        }
        let is_punctuation = |byte: &u8| byte.is_ascii_whitespace() || b"{}[]:,".contains(byte);
        let is_between_json_values =
            self.fields.has_syntax() && self.bytes[gap.clone()].iter().all(is_punctuation);
        (!is_between_json_values).then_some(Leaf { range: gap, field: None })
    }
}

/// The track that a key belongs to. Any other subject stays as it is.
fn track_of(subject: Subject) -> Subject {
    match subject {
        Subject::Key { clip, track, .. } => Subject::Track { clip, track },
        other => other,
    }
}
