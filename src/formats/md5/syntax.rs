//! What MD5 adds to plain tokens: `//` comments, brackets that may touch a number, and numbers in
//! double precision.

use glam::{DQuat, DVec3};

use crate::formats::FieldKind;
use crate::formats::io::{Tokens, leading_double};
use crate::rig::{Code, Fallible, Finding};

/// What is left, from the next token on that is no comment.
#[inline]
pub(super) fn rest<'a>(tokens: &mut Tokens<'a>) -> &'a str {
    loop {
        let rest = tokens.rest();
        let comment_len = match rest.as_bytes() {
            [b'/', b'/', ..] => tokens.line().len(),
            [b'/', b'*', ..] => rest.find("*/").map_or(rest.len(), |end| end + 2),
            _ => return rest,
        };
        tokens.take("comment", FieldKind::Syntax, comment_len);
    }
}

/// The words of `text` outside comments and quotes, for telling a file's kind.
pub(super) fn bare_words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        loop {
            text = text.trim_start();
            let (_, after) = match text.as_bytes() {
                [] => return None,
                [b'/', b'/', ..] => text.split_once(['\n', '\r'])?,
                [b'/', b'*', ..] => text.split_once("*/")?,
                [b'"', ..] => text[1..].split_once('"')?,
                _ => break,
            };
            text = after;
        }
        let word = text.split(|c: char| c.is_whitespace() || c == '"').next()?;
        text = &text[word.len()..];
        Some(word)
    })
}

/// Moves over a keyword or a bracket, if it comes next.
#[inline]
pub(super) fn eat(tokens: &mut Tokens, word: &'static str) -> bool {
    let Some((start, after)) = rest(tokens).as_bytes().split_at_checked(word.len()) else {
        return false;
    };
    let is_bracket = word.len() == 1;
    let is_next = start.eq_ignore_ascii_case(word.as_bytes())
        && (is_bracket || !after.first().is_some_and(u8::is_ascii_alphanumeric));
    if is_next {
        tokens.take(word, FieldKind::Syntax, word.len());
    }
    is_next
}

pub(super) fn expect(tokens: &mut Tokens, word: &'static str) -> Fallible<()> {
    if eat(tokens, word) { Ok(()) } else { Err(tokens.unexpected(&format!("\"{word}\""))) }
}

/// Text in quotes, or else one word.
pub(super) fn string<'a>(tokens: &mut Tokens<'a>, name: &'static str) -> Fallible<&'a str> {
    rest(tokens);
    tokens.word(name)
}

/// Whether a number may end where `after` starts.
#[inline]
fn ends_number(after: &str) -> bool {
    match after.as_bytes() {
        [] | [..=b' ' | b'(' | b')' | b'{' | b'}' | b'/', ..] => true,
        _ => after.starts_with(char::is_whitespace),
    }
}

pub(super) fn integer<T: std::str::FromStr>(
    tokens: &mut Tokens,
    name: &'static str,
) -> Fallible<T> {
    let rest = rest(tokens);
    let len = rest.bytes().take_while(|byte| matches!(byte, b'0'..=b'9' | b'-' | b'+')).count();
    match rest[..len].parse() {
        Ok(integer) if ends_number(&rest[len..]) => {
            tokens.take(name, FieldKind::Source, len);
            Ok(integer)
        }
        _ => Err(tokens.expected_field("a whole number", name)),
    }
}

#[inline]
pub(super) fn number(tokens: &mut Tokens, name: &'static str) -> Fallible<f64> {
    let rest = rest(tokens);
    match leading_double(rest.as_bytes()) {
        Some((number, len)) if ends_number(&rest[len..]) => {
            tokens.take(name, FieldKind::Source, len);
            Ok(number)
        }
        // The tokenizer knows the odd spellings, and words the error.
        _ => tokens.number(name).map(f64::from),
    }
}

/// `( 1 2 3 )`.
pub(super) fn bracketed<const N: usize>(
    tokens: &mut Tokens,
    name: &'static str,
) -> Fallible<[f64; N]> {
    expect(tokens, "(")?;
    let mut numbers = [0.0; N];
    for slot in &mut numbers {
        *slot = number(tokens, name)?;
    }
    expect(tokens, ")")?;
    Ok(numbers)
}

/// The rotation with these x, y and z. Its w is never positive.
///
/// Near a half turn, w is the root of a tiny difference, which is why numbers are read in double
/// precision. Rounding often takes the other three a little past unit length; what is far past it
/// is left for the builders to report.
#[inline]
pub(super) fn rotation(xyz: DVec3) -> DQuat {
    let w = -(1.0 - xyz.length_squared()).max(0.0).sqrt();
    DQuat::from_xyzw(xyz.x, xyz.y, xyz.z, w)
}

pub(super) fn report_trailing_text(tokens: &mut Tokens) {
    let len = rest(tokens).len();
    if len > 0 {
        tokens.take("trailing", FieldKind::Bytes, len);
        let message = "more text follows the last block, and is ignored";
        tokens.reading().report(Finding::new(Code::TrailingBytes, message).at(tokens.last()));
    }
}
