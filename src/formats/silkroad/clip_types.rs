//! The game's names for the animation types in a resource.

use std::ops::RangeInclusive;

#[rustfmt::skip]
const SINGLE: &[(u32, &str)] = &[
    (0x00, "STAND1"), (0x01, "WALK"), (0x03, "DAMAGE1"), (0x04, "DIE1"), (0x06, "ATTREADY"),
    (0x07, "RUN"), (0x08, "STAND2"), (0x09, "DAMAGE2"), (0x0A, "CLICK"), (0x0B, "CB_YEONHWAN"),
    (0x0C, "CB_2"), (0x0D, "SIT_DOWN"), (0x0E, "SIT"), (0x0F, "STAND_UP"), (0x12, "DIE2"),
    (0x13, "MG_SSELF"), (0x14, "MG_SOTHER"), (0x15, "ET_BYE"), (0x16, "DEFENCE"),
    (0x17, "WALK_BACK"), (0x18, "TURN_L"), (0x19, "TURN_R"), (0x24, "DIE1_RM"), (0x25, "DIE2_RM"),
    (0x26, "PICK"), (0x27, "REVOLUTION"), (0x3C, "POSE"), (0x3D, "STAND3"), (0x3E, "DOWN"),
    (0x3F, "DOWN_RM"), (0x40, "DOWN_DAMAGE"), (0x41, "DOWN_UP"), (0x42, "DOWN_DIE"), (0x43, "HELP"),
    (0x4E, "FIND"), (0x4F, "STUN"), (0x50, "VENDOR01"), (0x51, "STAND4"), (0x79, "REVIVAL"),
    (0x7A, "STAND2"), (0xBB, "HAMMER"), (0xBC, "HANDLOOF"), (0xBD, "TROW"), (0xBF, "SHOT"),
];

/// A name, the digits of its number, and the values that it counts through from 1.
const NUMBERED: &[(&str, usize, &[RangeInclusive<u32>])] = &[
    ("ATTACK", 1, &[0x02..=0x02, 0x05..=0x05, 0x10..=0x11, 0xB7..=0xBA, 0xBE..=0xBE, 0xC0..=0xC6]),
    ("SKILL_", 1, &[0x1A..=0x23, 0x44..=0x4D, 0x65..=0x78, 0x7B..=0xB6]),
    ("READY", 2, &[0x28..=0x2C, 0xC7..=0xD0, 0xD7..=0xD9]),
    ("WAIT", 2, &[0x5B..=0x5F, 0xD1..=0xD6, 0xDC..=0xDC]),
    ("EMOTION", 2, &[0x32..=0x3B]),
];

pub(super) fn name(value: u32) -> String {
    let single =
        SINGLE.iter().find(|&&(known, _)| known == value).map(|&(_, name)| name.to_owned());
    let numbered = || {
        NUMBERED.iter().find_map(|&(name, digits, runs)| {
            let nth = runs.iter().cloned().flatten().position(|known| known == value)?;
            Some(format!("{name}{:0digits$}", nth + 1))
        })
    };
    single.or_else(numbered).unwrap_or_else(|| format!("TYPE_{value:02X}"))
}
