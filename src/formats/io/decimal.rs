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

/// The number that `text` starts with and its length, if it has up to 7 digits before the point,
/// 8 after and 15 characters in all, and white space follows. It gives up near the end of the text too.
#[inline(always)]
fn plain_decimal(text: &[u8]) -> Option<(f32, usize)> {
    let text: &[u8; 24] = text.first_chunk()?;
    // The end is found by itself, so that the processor can start on the next number early.
    let [low, high] = [0, 8].map(|at| spaces(std::array::from_fn(|nth| text[at + nth])));
    let end = (u128::from(high) << 64 | u128::from(low)).trailing_zeros() as usize / 8;
    let sign = usize::from(text[0] == b'-');
    let whole = values_at(text, sign)?;
    let whole_len = digit_count(whole);
    let point = sign + whole_len;
    if !(1..8).contains(&whole_len) || end >= 16 {
        return None;
    }
    let (digits, places) = if text[point] != b'.' {
        (end == point).then(|| (sum(first(whole, whole_len)), 0))?
    } else if let count @ 1..=8 = end - sign - 1 {
        // Most numbers fit one word once the point is taken out.
        let (later, before_point) = (values_at(text, sign + 1)?, (1 << (8 * whole_len)) - 1);
        let joined = first(whole & before_point | later & !before_point, count);
        (others(joined) == 0).then(|| (sum(joined), count - whole_len))?
    } else {
        let (part, places) = (values_at(text, point + 1)?, end - point - 1);
        let digits = || sum(first(whole, whole_len)) * POWERS[places] + sum(first(part, places));
        (digit_count(part) == places).then(|| (digits(), places))?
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
                (*slot, line) = (number, &line[len..]);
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
            if let Some((value, len)) = plain_decimal(format!("{word:30}").as_bytes()) {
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
