//! The code pages from before Unicode, and how one is told from a few names.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum CodePage {
    Western,
    CentralEuropean,
    Cyrillic,
    Japanese,
    SimplifiedChinese,
    TraditionalChinese,
    Korean,
}

impl CodePage {
    /// The label of the property that names a file's code page, if it needed one.
    pub const PROPERTY: &str = "Encoding";
    pub const ALL: [Self; 7] = [
        Self::Western,
        Self::CentralEuropean,
        Self::Cyrillic,
        Self::Japanese,
        Self::SimplifiedChinese,
        Self::TraditionalChinese,
        Self::Korean,
    ];

    /// As messages call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Western => "Windows-1252",
            Self::CentralEuropean => "Windows-1250",
            Self::Cyrillic => "Windows-1251",
            Self::Japanese => "Shift JIS",
            Self::SimplifiedChinese => "GBK",
            Self::TraditionalChinese => "Big5",
            Self::Korean => "CP949",
        }
    }

    /// What is written in it.
    pub fn script(self) -> &'static str {
        match self {
            Self::Western => "Western",
            Self::CentralEuropean => "Central European",
            Self::Cyrillic => "Cyrillic",
            Self::Japanese => "Japanese",
            Self::SimplifiedChinese => "Simplified Chinese",
            Self::TraditionalChinese => "Traditional Chinese",
            Self::Korean => "Korean",
        }
    }

    /// What the command line calls it, and then its other names.
    pub fn labels(self) -> &'static [&'static str] {
        match self {
            Self::Western => &["windows-1252", "cp1252", "latin1"],
            Self::CentralEuropean => &["windows-1250", "cp1250"],
            Self::Cyrillic => &["windows-1251", "cp1251"],
            Self::Japanese => &["shift-jis", "shift_jis", "sjis", "cp932"],
            Self::SimplifiedChinese => &["gbk", "gb2312", "cp936"],
            Self::TraditionalChinese => &["big5", "cp950"],
            Self::Korean => &["cp949", "euc-kr", "windows-949"],
        }
    }

    fn codec(self) -> &'static encoding_rs::Encoding {
        match self {
            Self::Western => encoding_rs::WINDOWS_1252,
            Self::CentralEuropean => encoding_rs::WINDOWS_1250,
            Self::Cyrillic => encoding_rs::WINDOWS_1251,
            Self::Japanese => encoding_rs::SHIFT_JIS,
            Self::SimplifiedChinese => encoding_rs::GBK,
            Self::TraditionalChinese => encoding_rs::BIG5,
            Self::Korean => encoding_rs::EUC_KR,
        }
    }

    pub(super) fn has_byte_pairs(self) -> bool {
        !self.codec().is_single_byte()
    }

    /// Each byte that is no part of a character becomes one U+FFFD, so that the text alone tells
    /// where in the file each of its characters lies.
    pub(super) fn decode(self, bytes: &[u8]) -> String {
        if !self.has_byte_pairs() {
            return self.codec().decode_without_bom_handling(bytes).0.into_owned();
        }
        let mut text = String::with_capacity(bytes.len());
        let mut rest = bytes;
        loop {
            let (ascii, others) = rest.split_at(encoding_rs::Encoding::ascii_valid_up_to(rest));
            text.push_str(&String::from_utf8_lossy(ascii));
            if others.is_empty() {
                return text;
            }
            let character = self.first_character(others).unwrap_or(char::REPLACEMENT_CHARACTER);
            text.push(character);
            rest = &others[self.stored_len(character)..];
        }
    }

    fn first_character(self, bytes: &[u8]) -> Option<char> {
        [1, 2].into_iter().find_map(|len| {
            let stored = bytes.get(..len)?;
            let text = self.codec().decode_without_bom_handling_and_without_replacement(stored)?;
            text.parse().ok().filter(|&character| self.stored_len(character) == len)
        })
    }

    /// How many bytes a decoded character stands for.
    pub(super) fn stored_len(self, character: char) -> usize {
        let is_narrow_kana = ('\u{FF61}'..='\u{FF9F}').contains(&character);
        let is_one_byte =
            character.is_ascii() || is_narrow_kana || character == char::REPLACEMENT_CHARACTER;
        if is_one_byte || !self.has_byte_pairs() { 1 } else { 2 }
    }

    pub(super) fn can_decode(self, bytes: &[u8]) -> bool {
        self.codec().decode_without_bom_handling_and_without_replacement(bytes).is_some()
    }
}

/// The words of a file that are not ASCII, from which its code page is told.
#[derive(Default)]
pub(super) struct Sample {
    /// With a space after each.
    words: Vec<u8>,
}

impl Sample {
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

    /// The detector is made for whole pages, and on a few names it often picks a rare alphabet.
    /// So it is asked only if the text does not look Western, and asked again, with a country as a
    /// hint, if its answer is none of the code pages that rigs are usually named in.
    pub fn code_page(&self) -> CodePage {
        const USUAL: [CodePage; 4] =
            [CodePage::Korean, CodePage::SimplifiedChinese, CodePage::Japanese, CodePage::Cyrillic];
        const HINTS: [(CodePage, &[u8]); 3] = [
            (CodePage::Korean, b"kr"),
            (CodePage::SimplifiedChinese, b"cn"),
            (CodePage::Japanese, b"jp"),
        ];
        if self.words().all(is_western_word) {
            return CodePage::Western;
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&self.words, true);
        let guess = |country| detector.guess(country, Utf8Detection::Deny);

        let first_guess = guess(None);
        if let Some(page) = USUAL.into_iter().find(|page| page.codec() == first_guess) {
            return page;
        }
        if self.words().all(is_cyrillic_word) {
            return CodePage::Cyrillic;
        }
        if first_guess == CodePage::TraditionalChinese.codec() && !self.has_only_high_pairs() {
            return CodePage::TraditionalChinese;
        }
        // A few odd words among Western ones do not make the file foreign.
        if 2 * self.words().filter(|word| is_western_word(word)).count() >= self.words().count() {
            return CodePage::Western;
        }
        for (page, country) in HINTS {
            let is_plausible = page != CodePage::Korean || self.has_only_hangul();
            if is_plausible && guess(Some(country)) == page.codec() {
                return page;
            }
        }
        CodePage::Western
    }

    fn words(&self) -> impl Iterator<Item = &[u8]> {
        self.words.split(|&byte| byte == b' ').filter(|word| !word.is_empty())
    }

    /// The runs of bytes outside ASCII.
    fn high_runs(&self) -> impl Iterator<Item = &[u8]> {
        self.words.split(u8::is_ascii).filter(|run| !run.is_empty())
    }

    /// True of everyday GBK and CP949, and of very little Big5.
    fn has_only_high_pairs(&self) -> bool {
        self.high_runs().all(|run| run.len() % 2 == 0)
    }

    /// Whether every pair lies in the rows that CP949 has for its common syllables.
    fn has_only_hangul(&self) -> bool {
        let mut pairs = self.high_runs().flat_map(|run| run.chunks(2));
        pairs.all(|pair| matches!(pair, [0xB0..=0xC8, 0xA1..=0xFE]))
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
        _ => false,
    })
}

/// Whether Windows-1251 makes small letters of all but the first of each run outside ASCII.
fn is_cyrillic_word(word: &[u8]) -> bool {
    let mut runs = word.split(u8::is_ascii).filter_map(<[u8]>::split_first);
    runs.all(|(&first, rest)| first >= 0xC0 && rest.iter().all(|&byte| byte >= 0xE0))
}
