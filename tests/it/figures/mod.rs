//! Figures whose meshes, materials and images are in files of their own. What a figure looks like
//! is read off its glTF export.

mod exported;
mod fields;
mod files;
mod pedestrians;
mod resources;
mod skins;
mod textures;
