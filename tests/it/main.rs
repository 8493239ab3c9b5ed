//! Tests through the public interface and the real binary. Every input is built here, and every
//! expected value is worked out by hand or comes from a format's specification.
#![allow(clippy::unwrap_used)]

mod angel;
mod bvh;
mod cli;
mod companions;
mod dmf;
mod export;
mod findings;
mod fixtures;
mod gltf;
#[cfg(unix)]
mod limits;
mod playing;
#[cfg(all(feature = "window", target_os = "linux"))]
mod render;
mod robustness;
mod silkroad;
mod support;
mod text;
#[cfg(all(feature = "window", target_os = "linux"))]
mod window;
#[cfg(all(feature = "window", target_os = "linux"))]
mod x11;
