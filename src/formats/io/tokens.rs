//! The tokenizer of the text formats. Keywords have no case, and any white space will do.

use glam::Vec3;

use super::decimal::{could_group_thousands, leading_number, with_decimal_comma};
use super::trail::{Scoped, Trail};
use super::{FieldKind, Reading, Text};
use crate::rig::{Code, Fallible, Finding, Span, limits};

pub(in crate::formats) struct Tokens<'a> {
    source: Text<'a>,
    text: &'a str,
    at: usize,
    /// Where the token last read starts.
    last_at: usize,
    /// Starts a comment that runs to the end of its line.
    comment: Option<u8>,
    /// Whether commas in numbers are decimal marks; `None` until the first is met.
    has_decimal_commas: Option<bool>,
    trail: Trail<'a>,
}

impl Reading<'_> {
    /// The whole file as tokens.
    pub(in crate::formats) fn tokens(&self) -> Tokens<'_> {
        Tokens::new(self, self.text())
    }
}

impl<'a> Scoped<'a> for Tokens<'a> {
    #[inline]
    fn trail(&mut self) -> &mut Trail<'a> {
        &mut self.trail
    }
}

/// NUL and the end-of-file mark of DOS count too.
fn is_space(c: char) -> bool {
    c <= ' ' || c.is_whitespace() || c == '\u{FEFF}'
}

/// If `text` starts with `word` and then a colon, their length with any space between them.
fn len_with_colon(text: &str, word: &str) -> Option<usize> {
    let (start, after_word) = text.split_at_checked(word.len())?;
    if !start.eq_ignore_ascii_case(word) {
        return None;
    }
    let after_colon = after_word.trim_start_matches(is_space).strip_prefix(':')?;
    Some(text.len() - after_colon.len())
}

impl<'a> Tokens<'a> {
    pub(super) fn new(reading: &'a Reading<'a>, source: Text<'a>) -> Self {
        Self {
            source,
            text: source.as_str(),
            at: 0,
            last_at: 0,
            comment: None,
            has_decimal_commas: None,
            trail: Trail::new(reading),
        }
    }

    pub fn with_comments(self, opener: u8) -> Self {
        Self { comment: Some(opener), ..self }
    }

    pub fn reading(&self) -> &'a Reading<'a> {
        self.trail.reading
    }

