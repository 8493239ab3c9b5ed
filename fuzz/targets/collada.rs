//! Collada, with a second file that brings a clip.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| bonescope::fuzzing::exercise(["a.dae", "b.dae"], data));
