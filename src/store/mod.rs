//! The one door to the outside: where bytes live, how changes to them are noticed, and how files
//! are safely written. No other module touches the file system.

mod archive;
mod backend;
mod composing;
mod dependency;
mod disk;
mod location;
mod memory;
mod mounts;
mod progress;
mod save;
mod search;
mod temporaries;
mod walk;
#[cfg(feature = "window")]
mod watch;
mod with_archives;

pub(crate) use archive::{ArchiveKind, offer_passphrase};
pub(crate) use backend::Stamp;
pub(crate) use dependency::Dependency;
pub(crate) use location::Location;
pub(crate) use progress::Progress;
pub(crate) use save::{Replace, create_log, make_folder, save, set_aside};
pub(crate) use search::{Resolver, Search};
pub(crate) use temporaries::remove_temporaries_on_interrupt;
pub(crate) use walk::{Unlisted, Walk};
#[cfg(feature = "window")]
pub(crate) use watch::Watcher;
