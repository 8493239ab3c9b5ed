//! A Silkroad compound with its resource, skeleton, mesh, two material sets and texture.
#![no_main]

/// The seed's resource is the sample's, and so names some of the sample's files.
const NAMES: [&str; 7] =
    ["a.cpd", "a.bsr", "scorpion.bsk", "a.bms", "scorpion_desert.bmt", "scorpion_night.bmt", "a.ddj"];

libfuzzer_sys::fuzz_target!(|data: &[u8]| bonescope::fuzzing::exercise(NAMES, data));
