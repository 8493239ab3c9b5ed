//! Plain decimals such as `-12.3456`, eight digits at a time and without a branch on their length.
//! Motion capture is little else, and this is faster than a general parser.

const POWERS: [u64; 9] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

const fn each_byte(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

/// Eight characters, with each digit as its value.
#[inline(always)]
fn values_at(text: &[u8], start: usize) -> Option<u64> {
    Some(u64::from_le_bytes(*text[start..].first_chunk()?) ^ each_byte(b'0'))
}

/// The top bit of the first byte that is no digit, and perhaps of later ones.
#[inline(always)]
fn others(values: u64) -> u64 {
    (values | values.wrapping_add(each_byte(0x76))) & each_byte(0x80)
}

#[inline(always)]
fn digit_count(values: u64) -> usize {
    others(values).trailing_zeros() as usize / 8
}

/// Eight digits as one number: pairs, fours and eights are added up.
#[inline(always)]
fn sum(digits: u64) -> u64 {
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// The first `count` bytes, behind leading zeros.
#[inline(always)]
fn first(values: u64, count: usize) -> u64 {
    values.unbounded_shl(64 - 8 * count as u32)
}

/// The top bit of the first byte that is white space, and perhaps of later ones.
#[inline(always)]
fn spaces(bytes: [u8; 8]) -> u64 {
    let bytes = u64::from_le_bytes(bytes);
    bytes.wrapping_sub(each_byte(b' ' + 1)) & !bytes & each_byte(0x80)
}

/// A decimal without its sign: its digits as a whole number, and how many follow the point.
type Digits = (u64, usize);

/// The first `len` characters, if they are up to eight digits and a point. Most numbers are, and fit
/// one word once the point is taken out.
#[inline(always)]
fn one_word(text: &[u8], len: usize) -> Option<Digits> {
    let (early, late) = (values_at(text, 0)?, values_at(text, 1)?);
    let point = digit_count(early);
    if !(2..=9).contains(&len) || point >= len || text[point] != b'.' {
        return None;
    }
    let before_point = (others(early) ^ others(early).wrapping_sub(1)) >> 8;
    let joined = (early & before_point | late & !before_point) << (72 - 8 * len);
    (others(joined) == 0).then(|| (sum(joined), len - 1 - point))
}

/// Up to seven digits, then perhaps a point and up to eight more; and their length.
#[inline(always)]
fn two_words(text: &[u8]) -> Option<(Digits, usize)> {
    let whole = values_at(text, 0)?;
    let point = digit_count(whole);
    if !(1..8).contains(&point) {
        return None;
    }
    let whole = sum(first(whole, point));
    if text[point] != b'.' {
        return Some(((whole, 0), point));
    }
    let part = values_at(text, point + 1)?;
    let places = digit_count(part);
    Some(((whole * POWERS[places] + sum(first(part, places)), places), point + 1 + places))
}

/// The number that `text` starts with and its length, if it is a short decimal and white space
/// follows. It gives up near the end of the text too.
#[inline(always)]
fn plain_decimal(text: &[u8]) -> Option<(f32, usize)> {
    let text: &[u8; 24] = text.first_chunk()?;
    let sign = usize::from(text[0] == b'-');
    // The end is found by itself, so that the processor can start on the next number early.
    let end = 2 + spaces(std::array::from_fn(|nth| text[2 + nth])).trailing_zeros() as usize / 8;
    let ((digits, places), end) = match one_word(&text[sign..], end - sign) {
        Some(digits) if text[end] <= b' ' => (digits, end),
        _ => two_words(&text[sign..])
            .map(|(digits, len)| (digits, sign + len))
            .filter(|&(_, end)| text[end] <= b' ')?,
    };
    let value = (digits as i64 as f64 / POWERS[places] as i64 as f64) as f32;
    Some((f32::from_bits(value.to_bits() | (sign as u32) << 31), end))
}

/// The number that `text` starts with, and its length.
#[inline(always)]
pub(super) fn leading_number(text: &[u8]) -> Option<(f32, usize)> {
    #[inline(never)]
    fn any_number(text: &[u8]) -> Option<(f32, usize)> {
        fast_float2::parse_partial(text).ok()
    }
    plain_decimal(text).or_else(|| any_number(text))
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
    use super::plain_decimal;

    #[test]
    fn it_agrees_with_the_standard_library_or_gives_up() {
        let (mut random, mut taken) = (fastrand::Rng::with_seed(3), 0);
        for _ in 0..100_000 {
            let letters = "01234567890123456789012345678901234567890123456789....-e/:é".chars();
            let letters: Vec<char> = letters.collect();
            let sign = if random.bool() { "-" } else { "" };
            let word: String =
                (0..random.usize(..19)).map(|_| *random.choice(&letters).unwrap()).collect();
            let word = format!("{sign}{word}");
            let text = format!("{word} {:30}", random.choice(["", "5", ".5", "-1.25 7"]).unwrap());
            if let Some((value, len)) = plain_decimal(text.as_bytes()) {
                assert_eq!(
                    (value.to_bits(), len),
                    (word.parse::<f32>().unwrap().to_bits(), word.len()),
                    "{word}"
                );
                taken += 1;
            }
        }
        assert!(taken > 20_000, "{taken}");
    }
}
