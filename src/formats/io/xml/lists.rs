//! Elements whose text is a list of numbers.

use super::element::Element;
use crate::formats::io::decimal::{
    could_group_thousands, leading_index, leading_number, with_decimal_comma,
};
use crate::rig::{Code, Fallible, Finding, Span};

impl Element<'_> {
    pub fn numbers(self) -> Fallible<Vec<f32>> {
        self.list("a number", leading_number, |word| match with_decimal_comma(word) {
            Some(number) => self.accepts_decimal_commas().then_some(number),
            // These are the ways in which Microsoft's C library prints NaN and infinity.
            None if word.contains(".#") || word.contains("nan(") => Some(f32::NAN),
            None => word.parse().ok(),
        })
    }

    /// By itself `1,250` could be a whole number too, so the file must have one such as `0,250` or
    /// `1,25` that could not.
    #[cold]
    fn accepts_decimal_commas(self) -> bool {
        *self.xml.has_decimal_commas.get_or_init(|| {
            let is_proof =
                |word| with_decimal_comma(word).is_some() && !could_group_thousands(word);
            let mut words = self.xml.outline.whole().split(|c: char| c <= ' ' || "<>".contains(c));
            let accepts = words.any(is_proof);
            if accepts {
                let message = "numbers have decimal commas, which other programs may refuse";
                self.report(Code::LooseSyntax, message);
            }
            accepts
        })
    }

    /// Just `N` numbers, all finite.
    pub fn finite_numbers<const N: usize>(self) -> Fallible<[f32; N]> {
        let numbers = self.numbers()?;
        let name = self.name();
        if !numbers.iter().all(|number| number.is_finite()) {
            return Err(self.fault(Code::NotFinite, format!("<{name}> has NaN or infinity")));
        }
        numbers.try_into().map_err(|numbers: Vec<f32>| {
            let message = format!("expected {N} numbers in <{name}>, found {}", numbers.len());
            self.fault(Code::Malformed, message)
        })
    }

    /// Whole numbers. -1, which stands for "none", becomes `u32::MAX`.
    pub fn indices(self) -> Fallible<Vec<u32>> {
        self.list("a whole number", leading_index, |word| (word == "-1").then_some(u32::MAX))
    }

    /// `usual` reads the value that some text starts with, and gives its length too. Where that is
    /// not the whole word, `unusual` gets the word.
    #[inline(always)]
    fn list<T>(
        self,
        expected: &str,
        usual: impl Fn(&[u8]) -> Option<(T, usize)>,
        unusual: impl Fn(&str) -> Option<T>,
    ) -> Fallible<Vec<T>> {
        let text = self.text();
        // Any number of others may point to one list.
        self.reading().claim(text.len())?;

        let bytes = text.as_bytes();
        let (mut values, mut at) = (Vec::with_capacity(bytes.len() / 8), 0);
        while at < bytes.len() {
            if bytes[at] <= b' ' {
                at += 1;
            } else if let Some((value, len)) = usual(&bytes[at..])
                && bytes.get(at + len).is_none_or(|&next| next <= b' ')
            {
                values.push(value);
                at += len + 1;
            } else {
                let rest = &text[at..];
                let word = rest.split(char::is_whitespace).next().unwrap_or_default();
                if !word.is_empty() {
                    values.push(unusual(word).ok_or_else(|| self.bad_word(word, at, expected))?);
                }
                // An empty word is a space outside ASCII.
                at += word.len().max(rest.ceil_char_boundary(1));
            }
        }
        Ok(values)
    }

    #[cold]
    fn bad_word(self, word: &str, at: usize, expected: &str) -> Box<Finding> {
        let message = format!("expected {expected} in <{}>, found \"{word:.40}\"", self.name());
        Finding::new(Code::Malformed, message).at(self.word_span(word, at)).into()
    }

    /// The place of the word at an offset in [`Self::text`].
    fn word_span(self, word: &str, at: usize) -> Span {
        match self.plain_text() {
            Some(text) => self.xml.outline.span(&text[at..at + word.len()]),
            None => self.span(),
        }
    }
}
