//! `bonescope check`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use serde::Serialize;

use super::each_file::for_each_file;
use super::output::{Outcome, say, unless_closed, write_json_list};
use crate::formats::Subject;
use crate::inspect::inspect;
use crate::open::browse::{Effort, openable_files};
use crate::open::{Choices, Document, Explained, Library, OpenError, Opener};
use crate::rig::{Code, Finding, Severity, counted};
use crate::store::{Location, Progress, Unlisted};

/// More findings of one kind than this are folded into the first.
const MOST_LISTED: usize = 6;
/// Mapping more keys than this takes too much memory, so findings point at their track instead.
const MOST_KEYS_PLACED: usize = 1_000_000;

#[derive(clap::Args)]
pub(super) struct Check {
    /// Files, each checked by itself, and folders and archives to search for them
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
    pub fn run(self, choices: Choices, out: &mut impl Write) -> Outcome {
        let (mut files, mut named_files) = (Vec::new(), Vec::new());
        for location in self.paths.iter().map(Location::on_disk) {
            if location.is_folder_or_archive() {
                files.extend(openable_files(&location, Effort::Thorough, &Progress::default()));
            } else {
                named_files.push(location.clone());
                files.push(Ok(location));
            }
        }
        // Skeletons named on the command line are the first choice for clips named with them.
        let library = Library::offering(named_files);
        let opener = Opener {
            with_mesh: true,
            choices: &choices,
            library: Some(&library),
            ..Opener::default()
        };
        let reports = for_each_file(&files, |file| match file {
            Ok(file) => check_file(opener, file),
            Err(Unlisted { location, cause }) => failed(location, None, (**cause).clone()),
        });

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

fn failed(file: &Location, format: Option<&str>, finding: Finding) -> FileReport {
    FileReport {
        path: file.to_string(),
        format: format.map(str::to_owned),
        findings: vec![FindingReport::new(finding, None)],
    }
}

fn check_file(opener: Opener, file: &Location) -> FileReport {
    let error = match opener.open_to_check(file) {
        Ok(document) => return check_document(document, file),
        Err(error) => error,
    };
    if error.location != *file {
        return failed(file, None, Finding::new(error.finding.code, error.to_string()));
    }

    // A clip or a tree without a skeleton is not broken, and the rest of it can still be checked.
    if error.lacks_only_bones
        && let Ok(mut document) = opener.open_alone(file)
    {
        let finding = Finding { message: with_candidates(&error), ..*error.finding };
        document.findings.push(finding.with_severity(Severity::Note));
        return check_document(document, file);
    }
    failed(file, error.format, *error.finding)
}

fn with_candidates(error: &OpenError) -> String {
    let mut message = error.finding.message.clone();
    for skeleton in error.candidates.iter().take(MOST_LISTED) {
        message += &format!("; {skeleton}");
    }
    message
}

/// Reports only on `location` itself: the files that go with it get their own turn.
fn check_document(document: Document, location: &Location) -> FileReport {
    let document = &document.inspected(inspect);
    let file = document.files.iter().position(|file| file.location == *location).unwrap_or(0);
    let mut findings = document.findings.folded(MOST_LISTED);
    findings.retain(|finding| finding.file == file);
    place_at_keys(&mut findings, document, file);

    let report = |finding| FindingReport::new(finding, Some(document));
    FileReport {
        path: location.to_string(),
        format: Some(document.files[file].format_name.clone()),
        findings: findings.into_iter().map(report).collect(),
    }
}

/// Points each finding that is about a key at that key's bytes. Keys do not remember their bytes,
/// so the file is read once more.
fn place_at_keys(findings: &mut [Finding], document: &Document, file: usize) {
    let key_of = |finding: &Finding| {
        let (key_file, subject) = document.subject_of(finding.bone?, Some(finding.moment?));
        let is_key = matches!(subject, Subject::Key { .. }) && finding.code != Code::TrackRepeated;
        (is_key && key_file == file).then_some(subject)
    };
    let key_count: usize = document.clips.iter().map(|clip| clip.key_count()).sum();
    if key_count > MOST_KEYS_PLACED || findings.iter().all(|finding| key_of(finding).is_none()) {
        return;
    }

    let location = &document.files[file].location;
    let Ok(explained) = Explained::read(location, document.choices.encoding, &Progress::default())
    else {
        return;
    };
    let line_starts = explained.line_starts();
    for finding in findings {
        if let Some(span) = key_of(finding).and_then(|key| explained.span_of(key, &line_starts)) {
            finding.span = Some(span);
        }
    }
}
