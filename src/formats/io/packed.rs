//! A table of numbers that takes a few bytes a row, for field maps of many millions of rows.
//!
//! Neighbouring rows are much alike: offsets rise slowly, and a few names repeat. So rows are kept
//! in blocks, and a block stores each column as differences from its least value there, in as few
//! bytes as the greatest difference needs. Any row can still be read without reading the others.
//! The map of a BVH file takes a fifth of the memory that plain structs would.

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
    /// In bytes, from 0 to 4.
    widths: [u8; COLUMNS],
    /// Row after row, and then four bytes more, so that any cell can be read as a whole `u32`.
    cells: Box<[u8]>,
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
            4 - ((greatest[column] - least[column]).leading_zeros() / 8) as u8
        });

        let mut cells = vec![0; rows.len() * row_len(&widths) + 4];
        let mut at = 0;
        for row in rows {
            for column in 0..COLUMNS {
                // The bytes past its width are zeros, which the next cell overwrites.
                cells[at..at + 4].copy_from_slice(&(row[column] - least[column]).to_le_bytes());
                at += usize::from(widths[column]);
            }
        }
        Self { least, widths, cells: cells.into() }
    }

    fn row(&self, index: usize) -> [u32; COLUMNS] {
        const MASKS: [u32; 5] = [0, 0xFF, 0xFFFF, 0xFF_FFFF, u32::MAX];
        let mut row = self.least;
        let mut at = index * row_len(&self.widths);
        for (value, width) in row.iter_mut().zip(self.widths.map(usize::from)) {
            let bytes = self.cells[at..].first_chunk().expect("the cells are padded");
            *value += u32::from_le_bytes(*bytes) & MASKS[width];
            at += width;
        }
        row
    }
}

fn row_len(widths: &[u8]) -> usize {
    widths.iter().map(|&width| usize::from(width)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_gives_back_what_a_plain_list_does() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut any_row =
            |index: u32| [7, index, index * 300, random.u32(..1 << 20), random.u32(..)];
        let mut plain: Vec<[u32; 5]> =
            (0..3 * ROWS_PER_BLOCK as u32 + 9).map(&mut any_row).collect();
        let mut table = PackedTable::default();
        for &row in &plain {
            table.push(row);
        }
        for index in [0, 300, plain.len() - 1] {
            plain[index] = any_row(1 << 20);
            table.set(index, plain[index]);
        }
        assert_eq!((0..table.len()).map(|index| table.get(index)).collect::<Vec<_>>(), plain);
    }
}
