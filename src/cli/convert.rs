//! `bonescope convert`.

use std::io::{ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::builder::PossibleValuesParser;

use super::appearance::Appearance;
use super::output::{Failure, MOST_WARNINGS, Outcome, find_clip, parse_seconds, tell, warn};
use crate::formats::export::{Capacity, Writer};
use crate::formats::registry;
use crate::open::export::writer_for;
use crate::open::{Choices, Document, ExportPlan, Opener};
use crate::rig::TimeRange;
use crate::store::{Location, Replace, save};

#[derive(clap::Args)]
pub(super) struct Convert {
    /// A skeleton, and clips and meshes for it
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[arg(short, long, value_name = "OUT", help = output_help())]
    output: PathBuf,
    /// The format, where the extension does not tell it
    #[arg(long, value_parser = PossibleValuesParser::new(registry::writers().map(|writer| writer.id)))]
    format: Option<String>,
    /// Only this clip, by name or by its number from 0
    #[arg(long, value_name = "NAME|INDEX")]
    clip: Option<String>,
    /// Only these seconds of the file's own clock, moved to start at 0; either end may be left out
    #[arg(long, value_name = "FROM:TO", allow_hyphen_values = true, value_parser = parse_range)]
    range: Option<TimeRange>,
    /// Keep the file's axes and unit, instead of right-handed, Y-up metres or a game's own space
    #[arg(long)]
    raw: bool,
    /// Replace OUT if it exists
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    appearance: Appearance,
}

fn output_help() -> String {
    let describe = |extension: &&str| {
        let writer = registry::writers().find(|writer| writer.extension == *extension)?;
        Some(format!(".{extension} ({})", writer.name))
    };
    let choices: Vec<String> = registry::written_extensions().iter().filter_map(describe).collect();
    format!("The file to write: {}", registry::listed(&choices, "or"))
}

fn parse_range(text: &str) -> Result<TimeRange, String> {
    let (from, to) = text.split_once(':').ok_or("expected seconds as FROM:TO, such as 2:12.5")?;
    let end = |text: &str, open: f32| if text.is_empty() { Ok(open) } else { parse_seconds(text) };
    let (from_secs, to_secs) = (end(from, f32::NEG_INFINITY)?, end(to, f32::INFINITY)?);
    if from_secs >= to_secs {
        return Err("FROM must be earlier than TO".to_owned());
    }
    Ok(TimeRange { from_secs, to_secs })
}

impl Convert {
    fn writer(&self) -> Result<Writer, Failure> {
        let named = registry::writers().find(|writer| Some(writer.id) == self.format.as_deref());
        match named {
            Some(writer) => Ok(writer),
            None => writer_for(&self.output, None).map_err(|why| {
                Failure::Usage(format!(
                    "{}: {why}, unless you give --format",
                    self.output.display()
                ))
            }),
        }
    }

    /// A game's clip needs no skeleton to be written again in its own format.
    fn lone_clip(&self, writer: Writer, choices: &Choices) -> Option<Document> {
        let [file] = self.files.as_slice() else { return None };
        let opener = Opener { choices, ..Opener::default() };
        let document = opener.open_alone(&Location::on_disk(file)).ok()?;
        if writer.capacity != Capacity::Clip || !document.files[0].format.is_written_by(writer) {
            return None;
        }
        for finding in document.findings.folded(MOST_WARNINGS) {
            warn(file, &finding);
        }
        Some(document)
    }

    pub fn run(self, choices: Choices) -> Outcome {
        let writer = self.writer()?;
        let document = match self.appearance.open(&self.files, choices.clone()) {
            Err(Failure::Open(error)) => self.lone_clip(writer, &choices).ok_or(error)?,
            opened => opened?,
        };
        let plan = ExportPlan {
            writer,
            clip: self.clip.as_ref().map(|clip| find_clip(&document, clip)).transpose()?,
            range: self.range,
            space: (!self.raw).then_some(document.space),
        };
        let written = document.export(plan).map_err(|fault| Failure::about(&self.output, fault))?;
        let replace = if self.force { Replace::Allowed } else { Replace::Refused };
        save(&self.output, replace, |out| out.write_all(&written.bytes)).map_err(|error| {
            match error.kind() {
                ErrorKind::AlreadyExists => {
                    Failure::about(&self.output, "it exists already; give --force to replace it")
                }
                _ => Failure::about(&self.output, format!("cannot be written: {error}")),
            }
        })?;
        for change in written.changes {
            tell(format_args!("warning: {}: {change}", self.output.display()));
        }
        Ok(ExitCode::SUCCESS)
    }
}
