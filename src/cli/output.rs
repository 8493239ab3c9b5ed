//! What the subcommands share: opening with warnings, errors and exit codes, and JSON.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use indicatif::{ProgressBar, ProgressStyle};

use crate::open::{Choices, Document, OpenError, Opener};
use crate::rig::{Code, Finding, Severity, printable};
use crate::store::Location;

/// More warnings of one kind than this are folded into the first.
pub(super) const MOST_WARNINGS: usize = 5;

/// How a subcommand ends.
pub(super) type Outcome = Result<ExitCode, Failure>;

pub(super) enum Failure {
    Open(OpenError),
    Output(io::Error),
    Usage(String),
    Other(String),
}

impl From<OpenError> for Failure {
    fn from(error: OpenError) -> Self {
        Self::Open(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl Failure {
    pub fn about(path: &Path, cause: impl Display) -> Self {
        Self::Other(format!("{}: {cause}", path.display()))
    }

    pub fn report(self) -> ExitCode {
        match &self {
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                return ExitCode::SUCCESS;
            }
            Self::Output(error) => tell(format_args!("error: cannot write the output: {error}")),
            Self::Open(error) => {
                tell(format_args!("error: {error}"));
                for skeleton in &error.candidates {
                    tell(format_args!("  {skeleton}"));
                }
            }
            Self::Usage(message) | Self::Other(message) => tell(format_args!("error: {message}")),
        }
        ExitCode::from(if matches!(self, Self::Usage(_)) { 2 } else { 1 })
    }
}

/// A reader that stops early must not change an exit status that is a verdict.
pub(super) fn unless_closed(written: io::Result<()>) -> io::Result<()> {
    written.or_else(
        |error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) },
    )
}

/// One line on standard error, which may itself be closed.
pub(super) fn tell(line: impl Display) {
    _ = writeln!(io::stderr(), "{}", printable(&line.to_string()));
}

/// One line of the result.
pub(super) fn say(out: &mut impl Write, line: impl Display) -> io::Result<()> {
    writeln!(out, "{}", printable(&line.to_string()))
}

/// Opens one document and prints its warnings.
pub(super) fn open(
    files: &[PathBuf],
    with_mesh: bool,
    choices: &Choices,
) -> Result<Document, OpenError> {
    let named: Vec<Location> = files.iter().map(Location::on_disk).collect();
    let document = Opener { with_mesh, choices, ..Opener::default() }.open(&named)?;
    for finding in document.findings.folded(MOST_WARNINGS) {
        warn(document.files[finding.file].location.path(), &finding);
    }
    Ok(document)
}

/// Notes stay silent, except those that say which file was read unasked, or what was retargeted.
pub(super) fn warn(path: &Path, finding: &Finding) {
    if finding.severity >= Severity::Warning {
        tell(format_args!("warning: {}: {finding}", path.display()));
    } else if matches!(finding.code, Code::SkeletonChosen | Code::Retargeted) {
        tell(format_args!("{}: {finding}", path.display()));
    }
}

/// The clip that `--clip` names: by number, by name, or by name in another case.
pub(super) fn find_clip(document: &Document, wanted: &str) -> Result<usize, Failure> {
    let names = || document.clips.iter().map(|clip| clip.name.as_str());
    let by_number = wanted.parse().ok().filter(|&index: &usize| index < document.clips.len());
    let found = by_number
        .or_else(|| names().position(|name| name == wanted))
        .or_else(|| names().position(|name| name.eq_ignore_ascii_case(wanted)));
    found.ok_or_else(|| {
        let listed: Vec<String> = names()
            .enumerate()
            .take(50)
            .map(|(index, name)| format!("{index} \"{name}\""))
            .collect();
        let known = if listed.is_empty() {
            "it has no clips".to_owned()
        } else {
            format!("its clips are {}", listed.join(", "))
        };
        Failure::about(
            document.main_location().path(),
            format!("there is no clip \"{wanted}\"; {known}"),
        )
    })
}

pub(super) fn parse_seconds(text: &str) -> Result<f32, String> {
    text.parse()
        .ok()
        .filter(|secs: &f32| !secs.is_nan())
        .ok_or_else(|| "expected a number of seconds".to_owned())
}

/// Shown only where standard error is a terminal.
pub(super) fn progress_bar(total: usize, what: &'static str) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{bar:32} {pos}/{len} {msg}").expect("the template is valid");
    ProgressBar::new(total as u64).with_style(style).with_message(what)
}

/// Compact JSON in which nothing can steer a terminal.
struct Escaping;

impl serde_json::ser::Formatter for Escaping {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        fragment: &str,
    ) -> io::Result<()> {
        if printable(fragment) == fragment {
            return out.write_all(fragment.as_bytes());
        }
        fragment.encode_utf16().try_for_each(|unit| write!(out, "\\u{unit:04x}"))
    }
}

pub(super) fn write_json_value(
    out: &mut impl Write,
    value: &impl serde::Serialize,
) -> io::Result<()> {
    Ok(value.serialize(&mut serde_json::Serializer::with_formatter(out, Escaping))?)
}

/// A whole line.
pub(super) fn write_json(out: &mut impl Write, value: &impl serde::Serialize) -> io::Result<()> {
    write_json_value(out, value)?;
    writeln!(out)
}

/// Serialises a long list without holding it in memory.
struct Streamed<F>(F);

impl<I: Iterator<Item: serde::Serialize>, F: Fn() -> I> serde::Serialize for Streamed<F> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

/// `{"name": [items]}`.
pub(super) fn write_json_list<I: Iterator<Item: serde::Serialize>>(
    out: &mut impl Write,
    name: &str,
    items: impl Fn() -> I,
) -> io::Result<()> {
    write_json(out, &std::collections::BTreeMap::from([(name, Streamed(items))]))
}
