//! Reads skeletons and their animation from the formats that the README lists, and poses them.
//!
//! ```
//! use bonescope::{Document, Pose};
//!
//! # fn main() -> Result<(), bonescope::OpenError> {
//! let document = Document::open(["assets/samples/mannequin.dmf"])?;
//! let (skeleton, walk) = (document.skeleton(), &document.clips()[0]);
//! assert_eq!(walk.name(), "Walk");
//!
//! let mut pose = Pose::new(skeleton);
//! pose.sample(skeleton, walk, 0.25);
//! for (bone, world_from_bone) in skeleton.bones().iter().zip(pose.world_from_bone()) {
//!     println!("{} is at {}", bone.name(), world_from_bone.translation);
//! }
//! # Ok(())
//! # }
//! ```
//!
//! | For | See |
//! |---|---|
//! | What the numbers mean; they stay in the file's own space | [`Document::space`] |
//! | Keys and local transforms | [`Clip::tracks`], [`Skeleton::local_transforms`] |
//! | Triangles, weights and textures | [`OpenOptions::with_mesh`], [`Document::mesh`] |
//! | What is wrong with a file | [`Document::check`] |
//! | A clip on another figure | [`Document::retarget`] |
//! | Writing | [`Document::export_to_file`] |
//!
//! The package's `examples` folder has three whole programs. With `default-features = false`
//! nothing depends on a window or on OpenGL.

// The model also carries what only the window shows. The default build checks for dead code.
#![cfg_attr(not(feature = "window"), allow(dead_code, unused_imports))]

mod api;
#[cfg(feature = "window")]
mod app;
mod cli;
mod formats;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
mod inspect;
mod motion;
mod open;
#[cfg(test)]
mod property;
#[cfg(feature = "window")]
mod render;
mod rig;
mod store;

pub use api::{
    ExportError, Exported, Image, Influence, Interpolation, Keys, Mesh, MeshPart, OpenOptions,
    Space, Track, Transform, UpAxis, Vertex,
};
#[doc(hidden)]
pub use cli::run_command_line;
/// The maths library whose types this crate's interface uses.
pub use glam;
pub use open::{Document, OpenError};
pub use rig::{Bone, Clip, Finding, Pose, Severity, Skeleton};
