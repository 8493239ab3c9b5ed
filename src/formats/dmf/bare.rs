//! A run of bone records with no header, known by ids that count from 0.

use super::{NAME_LEN, v15, v20};
use crate::formats::io::Scoped;
use crate::formats::{Content, Reading};
use crate::rig::{Fallible, limits};

/// The length of the records, if the file is such a run.
fn record_len(reading: &Reading) -> Option<usize> {
    // The id has 16 bits in version 1.5, and 32 in version 2.0.
    if is_run_of(reading, v15::BONE_LEN, 0xFFFF) {
        Some(v15::BONE_LEN)
    } else if is_run_of(reading, v20::BONE_LEN, u32::MAX) {
        Some(v20::BONE_LEN)
    } else {
        None
    }
}

/// Whether the file starts with a name, and its first records of `len` bytes have ids 0, 1, 2, ….
fn is_run_of(reading: &Reading, len: usize, id_mask: u32) -> bool {
    let count = (reading.bytes.len() / len).min(64);
    if count == 0 || !is_name(&reading.bytes[..NAME_LEN]) {
        return false;
    }

    // One record is too little to go by unless it is the whole file and ends as a bone does.
    let ends_as_bone =
        reading.word_at(len - 4).is_some_and(|bits| f32::from_bits(bits).is_normal());
    let is_enough = count > 1 || (reading.file_len == len && ends_as_bone);
    let id = |index: usize| reading.word_at(index * len + NAME_LEN).map(|word| word & id_mask);
    is_enough && (0..count).all(|index| id(index) == Some(index as u32))
}

fn is_name(field: &[u8]) -> bool {
    field[0] != 0 && field.iter().take_while(|&&byte| byte != 0).all(|&byte| byte >= b' ')
}

pub(in crate::formats) fn sniff(reading: &Reading) -> bool {
    record_len(reading).is_some()
}

pub(in crate::formats) fn read(reading: &Reading) -> Fallible<Content> {
    let len = record_len(reading).ok_or_else(|| reading.not_a("DMF bone records"))?;
    let count = reading.bytes.len().div_ceil(len);
    limits::BONES.check(count)?;
    let cursor = &mut reading.cursor();
    let (version, bones) = if len == v15::BONE_LEN {
        ("1.5", cursor.list("bones", count, v15::read_bone)?)
    } else {
        ("2.0", cursor.list("bones", count, v20::read_bone)?)
    };
    super::check_bones(reading, &bones);
    Ok(Content { bones, ..super::content(format!("DMF {version} bone records")) })
}
