//! `bonescope dump`.

use std::io::{self, Write};
use std::ops::Range;
use std::path::PathBuf;
use std::process::ExitCode;

use serde::Serialize;
use serde_json::Value;

use super::output::{MOST_WARNINGS, Outcome, tell, warn, write_json_value};
use crate::formats::FieldMap;
use crate::open::{Choices, Explained, OpenError};
use crate::rig::{Findings, map_in_parallel, printable};
use crate::store::{Location, Progress};

/// A large file has tens of millions of lines. They are made on all cores, in pieces of this many
/// fields, and this many pieces are held at a time.
const FIELDS_IN_A_PIECE: usize = 4096;
const PIECES_AT_ONCE: usize = 32;
const USUAL_ROW_LEN: usize = 96;

#[derive(clap::Args)]
pub(super) struct Dump {
    /// The file; a broken one is dumped as far as it was understood
    file: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Row<'a> {
    path: &'a str,
    offset: usize,
    length: usize,
    value: Value,
}

impl Dump {
    pub fn run(self, choices: Choices, out: &mut impl Write) -> Outcome {
        let location = Location::on_disk(self.file);
        let explained = Explained::read(&location, choices.encoding, &Progress::default())?;
        if self.json {
            write_json(out, &explained)?;
        } else {
            write_text(out, &explained)?;
        }
        let mut findings = Findings::default();
        findings.extend(explained.findings.iter().cloned());
        for finding in findings.folded(MOST_WARNINGS) {
            warn(location.path(), &finding);
        }
        if explained.fields.is_full() {
            tell(format_args!(
                "warning: {}: only the first {} million fields are listed",
                location.path().display(),
                FieldMap::MOST_FIELDS / 1_000_000
            ));
        }
        explained
            .fault
            .map_or(Ok(ExitCode::SUCCESS), |fault| Err(OpenError::new(&location, fault).into()))
    }
}

/// Adds one row to a piece of the output.
type WriteRow = fn(&mut Vec<u8>, Row) -> io::Result<()>;

/// Gives `take` the whole list, piece by piece and in order.
fn for_each_piece(
    explained: &Explained,
    write_row: WriteRow,
    mut take: impl FnMut(&[u8]) -> io::Result<()>,
) -> io::Result<()> {
    let field_count = explained.fields.len();
    // A file without fields still has one piece, for its unread bytes.
    let starts = (0..field_count.max(1)).step_by(FIELDS_IN_A_PIECE);
    let pieces =
        Vec::from_iter(starts.map(|start| start..field_count.min(start + FIELDS_IN_A_PIECE)));
    for batch in pieces.chunks(PIECES_AT_ONCE) {
        for piece in map_in_parallel(batch, |indices| piece(explained, indices.clone(), write_row))
        {
            take(&piece?)?;
        }
    }
    Ok(())
}

fn piece(explained: &Explained, indices: Range<usize>, write_row: WriteRow) -> io::Result<Vec<u8>> {
    let mut paths = explained.fields.paths();
    let mut text = Vec::with_capacity(indices.len() * USUAL_ROW_LEN);
    for leaf in explained.leaves(indices) {
        let row = Row {
            path: leaf.field.map_or("(unread)", |field| paths.of(&field)),
            offset: leaf.range.start,
            length: leaf.range.len(),
            value: leaf.field.map_or(Value::Null, |field| explained.value_of(&field)),
        };
        write_row(&mut text, row)?;
    }
    Ok(text)
}

fn write_json(out: &mut impl Write, explained: &Explained) -> io::Result<()> {
    out.write_all(b"{\"fields\":[")?;
    let write_after_comma: WriteRow = |text, row| {
        text.push(b',');
        write_json_value(text, &row)
    };
    let mut has_rows = false;
    for_each_piece(explained, write_after_comma, |piece| {
        // The very first row needs no comma.
        let rows = if has_rows { piece } else { piece.get(1..).unwrap_or_default() };
        has_rows |= !rows.is_empty();
        out.write_all(rows)
    })?;
    writeln!(out, "]}}")
}

fn write_text(out: &mut impl Write, explained: &Explained) -> io::Result<()> {
    writeln!(out, "{:>10} {:>7}  field", "offset", "length")?;
    for_each_piece(explained, write_line, |piece| out.write_all(piece))
}

/// Doing without `format!` takes 22% off the time of a large dump.
fn write_line(out: &mut Vec<u8>, Row { path, offset, length, value }: Row) -> io::Result<()> {
    write_right_aligned(out, offset, 10)?;
    out.write_all(b" ")?;
    write_right_aligned(out, length, 7)?;
    out.write_all(b"  ")?;
    out.write_all(printable(path).as_bytes())?;
    match value {
        Value::Null => {}
        Value::Number(number) => {
            out.write_all(b" = ")?;
            write_json_value(out, &number)?;
        }
        other => write!(out, " = {}", printable(&other.to_string()))?,
    }
    out.write_all(b"\n")
}

fn write_right_aligned(out: &mut impl Write, number: usize, width: usize) -> io::Result<()> {
    let digit_count = number.checked_ilog10().unwrap_or(0) as usize + 1;
    out.write_all(&[b' '; 10][..width.saturating_sub(digit_count)])?;
    write_json_value(out, &number)
}