    /// What is left, from the next token on.
    #[inline]
    pub fn rest(&mut self) -> &'a str {
        self.skip_space();
        &self.text[self.at..]
    }

    /// A mark for [`Self::since`], at the next token.
    pub fn mark(&mut self) -> usize {
        self.skip_space();
        self.at
    }

    /// From a mark to the end of the token last read.
    pub fn since(&self, mark: usize) -> Span {
        self.source.span(mark, self.at.max(mark))
    }

    pub fn last(&self) -> Span {
        self.since(self.last_at)
    }

    #[inline]
    fn skip_space(&mut self) {
        let bytes = self.text.as_bytes();
        while let Some(&byte) = bytes.get(self.at) {
            match byte {
                ..=b' ' => self.at += 1,
                // Most tokens are numbers, which need no closer look.
                b'-'..=b'9' => return,
                _ if self.skip_unusual_space(byte) => {}
                _ => return,
            }
        }
    }

    /// Moves over a comment or a space outside ASCII, if one starts with `byte`, the next one.
    fn skip_unusual_space(&mut self, byte: u8) -> bool {
        let start = self.at;
        if self.comment == Some(byte) {
            self.at += self.line().len();
            self.trail.record("comment", FieldKind::Syntax, || self.source.bytes(start, self.at));
        } else if let Some(next) = self.unread().chars().next()
            && is_space(next)
        {
            self.at += next.len_utf8();
        }
        self.at > start
    }

    /// From here to the end of the line.
    pub fn line(&self) -> &'a str {
        let rest = &self.text[self.at..];
        &rest[..memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len())]
    }

    /// What is left, from the end of the last token on.
    pub fn unread(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn is_at_line_end(&self) -> bool {
        let ends_line = |c: char| {
            c == '\n' || c == '\r' || self.comment.is_some_and(|opener| c == opener as char)
        };
        self.text[self.at..].chars().take_while(|&c| !ends_line(c)).all(is_space)
    }

    /// The next token; empty at the end. A brace is a token even with no space around it.
    pub fn peek(&mut self) -> &'a str {
        let rest = self.rest();
        let ends_word = |c: char| {
            is_space(c)
                || c == '{'
                || c == '}'
                || self.comment.is_some_and(|opener| c == opener as char)
        };
        let len = match rest.as_bytes().first() {
            Some(b'{' | b'}') => 1,
            Some(b'"') => rest[1..].find(['"', '\n', '\r']).map_or(rest.len(), |end| end + 2),
            _ => rest.find(ends_word).unwrap_or(rest.len()),
        };
        &rest[..len]
    }

    /// Moves over `len` bytes, which are the field `name`.
    #[inline]
    pub fn take(&mut self, name: &'static str, kind: FieldKind, len: usize) -> &'a str {
        self.last_at = self.at;
        self.at += len;
        self.trail.record(name, kind, || self.source.bytes(self.last_at, self.at));
        &self.text[self.last_at..self.at]
    }

    /// Moves over the next token if it is `keyword`. A final colon need not touch the word, and
    /// needs no space after it.
    pub fn eat(&mut self, keyword: &'static str) -> bool {
        let len = match keyword.strip_suffix(':') {
            None => self.peek().eq_ignore_ascii_case(keyword).then_some(keyword.len()),
            Some(word) => len_with_colon(self.rest(), word),
        };
        let Some(len) = len else { return false };
        self.take(keyword, FieldKind::Syntax, len);
        true
    }

    /// Moves over the next token if it is one of `keywords`, and returns that keyword.
    pub fn eat_any(&mut self, keywords: &[&'static str]) -> Option<&'static str> {
        keywords.iter().copied().find(|&keyword| self.eat(keyword))
    }

    pub fn expect(&mut self, keyword: &'static str) -> Fallible<()> {
        if self.eat(keyword) { Ok(()) } else { Err(self.unexpected(&format!("\"{keyword}\""))) }
    }

    /// The error for a next token that is not what was `expected`.
    #[cold]
    pub fn unexpected(&mut self, expected: &str) -> Box<Finding> {
        let token = self.peek();
        let span = self.source.span(self.at, self.at + token.len());
        let finding = match token {
            "" => Finding::new(
                Code::CutShort,
                format!("expected {expected}, but the file ends too soon"),
            ),
            _ => {
                let shown: String = token.chars().take(40).collect();
                Finding::new(Code::Malformed, format!("expected {expected}, found \"{shown}\""))
            }
        };
        finding.at(span).into()
    }

    #[cold]
    pub fn expected_field(&mut self, what: &str, name: &str) -> Box<Finding> {
        let expected = format!("{what} for {}", self.trail.path_to(name));
        self.unexpected(&expected)
    }

    /// Any token but a brace, without its quotes.
    pub fn word(&mut self, name: &'static str) -> Fallible<&'a str> {
        match self.peek() {
            "" | "{" | "}" => Err(self.expected_field("a word", name)),
            token => Ok(self.name(name, token.len())?.trim_matches('"')),
        }
    }

    /// A name that may hold spaces without being quoted: up to a brace or the end of its line.
    pub fn name_before_brace(&mut self, name: &'static str) -> Fallible<&'a str> {
        let rest = self.rest();
        if rest.is_empty() || rest.starts_with(['"', '{', '}']) {
            return self.word(name);
        }
        let ends_name = |c: char| {
            matches!(c, '{' | '}' | '\n' | '\r') || self.comment.map(char::from) == Some(c)
        };
        let text = &rest[..rest.find(ends_name).unwrap_or(rest.len())];
        self.name(name, text.trim_end_matches(is_space).len())
    }

    /// As [`Self::take`], for text that is kept.
    pub fn name(&mut self, name: &'static str, len: usize) -> Fallible<&'a str> {
        let text = self.take(name, FieldKind::Source, len);
        limits::NAME_BYTES.check(len).map_err(|fault| fault.at(self.last()))?;
        Ok(text)
    }

    pub fn integer<T: std::str::FromStr>(&mut self, name: &'static str) -> Fallible<T> {
        let token = self.peek();
        let integer = token.parse().map_err(|_| self.expected_field("a whole number", name))?;
        self.take(name, FieldKind::Source, token.len());
        Ok(integer)
    }

    pub fn number(&mut self, name: &'static str) -> Fallible<f32> {
        self.try_number(name).ok_or_else(|| self.expected_field("a number", name))
    }

    /// The next token if it is a number, also in the spellings of C (`1.0f`, `-1.#QNAN0`) and
    /// with a decimal comma.
    #[inline]
    pub fn try_number(&mut self, name: &'static str) -> Option<f32> {
        self.skip_space();
        let rest = &self.text.as_bytes()[self.at..];
        let (mut number, mut len) = leading_number(rest)?;
        if rest.get(len).is_some_and(|&next| next > b' ') {
            (number, len) = self.unusual_number(number, len)?;
        }
        self.take(name, FieldKind::Source, len);
        Some(number)
    }

    /// The value and length of a token that starts with `number` and goes on after `len` bytes.
    #[cold]
    fn unusual_number(&mut self, number: f32, len: usize) -> Option<(f32, usize)> {
        // Not by way of `peek`: a whole row may be one token, and would be scanned for each number.
        if self.text[self.at + len..].starts_with(['-', '+']) {
            let message = "two numbers have no space between them; they are split at the sign";
            self.reading().report(
                Finding::new(Code::NumbersJoined, message)
                    .at(self.source.span(self.at, self.at + len + 1)),
            );
            return Some((number, len));
        }
        let tail = &self.text[self.at + len..];
        // These are the ways in which Microsoft's C library prints NaN: `1.#QNAN` and `nan(ind)`.
        let is_old_nan = self.text[..self.at + len].ends_with('.') && tail.starts_with('#');
        let is_new_nan = number.is_nan() && tail.starts_with('(');
        if is_old_nan || is_new_nan {
            return Some((f32::NAN, len + tail.find(is_space).unwrap_or(tail.len())));
        }
        let token = self.peek();
        if tail.starts_with(',') {
            let number = with_decimal_comma(token)?;
            return self.accepts_decimal_comma(token.len()).then_some((number, token.len()));
        }
        matches!(token.get(len..)?, "" | "f" | "F").then_some((number, token.len()))
    }

    /// Whether the comma in the next `len` bytes is a decimal mark. By itself `1,250` could be a
    /// whole number too, so the file must have one such as `0,250` or `1,25` that could not.
    fn accepts_decimal_comma(&mut self, len: usize) -> bool {
        if let Some(known) = self.has_decimal_commas {
            return known;
        }
        let is_proof =
            |word: &str| with_decimal_comma(word).is_some() && !could_group_thousands(word);
        let accepts = self.text.split(is_space).any(is_proof);
        if accepts {
            let message = "numbers have decimal commas, which other programs may refuse";
            let span = self.source.span(self.at, self.at + len);
            self.reading().report(Finding::new(Code::LooseSyntax, message).at(span));
        }
        *self.has_decimal_commas.insert(accepts)
    }

    pub fn numbers<const N: usize>(&mut self, name: &'static str) -> Fallible<[f32; N]> {
        let mut numbers = [0.0; N];
        for number in &mut numbers {
            *number = self.number(name)?;
        }
        Ok(numbers)
    }

    pub fn vec3(&mut self, name: &'static str) -> Fallible<Vec3> {
        self.numbers(name).map(Vec3::from_array)
    }
}
