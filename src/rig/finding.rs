//! What is wrong with a file, or worth knowing about it, and where.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;

use super::{Code, Severity};

/// A result whose error is the finding that stopped the work.
pub(crate) type Fallible<T> = Result<T, Box<Finding>>;

/// A run of bytes in a file as it lies on disk.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub offset: usize,
    pub len: usize,
    /// Counted from 1; only text has lines.
    pub line: Option<u32>,
}

impl Span {
    pub fn bytes(offset: usize, len: usize) -> Self {
        Self { offset, len, line: None }
    }

    pub fn end(self) -> usize {
        self.offset + self.len
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "line {line}, byte {}", self.offset),
            None => write!(f, "byte {0}, 0x{0:X}", self.offset),
        }
    }
}

/// A time in one of a document's clips.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Moment {
    pub clip: usize,
    pub time_secs: f32,
}

/// One thing that is wrong with a file or worth knowing about it.
///
/// Its [`Display`](fmt::Display) form is the message followed by the place.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub(crate) code: Code,
    pub(crate) severity: Severity,
    pub(crate) message: String,
    /// Index into the document's files.
    pub(crate) file: usize,
    pub(crate) span: Option<Span>,
    /// An index in the file while it is being read; an index into the skeleton once that is built.
    pub(crate) bone: Option<usize>,
    pub(crate) moment: Option<Moment>,
    /// How many more of the same were folded into this one.
    pub(crate) repeats: usize,
    /// The first few of those, as far as they are known one by one.
    pub(crate) listed_repeats: Vec<Repeat>,
}

/// A finding that was folded into another with the same code, file and bone.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Repeat {
    pub message: String,
    pub span: Option<Span>,
    pub moment: Option<Moment>,
}

impl Finding {
    pub(crate) const MOST_LISTED_REPEATS: usize = 40;

    pub(crate) fn new(code: Code, message: impl Into<String>) -> Self {
        Self {
            code,
            severity: code.usual_severity(),
            message: message.into(),
            file: 0,
            span: None,
            bone: None,
            moment: None,
            repeats: 0,
            listed_repeats: Vec::new(),
        }
    }

    pub(crate) fn at(self, span: impl Into<Option<Span>>) -> Self {
        Self { span: span.into(), ..self }
    }

    pub(crate) fn on_bone(self, bone: usize) -> Self {
        Self { bone: Some(bone), ..self }
    }

    pub(crate) fn in_file(self, file: usize) -> Self {
        Self { file, ..self }
    }

    pub(crate) fn when(self, clip: usize, time_secs: f32) -> Self {
        Self { moment: Some(Moment { clip, time_secs }), ..self }
    }

    pub(crate) fn with_severity(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }

    /// Counts `other`, with its own repeats, as repeats of this one.
    pub(crate) fn fold_in(&mut self, other: Self) {
        self.repeats += 1 + other.repeats;
        let room = Self::MOST_LISTED_REPEATS.saturating_sub(self.listed_repeats.len());
        if other.bone == self.bone && room > 0 {
            let Self { message, span, moment, listed_repeats, .. } = other;
            self.listed_repeats.push(Repeat { message, span, moment });
            self.listed_repeats.extend(listed_repeats.into_iter().take(room - 1));
        }
    }

    /// Whether "and 1 more like it" would be true of `other`, which has the same code.
    ///
    /// Most codes name one fault. A few gather many, and there the words tell the faults apart.
    fn is_like(&self, other: &Self) -> bool {
        match self.code {
            Code::ValueIgnored | Code::UnknownValue | Code::LooseSyntax => {
                wording(&self.message).eq(wording(&other.message))
            }
            _ => true,
        }
    }

    /// For when its clips come to follow `count` others.
    pub(crate) fn shift_clips(&mut self, count: usize) {
        let of_repeats = self.listed_repeats.iter_mut().map(|repeat| &mut repeat.moment);
        for moment in of_repeats.chain([&mut self.moment]).flatten() {
            moment.clip += count;
        }
    }

    /// Turns an error that costs only part of a file into a warning that says what it cost.
    pub(crate) fn into_warning(self, code: Code, cost: &str) -> Self {
        let message = format!("{cost}: {}", self.message);
        Self { code, severity: code.usual_severity(), message, ..self }
    }

    /// The stable code, such as `keys-past-duration`.
    pub fn code(&self) -> &'static str {
        self.code.as_str()
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// What it means, in a plain sentence. The wording may change between releases.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The byte offset in the file that it is about, if it has one.
    pub fn offset(&self) -> Option<usize> {
        self.span.map(|span| span.offset)
    }

