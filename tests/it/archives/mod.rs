//! PK2, ARES, DAVE and ZIP archives, which stand wherever a folder does.

#[cfg(unix)]
mod broken;
pub mod packing;
mod reading;
mod zips;
