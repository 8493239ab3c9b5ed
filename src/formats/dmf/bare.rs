//! A run of bone records with no header, known by ids that count from 0.

use super::{NAME_LEN, v15, v20};
use crate::formats::io::Scoped;
use crate::formats::{Content, Reading};
use crate::rig::{Fallible, limits};

/// The length of the records, if the file is such a run.
fn record_len(reading: &Reading) -> Option<usize> {
    let is_name = |field: &[u8]| {
        field[0] != 0 && field.iter().take_while(|&&byte| byte != 0).all(|&byte| byte >= b' ')
    };
    let is_run = |&(len, id_mask): &(usize, u32)| {
        let id = |index: usize| reading.word_at(index * len + NAME_LEN).map(|word| word & id_mask);
        let whole = (reading.bytes.len() / len).min(64);
        // One record is too little to go by unless it is the whole file and ends as a bone does.
        let is_enough = whole > 1
            || (reading.file_len == len
                && reading.word_at(len - 4).is_some_and(|bits| f32::from_bits(bits).is_normal()));
        whole > 0
            && is_enough
            && is_name(&reading.bytes[..NAME_LEN])
            && (0..whole).all(|index| id(index) == Some(index as u32))
    };
    [(v15::BONE_LEN, 0xFFFF), (v20::BONE_LEN, u32::MAX)]
        .into_iter()
        .find(is_run)
        .map(|(len, _)| len)
}

pub(in crate::formats) fn sniff(reading: &Reading) -> bool {
    record_len(reading).is_some()
}

pub(in crate::formats) fn read(reading: &Reading) -> Fallible<Content> {
    let len = record_len(reading).ok_or_else(|| reading.not_a("DMF bone records"))?;
    let count = reading.bytes.len().div_ceil(len);
    limits::BONES.check(count)?;
    let (version, read_bone) = if len == v15::BONE_LEN {
        ("1.5", v15::read_bone as fn(&mut _, _) -> _)
    } else {
        ("2.0", v20::read_bone as _)
    };
    let bones = reading.cursor().list("bones", count, read_bone)?;
    super::check_bones(reading, &bones);
    Ok(Content { bones, ..super::content(format!("DMF {version} bone records")) })
}
