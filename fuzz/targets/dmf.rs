//! DMF, with a JSON clip as a second file.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| bonescope::fuzzing::exercise(["a.dmf", "b.json"], data));
