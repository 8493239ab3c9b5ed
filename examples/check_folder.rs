//! Lists what is wrong with each file of a folder, and fails if one cannot be opened.
//!
//! `cargo run --example check_folder -- assets/samples`

use std::error::Error;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use bonescope::{Document, OpenOptions};

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let folder = std::env::args_os().nth(1).ok_or("usage: check_folder FOLDER")?;
    let mut paths: Vec<PathBuf> = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        paths.push(entry?.path());
    }
    paths.retain(|path| path.is_file());
    paths.sort();

    match print_reports(&paths) {
        Ok(exit_code) => Ok(exit_code),
        // A reader such as `head` may stop early, which is no fault.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(ExitCode::SUCCESS),
        Err(error) => Err(error.into()),
    }
}

fn print_reports(paths: &[PathBuf]) -> io::Result<ExitCode> {
    let mut out = io::stdout().lock();
    let options = OpenOptions::new().with_mesh(true);
    let mut exit_code = ExitCode::SUCCESS;
    for path in paths {
        match options.open([path]) {
            Ok(document) => print_findings(&mut out, &document)?,
            // A folder also holds textures and other files that are no rigs.
            Err(error)
                if matches!(error.finding().code(), "unknown-format" | "nothing-to-show") => {}
            Err(error) => {
                writeln!(out, "error: {error}")?;
                exit_code = ExitCode::FAILURE;
            }
        }
    }
    Ok(exit_code)
}

fn print_findings(out: &mut impl Write, document: &Document) -> io::Result<()> {
    let files: Vec<_> = document.files().collect();
    for finding in document.check() {
        let bone = finding.bone().map(|bone| document.skeleton().bones()[bone].name());
        let place = bone.map_or(String::new(), |name| format!(", bone {name}"));
        let (severity, file) = (finding.severity().as_str(), files[finding.file()].display());
        writeln!(out, "{severity}: {file}{place}: {finding}")?;
    }
    Ok(())
}
