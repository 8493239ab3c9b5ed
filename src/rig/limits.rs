//! How much one document may hold.

use super::{Code, Fallible, Finding};

/// An upper bound, with the words that a refusal uses for it.
#[derive(Clone, Copy)]
pub(crate) struct Limit {
    pub most: usize,
    what: &'static str,
    named: &'static str,
}

pub(crate) const FILE_BYTES: Limit = Limit { most: 1 << 30, what: "bytes", named: "1 GiB" };
pub(crate) const BONES: Limit = Limit { most: 100_000, what: "bones", named: "100,000 bones" };
/// Names are copied into messages and reports, once for each child or track.
pub(crate) const NAME_BYTES: Limit =
    Limit { most: 1024, what: "bytes in a name", named: "1,024 bytes" };
pub(crate) const CLIPS: Limit = Limit { most: 100_000, what: "clips", named: "100,000 clips" };
pub(crate) const TRACKS: Limit =
    Limit { most: 2_000_000, what: "tracks", named: "2 million tracks" };
pub(crate) const KEYS: Limit = Limit { most: 50_000_000, what: "keys", named: "50 million keys" };
pub(crate) const VERTICES: Limit =
    Limit { most: 10_000_000, what: "vertices", named: "10 million vertices" };
pub(crate) const TRIANGLES: Limit =
    Limit { most: 20_000_000, what: "triangles", named: "20 million triangles" };
/// The meshes of a resource, the resources of a compound, or the materials of a set.
pub(crate) const PARTS: Limit = Limit { most: 4096, what: "parts", named: "4,096 parts" };
pub(crate) const VARIANTS: Limit = Limit { most: 128, what: "variants", named: "128 variants" };
pub(crate) const TEXTURE_SIDE: Limit =
    Limit { most: 16_384, what: "pixels on a side", named: "16,384 pixels a texture side" };
pub(crate) const TEXTURE_PIXELS: Limit =
    Limit { most: 1 << 28, what: "texture pixels", named: "268 million texture pixels" };
pub(crate) const ARCHIVE_ENTRIES: Limit =
    Limit { most: 2_000_000, what: "entries", named: "2 million entries in an archive" };
pub(crate) const ARCHIVE_TABLE_BYTES: Limit =
    Limit { most: 512 << 20, what: "bytes", named: "512 MiB in an archive's directory" };

impl Limit {
    /// Refuses an `amount` past the limit.
    pub fn check(self, amount: usize) -> Fallible<()> {
        if amount <= self.most {
            return Ok(());
        }
        let message = format!("{amount} {} is past the limit of {}", self.what, self.named);
        Err(Finding::new(Code::OverLimit, message).into())
    }
}

/// A running total held against a limit, so that sections which overlap cannot multiply memory.
pub(crate) struct Budget {
    limit: Limit,
    spent: std::cell::Cell<usize>,
}

impl Budget {
    pub fn new(limit: Limit) -> Self {
        Self { limit, spent: 0.into() }
    }

    /// Call before allocating `amount` more.
    pub fn spend(&self, amount: usize) -> Fallible<()> {
        let total = self.spent.get().saturating_add(amount);
        self.limit.check(total)?;
        self.spent.set(total);
        Ok(())
    }
}
