//! Retargeting, between two humanoids in BVH.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| bonescope::fuzzing::exercise(["character.bvh", "motion.bvh"], data));
