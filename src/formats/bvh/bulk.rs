//! The rows of a large file, read on several threads for as long as each is one tidy line. What is
//! left, and every fault, falls to the field-by-field reader.

use rayon::prelude::*;

use super::column::{Column, Row};
use crate::formats::io::fill_with_numbers;

/// Below this, starting threads costs more than it saves. A fuzzer's inputs are all far smaller.
const LEAST_BYTES: usize = if cfg!(fuzzing) { 256 } else { 256 << 10 };
const MOST_THREADS: usize = 4;
/// Few enough for a block of rows to stay in cache.
const BLOCK_NUMBERS: usize = 1 << 15;

/// Reads up to `most_rows` from the start of `text`. Gives how many, and their length in bytes.
pub(super) fn read(
    text: &str,
    columns: &mut [Column],
    row_len: usize,
    most_rows: usize,
) -> (usize, usize) {
    if text.len() < LEAST_BYTES {
        return (0, 0);
    }
    // Not rayon's global pool, which panics where no thread can be had.
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let Ok(pool) = pool else { return (0, 0) };
    // Made while the threads start, and on this one, whose heap grows in fewer system calls.
    let mut rows = vec![Row::new(row_len); BLOCK_NUMBERS.div_ceil(row_len)];
    pool.install(|| read_blocks(text.as_bytes(), columns, &mut rows, most_rows))
}

fn read_blocks(
    text: &[u8],
    columns: &mut [Column],
    rows: &mut [Row],
    most_rows: usize,
) -> (usize, usize) {
    let (mut count, mut len) = (0, 0);
    let mut line_ends = memchr::memchr_iter(b'\n', text).take(most_rows);
    loop {
        let line =
            |start: &mut usize, end: usize| Some(&text[std::mem::replace(start, end + 1)..=end]);
        let lines: Vec<&[u8]> = line_ends.by_ref().take(rows.len()).scan(len, line).collect();
        let block = &mut rows[..lines.len()];
        let fill = |(row, line): (&mut Row, &&[u8])| {
            fill_with_numbers(line, &mut row.numbers).then(|| row.finish()).is_some()
        };
        if lines.is_empty() || !block.par_iter_mut().zip(&lines).all(fill) {
            return (count, len);
        }
        columns.par_iter_mut().for_each(|column| column.extend(block));
        count += lines.len();
        len += lines.iter().map(|line| line.len()).sum::<usize>();
    }
}
