//! How a code page is told from a few names.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use super::code_page::CodePage;

/// The words of a file that are not ASCII, from which its code page is told.
#[derive(Default)]
pub(super) struct WordSample {
    /// With a space after each.
    words: Vec<u8>,
}

impl WordSample {
    /// More than this makes the guess slower and no better.
    const MOST_BYTES: usize = 8192;

    pub fn of(text: &[u8]) -> Self {
        let mut sample = Self::default();
        sample.add(text);
        sample
    }

    pub fn add(&mut self, text: &[u8]) {
        // No code page has a byte below `@` as the second of a pair.
        let words = text.split(|&byte| byte < b'@').filter(|word| !word.is_ascii());
        for word in words {
            if self.words.len() >= Self::MOST_BYTES {
                return;
            }
            self.words.extend(word.iter().take(Self::MOST_BYTES));
            self.words.push(b' ');
        }
    }

    /// The detector is made for whole pages, and on a few names it often picks rare characters or a
    /// rare alphabet. So it is asked only if the text does not look Western, and a code page that
    /// gives everyday characters is preferred to a guess that does not.
    pub fn code_page(&self) -> CodePage {
        // Those with the fewest everyday characters come first, since a match then says the most.
        const CANDIDATES: [CodePage; 5] = [
            CodePage::Japanese,
            CodePage::Cyrillic,
            CodePage::Korean,
            CodePage::SimplifiedChinese,
            CodePage::TraditionalChinese,
        ];
        if self.words().all(is_western_word) {
            return CodePage::Western;
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&self.words, true);
        let detected = detector.guess(None, Utf8Detection::Deny);
        let guess = CANDIDATES.into_iter().find(|page| page.codec() == detected);

        if let Some(page) = guess.into_iter().chain(CANDIDATES).find(|&page| self.is_everyday(page))
        {
            return page;
        }
        // A few odd words among Western ones do not make the file foreign.
        let western_count = self.words().filter(|word| is_western_word(word)).count();
        guess.filter(|_| 2 * western_count < self.words().count()).unwrap_or(CodePage::Western)
    }

    /// Whether three words in four have only everyday characters.
    fn is_everyday(&self, page: CodePage) -> bool {
        // Most Korean and Chinese would pass for narrow kana, so those alone prove nothing.
        if page == CodePage::Japanese && !self.words.iter().any(|byte| matches!(byte, 0x81..=0x98))
        {
            return false;
        }
        let everyday_count = self.words().filter(|word| is_everyday_word(page, word)).count();
        4 * everyday_count >= 3 * self.words().count()
    }

    fn words(&self) -> impl Iterator<Item = &[u8]> {
        self.words.split(|&byte| byte == b' ').filter(|word| !word.is_empty())
    }
}

/// A Latin word with a few accents, as in `épée` and `Größe`, or one sign by itself.
fn is_western_word(word: &[u8]) -> bool {
    // These are €, …, Š, Œ, Ž, the quotation marks, the dashes, ™, š, œ and ž.
    const BELOW_A0: &[u8] = b"\x80\x85\x8A\x8C\x8E\x91\x92\x93\x94\x96\x97\x99\x9A\x9C\x9E";
    let has_latin = word.iter().any(u8::is_ascii_alphabetic);

    word.split(u8::is_ascii).all(|run| match *run {
        [] => true,
        // In a word of two bytes, such a sign is more likely the start of a kanji.
        [byte] => byte >= 0xA0 || (BELOW_A0.contains(&byte) && word.len() != 2),
        // These are as in `ção` and `öß`, and the same in capitals.
        [0xE0..=0xFF, 0xDF..=0xFF] | [0xC7, 0xC3 | 0xD5] | [0xC4 | 0xD6 | 0xDC, 0xDF] => has_latin,
        // These are as in the Finnish `PÄÄ` and `Ääni`, and the French `CRÉÉ`.
        [0xC4, 0xC4 | 0xE4] | [0xC9, 0xC9] => has_latin,
        _ => false,
    })
}

/// Whether the word has only the commonest characters of that code page, which each keeps together.
fn is_everyday_word(page: CodePage, word: &[u8]) -> bool {
    if page == CodePage::Cyrillic {
        // Two bytes are more likely one Chinese or Korean character.
        return word.len() > 2 && is_cyrillic_word(word);
    }
    let mut rest = word;
    loop {
        rest = match (page, rest) {
            (_, []) => return true,
            // ASCII and the narrow kana take one byte.
            (_, [0..=0x7F, after @ ..]) | (CodePage::Japanese, [0xA6..=0xDF, after @ ..]) => after,
            (CodePage::Japanese, [0x81..=0x83 | 0x88..=0x98, 0x40..=0xFC, after @ ..])
            | (CodePage::Korean, [0xB0..=0xC8, 0xA1..=0xFE, after @ ..])
            | (CodePage::SimplifiedChinese, [0xA3 | 0xB0..=0xD7, 0xA1..=0xFE, after @ ..])
            | (
                CodePage::TraditionalChinese,
                [0xA4..=0xC6, 0x40..=0x7E | 0xA1..=0xFE, after @ ..],
            ) => after,
            _ => return false,
        };
    }
}

/// Whether Windows-1251 makes each part of it all capitals, or small letters after the first.
fn is_cyrillic_word(word: &[u8]) -> bool {
    let is_capital = |byte: &u8| matches!(byte, 0xC0..=0xDF | 0xA8);
    let is_small = |byte: &u8| matches!(byte, 0xE0..=0xFF | 0xB8);
    word.split(|&byte| byte == b'_').all(|part| match part {
        [first, rest @ ..] if !part.is_ascii() => {
            let starts_well = is_capital(first) || is_small(first);
            part.iter().all(is_capital) || (starts_well && rest.iter().all(is_small))
        }
        _ => true,
    })
}
