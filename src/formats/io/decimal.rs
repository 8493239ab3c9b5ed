//! Plain decimals such as `-12.3456`, eight digits at a time and without a branch on their length.
//! Motion capture is little else, and this is faster than a general parser.

const POWERS: [u64; 9] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

const fn each_byte(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

/// The value and the count of the digits that `bytes` starts with.
#[inline(always)]
fn digits(bytes: [u8; 8]) -> (u64, usize) {
    let values = u64::from_le_bytes(bytes) ^ each_byte(b'0');
    let others = (values | values.wrapping_add(each_byte(0x76))) & each_byte(0x80);
    let count = others.trailing_zeros() / 8;
    // Shifted up, so that zeros lead; then pairs, fours and eights are added up.
    let value = values.unbounded_shl(64 - 8 * count);
    let value = (value.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let value = (value.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    (value.wrapping_mul(10_000 << 32 | 1) >> 32, count as usize)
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
    let sign = usize::from(text[0] == b'-');
    let (whole, whole_len) = digits(*text[sign..].first_chunk()?);
    let mut len = sign + whole_len;
    let mut value = whole as i64 as f64;
    if text[len] == b'.' {
        let (part, part_len) = digits(*text[len + 1..].first_chunk()?);
        value = (whole * POWERS[part_len] + part) as i64 as f64 / POWERS[part_len] as i64 as f64;
        len += 1 + part_len;
    }
    let value = f32::from_bits((value as f32).to_bits() | (sign as u32) << 31);
    // The end is found by itself too, so that the processor can start on the next number early.
    let [first, second] = [0, 8].map(|at| spaces(std::array::from_fn(|nth| text[at + nth])));
    let end = (u128::from(second) << 64 | u128::from(first)).trailing_zeros() as usize / 8;
    ((1..8).contains(&whole_len) && end < 16 && end == len).then_some((value, end))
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
