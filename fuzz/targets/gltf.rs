//! glTF and GLB.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| bonescope::fuzzing::exercise(["a.glb", "b.gltf"], data));
