//! Joining the letters that macOS takes apart.
//!
//! It stores `é` in a file's name as `e` and an accent, and a Korean syllable as two or three
//! letters. ZIPs made there keep that spelling, while the files in them name each other with whole
//! letters. This joins Korean, kana and the common accents, which is a part of Unicode's form NFC.

use std::borrow::Cow;

/// A combining mark, the letters that take it, and what each becomes.
#[rustfmt::skip]
const MARKS: &[(char, &str, &str)] = &[
    ('\u{300}', "aeiouAEIOU", "àèìòùÀÈÌÒÙ"),
    ('\u{301}', "aceinosuyzACEINOSUYZ", "áćéíńóśúýźÁĆÉÍŃÓŚÚÝŹ"),
    ('\u{302}', "aeiouAEIOU", "âêîôûÂÊÎÔÛ"),
    ('\u{303}', "anoANO", "ãñõÃÑÕ"),
    ('\u{306}', "gиGИ", "ğйĞЙ"),
    ('\u{308}', "aeiouyеAEIOUЕ", "äëïöüÿёÄËÏÖÜЁ"),
    ('\u{30A}', "auAU", "åůÅŮ"),
    ('\u{30C}', "cdenrstzCDENRSTZ", "čďěňřšťžČĎĚŇŘŠŤŽ"),
    ('\u{327}', "csCS", "çşÇŞ"),
    ('\u{3099}', "かきくけこさしすせそたちつてとはひふへほ", "がぎぐげござじずぜぞだぢづでどばびぶべぼ"),
    ('\u{3099}', "ウカキクケコサシスセソタチツテトハヒフヘホ", "ヴガギグゲゴザジズゼゾダヂヅデドバビブベボ"),
    ('\u{309A}', "はひふへほハヒフヘホ", "ぱぴぷぺぽパピプペポ"),
];

/// Korean syllables are numbered by their first consonant, then their vowel, then their ending.
const FIRST_SYLLABLE: u32 = 0xAC00;
const VOWEL_COUNT: u32 = 21;
/// The first of them is no ending at all.
const ENDING_COUNT: u32 = 28;

pub(super) fn composed(name: &str) -> Cow<'_, str> {
    if name.is_ascii() {
        return Cow::Borrowed(name);
    }
    let mut text = String::with_capacity(name.len());
    for letter in name.chars() {
        match text.chars().next_back().and_then(|last| joined(last, letter)) {
            Some(whole) => {
                text.pop();
                text.push(whole);
            }
            None => text.push(letter),
        }
    }
    Cow::Owned(text)
}

fn joined(first: char, second: char) -> Option<char> {
    match (u32::from(first), u32::from(second)) {
        (consonant @ 0x1100..=0x1112, vowel @ 0x1161..=0x1175) => {
            let pair_number = (consonant - 0x1100) * VOWEL_COUNT + (vowel - 0x1161);
            char::from_u32(FIRST_SYLLABLE + pair_number * ENDING_COUNT)
        }
        (syllable @ FIRST_SYLLABLE..=0xD7A3, ending @ 0x11A8..=0x11C2)
            if (syllable - FIRST_SYLLABLE).is_multiple_of(ENDING_COUNT) =>
        {
            char::from_u32(syllable + 1 + (ending - 0x11A8))
        }
        _ => MARKS.iter().filter(|(mark, ..)| *mark == second).find_map(|(_, plain, marked)| {
            marked.chars().nth(plain.chars().position(|letter| letter == first)?)
        }),
    }
}
