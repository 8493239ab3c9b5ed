//! What stands out in the bytes.

use std::ops::Range;

use crate::rig::Span;

/// What is marked in the bytes.
pub(super) struct Marks<'a> {
    pub lit: &'a [Range<usize>],
    pub fault: Option<Span>,
    pub hovered: Option<Range<usize>>,
}

impl Marks<'_> {
    pub fn is_lit(&self, offset: usize) -> bool {
        self.lit
            .get(self.lit.partition_point(|range| range.end <= offset))
            .is_some_and(|range| range.contains(&offset))
    }

    pub fn lights_part_of(&self, bytes: Range<usize>) -> bool {
        let next = self.lit.get(self.lit.partition_point(|range| range.end <= bytes.start));
        next.is_some_and(|range| range.start < bytes.end)
    }
}
