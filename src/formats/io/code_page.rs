//! The code pages from before Unicode.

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

    pub(super) fn codec(self) -> &'static encoding_rs::Encoding {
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

    /// `None` for a character that it lacks.
    pub(in crate::formats) fn encode(self, character: char) -> Option<Vec<u8>> {
        let text = character.to_string();
        let (stored, _, is_lacking) = self.codec().encode(&text);
        (!is_lacking).then(|| stored.into_owned())
    }

    pub(super) fn can_decode(self, bytes: &[u8]) -> bool {
        self.codec().decode_without_bom_handling_and_without_replacement(bytes).is_some()
    }
}
