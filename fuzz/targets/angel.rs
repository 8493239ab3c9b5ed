//! Angel skeletons, clips, meshes and state tables.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| bonescope::fuzzing::exercise(["a.skel", "b.anim"], data));
