//! Game archives and ZIP files, read where they lie.
//!
//! Opening one reads only its directory. Each kind has a file here that walks the directory and
//! tells a [`Builder`] what it finds; the builder applies the same checks to all of them.

mod ares;
mod builder;
mod dave;
mod directory;
mod kind;
mod overlaps;
mod passphrases;
mod pk2;
mod source;
mod unpack;
mod zip;
mod zip_names;

use builder::Builder;
pub(super) use directory::{Directory, Node};
pub(crate) use kind::ArchiveKind;
pub(crate) use passphrases::offer_passphrase;
pub(super) use passphrases::offered_count;
pub(super) use source::ArchiveFile;
pub(super) use unpack::unpack;

use crate::rig::Fallible;

/// Fails only if nothing can be listed. Lesser faults stay with their entries.
pub(super) fn read_directory(kind: ArchiveKind, source: ArchiveFile) -> Fallible<Directory> {
    let mut builder = Builder::new(source.len);
    match kind {
        ArchiveKind::Pk2 => pk2::walk(source, &mut builder),
        ArchiveKind::Ares => ares::walk(source, &mut builder),
        ArchiveKind::Dave => dave::walk(source, &mut builder),
        ArchiveKind::Zip => zip::walk(source, &mut builder),
    }?;
    Ok(builder.finish())
}
