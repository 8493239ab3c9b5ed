//! id Tech 4 MD5, with a second file that brings a clip.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| bonescope::fuzzing::exercise(["a.md5mesh", "b.md5anim"], data));
