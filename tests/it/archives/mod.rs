//! PK2, ARES, DAVE and ZIP archives, which stand wherever a folder does.

#[cfg(unix)]
mod broken;
mod packing;
mod reading;
