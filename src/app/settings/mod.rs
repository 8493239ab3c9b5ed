//! What is remembered between runs, and the file that holds it.

mod file;
mod values;

pub(super) use file::{Saver, load, usual_path};
pub(super) use values::{Settings, ThemeChoice, WindowSettings};
