//! The file system: from paths to documents, and from bytes safely back to a file.

mod assemble;
#[cfg(feature = "window")]
pub(crate) mod batch;
pub(crate) mod browse;
mod companions;
mod document;
mod error;
mod explain;
mod file;
mod fit;
mod input;
mod opener;
mod paths;
mod save;
#[cfg(feature = "window")]
mod watch;

pub(crate) use companions::{Library, clips_near};
pub use document::Document;
pub use error::OpenError;
pub(crate) use explain::Explained;
pub(crate) use input::{Input, Progress};
pub(crate) use opener::Opener;
pub(crate) use save::{Replace, save};
#[cfg(feature = "window")]
pub(crate) use watch::Watcher;
