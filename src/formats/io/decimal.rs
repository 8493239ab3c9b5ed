//! A fast path for plain decimals such as `-12.3456`, in front of the general parser.
//!
//! Motion capture is little else than such numbers. With this path, `bonescope pose` on the
//! benchmark's BVH takes about a quarter less time as a whole process than with `fast_float2` alone.
//!
//! A general parser loops over the digits, and the processor guesses wrongly where each loop ends.
//! This one loads eight characters into a `u64`, a *word*, with the first character in the lowest
//! byte, and works on all eight with a few integer operations. Whatever it does not recognise goes
//! to `fast_float2`.

const POWERS_OF_TEN: [u64; 9] =
    [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

/// A decimal without its sign: 12.34 is the digits 1234 with 2 places.
struct Decimal {
    digits: u64,
    places: usize,
    /// Its length in the text.
    len: usize,
}

const fn in_each_byte(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

/// The eight characters from `start`, with each digit replaced by its value.
#[inline(always)]
fn word_at(text: &[u8], start: usize) -> Option<u64> {
    Some(u64::from_le_bytes(*text[start..].first_chunk()?) ^ in_each_byte(b'0'))
}

/// Sets the top bit of the first byte that is not a digit. Later bytes may be marked wrongly.
#[inline(always)]
fn mark_non_digits(word: u64) -> u64 {
    // Adding 0x76 takes any value above 9 to 0x80 or more.
    (word | word.wrapping_add(in_each_byte(0x76))) & in_each_byte(0x80)
}

#[inline(always)]
fn leading_digit_count(word: u64) -> usize {
    mark_non_digits(word).trailing_zeros() as usize / 8
}

/// The index of the first white space or control character; 8 if there is none.
#[inline(always)]
fn first_space(characters: [u8; 8]) -> usize {
    let word = u64::from_le_bytes(characters);
    // Only a byte up to the space gains its top bit by this subtraction.
    let marks = word.wrapping_sub(in_each_byte(b' ' + 1)) & !word & in_each_byte(0x80);
    marks.trailing_zeros() as usize / 8
}

/// The number that eight digits spell. Each line joins neighbours into groups twice as long.
#[inline(always)]
fn value_of(word: u64) -> u64 {
    let pairs = (word.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// Keeps the first `count` digits, and puts zeros in front of them to make eight.
#[inline(always)]
fn first_digits(word: u64, count: usize) -> u64 {
    word.unbounded_shl(64 - 8 * count as u32)
}

/// The first `len` characters, if they are a point and up to eight digits. Most numbers are, and
/// they fit one word once the point is taken out.
#[inline(always)]
fn short_decimal(text: &[u8], len: usize) -> Option<Decimal> {
    let (word, word_one_later) = (word_at(text, 0)?, word_at(text, 1)?);
    let point = leading_digit_count(word);
    if !(2..=9).contains(&len) || point >= len || text[point] != b'.' {
        return None;
    }

    // Taking the bytes from the point onwards out of the later word closes the gap.
    let marks = mark_non_digits(word);
    let before_point = (marks ^ marks.wrapping_sub(1)) >> 8;
    let without_point = (word & before_point) | (word_one_later & !before_point);
    let digits = first_digits(without_point, len - 1);
    if mark_non_digits(digits) != 0 {
        return None;
    }
    Some(Decimal { digits: value_of(digits), places: len - 1 - point, len })
}

/// Up to seven digits, then perhaps a point and up to eight more.
#[inline(always)]
fn long_decimal(text: &[u8]) -> Option<Decimal> {
    let word = word_at(text, 0)?;
    let point = leading_digit_count(word);
    if !(1..8).contains(&point) {
        return None;
    }
    let whole = value_of(first_digits(word, point));
    if text[point] != b'.' {
        return Some(Decimal { digits: whole, places: 0, len: point });
    }

    let word = word_at(text, point + 1)?;
    let places = leading_digit_count(word);
    let digits = whole * POWERS_OF_TEN[places] + value_of(first_digits(word, places));
    Some(Decimal { digits, places, len: point + 1 + places })
}

/// The number that `text` starts with and its length, if it is a plain decimal and white space
/// follows. It gives up within 24 bytes of the end of the text too.
#[inline(always)]
fn plain_decimal(text: &[u8]) -> Option<(f64, usize)> {
    let text: &[u8; 24] = text.first_chunk()?;
    let sign_len = usize::from(text[0] == b'-');
    let unsigned = &text[sign_len..];

    // The end is found apart from the digits, so the processor can start on the next number early.
    let likely_end = 2 + first_space(std::array::from_fn(|nth| text[2 + nth]));
    let decimal = match short_decimal(unsigned, likely_end - sign_len) {
        Some(decimal) if text[likely_end] <= b' ' => decimal,
        _ => long_decimal(unsigned).filter(|decimal| unsigned[decimal.len] <= b' ')?,
    };

    // Signed integers convert to floats faster than unsigned ones.
    let size = decimal.digits as i64 as f64 / POWERS_OF_TEN[decimal.places] as i64 as f64;
    let sign_bit = (sign_len as u64) << 63;
    Some((f64::from_bits(size.to_bits() | sign_bit), sign_len + decimal.len))
}

/// The number that `text` starts with, and its length.
#[inline(always)]
pub(in crate::formats) fn leading_number(text: &[u8]) -> Option<(f32, usize)> {
    #[inline(never)]
    fn any_number(text: &[u8]) -> Option<(f32, usize)> {
        fast_float2::parse_partial(text).ok()
    }
    plain_decimal(text).map(|(number, len)| (number as f32, len)).or_else(|| any_number(text))
}

/// As [`leading_number`], in double precision.
#[inline(always)]
pub(in crate::formats) fn leading_double(text: &[u8]) -> Option<(f64, usize)> {
    plain_decimal(text).or_else(|| fast_float2::parse_partial(text).ok())
}

/// The whole number that `text` starts with, and its length.
#[inline(always)]
pub(in crate::formats) fn leading_index(text: &[u8]) -> Option<(u32, usize)> {
    let (mut index, mut len) = (0u32, 0);
    while let Some(digit @ b'0'..=b'9') = text.get(len) {
        index = index.checked_mul(10)?.checked_add(u32::from(digit - b'0'))?;
        len += 1;
    }
    (len > 0).then_some((index, len))
}

/// The value of a word such as `-12,5` or `1,5E-05`.
pub(super) fn with_decimal_comma(word: &str) -> Option<f32> {
    let comma = word.find(',')?;
    let digits_around = word.as_bytes().get(comma.checked_sub(1)?..comma + 2)?;
    if !matches!(digits_around, [b'0'..=b'9', _, b'0'..=b'9']) {
        return None;
    }
    let mut buffer = [0; 64];
    let with_point = buffer.get_mut(..word.len())?;
    with_point.copy_from_slice(word.as_bytes());
    with_point[comma] = b'.';
    fast_float2::parse(with_point).ok()
}

/// Whether the comma in a number stands where English would put one between thousands.
pub(super) fn could_group_thousands(word: &str) -> bool {
    let Some((before, after)) = word.trim_start_matches(['-', '+']).split_once(',') else {
        return false;
    };
    before.len() <= 3 && !before.starts_with('0') && after.len() == 3
}

/// Whether `line` is just as many numbers as `numbers` has room for, with plain spaces between.
pub(in crate::formats) fn fill_with_numbers(mut line: &[u8], numbers: &mut [f32]) -> bool {
    for slot in numbers {
        while let [b' ' | b'\t', rest @ ..] = line {
            line = rest;
        }
        match leading_number(line) {
            Some((number, len)) if line.get(len).is_some_and(|&next| next <= b' ') => {
                (*slot, line) = (number, &line[len + 1..]);
            }
            _ => return false,
        }
    }
    line.trim_ascii().is_empty()
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use proptest::prelude::*;

    use super::plain_decimal;
    use crate::property::for_all;

    #[test]
    fn it_agrees_with_the_standard_library_or_gives_up() {
        let letters = Vec::from_iter(("0123456789".repeat(5) + "....-e/:é").chars());
        let letters = prop::collection::vec(prop::sample::select(letters), 0..19);
        let sign = prop::sample::select(&["", "-"]);
        let next_words = prop::sample::select(&["", "5", ".5", "-1.25 7"]);
        let (tried, taken) = (Cell::new(0), Cell::new(0));

        for_all(50_000, (sign, letters, next_words), |(sign, letters, next_words)| {
            let word = format!("{sign}{}", String::from_iter(letters));
            let text = format!("{word} {next_words:30}");
            tried.set(tried.get() + 1);
            if let Some((value, len)) = plain_decimal(text.as_bytes()) {
                let wanted = word.parse::<f32>().unwrap();
                assert_eq!(
                    ((value as f32).to_bits(), len),
                    (wanted.to_bits(), word.len()),
                    "{word}"
                );
                taken.set(taken.get() + 1);
            }
        });
        assert!(taken.get() * 5 > tried.get(), "it gave up on all but {}", taken.get());
    }
}
