//! Text as people save it, and the way back from a character to its byte and line in the file.

use std::borrow::Cow;
use std::cell::RefCell;

use encoding_rs::{EUC_KR, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::rig::{Code, Finding, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    Windows1252,
}

impl Encoding {
    /// The encoding, and the length of the byte-order mark.
    pub fn detect(bytes: &[u8]) -> (Self, usize) {
        match bytes {
            [0xFF, 0xFE, ..] => (Self::Utf16Le, 2),
            [0xFE, 0xFF, ..] => (Self::Utf16Be, 2),
            [1..0x80, 0, 1..0x80, 0, ..] => (Self::Utf16Le, 0),
            [0, 1..0x80, 0, 1..0x80, ..] => (Self::Utf16Be, 0),
            _ => {
                let mark_len = if bytes.starts_with(b"\xEF\xBB\xBF") { 3 } else { 0 };
                (if is_utf8_so_far(bytes) { Self::Utf8 } else { Self::Windows1252 }, mark_len)
            }
        }
    }

    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        let codec = match self {
            Self::Utf8 => UTF_8,
            Self::Utf16Le => UTF_16LE,
            Self::Utf16Be => UTF_16BE,
            Self::Windows1252 => WINDOWS_1252,
        };
        codec.decode_without_bom_handling(bytes).0
    }

    /// How many bytes of the file some decoded UTF-8 stands for.
    pub fn stored_len(self, utf8: &[u8]) -> usize {
        let characters = || utf8.iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
        match self {
            Self::Utf8 => utf8.len(),
            Self::Windows1252 => characters(),
            Self::Utf16Le | Self::Utf16Be => {
                2 * (characters() + utf8.iter().filter(|&&byte| byte >= 0xF0).count())
            }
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

/// A name in a fixed field: up to the first NUL, as UTF-8 or else Windows-1252.
pub(in crate::formats) fn decode_name(field: &[u8]) -> String {
    let bytes = field.split(|&byte| byte == 0).next().unwrap_or_default();
    let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let is_cut_utf8 = !valid.is_ascii() && bytes.len() == valid.len() + 1;
    if is_utf8_so_far(bytes) || is_cut_utf8 {
        valid.to_owned()
    } else {
        Encoding::Windows1252.decode(bytes).into_owned()
    }
}

/// Code page 949. Other bytes are escaped, so that names which differ stay different.
pub(in crate::formats) fn decode_korean(bytes: &[u8]) -> String {
    let text = EUC_KR.decode_without_bom_handling_and_without_replacement(bytes);
    text.map_or_else(|| bytes.escape_ascii().to_string(), Cow::into_owned)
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
}

impl Decoding {
    pub fn of_file(bytes: &[u8]) -> Self {
        Self { has_lines: true, ..Self::embedded(bytes, 0) }
    }

    /// Of text at `offset` in a binary file.
    pub fn embedded(bytes: &[u8], offset: usize) -> Self {
        let (encoding, mark_len) = Encoding::detect(bytes);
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
        }
    }

    /// The text as UTF-8, without the cost of checking it again.
    pub(super) fn utf8<'a>(&'a self, file: &'a [u8]) -> &'a [u8] {
        self.converted.as_ref().map_or(&file[self.file_start..self.file_end], String::as_bytes)
    }

    pub(super) fn encoding_note(&self, file: &[u8]) -> Option<Finding> {
        let text = (self.encoding == Encoding::Windows1252).then(|| self.text(file))?;
        let at = text.as_str().find(|c: char| !c.is_ascii())?;
        let message = "the text is not UTF-8 and is read as Windows-1252; \
                       names may show other letters than were meant";
        Some(Finding::new(Code::LegacyEncoding, message).at(text.span(at, at + 1)))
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
            let file_offset =
                from.file_offset + self.decoding.encoding.stored_len(&text[start..end]) as u32;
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
