//! Acclaim motion capture: an `.asf` skeleton, and `.amc` motion that means nothing without it.

mod asf;
pub(super) mod channels;
mod motion;
mod rows;
mod skeleton;

use super::{Content, Reading};
use crate::rig::{Fallible, Space};

/// Nearly all files are Y up, but nothing in them says so.
const SPACE: Space = Space::UNSTATED;

fn starts_with_any(line: &str, keywords: &[&str]) -> bool {
    let word = line.split_whitespace().next().unwrap_or_default();
    keywords.iter().any(|keyword| word.eq_ignore_ascii_case(keyword))
}

pub(super) fn sniff_skeleton(reading: &Reading) -> bool {
    let mut lines = reading.opening_lines().peekable();
    lines.peek().is_some_and(|first| first.starts_with(':'))
        && lines.any(|line| starts_with_any(line, &[":units", ":root", ":bonedata"]))
}

pub(super) fn read_skeleton(reading: &Reading) -> Fallible<Content> {
    let tokens = &mut reading.tokens();
    if !tokens.skip_to_line().starts_with(':') {
        return Err(reading.not_a("an Acclaim skeleton, which has sections such as \":root\""));
    }
    let asf = asf::read(tokens)?;
    let space = Space { metres_per_unit: asf.metres_per_unit(), ..SPACE };
    Ok(Content {
        bones: skeleton::bones(reading, &asf)?,
        properties: asf.properties,
        unshown: asf.unshown,
        ..Content::new("Acclaim skeleton", space)
    })
}

pub(super) fn sniff_clip(reading: &Reading) -> bool {
    let mut lines = reading.opening_lines();
    match lines.next() {
        Some(first) if first.starts_with(':') => std::iter::once(first)
            .chain(lines)
            .any(|line| starts_with_any(line, &[":FULLY-SPECIFIED", ":DEGREES", ":RADIANS"])),
        Some(first) if first.parse::<u32>().is_ok() => {
            lines.next().is_some_and(|line| starts_with_any(line, &[asf::ROOT]))
        }
        _ => false,
    }
}

pub(super) fn read_clip(reading: &Reading) -> Fallible<Content> {
    let tokens = &mut reading.tokens();
    if !tokens.skip_to_line().starts_with(|first: char| first == ':' || first.is_ascii_digit()) {
        return Err(reading.not_a("Acclaim motion, which starts with \":FULLY-SPECIFIED\""));
    }
    let rows = rows::read(tokens)?;
    let keyless = motion::keyless_clip(reading.stem, &rows);
    Ok(Content {
        clips: vec![keyless.clone()],
        pending_clips: Some(Box::new(move |skeleton, findings| {
            vec![motion::with_keys(keyless, rows, skeleton, findings)]
        })),
        ..Content::new("Acclaim motion", SPACE)
    })
}
