//! Tests through the public interface and the real binary. Every input is built here, and every
//! expected value is worked out by hand or comes from a format's specification.
#![allow(clippy::unwrap_used)]

mod acclaim;
mod actorx;
mod angel;
mod any_rig;
mod archives;
mod bvh;
mod cli;
mod code_pages;
mod collada;
mod companions;
mod cycles;
mod dmf;
mod export;
mod fbx;
mod figures;
mod findings;
mod fixtures;
mod gltf;
mod gltf_meshes;
mod gltf_rules;
mod layers;
mod library;
#[cfg(unix)]
mod limits;
mod long_clips;
mod loose_text;
mod md5;
mod playing;
#[path = "../../src/property.rs"]
mod property;
mod reader_checks;
mod released;
#[cfg(all(feature = "window", target_os = "linux"))]
mod render;
mod retargeting;
mod reviewing;
mod robustness;
#[cfg(unix)]
mod saving;
mod silkroad;
mod smd;
mod support;
mod text;
mod vrm;
#[cfg(all(feature = "window", target_os = "linux"))]
mod window;
#[cfg(all(feature = "window", target_os = "linux"))]
mod x11;
