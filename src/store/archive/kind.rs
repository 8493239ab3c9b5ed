//! The kinds of archive, and how a file's content tells them.

use std::path::Path;

use super::source::{ArchiveFile, u32_at};
use super::zip;
use crate::rig::limits;

/// The length of the longest signature.
const TELLING_BYTES: u64 = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ArchiveKind {
    /// Silkroad Online.
    Pk2,
    /// Midtown Madness.
    Ares,
    /// Midtown Madness 2, and with packed names Angel's later games.
    Dave,
    Zip,
}

impl ArchiveKind {
    /// What archives are usually called. The last two are id Software's names for a ZIP.
    pub const EXTENSIONS: [&str; 5] = ["pk2", "ar", "zip", "pk3", "pk4"];

    pub fn name(self) -> &'static str {
        match self {
            Self::Pk2 => "PK2",
            Self::Ares => "ARES",
            Self::Dave => "DAVE",
            Self::Zip => "ZIP",
        }
    }

    pub fn is_usual_name(path: &Path) -> bool {
        let extension = path.extension().unwrap_or_default();
        Self::EXTENSIONS.iter().any(|usual| extension.eq_ignore_ascii_case(usual))
    }

    /// `None` for a file that is no archive.
    pub(in crate::store) fn of(source: ArchiveFile) -> Option<Self> {
        let start = source.table("signature", 0, source.len.min(TELLING_BYTES)).ok()?;
        // A ZIP starts with its first file, and damage to that one must not hide the others.
        let ends_like_zip = || Self::is_usual_name(source.path) && zip::has_end_record(source);
        Self::by_start(&start, source.path).or_else(|| ends_like_zip().then_some(Self::Zip))
    }

    /// A file of another format may well begin with a bone called Dave or ARES. So those signatures
    /// count only with numbers that make sense behind them, or in a file named like an archive.
    fn by_start(start: &[u8], path: &Path) -> Option<Self> {
        let number = |offset| if start.len() >= offset + 4 { u32_at(start, offset) } else { 0 };
        let count = u64::from(number(4));
        let is_likely_count = (1..=limits::ARCHIVE_ENTRIES.most as u64).contains(&count);
        let is_believed = |agrees: bool| (is_likely_count && agrees) || Self::is_usual_name(path);

        match start.get(..4)? {
            b"JoyM" if start.starts_with(b"JoyMax File Manager!") => Some(Self::Pk2),
            b"ARES" if is_believed((1..=count).contains(&number(8).into())) => Some(Self::Ares),
            b"DAVE" | b"Dave" if is_believed(u64::from(number(8)) >= count * 16) => {
                Some(Self::Dave)
            }
            b"PK\x03\x04" | b"PK\x05\x06" | b"PK\x07\x08" => Some(Self::Zip),
            _ => None,
        }
    }
}
