//! Text as people save it, and the way back from a character to its byte and line in the file.

use std::borrow::Cow;
use std::cell::{OnceCell, RefCell};

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use super::code_page::CodePage;
use super::word_sample::WordSample;
use crate::rig::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    Legacy(CodePage),
}

impl Encoding {
    /// The encoding, and the length of the byte-order mark. Text that is not Unicode is taken to be
    /// in `code_page`; without one, its own words decide.
    pub fn detect(bytes: &[u8], code_page: Option<CodePage>) -> (Self, usize) {
        match bytes {
            [0xFF, 0xFE, ..] => (Self::Utf16Le, 2),
            [0xFE, 0xFF, ..] => (Self::Utf16Be, 2),
            [1..0x80, 0, 1..0x80, 0, ..] => (Self::Utf16Le, 0),
            [0, 1..0x80, 0, 1..0x80, ..] => (Self::Utf16Be, 0),
            _ => {
                let mark_len = if bytes.starts_with(b"\xEF\xBB\xBF") { 3 } else { 0 };
                if is_utf8_so_far(bytes) {
                    return (Self::Utf8, mark_len);
                }
                let detected = || WordSample::of(&bytes[mark_len..]).code_page();
                (Self::Legacy(code_page.unwrap_or_else(detected)), mark_len)
            }
        }
    }

    /// `None` for Unicode.
    pub fn code_page(self) -> Option<CodePage> {
        match self {
            Self::Legacy(page) => Some(page),
            _ => None,
        }
    }

    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        let codec = match self {
            Self::Utf8 => UTF_8,
            Self::Utf16Le => UTF_16LE,
            Self::Utf16Be => UTF_16BE,
            Self::Legacy(page) => return page.decode(bytes).into(),
        };
        codec.decode_without_bom_handling(bytes).0
    }

    /// How many bytes of the file some decoded text stands for.
    pub fn stored_len(self, text: &str) -> usize {
        match self {
            Self::Utf8 => text.len(),
            Self::Legacy(_) if text.is_ascii() => text.len(),
            Self::Legacy(page) => text.chars().map(|character| page.stored_len(character)).sum(),
            Self::Utf16Le | Self::Utf16Be => 2 * text.encode_utf16().count(),
        }
    }
}

/// True also for UTF-8 that is cut off inside its last character.
fn is_utf8_so_far(bytes: &[u8]) -> bool {
    let rest = &bytes[encoding_rs::Encoding::utf8_valid_up_to(bytes)..];
    match std::str::from_utf8(rest) {
        Ok(_) => true,
        // A single last byte is more likely a letter of Windows-1252.
        Err(error) => error.error_len().is_none() && rest.len() > 1,
    }
}

/// Where one point of the decoded text is in the file. Any other point is found by counting on
/// from the milestone before it, so that no search has to start at the top.
#[derive(Clone, Copy)]
struct Milestone {
    file_offset: u32,
    line: u32,
}

/// What decoding found out about some bytes. It does not borrow them, so it can be kept beside them.
pub(in crate::formats) struct Decoding {
    /// `None` where the bytes are the text.
    converted: Option<String>,
    encoding: Encoding,
    file_start: usize,
    file_end: usize,
    has_lines: bool,
    /// One for every `STRIDE` bytes of text, as far as anyone has asked.
    milestones: RefCell<Vec<Milestone>>,
    /// For loose JSON: standard JSON with every value at the same place.
    mended: OnceCell<String>,
}

impl Decoding {
    /// `code_page` is as for [`Encoding::detect`].
    pub(super) fn of_file(bytes: &[u8], code_page: Option<CodePage>) -> Self {
        Self { has_lines: true, ..Self::embedded(bytes, 0, code_page) }
    }

