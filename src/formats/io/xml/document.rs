//! A parsed file, and what its reader has said about its elements.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::ops::Range;

use roxmltree::{Document, NodeId};

use super::parse::parse;
use crate::formats::io::{Reading, Subject, Text};
use crate::rig::{Fallible, Span};

pub(in crate::formats) struct Xml<'a> {
    pub(super) reading: &'a Reading<'a>,
    pub(super) document: Document<'a>,
    text: Text<'a>,
    /// Where in `text` the parser started.
    start: usize,
    /// Whether commas in numbers are decimal marks; unset until the first is met.
    pub(super) has_decimal_commas: OnceCell<bool>,
    /// Stays empty unless fields are being recorded.
    pub(super) meanings: RefCell<HashMap<NodeId, Meaning>>,
}

/// What an element means to the reader, for the field map.
#[derive(Default)]
pub(super) struct Meaning {
    pub subject: Option<Subject>,
    /// For a list: how many of its words make one row.
    pub row_len: Option<usize>,
    /// What the first rows describe.
    pub row_subjects: Vec<Subject>,
}

impl Reading<'_> {
    /// The whole file as XML.
    pub(in crate::formats) fn xml(&self) -> Fallible<Xml<'_>> {
        let text = self.text();
        // XML allows no NUL at its end, but files have it.
        let is_padding = |c: char| c <= ' ' || c == '\u{FEFF}';
        let mut unpadded = text.as_str().trim_start_matches(is_padding);
        // The text is decoded already, so the declaration has nothing to add but faults.
        if unpadded.starts_with("<?xml")
            && let Some((_, after)) = unpadded.split_once("?>")
        {
            unpadded = after;
        }
        let start = text.as_str().len() - unpadded.len();
        let document = parse(self, text, start, unpadded.trim_end_matches(is_padding))?;
        Ok(Xml {
            reading: self,
            document,
            text,
            start,
            has_decimal_commas: OnceCell::new(),
            meanings: RefCell::default(),
        })
    }
}

impl Xml<'_> {
    /// The place in the file of a range of the parser's.
    pub(super) fn span(&self, range: Range<usize>) -> Span {
        self.text.span(self.start + range.start, self.start + range.end)
    }

    /// As [`Self::span`], without the cost of finding the line.
    pub(super) fn bytes(&self, range: Range<usize>) -> Span {
        self.text.bytes(self.start + range.start, self.start + range.end)
    }
}
