//! Tokens a line at a time, for formats in which a line is a record.
//!
//! A row that is too short must not borrow from the next one. `//`, `#` and `;` start a comment
//! wherever a token could start, so names may have them inside.

use std::str::FromStr;

use super::decimal::leading_number;
use super::{FieldKind, Reading, Tokens};
use crate::rig::{Code, Fallible, Finding, Span};

#[inline]
fn is_comment(text: &str) -> bool {
    matches!(text.as_bytes(), [b'#' | b';', ..] | [b'/', b'/', ..])
}

/// The characters that the tokenizer takes for space.
#[inline]
fn is_space(c: char) -> bool {
    c <= ' ' || (!c.is_ascii() && (c.is_whitespace() || c == '\u{FEFF}'))
}

impl Reading<'_> {
    /// The lines at the file's start that are neither blank nor comments, for telling its format.
    pub(in crate::formats) fn opening_lines(&self) -> impl Iterator<Item = &str> {
        let lines = self.opening().split(['\n', '\r']).map(|line| line.trim_matches(is_space));
        lines.filter(|line| !line.is_empty() && !is_comment(line))
    }
}

impl<'a> Tokens<'a> {
    /// Moves over blank lines and comments, and gives all that is left. It is empty at the end.
    #[inline]
    pub fn skip_to_line(&mut self) -> &'a str {
        while is_comment(self.rest()) {
            self.take("comment", FieldKind::Syntax, self.line().len());
        }
        self.unread()
    }

    /// Moves over what is left of a line that could not be read.
    pub fn skip_line(&mut self) {
        if let len @ 1.. = self.line().len() {
            self.take("skipped", FieldKind::Source, len);
        }
    }

    /// Moves over `keyword` if the next line starts with it.
    pub fn eat_line_start(&mut self, keyword: &'static str) -> bool {
        self.skip_to_line();
        self.eat(keyword)
    }

    /// Starts on the next line that is neither blank nor a comment.
    ///
    /// This searches for the line's end, so read or skip all of the line before asking again.
    /// Otherwise a file with one huge line would be searched once for each of its words.
    #[inline]
    pub fn next_line(&mut self) -> Line<'_, 'a> {
        let len_after = self.skip_to_line().len() - self.line().trim_end_matches(is_space).len();
        Line { start: self.mark(), len_after, separators: &[], tokens: self }
    }
}

/// The tokens of one line.
pub(in crate::formats) struct Line<'t, 'a> {
    tokens: &'t mut Tokens<'a>,
    start: usize,
    /// How much of the text follows the line.
    len_after: usize,
    /// What parts words and numbers besides white space.
    separators: &'static [char],
}

