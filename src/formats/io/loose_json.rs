//! JSON as people and scripts write it: with comments, trailing commas, and bare NaN or Infinity.
//!
//! Such text is *mended* into standard JSON of the same length, so that every value keeps its place.

use std::borrow::Cow;
use std::ops::Range;

/// A way in which a text departs from the standard.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Liberty {
    Comment,
    TrailingComma,
    NotFinite,
}

impl Liberty {
    pub fn plural(self) -> &'static str {
        match self {
            Self::Comment => "comments",
            Self::TrailingComma => "trailing commas",
            Self::NotFinite => "bare NaN or Infinity",
        }
    }
}

/// Comments and trailing commas become spaces. NaN and Infinity become strings, by quotes in place
/// of their first and last letters: no reader can then take them for an ordinary number.
pub(super) fn mend(text: &str, mut found: impl FnMut(Liberty, Range<usize>)) -> String {
    let mut mended = text.as_bytes().to_vec();
    let mut follows_value = false;
    // A comma after a value, with nothing but spaces and comments behind it so far.
    let mut open_comma = None;
    let mut at = 0;
    while let Some(&byte) = text.as_bytes().get(at) {
        if byte.is_ascii_whitespace() {
            at += 1;
            continue;
        }
        let rest = &text[at..];
        if let Some(len) = comment_len(rest) {
            mended[at..at + len].fill(b' ');
            found(Liberty::Comment, at..at + len);
            at += len;
            continue;
        }

        let len = token_len(rest);
        if let (b']' | b'}', Some(comma)) = (byte, open_comma) {
            mended[comma] = b' ';
            found(Liberty::TrailingComma, comma..comma + 1);
        } else if is_not_finite(&rest[..len]) {
            (mended[at], mended[at + len - 1]) = (b'"', b'"');
            found(Liberty::NotFinite, at..at + len);
        }
        open_comma = (byte == b',' && follows_value).then_some(at);
        follows_value = !b"[{,:".contains(&byte);
        at += len;
    }
    String::from_utf8(mended).expect("only whole characters are replaced")
}

/// The length of the comment that `text` starts with.
fn comment_len(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        return Some(text.find(['\n', '\r']).unwrap_or(text.len()));
    }
    let inside = text.strip_prefix("/*")?;
    Some(inside.find("*/").map_or(text.len(), |end| end + "/**/".len()))
}

/// The length of the string, the word or the one other character that `text` starts with.
fn token_len(text: &str) -> usize {
    let bytes = text.as_bytes();
    if bytes[0] != b'"' {
        let is_in_word = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
        return text.ceil_char_boundary(bytes.iter().take_while(is_in_word).count().max(1));
    }
    let mut at = 1;
    while let Some(hit) = bytes.get(at..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest)) {
        if bytes[at + hit] == b'"' {
            return at + hit + 1;
        }
        at += hit + 2;
    }
    bytes.len()
}

fn is_not_finite(word: &str) -> bool {
    let unsigned = word.strip_prefix(['-', '+']).unwrap_or(word);
    ["nan", "inf", "infinity"].iter().any(|name| name.eq_ignore_ascii_case(unsigned))
}

/// `text` from its first character that is neither white space nor in a comment.
pub(super) fn skip_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        match comment_len(text) {
            Some(len) => text = &text[len..],
            None => return text,
        }
    }
}

/// `text` with each letter, digit or underscore that is written as `\u00XX` in its plain form.
pub(super) fn unescape_letters(text: &[u8]) -> Cow<'_, [u8]> {
    let (mut plain, mut copied) = (Vec::new(), 0);
    for at in memchr::memmem::find_iter(text, br"\u00") {
        let digits = text.get(at + 4..at + 6).and_then(|digits| str::from_utf8(digits).ok());
        if let Some(Ok(letter)) = digits.map(|digits| u8::from_str_radix(digits, 16))
            && (letter.is_ascii_alphanumeric() || letter == b'_')
        {
            plain.extend_from_slice(&text[copied..at]);
            plain.push(letter);
            copied = at + 6;
        }
    }
    if copied == 0 {
        return Cow::Borrowed(text);
    }
    plain.extend_from_slice(&text[copied..]);
    Cow::Owned(plain)
}
