//! Silkroad skeletons, clips and resources.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| bonescope::fuzzing::exercise(["a.bsk", "b.ban"], data));
