//! From locations to documents, and from documents to exported files.

mod assembly;
#[cfg(feature = "window")]
pub(crate) mod batch;
pub(crate) mod browse;
mod choices;
mod document;
mod error;
mod explain;
pub(crate) mod export;
mod figure;
mod file;
mod fit;
mod gathering;
mod library;
mod materials;
mod member;
mod nearby;
mod odds;
mod opener;
mod places;
mod reload;
mod resources;
mod stand_in;

pub(crate) use choices::Choices;
pub(crate) use document::Described;
pub use document::Document;
pub use error::OpenError;
pub(crate) use explain::Explained;
pub(crate) use library::Library;
pub(crate) use nearby::clips_near;
pub(crate) use opener::Opener;
