//! `.csv` state tables: named ranges of frames in clips.

use crate::formats::io::{Scoped, Tokens};
use crate::formats::{Content, FieldKind, Link, Reading, Role};
use crate::rig::{Code, Fallible, Finding, limits};

const COLUMNS: [&str; 8] = [
    "state",
    "clip",
    "first_frame",
    "last_frame",
    "y_offset",
    "y_distance",
    "x_offset",
    "x_distance",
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

fn is_number(cell: &str) -> bool {
    cell.replace(',', ".").parse::<f32>().is_ok()
}

/// What follows the frames, if the row starts with a state, a clip and two frame numbers.
fn after_frames<'a>(row: &'a [&'a str]) -> Option<&'a [&'a str]> {
    let [state, clip, first, last, rest @ ..] = row else { return None };
    let has_frames = [first, last].iter().all(|cell| cell.parse::<u32>().is_ok());
    (has_frames && !is_number(state) && !is_number(clip)).then_some(rest)
}

/// A row has four distances, or in older tables two or none, and then the states that may follow.
pub(in crate::formats) fn sniff(reading: &Reading) -> bool {
    let lines = reading.opening().split(['\n', '\r']).filter(|line| holds_state(line));
    let rows: Vec<Vec<&str>> = lines.map(|line| cells(line).collect()).collect();
    let has_heading = reading.opening().to_ascii_lowercase().contains("anim name");
    let is_known_state = |name: &str| rows.iter().any(|row| row.first() == Some(&name));

    let is_state = |row: &Vec<&str>| {
        let Some(rest) = after_frames(row) else { return false };
        let distance_count = rest.iter().take_while(|cell| is_number(cell)).count();
        match (distance_count, rest.get(distance_count)) {
            (4, _) => true,
            (5 | 6, _) => rest.len() <= 6,
            // So short a row could be from any table, and needs a further sign.
            (0 | 2, Some(next_state)) => has_heading || is_known_state(next_state),
            _ => false,
        }
    };
    // Not the first row alone: if that is damaged, the reader can say how.
    rows.iter().take(4).any(is_state)
}

/// The name of a row's cell number `nth`. In older tables the distances end early.
fn column_name(nth: usize, value: &str) -> &'static str {
    match COLUMNS.get(nth) {
        Some(column) if nth < 4 || is_number(value) => column,
        _ => "next_state",
    }
}

pub(in crate::formats) fn read(reading: &Reading) -> Fallible<Content> {
    let tokens = &mut reading.tokens();
    let mut links = vec![
        Link { paths: places(reading.stem, "skel"), role: Role::Skeleton, span: None },
        Link { paths: mesh_places(reading.stem), role: Role::Mesh, span: None },
    ];
    let mut state = 0;
    let mut faults = Vec::new();
    while !tokens.rest().is_empty() {
        let line = tokens.line();
        if holds_state(line) {
            limits::CLIPS.check(state + 1)?;
            match tokens.within("states", state, read_state) {
                Ok(link) => links.push(link),
                Err(fault) if fault.code == Code::OverLimit => return Err(fault),
                Err(fault) => faults.push(fault),
            }
            state += 1;
        } else {
            tokens.take("comment", FieldKind::Syntax, line.len());
        }
    }
    // A bad row costs only its state, unless there is no other.
    if state > 0 && faults.len() == state {
        return Err(faults.swap_remove(0));
    }
    for fault in faults {
        reading.report(fault.into_warning(Code::ValueIgnored, "a state is left out"));
    }
    Ok(Content { links, ..super::content("Midtown Madness state table") })
}

/// Beside the table in MM2, and in `rex` in MM1.
fn places(stem: &str, extension: &str) -> Vec<String> {
    vec![format!("{stem}.{extension}"), format!("rex/{stem}.{extension}")]
}

/// Where an MM1 pedestrian's full mesh is missing, the one for far away will do.
fn mesh_places(stem: &str) -> Vec<String> {
    let mut paths = places(stem, "mod");
    if let Some(name) = stem.to_lowercase().strip_suffix("_init") {
        paths.extend(places(&format!("{name}_low"), "mod"));
    }
    paths
}

fn read_state(tokens: &mut Tokens) -> Fallible<Link> {
    let (start, line) = (tokens.mark(), tokens.line());
    let mut values = Vec::new();
    for (at, cell) in line.split(separator_of(line)).enumerate() {
        tokens.take("separator", FieldKind::Syntax, usize::from(at > 0));
        let value = clean(cell);
        if value.is_empty() {
            tokens.take("unused", FieldKind::Syntax, cell.len());
        } else {
            tokens.name(column_name(values.len(), value), cell.len())?;
            if values.len() < COLUMNS.len() {
                values.push((value, tokens.last()));
            }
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
        Err(_) => {
            let message = format!("expected a frame number for state \"{name}\", found \"{text}\"");
            Err(Box::new(Finding::new(Code::Malformed, message).at(span)))
        }
    };
    let role =
        Role::Clip { name: Some(name.to_owned()), frames: Some((frame(first)?, frame(last)?)) };
    Ok(Link { paths: places(clip, "anim"), role, span: Some(span) })
}
