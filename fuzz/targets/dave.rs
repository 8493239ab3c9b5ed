//! DAVE archives, with plain and with packed names.
#![no_main]

use bonescope::fuzzing::exercise_archive;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    exercise_archive(b"DAVE", data);
    exercise_archive(b"Dave", data);
});
