//! `bonescope check`.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use rayon::prelude::*;
use serde::Serialize;

use super::output::{Outcome, progress_bar, say, unless_closed, write_json_list};
use crate::formats::Subject;
use crate::formats::registry::Holds;
use crate::inspect::inspect;
use crate::open::browse::openable_files;
use crate::open::{Document, Explained, Input, Library, OpenError, Opener, Progress};
use crate::rig::{Code, Finding, Severity, counted};

/// More findings of one kind than this are folded into the first.
const MOST_LISTED: usize = 6;
/// Mapping more keys than this takes too much memory, so findings point at their track instead.
const MOST_KEYS_PLACED: usize = 1_000_000;

#[derive(clap::Args)]
pub(super) struct Check {
    /// Files, each checked by itself, and folders to search for them
    #[arg(value_name = "PATH", required = true, value_hint = clap::ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Exit with 1 on warnings too
    #[arg(long)]
    strict: bool,
}

#[derive(Serialize)]
struct FileReport {
    path: String,
    format: Option<String>,
    findings: Vec<FindingReport>,
}

#[derive(Serialize)]
struct FindingReport {
    severity: &'static str,
    code: &'static str,
    message: String,
    bone: Option<String>,
    offset: Option<usize>,
    line: Option<u32>,
    #[serde(skip)]
    finding: Finding,
}

impl FindingReport {
    fn new(finding: Finding, document: Option<&Document>) -> Self {
        Self {
            severity: finding.severity.as_str(),
            code: finding.code(),
            message: finding.summary().into_owned(),
            bone: finding
                .bone
                .zip(document)
                .map(|(bone, document)| document.skeleton.bones[bone].name.clone()),
            offset: finding.offset(),
            line: finding.line(),
            finding,
        }
    }
}

impl Check {
    pub fn run(self, out: &mut impl Write) -> Outcome {
        let expand = |path: &PathBuf| {
            if path.is_dir() {
                openable_files(path, &Progress::default()).collect()
            } else {
                vec![Ok(path.clone())]
            }
        };
        let files: Vec<_> = self.paths.iter().flat_map(expand).collect();
        // Skeletons named on the command line are the first choice for clips named with them.
        let named: Vec<Input> =
            self.paths.iter().filter(|path| path.is_file()).map(Input::file).collect();
        let library = Library::offering(named);
        let opener = Opener { with_mesh: true, library: Some(&library), ..Opener::default() };
        let bar = progress_bar(files.len(), "files");
        let check = |file: &Result<PathBuf, walkdir::Error>| {
            let report = match file {
                Ok(path) => check_file(opener, &Input::file(path)),
                Err(error) => failed(
                    error.path().unwrap_or(Path::new("")),
                    None,
                    Finding::new(Code::CannotRead, error.to_string()),
                ),
            };
            bar.inc(1);
            report
        };
        // Where no thread can be had, as under a tight memory limit, one file at a time will do.
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(if files.len() > 1 { 0 } else { 1 })
            .use_current_thread()
            .build();
        let reports: Vec<FileReport> = pool.map_or_else(
            |_| files.iter().map(check).collect(),
            |pool| pool.install(|| files.par_iter().map(check).collect()),
        );
        bar.finish_and_clear();

        let count = |severity| {
            reports
                .iter()
                .flat_map(|report| &report.findings)
                .filter(|report| report.finding.severity == severity)
                .count()
        };
        let [errors, warnings, notes] =
            [Severity::Error, Severity::Warning, Severity::Note].map(count);
        let summary =
            [(reports.len(), "file"), (errors, "error"), (warnings, "warning"), (notes, "note")]
                .map(|(count, noun)| counted(count, noun));
        let written = if self.json {
            write_json_list(out, "files", || reports.iter())
        } else {
            write_text(out, &reports, &summary)
        };
        unless_closed(written)?;
        Ok(ExitCode::from(u8::from(errors > 0 || (self.strict && warnings > 0))))
    }
}

fn write_text(
    out: &mut impl Write,
    reports: &[FileReport],
    [files, counts @ ..]: &[String; 4],
) -> io::Result<()> {
    for report in reports {
        for FindingReport { severity, code, finding, .. } in &report.findings {
            say(out, format_args!("{severity}: {}: {finding} [{code}]", report.path))?;
        }
    }
    writeln!(out, "{files} checked: {}", counts.join(", "))
}

fn failed(path: &Path, format: Option<&str>, finding: Finding) -> FileReport {
    FileReport {
        path: path.display().to_string(),
        format: format.map(str::to_owned),
        findings: vec![FindingReport::new(finding, None)],
    }
}

fn check_file(opener: Opener, input: &Input) -> FileReport {
    let path = input.path().display().to_string();
    let error = match opener.open(std::slice::from_ref(input)) {
        Ok(document) => return check_document(&document.inspected(inspect), input, path),
        Err(error) => error,
    };
    // A clip without its skeleton is not broken, and its keys can still be checked.
    let is_lone = matches!(error.finding.code, Code::NoSkeleton | Code::SeveralSkeletons)
        && error.input == *input;
    let alone = is_lone.then(|| opener.open_alone(input).ok()).flatten();
    match alone.filter(|document| document.files[0].format.holds != Holds::Links) {
        Some(mut document) => {
            document.findings.push(
                Finding { message: with_candidates(&error), ..*error.finding.clone() }
                    .with_severity(Severity::Note),
            );
            check_document(&document.inspected(inspect), input, path)
        }
        None if error.input == *input => failed(input.path(), error.format, *error.finding),
        None => failed(input.path(), None, Finding::new(error.finding.code, error.to_string())),
    }
}

fn with_candidates(error: &OpenError) -> String {
    let listed =
        error.candidates.iter().take(MOST_LISTED).map(|path| format!("; {}", path.display()));
    listed.fold(error.finding.message.clone(), |message, path| message + &path)
}

/// Reports only on `input` itself: the files that go with it get their own turn.
fn check_document(document: &Document, input: &Input, path: String) -> FileReport {
    let file = document.files.iter().position(|file| file.input == *input).unwrap_or(0);
    let mut findings = document.findings.folded(MOST_LISTED);
    findings.retain(|finding| finding.file == file);
    // Keys do not remember their bytes, so the file is read once more if a finding is about one.
    let key_of = |finding: &Finding| {
        Some(document.subject_of(finding.bone?, Some(finding.moment?)))
            .filter(|&(of_file, subject)| of_file == file && !matches!(subject, Subject::Bone(_)))
    };
    let keys: HashMap<usize, _> = findings
        .iter()
        .enumerate()
        .filter(|(_, finding)| finding.code != Code::TrackRepeated)
        .filter_map(|(at, finding)| Some((at, key_of(finding)?.1)))
        .collect();
    let key_count: usize = document.clips.iter().map(|clip| clip.key_count()).sum();
    if let Some(explained) = (!keys.is_empty() && key_count <= MOST_KEYS_PLACED)
        .then(|| Explained::read(input, &Progress::default()).ok())
        .flatten()
    {
        let line_starts = explained.line_starts();
        for (at, subject) in keys {
            findings[at].span = explained.span_of(subject, &line_starts).or(findings[at].span);
        }
    }
    FileReport {
        path,
        format: Some(document.files[file].format_name.clone()),
        findings: findings
            .into_iter()
            .map(|finding| FindingReport::new(finding, Some(document)))
            .collect(),
    }
}
