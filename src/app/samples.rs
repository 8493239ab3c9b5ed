//! The rigs that are built into the program. `scripts/samples` writes them.

use std::sync::LazyLock;

use bytes::Bytes;
use lucide_icons::Icon;

use crate::store::Location;

pub(super) struct Sample {
    pub name: &'static str,
    pub format: &'static str,
    pub icon: Icon,
    files: &'static [(&'static str, &'static [u8])],
    /// The files that those name, and that they read for themselves.
    companions: &'static [(&'static str, &'static [u8])],
}

impl Sample {
    /// The names and bytes of the files that are opened, and then of their companions.
    pub fn all_files(&self) -> impl Iterator<Item = (&'static str, &'static [u8])> + use<> {
        self.files.iter().chain(self.companions).copied()
    }
}

macro_rules! files {
    ($($name:literal),*) => {
        &[$(($name, include_bytes!(concat!("../../assets/samples/", $name)))),*]
    };
}

pub(super) const SAMPLES: [Sample; 3] = [
    Sample {
        name: "Mannequin",
        format: "DMF",
        icon: Icon::PersonStanding,
        files: files!("mannequin.dmf"),
        companions: &[],
    },
    Sample {
        name: "Pedestrian",
        format: "Midtown Madness",
        icon: Icon::Footprints,
        files: files!("pedestrian.skel", "jumping_jacks.anim"),
        companions: &[],
    },
    Sample {
        name: "Scorpion",
        format: "Silkroad Online",
        icon: Icon::Bug,
        files: files!("scorpion.bsr"),
        companions: files!(
            "scorpion.bsk",
            "scorpion_walk.ban",
            "scorpion_body.bms",
            "scorpion_claws.bms",
            "scorpion_legs.bms",
            "scorpion_tail.bms",
            "scorpion_desert.bmt",
            "scorpion_desert.ddj",
            "scorpion_night.bmt",
            "scorpion_night.ddj"
        ),
    },
];

/// The files of one of [`SAMPLES`]. They are the same each time, so a sample gets only one tab.
pub(super) fn locations(sample: usize) -> Vec<Location> {
    static LOCATIONS: LazyLock<[Vec<Location>; SAMPLES.len()]> = LazyLock::new(|| {
        SAMPLES.map(|sample| {
            let files = sample.all_files().map(|(name, bytes)| (name, Bytes::from_static(bytes)));
            let mut locations = Location::in_memory(files);
            locations.truncate(sample.files.len());
            locations
        })
    });
    LOCATIONS[sample].clone()
}