    /// The line, counted from 1, if the file is text.
    pub fn line(&self) -> Option<u32> {
        self.span?.line
    }

    /// The message, with the number of repeats.
    pub(crate) fn summary(&self) -> Cow<'_, str> {
        match self.repeats {
            0 => Cow::Borrowed(&self.message),
            more => format!("{}; and {more} more like it", self.message).into(),
        }
    }
}

/// The letters of a message, without its quoted names and its numbers.
fn wording(message: &str) -> impl Iterator<Item = char> {
    let outside_quotes = message.split('"').step_by(2);
    outside_quotes.flat_map(str::chars).filter(|c| c.is_alphabetic())
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.summary())?;
        if let Some(span) = self.span {
            write!(f, " ({span})")?;
        }
        Ok(())
    }
}

/// What findings must share to be listed together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct FindingKind {
    file: usize,
    code: Code,
    severity: Severity,
}

/// Collects findings, folding repeats so that a bad file cannot flood memory or the reader.
#[derive(Clone, Debug, Default)]
pub(crate) struct Findings {
    list: Vec<Finding>,
    /// Where in `list` each kind's entries are.
    by_kind: HashMap<FindingKind, Vec<usize>>,
}

impl Findings {
    /// Past this many bones, further findings of a kind are only counted.
    const MOST_OF_A_KIND: usize = 256;

    /// Adds a finding, or counts it as a repeat of an earlier one.
    pub fn push(&mut self, finding: Finding) {
        let kind =
            FindingKind { file: finding.file, code: finding.code, severity: finding.severity };
        let entries = self.by_kind.entry(kind).or_default();

        let twin = if entries.len() >= Self::MOST_OF_A_KIND {
            entries.last()
        } else {
            // Each missing file needs naming; other findings are told apart by their bone.
            let is_twin = |other: &Finding| match finding.code {
                Code::CompanionMissing => other.message == finding.message,
                _ => other.bone == finding.bone && other.is_like(&finding),
            };
            entries.iter().rfind(|&&at| is_twin(&self.list[at]))
        };
        match twin {
            // One missing file is one fault, however often it is named.
            Some(&at)
                if finding.code == Code::CompanionMissing
                    && self.list[at].message == finding.message => {}
            Some(&at) => self.list[at].fold_in(finding),
            None => {
                entries.push(self.list.len());
                self.list.push(finding);
            }
        }
    }

    pub fn as_slice(&self) -> &[Finding] {
        &self.list
    }

    pub fn into_vec(self) -> Vec<Finding> {
        self.list
    }

    /// The findings by file and code, the gravest first.
    pub fn groups(&self) -> Vec<Vec<&Finding>> {
        let mut groups: Vec<&Vec<usize>> = self.by_kind.values().collect();
        groups
            .sort_by_key(|entries| (std::cmp::Reverse(self.list[entries[0]].severity), entries[0]));
        groups.iter().map(|entries| entries.iter().map(|&at| &self.list[at]).collect()).collect()
    }

    /// As [`Self::groups`]. In a group of more than `most`, each finding is folded into the first
    /// that is like it.
    pub fn folded(&self, most: usize) -> Vec<Finding> {
        let mut folded = Vec::new();
        for group in self.groups() {
            if group.len() <= most {
                folded.extend(group.into_iter().cloned());
                continue;
            }

            let mut firsts: Vec<Finding> = Vec::new();
            for finding in group {
                match firsts.iter_mut().find(|first| first.is_like(finding)) {
                    Some(first) => first.repeats += 1 + finding.repeats,
                    None => firsts.push(finding.clone()),
                }
            }
            folded.extend(firsts);
        }
        folded
    }
}

impl Extend<Finding> for Findings {
    fn extend<I: IntoIterator<Item = Finding>>(&mut self, findings: I) {
        for finding in findings {
            self.push(finding);
        }
    }
}

/// `1 bone`, `2 bones`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Escapes what would steer a terminal or reorder the text around it.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let steers =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    // With no early exit, many bytes are tested at once.
    let is_plain_ascii =
        text.bytes().fold(true, |is_plain, byte| is_plain & (b' '..=b'~').contains(&byte));
    if is_plain_ascii || !text.contains(steers) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if steers(c) { escaped.extend(c.escape_default()) } else { escaped.push(c) }
    }
    Cow::Owned(escaped)
}
