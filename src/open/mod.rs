//! From locations to documents, and from documents to exported files.

mod assembly;
#[cfg(feature = "window")]
pub(crate) mod batch;
mod bone_map;
pub(crate) mod browse;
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
#[cfg_attr(not(feature = "window"), allow(dead_code, reason = "only the window shows these"))]
mod key_numbers;
mod lending;
mod library;
mod loan;
mod loose_clips;
mod materials;
mod member;
#[cfg(feature = "window")]
mod motions;
mod named;
mod nearby;
mod odds;
mod opener;
mod origins;
mod places;
mod reload;
mod resources;
mod sorting;
mod stand_in;
#[cfg_attr(not(feature = "window"), allow(dead_code, reason = "only the window shows these"))]
mod stored_keys;

pub(crate) use bone_map::{bone_map_text, read_bone_map};
pub(crate) use choices::Choices;
pub(crate) use document::Described;
pub use document::Document;
pub use error::OpenError;
pub(crate) use explain::Explained;
pub(crate) use export_plan::ExportPlan;
#[cfg(feature = "window")]
pub(crate) use key_numbers::StoredKey;
pub(crate) use library::Library;
pub(crate) use loan::Loan;
pub(crate) use nearby::clips_near;
pub(crate) use opener::Opener;
