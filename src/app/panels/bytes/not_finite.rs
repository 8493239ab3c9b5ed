//! Finding the very bytes of a NaN or an infinity.

use std::ops::Range;

use crate::formats::{FieldKind, Subject};
use crate::open::Explained;

/// Those in the fields of the wanted subjects. If there are none, as when a whole track was left
/// out, it is those of the first field from `from_offset` on that has any.
pub(super) fn ranges(
    explained: &Explained,
    is_wanted: impl Fn(Subject) -> bool,
    from_offset: usize,
) -> Vec<Range<usize>> {
    let (mut wanted, mut first) = (Vec::new(), Vec::new());
    for field in explained.fields.iter() {
        let subject = explained.fields.subject(&field);
        // A block does not say what it holds, but that of a track is of floats.
        let is_track_block =
            field.kind == FieldKind::Bytes && matches!(subject, Subject::Track { .. });
        let kind = if is_track_block && is_wanted(subject) { FieldKind::F32 } else { field.kind };
        let ranges = ranges_in(&explained.bytes, field.range(), kind);
        if ranges.is_empty() {
            continue;
        }
        if is_wanted(subject) {
            wanted.extend(ranges);
        } else if first.is_empty() && field.range().end > from_offset {
            first = ranges;
        }
    }
    if wanted.is_empty() { first } else { wanted }
}

fn ranges_in(file: &[u8], range: Range<usize>, kind: FieldKind) -> Vec<Range<usize>> {
    let bytes = &file[range.clone()];
    let numbers = |size: usize, is_finite: fn(&[u8]) -> bool| {
        let starts = range.clone().step_by(size).zip(bytes.chunks_exact(size));
        starts.filter(|(_, number)| !is_finite(number)).map(|(at, _)| at..at + size).collect()
    };
    match kind {
        FieldKind::F32 => {
            numbers(4, |bytes| bytes.try_into().map(f32::from_le_bytes).is_ok_and(f32::is_finite))
        }
        FieldKind::F64 => {
            numbers(8, |bytes| bytes.try_into().map(f64::from_le_bytes).is_ok_and(f64::is_finite))
        }
        FieldKind::Source => words_in(bytes, range.start),
        _ => Vec::new(),
    }
}

/// A field of text may be a whole list of numbers.
fn words_in(text: &[u8], mut offset: usize) -> Vec<Range<usize>> {
    let mut ranges = Vec::new();
    for word in text.split(|byte| byte.is_ascii_whitespace() || b",[]\"".contains(byte)) {
        if str::from_utf8(word).is_ok_and(spells_not_finite) {
            ranges.push(offset..offset + word.len());
        }
        offset += word.len() + 1;
    }
    ranges
}

/// Microsoft's C library writes `1.#QNAN`, `-1.#IND` and `-nan(ind)`.
fn spells_not_finite(word: &str) -> bool {
    match word.parse::<f32>() {
        Ok(number) => !number.is_finite(),
        Err(_) => word.contains("1.#") || word.contains("nan("),
    }
}
