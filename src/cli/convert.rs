//! `bonescope convert`.

use std::io::{ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::builder::PossibleValuesParser;

use super::output::{Failure, Outcome, open, tell};
use crate::formats::export::WRITERS;
use crate::open::{Replace, save};

#[derive(clap::Args)]
pub(super) struct Convert {
    /// A skeleton, and clips and meshes for it
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The file to write: .glb, .gltf, .dmf (1.5) or .dmx (2.0)
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The format, where the extension does not tell it
    #[arg(long, value_parser = PossibleValuesParser::new(WRITERS.map(|writer| writer.id)))]
    format: Option<String>,
    /// Keep the file's axes and unit, instead of right-handed, Y-up metres
    #[arg(long)]
    raw: bool,
    /// Replace OUT if it exists
    #[arg(long)]
    force: bool,
}

impl Convert {
    pub fn run(self) -> Outcome {
        let extension = self.output.extension().unwrap_or_default();
        let writer = WRITERS.into_iter().find(|writer| {
            self.format
                .as_ref()
                .map_or(extension.eq_ignore_ascii_case(writer.extension), |id| id == writer.id)
        });
        let writer = writer.ok_or_else(|| {
            Failure::Usage(format!(
                "{}: the name does not end in .glb, .gltf, .dmf or .dmx; give --format",
                self.output.display()
            ))
        })?;
        let document = open(&self.files, true)?;
        let space = (!self.raw).then_some(document.space);
        let written = writer
            .write(document.source(space))
            .map_err(|fault| Failure::about(&self.output, fault))?;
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
