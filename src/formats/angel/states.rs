//! `.csv` state tables: named ranges of frames in clips.

use crate::formats::io::{Scoped, Tokens};
use crate::formats::{Content, FieldKind, Link, Reading, Role};
use crate::rig::{Code, Fallible, Finding, limits};

const COLUMNS: [&str; 9] = [
    "state",
    "clip",
    "first_frame",
    "last_frame",
    "y_offset",
    "y_distance",
    "x_offset",
    "x_distance",
    "next_state",
];
/// Spreadsheets save with any of these.
const SEPARATORS: [char; 3] = [',', ';', '\t'];

fn clean(cell: &str) -> &str {
    cell.trim().trim_matches('"').trim()
}

/// The separator that leaves the most cells holding a whole number.
fn separator_of(line: &str) -> char {
    SEPARATORS
        .into_iter()
        .max_by_key(|&separator| {
            line.split(separator).filter(|cell| clean(cell).parse::<u32>().is_ok()).count()
        })
        .unwrap_or(',')
}

fn cells(line: &str) -> impl Iterator<Item = &str> {
    line.split(separator_of(line)).map(clean).filter(|cell| !cell.is_empty())
}

/// Not a comment, an empty row, or a spreadsheet's `sep=` line.
fn holds_state(line: &str) -> bool {
    let start =
        line.trim_start_matches(|c: char| c.is_whitespace() || c == '"' || SEPARATORS.contains(&c));
    !start.is_empty() && !start.starts_with('#') && !start.starts_with("sep=")
}

pub(in crate::formats) fn sniff(reading: &Reading) -> bool {
    let is_number = |cell: &&str| cell.replace(',', ".").parse::<f32>().is_ok();
    let is_state = |line: &str| match cells(line).collect::<Vec<_>>().as_slice() {
        [state, clip, first, last, rest @ ..] if (4..=6).contains(&rest.len()) => {
            !is_number(state)
                && !is_number(clip)
                && [first, last].iter().all(|cell| cell.parse::<u32>().is_ok())
                && rest[..4].iter().all(is_number)
        }
        _ => false,
    };
    // Not the first row alone: if that is damaged, the reader can say how.
    reading.opening().split(['\n', '\r']).filter(|line| holds_state(line)).take(4).any(is_state)
}

pub(in crate::formats) fn read(reading: &Reading) -> Fallible<Content> {
    let tokens = &mut reading.tokens();
    let mut links = vec![
        Link { paths: places(reading.stem, "skel"), role: Role::Skeleton, span: None },
        Link { paths: places(reading.stem, "mod"), role: Role::Mesh, span: None },
    ];
    let mut state = 0;
    while !tokens.rest().is_empty() {
        let line = tokens.line();
        if holds_state(line) {
            limits::CLIPS.check(state + 1)?;
            links.push(tokens.within("states", state, read_state)?);
            state += 1;
        } else {
            tokens.take("comment", FieldKind::Syntax, line.len());
        }
    }
    Ok(Content { links, ..super::content("Midtown Madness state table") })
}

/// Beside the table in MM2, and in `rex` in MM1.
fn places(stem: &str, extension: &str) -> Vec<String> {
    vec![format!("{stem}.{extension}"), format!("rex/{stem}.{extension}")]
}

fn read_state(tokens: &mut Tokens) -> Fallible<Link> {
    let (start, line) = (tokens.mark(), tokens.line());
    let mut values = Vec::new();
    for (at, cell) in line.split(separator_of(line)).enumerate() {
        tokens.take("separator", FieldKind::Syntax, usize::from(at > 0));
        let value = clean(cell);
        match COLUMNS.get(values.len()).filter(|_| !value.is_empty()) {
            Some(column) => {
                tokens.name(column, cell.len())?;
                values.push((value, tokens.last()));
            }
            None => _ = tokens.take("unused", FieldKind::Syntax, cell.len()),
        }
    }
    let span = tokens.since(start);
    let &[(name, _), (clip, _), first, last, ..] = values.as_slice() else {
        let message = format!(
            "expected a state, a clip, and a first and last frame, found only {} of them",
            values.len()
        );
        return Err(Finding::new(Code::Malformed, message).at(span).into());
    };
    let frame = |(text, span): (&str, _)| match text.parse::<usize>() {
        Ok(number) => Ok(number.saturating_sub(1)),
        Err(_) => Err(Finding::new(
            Code::Malformed,
            format!("expected a frame number for state \"{name}\", found \"{text}\""),
        )
        .at(span)),
    };
    let role =
        Role::Clip { name: Some(name.to_owned()), frames: Some((frame(first)?, frame(last)?)) };
    Ok(Link { paths: places(clip, "anim"), role, span: Some(span) })
}
