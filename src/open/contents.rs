//! Memory for a whole file.

use std::io;
use std::ops::{Deref, DerefMut};

use memmap2::MmapMut;

const HUGE_PAGE: usize = 2 << 20;

/// Zeroed bytes. A large file gets huge pages where the system has them: with small ones, page
/// faults take longer than reading does. The file itself is never mapped, since it may shrink.
pub(crate) enum Contents {
    Heap(Vec<u8>),
    Pages(MmapMut, usize),
}

impl Contents {
    pub fn with_len(len: usize) -> io::Result<Self> {
        if len < HUGE_PAGE {
            return Ok(Self::Heap(vec![0; len]));
        }
        let pages = MmapMut::map_anon(len.next_multiple_of(HUGE_PAGE))?;
        #[cfg(target_os = "linux")]
        let _ = pages.advise(memmap2::Advice::HugePage);
        Ok(Self::Pages(pages, len))
    }

    pub fn truncate(&mut self, new_len: usize) {
        match self {
            Self::Heap(bytes) => bytes.truncate(new_len),
            Self::Pages(_, len) => *len = new_len.min(*len),
        }
    }
}

impl Deref for Contents {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Heap(bytes) => bytes,
            Self::Pages(pages, len) => &pages[..*len],
        }
    }
}

impl DerefMut for Contents {
    fn deref_mut(&mut self) -> &mut [u8] {
        match self {
            Self::Heap(bytes) => bytes,
            Self::Pages(pages, len) => &mut pages[..*len],
        }
    }
}
