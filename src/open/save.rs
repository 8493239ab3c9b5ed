//! Writing a file so that it is either whole or as it was.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Replace {
    Allowed,
    /// An existing file gives [`io::ErrorKind::AlreadyExists`].
    Refused,
}

/// Writes to a new file beside `path`, and renames that once it is complete.
pub(crate) fn save(
    path: &Path,
    replace: Replace,
    write: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
) -> io::Result<()> {
    // Through a link, it is the file behind it that is meant.
    let path = &path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let existing = std::fs::metadata(path).ok();
    match &existing {
        Some(_) if replace == Replace::Refused => return Err(io::ErrorKind::AlreadyExists.into()),
        Some(metadata) if !metadata.is_file() => {
            return Err(io::Error::other("it exists and is not a regular file"));
        }
        _ => {}
    }
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Created as any file is: tempfile's own are readable only by their owner.
    let draft = tempfile::Builder::new()
        .prefix(".bonescope-")
        .make_in(folder, |path| File::create_new(path))?;
    let mut out = BufWriter::new(draft.as_file());
    write(&mut out)?;
    out.flush()?;
    drop(out);
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    draft.as_file().sync_all()?;
    match replace {
        Replace::Allowed => draft.persist(path),
        Replace::Refused => draft.persist_noclobber(path),
    }?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("rig.glb");
        std::fs::write(&path, "old").unwrap();
        let failing = |out: &mut BufWriter<&File>| {
            out.write_all(&[0; 100_000]).and(Err(io::ErrorKind::StorageFull.into()))
        };
        assert_eq!(
            save(&path, Replace::Allowed, failing).unwrap_err().kind(),
            io::ErrorKind::StorageFull
        );
        assert_eq!(std::fs::read(&path).unwrap(), b"old");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
