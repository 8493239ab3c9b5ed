//! The picture of a rig. A [`Scene`] is plain data, built without OpenGL; the [`Renderer`] draws it
//! through three-d. Nothing here knows egui or any file format.

mod actor;
mod camera;
mod canvas;
mod corners;
mod figure;
mod film;
mod floor;
mod floor_marks;
mod girth;
mod grid;
mod headless;
mod instances;
mod links;
mod look;
mod morphs;
mod overlays;
mod paint;
mod pass;
mod picking;
mod programs;
mod renderer;
mod resources;
mod scene;
mod second_rig;
mod shapes;
mod skin;
mod skin_pass;
mod stage;
mod staged_bone;
#[cfg(test)]
mod tests;
mod texture;

pub(crate) use actor::Actor;
pub(crate) use camera::{Camera, Lens, StandardView};
pub(crate) use film::{Film, GifWriter};
pub(crate) use headless::Headless;
pub(crate) use look::{BoneStyle, Look, MeshMode, Palette};
pub(crate) use renderer::{Renderer, ScreenArea};
pub(crate) use scene::Scene;
pub(crate) use stage::Stage;
