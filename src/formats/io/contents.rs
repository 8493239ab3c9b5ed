//! Memory for a whole file.

use std::io;
use std::ops::Deref;
use std::sync::Arc;

use memmap2::MmapMut;

const HUGE_PAGE: usize = 2 << 20;

/// A large file gets huge pages where the system has them: with small ones, page faults take longer
/// than reading does. The file itself is never mapped, since it may shrink.
pub(crate) enum Contents {
    Heap(Vec<u8>),
    Pages(MmapMut, usize),
    Shared(Arc<[u8]>),
}

impl Contents {
    /// `fill` gets `len` zeroed bytes, and says how many of them it used.
    pub fn filled(
        len: usize,
        fill: impl FnOnce(&mut [u8]) -> io::Result<usize>,
    ) -> io::Result<Self> {
        if len < HUGE_PAGE {
            let mut bytes = vec![0; len];
            let used = fill(&mut bytes)?;
            bytes.truncate(used);
            return Ok(Self::Heap(bytes));
        }
        let mut pages = MmapMut::map_anon(len.next_multiple_of(HUGE_PAGE))?;
        #[cfg(target_os = "linux")]
        let _ = pages.advise(memmap2::Advice::HugePage);
        let used = fill(&mut pages[..len])?;
        Ok(Self::Pages(pages, used))
    }
}

impl Deref for Contents {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Heap(bytes) => bytes,
            Self::Pages(pages, len) => &pages[..*len],
            Self::Shared(bytes) => bytes,
        }
    }
}
