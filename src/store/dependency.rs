//! What a result was made from, kept so that it can later be asked whether that has changed.
//!
//! A file's stamp is taken *before* the file is read. Any write from then on leaves the file with
//! another stamp, so nothing is missed, however late the watching starts. The stamp is always taken
//! by path, which also notices a link that points elsewhere or a folder above that was swapped.
//!
//! One write can slip through: a second one, of the same length, within one tick of the file
//! system's clock, which is two seconds on FAT. So a file that was read just after it was written
//! has its bytes compared once more when that tick is surely over.

use std::hash::BuildHasher;
use std::time::{Duration, Instant, SystemTime};

use bytes::Bytes;

use super::backend::Stamp;
use super::location::Location;
use super::progress::Progress;
use super::search::{Resolver, Search};
use crate::rig::Fallible;

const LONGEST_CLOCK_TICK: Duration = Duration::from_millis(2100);

#[derive(Clone, Debug)]
pub(crate) enum Dependency {
    /// A file as it was when it was read. Without a stamp, it was not there.
    File { location: Location, stamp: Option<Stamp>, second_look: Option<SecondLook> },
    /// A file that was looked for, and whether it was found.
    Search { search: Search, was_found: bool },
}

/// The comparison of bytes that a freshly written file is still due.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SecondLook {
    due: Instant,
    digest: u64,
}

impl Dependency {
    /// Reads a whole file. The dependency holds whether or not that works.
    pub fn read(location: &Location, progress: &Progress) -> (Fallible<Bytes>, Self) {
        let stamp = location.stamp();
        let is_fresh = stamp.and_then(|stamp| stamp.modified).is_some_and(is_within_a_tick);
        let bytes = location.read(progress);
        let second_look = match &bytes {
            Ok(bytes) if is_fresh => {
                Some(SecondLook { due: Instant::now() + LONGEST_CLOCK_TICK, digest: digest(bytes) })
            }
            _ => None,
        };
        (bytes, Self::File { location: location.clone(), stamp, second_look })
    }

    /// A file as it is now, for one that is too large to read whole.
    pub fn unread(location: &Location) -> Self {
        Self::File { location: location.clone(), stamp: location.stamp(), second_look: None }
    }

    /// A file that is not there, and is wanted when it comes.
    pub fn missing(location: &Location) -> Self {
        Self::File { location: location.clone(), stamp: None, second_look: None }
    }

    /// The file, if this is about one that was there.
    pub fn file(&self) -> Option<&Location> {
        match self {
            Self::File { location, stamp: Some(_), .. } => Some(location),
            _ => None,
        }
    }

    /// The bytes of its file, unless the file has changed since it was read.
    pub fn read_again(&self) -> Option<Bytes> {
        let Self::File { location, stamp, second_look } = self else { return None };
        let bytes = location.read(&Progress::default()).ok()?;
        let is_same = location.stamp() == *stamp
            && second_look.is_none_or(|look| look.digest == digest(&bytes));
        is_same.then_some(bytes)
    }

    /// The folders in which a change would show.
    pub(super) fn folders(&self) -> Vec<Location> {
        match self {
            Self::File { location, .. } => {
                vec![location.outer_folder(), location.identity().outer_folder()]
            }
            Self::Search { search, .. } => {
                vec![search.folder.archive().unwrap_or_else(|| search.folder.clone())]
            }
        }
    }

    /// Looks again, and says whether anything has changed since the last look.
    pub(super) fn refresh(&mut self, resolver: &mut Resolver) -> bool {
        match self {
            Self::Search { search, was_found } => {
                let is_found = resolver.find(search).is_some();
                std::mem::replace(was_found, is_found) != is_found
            }
            Self::File { location, stamp, second_look } => {
                let stamp_now = location.stamp();
                if stamp_now != *stamp {
                    (*stamp, *second_look) = (stamp_now, None);
                    return true;
                }
                let Some(look) = second_look.take_if(|look| look.due <= Instant::now()) else {
                    return false;
                };
                let bytes = location.read(&Progress::default());
                bytes.is_ok_and(|bytes| digest(&bytes) != look.digest)
            }
        }
    }
}

/// A time in the future counts too, since a server's clock may be ahead.
fn is_within_a_tick(modified: SystemTime) -> bool {
    modified.elapsed().unwrap_or_default() < LONGEST_CLOCK_TICK
}

fn digest(bytes: &[u8]) -> u64 {
    rustc_hash::FxBuildHasher.hash_one(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_that_leaves_the_stamp_alone_is_found_by_the_second_look() {
        let folder = tempfile::tempdir().unwrap();
        let file = Location::on_disk(folder.path().join("a"));
        for (later_text, is_changed) in [("one", false), ("two", true)] {
            std::fs::write(file.path(), "one").unwrap();
            let (_, mut dependency) = Dependency::read(&file, &Progress::default());
            std::fs::write(file.path(), later_text).unwrap();

            // This is what a file system with a coarse clock would show, once the tick is over.
            let Dependency::File { stamp, second_look: Some(look), .. } = &mut dependency else {
                panic!("a fresh file gets a second look")
            };
            (*stamp, look.due) = (file.stamp(), Instant::now());
            assert_eq!(dependency.refresh(&mut Resolver::default()), is_changed);
        }
    }
}
