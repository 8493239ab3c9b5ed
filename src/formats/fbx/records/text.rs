//! Walks the records of an ASCII file: `Name: value, value { children }`.

use super::connections::{Id, Value};
use super::outline::{Labels, MOST_DEPTH, Place, Section, Siblings, Walk};
use crate::formats::io::{Scoped, Tokens};
use crate::formats::{FieldKind, Reading};
use crate::rig::{Code, Fallible, Finding, Severity};

/// Further numbers of a record make one field together.
const MOST_SHOWN_VALUES: usize = 16;

pub(super) fn walk(reading: &Reading, walk: &mut Walk) -> Fallible<()> {
    let mut tokens = reading.tokens().with_comments(b';');
    children(&mut tokens, walk, Section::Top, 0)?;
    if tokens.rest().starts_with('}') {
        tokens.take("}", FieldKind::Syntax, 1);
        let message = "this \"}\" closes nothing, so the rest of the file is not read";
        let fault = Finding::new(Code::TrailingBytes, message).at(tokens.last());
        return Err(fault.with_severity(Severity::Error).into());
    }
    if tokens.rest().is_empty() { Ok(()) } else { Err(tokens.unexpected("a record's name")) }
}

/// The records up to a closing brace, or up to the end of the file.
fn children<'a>(
    tokens: &mut Tokens<'a>,
    walk: &mut Walk,
    section: Section,
    depth: usize,
) -> Fallible<()> {
    let mut siblings = Siblings::new(section);
    while let Some(name) = record_name(tokens.rest()) {
        let place = siblings.next(name, tokens.mark());
        tokens
            .within_named(name, place.shown_index(), |tokens| record(tokens, walk, place, depth))?;
    }
    Ok(())
}

fn record(tokens: &mut Tokens, walk: &mut Walk, place: Place, depth: usize) -> Fallible<()> {
    let start = tokens.mark();
    if let Some(subject) = walk.subject(place, Labels::default()) {
        tokens.about(subject);
    }
    let name_len = tokens.rest().find(':').map_or(0, |colon| colon + 1);
    tokens.take("name", FieldKind::Syntax, name_len);
    if depth >= MOST_DEPTH {
        let message = format!("records are nested past the limit of {MOST_DEPTH} levels");
        return Err(Finding::new(Code::OverLimit, message).at(tokens.last()).into());
    }

    let labels = values(tokens, walk)?;
    if let Some(subject) = walk.subject(place, labels) {
        tokens.about(subject);
    }
    if tokens.rest().starts_with('{') {
        tokens.take("{", FieldKind::Syntax, 1);
        if walk.enters(place) {
            children(tokens, walk, place.inside(), depth + 1)?;
        } else {
            let len = block_len(tokens.unread().as_bytes());
            tokens.take("rest", FieldKind::Source, len);
        }
        if !tokens.rest().starts_with('}') {
            return Err(tokens.expected_field("a record or \"}\"", ""));
        }
        tokens.take("}", FieldKind::Syntax, 1);
        walk.note_whole_block(place);
    }
    walk.note(place, labels, || tokens.since(start));
    Ok(())
}

fn values<'a>(tokens: &mut Tokens<'a>, walk: &mut Walk) -> Fallible<Labels<'a>> {
    let mut labels = Labels::default();
    let mut index = 0;
    loop {
        let rest = tokens.rest();
        let len = match rest.as_bytes().first() {
            None | Some(b'{' | b'}') => return Ok(labels),
            Some(b',') => {
                tokens.take(",", FieldKind::Syntax, 1);
                continue;
            }
            Some(b'"') => {
                let Some(inner_len) = rest[1..].find('"') else {
                    tokens.take("", FieldKind::Source, rest.len());
                    let expected =
                        |tokens: &mut Tokens| tokens.expected_field("a closing quote", "");
                    return Err(tokens.within("values", index, expected));
                };
                labels.add(&rest.as_bytes()[1..=inner_len]);
                inner_len + 2
            }
            Some(b'0'..=b'9' | b'-') if index >= MOST_SHOWN_VALUES => number_list_len(rest),
            Some(_) if record_name(rest).is_some() => return Ok(labels),
            Some(first) if first.is_ascii_alphanumeric() || b"*+-._".contains(first) => {
                word_len(rest)
            }
            Some(_) => return Err(tokens.expected_field("a value", "")),
        };
        tokens.within("values", index, |tokens| {
            tokens.take("", FieldKind::Source, len);
            walk.note_value(index, || Value { id: id_in(&rest[..len]), span: tokens.last() });
        });
        index += 1;
    }
}

fn id_in(value: &str) -> Option<Id> {
    if value.starts_with('"') {
        Some(Id::Name(value.trim_matches('"').into()))
    } else {
        value.parse().ok().map(Id::Number)
    }
}

/// The name of the record that `text` starts with, if it starts with one.
fn record_name(text: &str) -> Option<&str> {
    let (word, after) = text.split_at(word_len(text));
    let is_name = word.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    (is_name && after.trim_ascii_start().starts_with(':')).then_some(word)
}

fn word_len(text: &str) -> usize {
    let ends_word = |byte: u8| byte <= b' ' || b",:;\"{}".contains(&byte);
    text.bytes().position(ends_word).unwrap_or(text.len())
}

/// The length of the plain numbers that `text` starts with, and of the commas between them.
fn number_list_len(text: &str) -> usize {
    let is_in_list = |byte: u8| byte.is_ascii_digit() || byte <= b' ' || b",.-".contains(&byte);
    let list_len = text.bytes().position(|byte| !is_in_list(byte)).unwrap_or(text.len());
    // The last number may go on with an exponent.
    let len = text[..list_len].trim_end_matches(|c: char| c <= ' ' || c == ',').len();
    len + word_len(&text[len..])
}

/// How far it is to the brace that closes a block, or else to the end. `text` starts inside it.
fn block_len(text: &[u8]) -> usize {
    let (mut depth, mut at) = (0, 0);
    while let Some(skipped) = text.get(at..).and_then(next_mark) {
        at += skipped;
        let after = &text[at + 1..];
        match text[at] {
            b'}' if depth == 0 => return at,
            b'}' => depth -= 1,
            b'{' => depth += 1,
            b'"' => at += memchr::memchr(b'"', after).map_or(after.len(), |len| len + 1),
            _ => at += memchr::memchr2(b'\n', b'\r', after).unwrap_or(after.len()),
        }
        at += 1;
    }
    text.len()
}

/// Where the next brace, string or comment starts. Most of a file is numbers, so this is the
/// walk's inner loop. It looks in short pieces, or each comment would repeat a long search.
fn next_mark(text: &[u8]) -> Option<usize> {
    const PIECE_LEN: usize = 1024;
    for (nth, piece) in text.chunks(PIECE_LEN).enumerate() {
        let brace_or_quote = memchr::memchr3(b'{', b'}', b'"', piece);
        let comment = memchr::memchr(b';', &piece[..brace_or_quote.unwrap_or(piece.len())]);
        if let Some(at) = comment.or(brace_or_quote) {
            return Some(nth * PIECE_LEN + at);
        }
    }
    None
}
