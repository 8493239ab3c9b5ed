//! Biovision hierarchy files: a tree of joints, then a row of numbers for each frame.

pub(super) mod angles;
mod bulk;
mod hierarchy;
mod joint_keys;
mod motion;
mod row;
pub(super) mod write;

use super::{Content, FieldKind, Reading};
use crate::rig::{Fallible, Space};

pub(super) fn sniff(reading: &Reading) -> bool {
    let mut lines = reading.opening().split(['\n', '\r']).map(str::trim);
    let first_line = lines.find(|line| !line.is_empty() && !line.starts_with(['#', ';']));
    let first_word = first_line.and_then(|line| line.split_whitespace().next());
    first_word.is_some_and(|word| word.eq_ignore_ascii_case("HIERARCHY"))
}

pub(super) fn read(reading: &Reading) -> Fallible<Content> {
    if !sniff(reading) {
        return Err(reading.not_a("a BVH file, which starts with \"HIERARCHY\""));
    }
    let tokens = &mut reading.tokens().with_comments(b'#');
    while tokens.rest().starts_with(';') {
        tokens.take("comment", FieldKind::Syntax, tokens.line().len());
    }
    tokens.expect("HIERARCHY")?;
    let hierarchy::Hierarchy { bones, joints } = hierarchy::read(tokens)?;
    let clips = motion::read(tokens, &bones, &joints)?.into_iter().collect();
    Ok(Content { bones, clips, ..Content::new("BVH", Space::UNSTATED) })
}
