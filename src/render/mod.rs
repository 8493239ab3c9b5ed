//! The picture of a rig. A [`Scene`] is plain data, built without OpenGL; the [`Renderer`] draws it
//! through three-d. Nothing here knows egui or any file format.

mod actor;
mod camera;
mod canvas;
mod corners;
mod figure;
mod film;
mod floor_marks;
mod grid;
mod headless;
mod look;
mod morphs;
mod overlays;
mod paint;
mod pass;
mod picking;
mod programs;
mod renderer;
mod scene;
mod second_rig;
mod shapes;
mod skin;
mod skin_pass;
mod stage;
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
