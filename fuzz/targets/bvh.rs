//! BVH, with a second file that lends its clip.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| bonescope::fuzzing::exercise(["a.bvh", "b.bvh"], data));