    /// Of text at `offset` in a binary file.
    pub(super) fn embedded(bytes: &[u8], offset: usize, code_page: Option<CodePage>) -> Self {
        let (encoding, mark_len) = Encoding::detect(bytes, code_page);
        let file_start = offset + mark_len;
        let milestones = RefCell::new(vec![Milestone { file_offset: file_start as u32, line: 1 }]);
        // UTF-8 has just been checked, and only its last character may be cut off.
        let is_whole = encoding == Encoding::Utf8 && bytes.last().is_some_and(u8::is_ascii);
        let converted = match (!is_whole).then(|| encoding.decode(&bytes[mark_len..])) {
            Some(Cow::Owned(text)) => Some(text),
            _ => None,
        };
        Self {
            converted,
            encoding,
            file_start,
            file_end: offset + bytes.len(),
            has_lines: false,
            milestones,
            mended: OnceCell::new(),
        }
    }

    /// The text as UTF-8, without the cost of checking it again.
    pub(super) fn utf8<'a>(&'a self, file: &'a [u8]) -> &'a [u8] {
        self.converted.as_ref().map_or(&file[self.file_start..self.file_end], String::as_bytes)
    }

    /// If the text is not Unicode: its code page, and its first character outside ASCII.
    pub(super) fn first_legacy(&self, file: &[u8]) -> Option<(CodePage, Span)> {
        let page = self.encoding.code_page()?;
        let text = self.text(file);
        let at = text.as_str().find(|c: char| !c.is_ascii())?;
        Some((page, text.span(at, at + 1)))
    }

    pub fn text<'a>(&'a self, file: &'a [u8]) -> Text<'a> {
        Text {
            text: std::str::from_utf8(self.utf8(file)).expect("decoding gives UTF-8"),
            decoding: self,
        }
    }
}

#[derive(Clone, Copy)]
pub(in crate::formats) struct Text<'a> {
    text: &'a str,
    decoding: &'a Decoding,
}

impl<'a> Text<'a> {
    const STRIDE: usize = 128;

    pub fn as_str(&self) -> &'a str {
        self.text
    }

    /// Where the text is kept once it has been mended; see `loose_json`.
    pub(super) fn mended(&self) -> &'a OnceCell<String> {
        &self.decoding.mended
    }

    /// The place in the file of the text from `start` to `end`.
    pub fn span(&self, start: usize, end: usize) -> Span {
        Span {
            line: self.decoding.has_lines.then(|| self.locate(start).line),
            ..self.bytes(start, end)
        }
    }

    /// As [`Self::span`], without the cost of finding the line.
    pub fn bytes(&self, start: usize, end: usize) -> Span {
        let offset_of = |at: usize| match self.decoding.encoding {
            Encoding::Utf8 => (self.decoding.file_start + at).min(self.decoding.file_end),
            _ => (self.locate(at).file_offset as usize).min(self.decoding.file_end),
        };
        let offset = offset_of(start);
        Span::bytes(offset, offset_of(end) - offset)
    }

    fn locate(&self, at: usize) -> Milestone {
        let (text, at) = (self.text.as_bytes(), at.min(self.text.len()));
        let advance = |from: Milestone, start: usize, end: usize| {
            let ends_line =
                |&n: &usize| text[start + n] == b'\n' || text.get(start + n + 1) != Some(&b'\n');
            let lines =
                memchr::memchr2_iter(b'\n', b'\r', &text[start..end]).filter(ends_line).count();
            // A character counts in the stretch where it starts.
            let whole = self.text.ceil_char_boundary(start)..self.text.ceil_char_boundary(end);
            let file_offset =
                from.file_offset + self.decoding.encoding.stored_len(&self.text[whole]) as u32;
            Milestone { file_offset, line: from.line + lines as u32 }
        };
        let (mut milestones, block) = (self.decoding.milestones.borrow_mut(), at / Self::STRIDE);
        for known in milestones.len() - 1..block {
            let next = advance(milestones[known], known * Self::STRIDE, (known + 1) * Self::STRIDE);
            milestones.push(next);
        }
        advance(milestones[block], block * Self::STRIDE, at)
    }
}
