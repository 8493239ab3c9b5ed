//! The names in a ZIP.
//!
//! A packer may mark a name as UTF-8, but macOS does not. Windows writes the old code page of its
//! user's country, and does not say which. So the unmarked names are judged together.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

use crate::store::composing::composed;

/// The guess at an encoding gets no better with more text than this.
const MOST_GUESSED_BYTES: usize = 1 << 16;

/// The upper half of code page 850, which `encoding_rs` lacks. The letters up to `Ñ` are also those
/// of the American 437.
const DOS_WESTERN: &str = "\
    ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒ\
    áíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀\
    ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{AD}±‗¾¶§÷¸°¨·¹³²■\u{A0}";

#[derive(Clone, Copy)]
pub(super) enum StoredName<'a> {
    /// The archive says that it is UTF-8.
    Marked(&'a str),
    Unmarked(&'a [u8]),
}

/// What an archive's unmarked names are written in.
#[derive(Clone, Copy)]
pub(super) struct NameEncoding {
    code_page: CodePage,
    /// If not, a name that reads as UTF-8 does so by chance, as `女` in GBK does.
    is_mostly_utf8: bool,
}

#[derive(Clone, Copy)]
enum CodePage {
    DosWestern,
    Other(&'static Encoding),
}

impl NameEncoding {
    pub fn guess<'a>(names: impl Iterator<Item = StoredName<'a>>) -> Self {
        let (mut utf8_count, mut other_count) = (0, 0);
        let mut sample = Vec::new();
        for name in names {
            let StoredName::Unmarked(name) = name else { continue };
            if name.is_ascii() {
                continue;
            }
            if str::from_utf8(name).is_ok() {
                utf8_count += 1;
                continue;
            }
            other_count += 1;
            if sample.len() < MOST_GUESSED_BYTES {
                sample.extend(name);
                sample.push(b'\n');
            }
        }
        Self { code_page: CodePage::guess(&sample), is_mostly_utf8: utf8_count > other_count }
    }

    pub fn decode(self, name: StoredName<'_>) -> Cow<'_, str> {
        match name {
            StoredName::Marked(text) => composed(text),
            StoredName::Unmarked(bytes) => match str::from_utf8(bytes) {
                Ok(text) if self.is_mostly_utf8 || text.is_ascii() => composed(text),
                _ => self.code_page.decode(bytes),
            },
        }
    }
}

impl CodePage {
    fn guess(sample: &[u8]) -> Self {
        if is_dos_western(sample) {
            return Self::DosWestern;
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(sample, true);
        Self::Other(detector.guess(None, Utf8Detection::Deny))
    }

    fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Self::DosWestern => bytes.iter().copied().map(dos_western_letter).collect(),
            Self::Other(encoding) => encoding.decode_without_bom_handling(bytes).0,
        }
    }
}

fn dos_western_letter(byte: u8) -> char {
    match byte.checked_sub(0x80) {
        Some(index) => DOS_WESTERN.chars().nth(index.into()).expect("the table has 128 letters"),
        None => byte.into(),
    }
}

/// Whether code page 850 makes Latin words of the sample, with an accent here and there.
fn is_dos_western(sample: &[u8]) -> bool {
    // Its usual accents lie here, where Windows-1252 has little but punctuation.
    if !sample.iter().any(|byte| (0x80..=0xA5).contains(byte)) {
        return false;
    }
    let (mut letter_count, mut accent_count) = (0, 0);
    let words = sample.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic());
    for word in words.filter(|word| !word.is_ascii()) {
        let letters: Vec<char> = word.iter().copied().map(dos_western_letter).collect();
        if !is_latin_word(&letters) {
            return false;
        }
        letter_count += letters.len();
        accent_count += letters.iter().filter(|letter| !letter.is_ascii()).count();
    }
    3 * accent_count <= letter_count
}

/// Japanese and Chinese, read in code page 850, give signs, runs of accents, and pairs such as `âA`.
fn is_latin_word(letters: &[char]) -> bool {
    let is_run = |three: &[char; 3]| three.iter().all(|letter| !letter.is_ascii());
    let is_odd_pair = |&[first, second]: &[char; 2]| {
        !first.is_ascii() && first.is_lowercase() && second.is_uppercase()
    };
    letters.iter().all(|letter| letter.is_alphabetic())
        && !letters.array_windows().any(is_run)
        && !letters.array_windows().any(is_odd_pair)
}