impl<'a> Line<'_, 'a> {
    /// Lets these characters part words and numbers, as white space does.
    #[inline]
    pub fn parted_by(self, separators: &'static [char]) -> Self {
        Self { separators, ..self }
    }

    /// What is left of the line, with any comment, from the next token on.
    #[inline]
    pub fn rest(&self) -> &'a str {
        let unread = self.tokens.unread();
        unread[..unread.len().saturating_sub(self.len_after)].trim_start_matches(is_space)
    }

    #[inline]
    pub fn is_done(&self) -> bool {
        // Most calls find either the very end, or a space and a digit.
        match self.tokens.unread().as_bytes() {
            unread if unread.len() <= self.len_after => return true,
            [b'0'..=b'9', ..] | [b' ', b'0'..=b'9', ..] => return false,
            _ => {}
        }
        let rest = self.rest().trim_start_matches(|c| self.is_gap(c));
        rest.is_empty() || is_comment(rest)
    }

    /// From the line's start to the end of the token last read.
    pub fn span(&self) -> Span {
        self.tokens.since(self.start)
    }

    /// The token last read.
    pub fn last(&self) -> Span {
        self.tokens.last()
    }

    /// Records a finding about the line, as far as it has been read.
    #[cold]
    pub fn report(&self, code: Code, message: impl Into<String>) {
        self.tokens.reading().report(Finding::new(code, message).at(self.span()));
    }

    /// Moves over the next token if it is `keyword`.
    pub fn eat(&mut self, keyword: &'static str) -> bool {
        !self.is_done() && self.tokens.eat(keyword)
    }

    pub fn word(&mut self, name: &'static str) -> Fallible<&'a str> {
        self.expect_more(name)?;
        if self.separators.is_empty() || self.rest().starts_with('"') {
            return self.tokens.word(name);
        }
        let rest = self.rest();
        self.name(name, rest.find(|c| self.is_gap(c)).unwrap_or(rest.len()))
    }

    #[inline]
    pub fn integer<T: FromStr>(&mut self, name: &'static str) -> Fallible<T> {
        self.expect_more(name)?;
        self.tokens.integer(name)
    }

    #[inline]
    pub fn number(&mut self, name: &'static str) -> Fallible<f32> {
        // The line ends in a token, so whatever is left of it holds one.
        if self.tokens.unread().len() > self.len_after
            && let Some(number) = self.tokens.try_number(name)
        {
            return Ok(number);
        }
        self.number_at_separator(name)
    }

    #[cold]
    fn number_at_separator(&mut self, name: &'static str) -> Fallible<f32> {
        self.expect_more(name)?;
        let rest = self.rest();
        match leading_number(rest.as_bytes()) {
            Some((number, len)) if rest[len..].chars().next().is_none_or(|c| self.is_gap(c)) => {
                self.tokens.mark();
                self.tokens.take(name, FieldKind::Source, len);
                Ok(number)
            }
            _ => Err(self.tokens.expected_field("a number", name)),
        }
    }

    #[inline]
    pub fn numbers<const N: usize>(&mut self, name: &'static str) -> Fallible<[f32; N]> {
        let mut numbers = [0.0; N];
        for number in &mut numbers {
            *number = self.number(name)?;
        }
        Ok(numbers)
    }

    /// The next `len` bytes of [`Self::rest`], as a name.
    pub fn name(&mut self, name: &'static str, len: usize) -> Fallible<&'a str> {
        self.expect_more(name)?;
        self.tokens.mark();
        self.tokens.name(name, len)
    }

    /// All that is left of the line, as one field.
    pub fn text(&mut self, name: &'static str) -> &'a str {
        if self.is_done() {
            self.skip_separators();
            return "";
        }
        self.tokens.mark();
        self.tokens.take(name, FieldKind::Source, self.rest().len())
    }

    /// Fails if anything but a comment is left.
    #[inline]
    pub fn expect_end(&mut self) -> Fallible<()> {
        self.skip_separators();
        if self.is_done() { Ok(()) } else { Err(self.tokens.unexpected("the end of the line")) }
    }

    #[inline]
    fn is_gap(&self, c: char) -> bool {
        is_space(c) || self.separators.contains(&c)
    }

    /// Fails unless a token is left, and moves over any separators in front of it.
    #[inline]
    fn expect_more(&mut self, name: &str) -> Fallible<()> {
        if self.is_done() {
            return Err(self.ends_before(name));
        }
        self.skip_separators();
        Ok(())
    }

    #[inline]
    fn skip_separators(&mut self) {
        if self.separators.is_empty() {
            return;
        }
        let rest = self.rest();
        if let len @ 1.. = rest.len() - rest.trim_start_matches(|c| self.is_gap(c)).len() {
            self.tokens.mark();
            self.tokens.take("separator", FieldKind::Syntax, len);
        }
    }

    #[cold]
    fn ends_before(&mut self, name: &str) -> Box<Finding> {
        let (code, what) =
            if self.len_after == 0 { (Code::CutShort, "file") } else { (Code::Malformed, "line") };
        let message = format!("expected a value for {name}, but the {what} ends too soon");
        Finding::new(code, message).at(self.span()).into()
    }
}
