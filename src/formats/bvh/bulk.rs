//! The rows of a large file, read on several threads for as long as each is one tidy line. What is
//! left, and every fault, falls to the field-by-field reader.

use rayon::prelude::*;

use super::joint_keys::JointKeys;
use super::row::Row;
use crate::formats::io::fill_with_numbers;
use crate::rig::in_thread_pool;

/// Below this, starting threads costs more than it saves. A fuzzer's inputs are all far smaller.
const LEAST_BYTES: usize = if cfg!(fuzzing) { 256 } else { 256 << 10 };
const MOST_THREADS: usize = 4;
/// Few enough for a block of rows to stay in cache.
const BLOCK_NUMBERS: usize = 1 << 15;

/// How much of the text was read.
#[derive(Default)]
pub(super) struct Consumed {
    pub rows: usize,
    pub bytes: usize,
}

/// Reads up to `most_rows` from the start of `text`, and adds their keys to `joints`.
pub(super) fn read(
    text: &str,
    joints: &mut [JointKeys],
    row_len: usize,
    most_rows: usize,
) -> Consumed {
    if text.len() < LEAST_BYTES {
        return Consumed::default();
    }

    // The rows are allocated outside the pool: a new thread's heap takes more system calls to grow.
    let mut rows = vec![Row::new(row_len); BLOCK_NUMBERS.div_ceil(row_len)];
    in_thread_pool(MOST_THREADS, || read_blocks(text.as_bytes(), joints, &mut rows, most_rows))
        .unwrap_or_default()
}

/// Reads as many lines at a time as `rows` holds, and stops before a block with an untidy line.
fn read_blocks(
    text: &[u8],
    joints: &mut [JointKeys],
    rows: &mut [Row],
    most_rows: usize,
) -> Consumed {
    let mut consumed = Consumed::default();
    let mut line_ends = memchr::memchr_iter(b'\n', text).take(most_rows);
    loop {
        let mut lines = Vec::with_capacity(rows.len());
        let mut next_start = consumed.bytes;
        for end in line_ends.by_ref().take(rows.len()) {
            lines.push(&text[next_start..=end]);
            next_start = end + 1;
        }
        if lines.is_empty() {
            return consumed;
        }

        let block = &mut rows[..lines.len()];
        let are_tidy = block.par_iter_mut().zip(&lines).all(|(row, line)| fill_row(row, line));
        if !are_tidy {
            return consumed;
        }

        joints.par_iter_mut().for_each(|joint| joint.add_keys(block));
        consumed = Consumed { rows: consumed.rows + lines.len(), bytes: next_start };
    }
}

/// False if the line is not exactly one row of plain numbers.
fn fill_row(row: &mut Row, line: &[u8]) -> bool {
    let is_tidy = fill_with_numbers(line, &mut row.numbers);
    if is_tidy {
        row.compute_half_angles();
    }
    is_tidy
}
