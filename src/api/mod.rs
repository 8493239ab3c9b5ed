//! What the library offers beyond names and poses.
//!
//! All of it is kept for good. So these types are views and copies, apart from the ones that the
//! rest of the crate works with, which stay free to change.

mod export;
mod findings;
mod keys;
mod mesh;
mod options;
mod space;

pub use export::{ExportError, Exported};
pub use keys::{Interpolation, Keys, Track, Transform};
pub use mesh::{Image, Influence, Mesh, MeshPart, Vertex};
pub use options::OpenOptions;
pub use space::{Space, UpAxis};
