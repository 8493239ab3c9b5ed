//! A table of numbers that takes a few bytes a row, for field maps of many millions of rows.
//!
//! Neighbouring rows are much alike: offsets rise slowly, and a few names repeat. So rows are kept
//! in blocks, and a block stores each column as differences from its least value there, in as few
//! bits as the greatest difference needs. Any row can still be read without reading the others.
//! The map of a 100 MB BVH file takes under 100 MB this way, and over 250 MB as plain rows.

const ROWS_PER_BLOCK: usize = 256;

#[derive(Debug, Default)]
pub(super) struct PackedTable<const COLUMNS: usize> {
    blocks: Vec<Block<COLUMNS>>,
    /// The latest rows, which are not packed yet.
    tail: Vec<[u32; COLUMNS]>,
}

impl<const COLUMNS: usize> PackedTable<COLUMNS> {
    pub fn len(&self) -> usize {
        self.blocks.len() * ROWS_PER_BLOCK + self.tail.len()
    }

    pub fn push(&mut self, row: [u32; COLUMNS]) {
        if self.tail.len() == ROWS_PER_BLOCK {
            self.blocks.push(Block::pack(&self.tail));
            self.tail.clear();
        }
        self.tail.push(row);
    }

    pub fn get(&self, index: usize) -> [u32; COLUMNS] {
        match self.blocks.get(index / ROWS_PER_BLOCK) {
            Some(block) => block.row(index % ROWS_PER_BLOCK),
            None => self.tail[index - self.blocks.len() * ROWS_PER_BLOCK],
        }
    }

    /// It is cheap only for one of the latest rows.
    pub fn set(&mut self, index: usize, row: [u32; COLUMNS]) {
        match self.blocks.get_mut(index / ROWS_PER_BLOCK) {
            Some(block) => {
                let mut rows: Vec<_> = (0..ROWS_PER_BLOCK).map(|index| block.row(index)).collect();
                rows[index % ROWS_PER_BLOCK] = row;
                *block = Block::pack(&rows);
            }
            None => self.tail[index % ROWS_PER_BLOCK] = row,
        }
    }
}

#[derive(Debug)]
struct Block<const COLUMNS: usize> {
    least: [u32; COLUMNS],
    /// In bits, from 0 to 32.
    widths: [u8; COLUMNS],
    /// The cells, row after row, from the lowest bit up. The end is padded, so that any cell can be
    /// read from a pair of words.
    words: Box<[u32]>,
}

impl<const COLUMNS: usize> Block<COLUMNS> {
    fn pack(rows: &[[u32; COLUMNS]]) -> Self {
        let (mut least, mut greatest) = ([u32::MAX; COLUMNS], [0; COLUMNS]);
        for row in rows {
            for column in 0..COLUMNS {
                least[column] = least[column].min(row[column]);
                greatest[column] = greatest[column].max(row[column]);
            }
        }
        let widths = std::array::from_fn(|column| {
            (u32::BITS - (greatest[column] - least[column]).leading_zeros()) as u8
        });

        let mut words = Vec::with_capacity(rows.len() * row_bits(&widths) / 32 + 2);
        let (mut pending, mut pending_bits) = (0u64, 0);
        for row in rows {
            for column in 0..COLUMNS {
                pending |= u64::from(row[column] - least[column]) << pending_bits;
                pending_bits += widths[column];
                if pending_bits >= 32 {
                    words.push(pending as u32);
                    pending >>= 32;
                    pending_bits -= 32;
                }
            }
        }
        words.extend([pending as u32, 0]);
        Self { least, widths, words: words.into() }
    }

    fn row(&self, index: usize) -> [u32; COLUMNS] {
        let mut row = self.least;
        let mut bit = index * row_bits(&self.widths);
        for (value, width) in row.iter_mut().zip(self.widths) {
            let pair = u64::from(self.words[bit / 32]) | u64::from(self.words[bit / 32 + 1]) << 32;
            let mask = (1 << width) - 1;
            *value += (pair >> (bit % 32) & mask) as u32;
            bit += usize::from(width);
        }
        row
    }
}

fn row_bits(widths: &[u8]) -> usize {
    widths.iter().map(|&width| usize::from(width)).sum()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::Index;

    use super::*;
    use crate::property::for_all;

    /// Its columns need no bits, a few, some more, and all.
    fn row(index: usize, (narrow, wide): (u32, u32)) -> [u32; 5] {
        [7, index as u32, index as u32 * 300, narrow, wide]
    }

    #[test]
    fn it_gives_back_what_a_plain_list_does() {
        let cells = || (0..1_u32 << 20, any::<u32>());
        let pushed = prop::collection::vec(cells(), 1..4 * ROWS_PER_BLOCK);
        let replaced = prop::collection::vec((any::<Index>(), cells()), 0..8);

        for_all(16, (pushed, replaced), |(pushed, replaced)| {
            let (mut table, mut plain) = (PackedTable::default(), Vec::new());
            for (index, cells) in pushed.into_iter().enumerate() {
                table.push(row(index, cells));
                plain.push(row(index, cells));
            }
            for (index, cells) in replaced {
                let index = index.index(plain.len());
                plain[index] = row(1 << 20, cells);
                table.set(index, plain[index]);
            }
            assert_eq!(Vec::from_iter((0..table.len()).map(|index| table.get(index))), plain);
        });
    }
}
