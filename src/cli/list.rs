//! `bonescope list`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use serde::Serialize;

use super::each_file::for_each_file;
use super::output::{Outcome, say, tell, write_json_list};
use crate::open::browse::{Effort, Outline, openable_files};
use crate::open::{Choices, Library, OpenError, Opener};
use crate::rig::counted;
use crate::store::{Location, Progress, Unlisted};

#[derive(clap::Args)]
pub(super) struct List {
    /// A folder, an archive, or a folder in an archive
    #[arg(value_hint = clap::ValueHint::AnyPath)]
    path: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Row {
    path: String,
    format: Option<String>,
    bones: Option<usize>,
    clips: Option<usize>,
    duration: Option<f32>,
}

impl List {
    pub fn run(self, choices: Choices, out: &mut impl Write) -> Outcome {
        let files = files_at(&Location::on_disk(self.path))?;
        let library = Library::default();
        let opener = Opener { choices: &choices, library: Some(&library), ..Opener::default() };
        let rows = for_each_file(&files, |file| Row::new(file, opener.outline(file)));
        if self.json {
            write_json_list(out, "files", || rows.iter())?;
        } else {
            write_text(out, &rows)?;
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// A single file is a list of one. What cannot be listed gets a warning.
fn files_at(root: &Location) -> Result<Vec<Location>, OpenError> {
    let refused = |fault| OpenError::new(root, fault);
    if !root.is_folder_or_archive() {
        root.read_start(0).map_err(refused)?;
        return Ok(vec![root.clone()]);
    }

    root.check_listable().map_err(refused)?;
    let mut files = Vec::new();
    for entry in openable_files(root, Effort::Quick, &Progress::default()) {
        match entry {
            Ok(file) => files.push(file),
            Err(Unlisted { location, cause }) => tell(format_args!("warning: {location}: {cause}")),
        }
    }
    Ok(files)
}

impl Row {
    fn new(file: &Location, outline: Outline) -> Self {
        Self {
            path: file.to_string(),
            format: outline.format,
            bones: outline.bone_count,
            clips: outline.clip_count,
            duration: outline.longest_clip_secs,
        }
    }
}

/// The path comes last, since its width on a terminal is not known.
fn write_text(out: &mut impl Write, rows: &[Row]) -> io::Result<()> {
    let formats = rows.iter().filter_map(|row| row.format.as_deref());
    let width = formats.chain(["format"]).map(|format| format.chars().count()).max().unwrap_or(0);
    let mut line = |[bones, clips, seconds, format, path]: [&str; 5]| {
        say(out, format_args!("{bones:>6} {clips:>6} {seconds:>8}  {format:width$}  {path}"))
    };

    if !rows.is_empty() {
        line(["bones", "clips", "seconds", "format", "path"])?;
    }
    for row in rows {
        let [bones, clips] =
            [row.bones, row.clips].map(|count| count.map_or("-".to_owned(), |n| n.to_string()));
        let seconds = row.duration.map_or("-".to_owned(), |secs| format!("{secs:.2}"));
        line([&bones, &clips, &seconds, row.format.as_deref().unwrap_or("-"), &row.path])?;
    }
    writeln!(out, "{}", counted(rows.len(), "file"))
}
