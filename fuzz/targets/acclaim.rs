//! Acclaim ASF and AMC, with a second file that brings a clip.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| bonescope::fuzzing::exercise(["a.asf", "b.amc"], data));
