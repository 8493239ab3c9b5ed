//! The text of an XML file without its long lists, which is all that the parser needs to see.
//!
//! Nearly all of a model is lists of numbers. The parser would check them character by character,
//! which takes about as long as reading the numbers. So it gets a copy in which each long list is
//! one space, and the lists are read from the file's own text.

use std::ops::Range;

use crate::formats::io::fields::ScopeId;
use crate::formats::io::{Reading, Text};
use crate::rig::Span;

/// A shorter text is not worth a cut.
const LEAST_BYTES_TO_CUT: usize = 128;

pub(in crate::formats) struct Outline<'a> {
    pub(super) reading: &'a Reading<'a>,
    text: Text<'a>,
    pub(super) kept: String,
    /// In order. The first starts at 0.
    runs: Vec<Run>,
}

/// Where a stretch without cuts starts, in the outline and in the text.
struct Run {
    kept_start: usize,
    text_start: usize,
}

impl Reading<'_> {
    /// The first step of reading the whole file as XML.
    pub(in crate::formats) fn xml_outline(&self) -> Outline<'_> {
        let text = self.text();
        let whole = text.as_str();
        let body = body_of(whole);
        let mut outline = Outline { reading: self, text, kept: String::new(), runs: Vec::new() };

        let mut text_start = body.start;
        for list in long_lists(&whole.as_bytes()[..body.end], body.start) {
            outline.keep(text_start..list.start);
            outline.kept.push(' ');
            text_start = list.end;
        }
        outline.keep(text_start..body.end);
        outline
    }
}

impl<'a> Outline<'a> {
    fn keep(&mut self, range: Range<usize>) {
        self.runs.push(Run { kept_start: self.kept.len(), text_start: range.start });
        self.kept.push_str(&self.whole()[range]);
    }

    /// The file's text, with nothing cut.
    pub(super) fn whole(&self) -> &'a str {
        self.text.as_str()
    }

    /// The text that a range of the outline stands for.
    pub(super) fn text_of(&self, range: Range<usize>) -> &'a str {
        let [start, end] = [range.start, range.end].map(|at| {
            let run = &self.runs[self.runs.partition_point(|run| run.kept_start <= at) - 1];
            run.text_start + (at - run.kept_start)
        });
        &self.whole()[start..end]
    }

    /// The place in the file of a part of [`Self::whole`].
    pub(super) fn span(&self, part: &str) -> Span {
        let start = self.start_of(part);
        self.text.span(start, start + part.len())
    }

    /// From the start of one part to the end of another, without the cost of finding the line.
    pub(super) fn bytes(&self, first: &str, last: &str) -> Span {
        self.text.bytes(self.start_of(first), self.start_of(last) + last.len())
    }

    /// A step in the paths of the field map.
    pub(super) fn open_scope(&self, parent: ScopeId, name: &str, index: Option<usize>) -> ScopeId {
        const MOST_NAME_BYTES: usize = 64;
        let name = &name[..name.floor_char_boundary(MOST_NAME_BYTES)];
        self.reading.open_named_scope(parent, name, index)
    }

    fn start_of(&self, part: &str) -> usize {
        part.as_ptr() as usize - self.whole().as_ptr() as usize
    }
}

/// Leaves out the padding that files have although XML allows none, and the declaration. The text
/// is decoded already, so that has nothing to add but faults.
fn body_of(text: &str) -> Range<usize> {
    let is_padding = |c: char| c <= ' ' || c == '\u{FEFF}';
    let mut rest = text.trim_start_matches(is_padding);
    if rest.starts_with("<?xml")
        && let Some((_, after)) = rest.split_once("?>")
    {
        rest = after;
    }
    let start = text.len() - rest.len();
    start..start + rest.trim_end_matches(is_padding).len()
}

/// The long texts after `start` that lie right between a start tag and an end tag, and have no
/// escapes.
fn long_lists(xml: &[u8], start: usize) -> Vec<Range<usize>> {
    let mut lists = Vec::new();
    // `tag_end` is where the last start tag ended, as long as only plain text has followed it.
    let (mut is_in_start_tag, mut tag_end) = (false, None);
    let mut at = start;
    while let Some(distance) = memchr::memchr3(b'<', b'>', b'&', &xml[at..]) {
        at += distance;
        match xml[at..] {
            [b'>', ..] => {
                let opens_element = std::mem::take(&mut is_in_start_tag) && xml[at - 1] != b'/';
                tag_end = opens_element.then_some(at + 1);
            }
            [b'<', b'/', ..] => {
                let list = tag_end.take().map(|list_start| list_start..at);
                lists.extend(list.filter(|list| list.len() >= LEAST_BYTES_TO_CUT));
            }
            // What looks like a tag in here is text, and must stay as it is.
            [b'<', b'!', b'[', ..] => {
                let Some(len) = memchr::memmem::find(&xml[at..], b"]]>") else { break };
                (at, tag_end) = (at + len, None);
            }
            [b'<', next, ..] => (is_in_start_tag, tag_end) = (!b"!?".contains(&next), None),
            _ => tag_end = None,
        }
        at += 1;
    }
    lists
}
