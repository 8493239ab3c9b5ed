//! The rigs that are built into the program. `scripts/samples` writes them.

use lucide_icons::Icon;

use crate::open::Input;

pub(super) struct Sample {
    pub name: &'static str,
    pub format: &'static str,
    pub icon: Icon,
    files: &'static [(&'static str, &'static [u8])],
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
    },
    Sample {
        name: "Pedestrian",
        format: "Midtown Madness",
        icon: Icon::Footprints,
        files: files!("pedestrian.skel", "jumping_jacks.anim"),
    },
    Sample {
        name: "Scorpion",
        format: "Silkroad Online",
        icon: Icon::Bug,
        files: files!("scorpion.bsk", "scorpion_walk.ban"),
    },
];

impl Sample {
    pub fn inputs(&self) -> Vec<Input> {
        self.files.iter().map(|(name, bytes)| Input::memory(name, bytes)).collect()
    }
}
