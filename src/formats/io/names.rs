//! Names in the fields of binary files, which do not say what code page they are in.
//!
//! One name is too short to tell by. So a file is first read with Western names while a sample of
//! them is gathered, and is read once more if the sample points to another code page.

use super::code_page::CodePage;
use super::word_sample::WordSample;
use crate::rig::Span;

/// What the name fields of a file have shown so far.
#[derive(Default)]
pub(super) struct NameFields {
    pub sample: WordSample,
    /// The first that is not UTF-8.
    pub first_legacy: Option<Span>,
    /// One that the format keeps in code page 949 was not ASCII.
    pub has_korean: bool,
}

impl NameFields {
    pub fn note(&mut self, field: &[u8], span: Span) {
        let name = before_nul(field);
        if name.is_ascii() {
            return;
        }
        match as_utf8(name) {
            Some(text) if !may_be_byte_pairs(text) => {}
            Some(_) => self.sample.add(name),
            None => {
                self.sample.add(name);
                self.first_legacy.get_or_insert(span);
            }
        }
    }
}

fn before_nul(field: &[u8]) -> &[u8] {
    &field[..memchr::memchr(0, field).unwrap_or(field.len())]
}

/// The name if it is UTF-8, without a last character that the end of its field has cut in two.
fn as_utf8(name: &[u8]) -> Option<&str> {
    let error = match std::str::from_utf8(name) {
        Ok(text) => return Some(text),
        Err(error) => error,
    };
    let valid = name.utf8_chunks().next()?.valid();
    // After plain ASCII, a byte or two are more likely one letter of a code page.
    let is_long = valid.len() >= 24 && name.len() > valid.len() + 1;
    (error.error_len().is_none() && (is_long || !valid.is_ascii())).then_some(valid)
}

/// A Chinese or Korean character is, now and then, a valid two-byte character of UTF-8 as well.
fn may_be_byte_pairs(text: &str) -> bool {
    text.chars().all(|character| character.len_utf8() <= 2)
}

/// A name up to its first NUL: as UTF-8 where it is that, or else in the file's code page.
pub(super) fn decode_name(field: &[u8], code_page: Option<CodePage>) -> String {
    let name = before_nul(field);
    let page = code_page.unwrap_or(CodePage::Western);
    let is_chance =
        |text: &str| page.has_byte_pairs() && may_be_byte_pairs(text) && page.can_decode(name);
    match as_utf8(name) {
        Some(text) if text.is_ascii() || !is_chance(text) => text.to_owned(),
        _ => page.decode(name),
    }
}

/// A name that its format keeps in code page 949, unless the user has `chosen` another. Bytes that
/// 949 lacks are escaped, so that names which differ stay different.
pub(super) fn decode_korean(bytes: &[u8], chosen: Option<CodePage>) -> String {
    match chosen.unwrap_or(CodePage::Korean) {
        CodePage::Korean if !CodePage::Korean.can_decode(bytes) => bytes.escape_ascii().to_string(),
        page => page.decode(bytes),
    }
}
