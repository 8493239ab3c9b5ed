//! ZIP archives.
#![no_main]

use bonescope::fuzzing::exercise_archive;

libfuzzer_sys::fuzz_target!(|data: &[u8]| exercise_archive(b"PK\x03\x04", data));
