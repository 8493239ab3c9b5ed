//! From locations to documents, and from documents to exported files.

mod assembly;
#[cfg(feature = "window")]
pub(crate) mod batch;
mod bone_map;
pub(crate) mod browse;
mod casts;
mod choices;
mod document;
mod error;
mod explain;
pub(crate) mod export;
mod export_plan;
mod figure;
mod file;
mod fit;
mod gathering;
mod lending;
mod library;
mod loan;
mod loose_clips;
mod materials;
mod member;
#[cfg(feature = "window")]
mod motions;
mod nearby;
mod odds;
mod opener;
mod origins;
mod places;
mod reload;
mod resources;
mod stand_in;

pub(crate) use bone_map::{bone_map_text, read_bone_map};
pub(crate) use choices::Choices;
pub(crate) use document::Described;
pub use document::Document;
pub use error::OpenError;
pub(crate) use explain::Explained;
pub(crate) use export_plan::ExportPlan;
pub(crate) use library::Library;
pub(crate) use loan::Loan;
pub(crate) use nearby::clips_near;
pub(crate) use opener::Opener;
