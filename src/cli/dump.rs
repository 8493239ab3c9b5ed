//! `bonescope dump`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use serde::Serialize;
use serde_json::Value;

use super::output::{MOST_WARNINGS, Outcome, tell, warn, write_json_value};
use crate::formats::FieldMap;
use crate::open::{Choices, Explained, OpenError};
use crate::rig::{Findings, printable};
use crate::store::{Location, Progress};

#[derive(clap::Args)]
pub(super) struct Dump {
    /// The file; a broken one is dumped as far as it was understood
    file: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Leaf<'a> {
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

fn for_each_leaf(
    explained: &Explained,
    mut write: impl FnMut(Leaf) -> io::Result<()>,
) -> io::Result<()> {
    let mut paths = explained.fields.paths();
    for (range, field) in explained.leaves() {
        write(Leaf {
            path: field.map_or("(unread)", |field| paths.of(&field)),
            offset: range.start,
            length: range.len(),
            value: field.map_or(Value::Null, |field| explained.value_of(&field)),
        })?;
    }
    Ok(())
}

fn write_json(out: &mut impl Write, explained: &Explained) -> io::Result<()> {
    out.write_all(b"{\"fields\":[")?;
    let mut separator = "";
    for_each_leaf(explained, |leaf| {
        out.write_all(std::mem::replace(&mut separator, ",").as_bytes())?;
        write_json_value(out, &leaf)
    })?;
    writeln!(out, "]}}")
}

/// A large file has tens of millions of lines, so they are put together without `format!`.
fn write_text(out: &mut impl Write, explained: &Explained) -> io::Result<()> {
    writeln!(out, "{:>10} {:>7}  field", "offset", "length")?;
    for_each_leaf(explained, |Leaf { path, offset, length, value }| {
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
    })
}

fn write_right_aligned(out: &mut impl Write, number: usize, width: usize) -> io::Result<()> {
    let digit_count = number.checked_ilog10().unwrap_or(0) as usize + 1;
    out.write_all(&[b' '; 10][..width.saturating_sub(digit_count)])?;
    write_json_value(out, &number)
}
