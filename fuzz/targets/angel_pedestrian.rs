//! An Angel skeleton with its mesh, colour variants and images.
#![no_main]

const NAMES: [&str; 5] = ["a.skel", "a.mod", "a.shaders", "a.dds", "b.tex"];

libfuzzer_sys::fuzz_target!(|data: &[u8]| bonescope::fuzzing::exercise(NAMES, data));
