//! A file with every field that its reader got to, whether or not it opens.

use std::ops::Range;

use super::file::{Attempt, Depth};
use super::{Input, OpenError, Progress};
use crate::formats::{Contents, Encoding, Field, FieldKind, FieldMap, Subject};
use crate::rig::{Finding, Span};

pub(crate) struct Explained {
    pub bytes: Contents,
    pub fields: FieldMap,
    /// `None` for a binary file.
    pub encoding: Option<Encoding>,
    /// What the reader noticed on its way.
    pub findings: Vec<Finding>,
    /// What stopped the reader.
    pub fault: Option<Box<Finding>>,
}

impl Explained {
    /// Fails only if the bytes cannot be had.
    pub fn read(input: &Input, progress: &Progress) -> Result<Self, OpenError> {
        let bytes = input.read(progress).map_err(|fault| OpenError::new(input, fault))?;
        let attempt = Attempt::run(input, &bytes, Depth::Fields, progress);
        let looks_like_text =
            || bytes.iter().take(4096).all(|&byte| byte >= b' ' || byte.is_ascii_whitespace());
        let fields = attempt.fields.expect("fields were asked for");
        let is_text = attempt.format.map_or_else(looks_like_text, |format| format.is_text);
        Ok(Self {
            encoding: is_text.then(|| Encoding::detect(&bytes).0),
            fields,
            findings: attempt.findings,
            fault: attempt.content.err(),
            bytes,
        })
    }

    /// The bytes of a subject, in order. Where keys have no bytes of their own, those of their track.
    pub fn ranges_of(&self, wanted: Subject) -> Vec<Range<usize>> {
        let ranges = |is_wanted: &dyn Fn(Subject) -> bool| {
            let mut ranges: Vec<Range<usize>> = Vec::new();
            let mut follows_wanted = false;
            for field in self.fields.fields() {
                let is_wanted = is_wanted(self.fields.subject(field));
                match ranges.last_mut() {
                    _ if !is_wanted => {}
                    // In text, the spaces between a record's fields belong to it.
                    Some(last)
                        if follows_wanted
                            && field.range().start - last.end
                                <= self.encoding.map_or(0, |_| 64) =>
                    {
                        last.end = field.range().end
                    }
                    _ => ranges.push(field.range()),
                }
                follows_wanted = is_wanted;
            }
            ranges
        };
        match (ranges(&|subject| subject == wanted), wanted) {
            (found, Subject::Key { clip, track, .. }) if found.is_empty() => {
                ranges(&|subject| subject == Subject::Track { clip, track })
            }
            (_, Subject::Track { clip, track }) => ranges(&|subject| {
                subject == wanted
                    || matches!(subject, Subject::Key { clip: of_clip, track: of_track, .. } if (of_clip, of_track) == (clip, track))
            }),
            (found, _) => found,
        }
    }

    /// Where each line starts; empty for a binary file.
    pub fn line_starts(&self) -> Vec<u32> {
        let (unit, low) = match self.encoding {
            None => return Vec::new(),
            Some(Encoding::Utf16Le) => (2, 0),
            Some(Encoding::Utf16Be) => (2, 1),
            Some(_) => (1, 0),
        };
        let is = |start: usize, byte: u8| {
            self.bytes
                .get(start..start + unit)
                .is_some_and(|code| code[low] == byte && (unit == 1 || code[1 - low] == 0))
        };
        let hits = memchr::memchr2_iter(b'\n', b'\r', &self.bytes)
            .filter(|at| at % unit == low)
            .map(|at| at - low);
        let ends = hits
            .filter(|&start| is(start, b'\n') || (is(start, b'\r') && !is(start + unit, b'\n')));
        std::iter::once(Encoding::detect(&self.bytes).1)
            .chain(ends.map(|start| start + unit))
            .map(|start| start as u32)
            .collect()
    }

    /// The first run of a subject's bytes, with its line.
    pub fn span_of(&self, subject: Subject, line_starts: &[u32]) -> Option<Span> {
        let range = self.ranges_of(subject).into_iter().next()?;
        let line = self
            .encoding
            .map(|_| line_starts.partition_point(|&start| start as usize <= range.start) as u32);
        Some(Span { offset: range.start, len: range.len(), line })
    }

    /// Every byte of a binary file once: its fields, and as `None` the runs that nothing read.
    /// For text, only the values; JSON inside a binary file loses its keys and punctuation too.
    pub fn leaves(&self) -> impl Iterator<Item = (Range<usize>, Option<&Field>)> {
        let mut covered = 0;
        let fields = self.fields.fields().iter().map(Some).chain([None]);
        let with_gaps = fields.flat_map(move |field| {
            let range = field.map_or(self.bytes.len()..self.bytes.len(), |field| field.range());
            let gap = std::mem::replace(&mut covered, range.end)..range.start;
            [(gap, None), (range, field)]
        });
        let has_json = self.fields.fields().iter().any(|field| field.kind == FieldKind::Syntax);
        let is_data = move |gap: &Range<usize>| {
            let is_punctuation = |byte: &u8| byte.is_ascii_whitespace() || b"{}[]:,".contains(byte);
            self.encoding.is_none()
                && !(has_json && self.bytes[gap.clone()].iter().all(is_punctuation))
        };
        with_gaps.filter(move |(range, field)| {
            !range.is_empty()
                && field.map_or_else(|| is_data(range), |field| field.kind != FieldKind::Syntax)
        })
    }
}
