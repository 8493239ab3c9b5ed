//! `bonescope dump`.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use serde::Serialize;
use serde_json::Value;

use super::output::{MOST_WARNINGS, Outcome, say, tell, warn, write_json_list};
use crate::open::{Choices, Explained, OpenError};
use crate::rig::Findings;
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
struct Leaf {
    path: String,
    offset: usize,
    length: usize,
    value: Value,
}

impl Dump {
    pub fn run(self, choices: Choices, out: &mut impl Write) -> Outcome {
        let location = Location::on_disk(self.file);
        let explained = Explained::read(&location, choices.encoding, &Progress::default())?;
        let leaves = || {
            explained.leaves().map(|(range, field)| Leaf {
                path: field
                    .map_or_else(|| "(unread)".to_owned(), |field| explained.fields.path(field)),
                offset: range.start,
                length: range.len(),
                value: field.map_or(Value::Null, |field| explained.value_of(field)),
            })
        };
        if self.json {
            write_json_list(out, "fields", leaves)?;
        } else {
            writeln!(out, "{:>10} {:>7}  field", "offset", "length")?;
            for Leaf { path, offset, length, value } in leaves() {
                let value = if value.is_null() { String::new() } else { format!(" = {value}") };
                say(out, format_args!("{offset:10} {length:7}  {path}{value}"))?;
            }
        }
        let mut findings = Findings::default();
        findings.extend(explained.findings.iter().cloned());
        for finding in findings.folded(MOST_WARNINGS) {
            warn(location.path(), &finding);
        }
        if explained.fields.is_full() {
            tell(format_args!(
                "warning: {}: only the first 32 million fields are listed",
                location.path().display()
            ));
        }
        explained
            .fault
            .map_or(Ok(ExitCode::SUCCESS), |fault| Err(OpenError::new(&location, fault).into()))
    }
}
