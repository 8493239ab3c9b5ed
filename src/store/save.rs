//! Writing to disk. A saved file is either whole or as it was.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::location::Location;
use super::temporaries::create_temporary;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// Whether a file that exists may be replaced.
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
    let path = &behind_links(path)?;
    check_spares_archives(path)?;
    let existing = fs::metadata(path).ok();
    if let Some(metadata) = &existing {
        check_replaceable(path, metadata, replace)?;
    }

    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let (_listed, temporary) = create_temporary(folder.unwrap_or(Path::new(".")))?;
    let mut out = BufWriter::new(temporary.as_file());
    write(&mut out)?;
    out.flush()?;
    drop(out);

    if let Some(metadata) = existing {
        temporary.as_file().set_permissions(metadata.permissions())?;
    }
    temporary.as_file().sync_all()?;
    match replace {
        Replace::Allowed => temporary.persist(path),
        Replace::Refused => temporary.persist_noclobber(path),
    }?;
    Ok(())
}

/// Nothing that is written here is an archive, so to replace one can only be a mistake.
fn check_spares_archives(path: &Path) -> io::Result<()> {
    let location = Location::on_disk(path);
    if location.archive().is_some() {
        return Err(io::Error::other("it lies in an archive, and an archive is never changed"));
    }
    if location.archive_kind().is_some() {
        return Err(io::Error::other("it is an archive, and an archive is never changed"));
    }
    Ok(())
}

/// Through a link, it is the file behind it that is meant, even if that does not exist yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(target);
    }
    Err(io::Error::other("it is a link that leads round in a circle"))
}

/// A rename asks only the folder for permission, so the file's own is checked here.
fn check_replaceable(path: &Path, metadata: &Metadata, replace: Replace) -> io::Result<()> {
    if replace == Replace::Refused {
        return Err(io::ErrorKind::AlreadyExists.into());
    }
    if !metadata.is_file() {
        return Err(io::Error::other("it exists and is not a regular file"));
    }
    let is_denied = |error: io::Error| error.kind() == io::ErrorKind::PermissionDenied;
    if metadata.permissions().readonly()
        || File::options().write(true).open(path).is_err_and(is_denied)
    {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    Ok(())
}

/// Makes a folder and those above it, unless they exist.
pub(crate) fn make_folder(path: &Path) -> io::Result<()> {
    fs::create_dir_all(path)
}

/// Renames a file to `NAME.suffix`, or to `NAME.suffix-2` and so on if that is taken.
pub(crate) fn set_aside(path: &Path, suffix: &str) -> io::Result<PathBuf> {
    let numbered = (2..1000).map(|number| format!("{suffix}-{number}"));
    let mut names = std::iter::once(suffix.to_owned())
        .chain(numbered)
        .map(|suffix| path.with_added_extension(suffix));
    let free_name = names.find(|name| !name.exists()).ok_or(io::ErrorKind::AlreadyExists)?;
    fs::rename(path, &free_name)?;
    Ok(free_name)
}

/// A file that others read while it grows, so it is written in place.
pub(crate) fn create_log(path: &Path) -> io::Result<Box<dyn Write>> {
    Ok(Box::new(File::create(path)?))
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
