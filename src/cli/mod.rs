//! The command line: a file for each subcommand.

mod appearance;
mod check;
mod console;
mod convert;
mod diff;
mod diff_motion;
mod dump;
mod each_file;
mod info;
mod list;
mod options;
mod output;
mod pose;
#[cfg(feature = "window")]
mod render;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand, ValueHint};

use options::ReadOptions;
use output::{Failure, Outcome, unless_closed};

use crate::formats::registry;
use crate::open::Choices;
use crate::rig::printable;
use crate::store::{self, Location};

const LOG_VARIABLE: &str = "BONESCOPE_LOG";

const USAGE: &str = "bonescope [OPTIONS] [FILE]...\n       bonescope [OPTIONS] <COMMAND>";

/// What `--help` says after its first line.
const DETAILS: &str = "With no subcommand, opens the window. Several FILEs make one document: a \
    skeleton, plus clips and meshes for it. Formats are told by content. An archive is a folder \
    wherever a path goes: Data.pk2/res/mob/tiger.bsr.";

fn summary() -> String {
    format!("View skeletons and their animation: {}", registry::listed(&registry::titles(), "and"))
}

#[derive(Parser)]
#[command(about = summary(), long_about = format!("{}.\n\n{DETAILS}", summary()))]
#[command(name = "bonescope", version, override_usage = USAGE)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    /// Files, a folder or an archive to open in the window
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    files: Vec<PathBuf>,
    /// Open the window on the bundled sample
    #[arg(long, conflicts_with = "files")]
    sample: bool,
    #[command(flatten)]
    reading: ReadOptions,
}

#[derive(Subcommand)]
enum Command {
    /// Print the format, the bone tree and the clips
    Info(info::Info),
    /// Print every bone's world matrix, at rest or at a time in a clip
    Pose(pose::PoseArguments),
    /// List what can be opened in a folder or an archive
    List(list::List),
    /// List what is wrong with files, or with all files in folders and archives
    Check(check::Check),
    /// Print every field of a file with its offset and value
    Dump(dump::Dump),
    /// Print how two skeletons differ, and with --clip two of their clips; exit 1 if they do
    Diff(diff::Diff),
    /// Draw a pose as a PNG or a clip as a GIF; needs no display
    #[cfg(feature = "window")]
    Render(render::Render),
    /// Write the skeleton, clips and mesh in another format
    Convert(convert::Convert),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    fn saves_files(&self) -> bool {
        match self {
            #[cfg(feature = "window")]
            Self::Render(_) => true,
            Self::Convert(_) => true,
            _ => false,
        }
    }
}

/// The whole `bonescope` program. It is public only for the binary's sake.
pub fn run_command_line() -> ExitCode {
    let parsed = Arguments::try_parse();
    let wants_log = std::env::var_os(LOG_VARIABLE).is_some();
    if wants_log || !matches!(parsed, Ok(Arguments { command: None, .. })) {
        console::attach();
    }
    if wants_log {
        start_log();
    }
    let arguments = parsed.unwrap_or_else(|usage| usage.exit());
    let out = &mut io::BufWriter::new(io::stdout().lock());
    let outcome = run(arguments, out);
    let flushed = unless_closed(out.flush());
    match outcome.and_then(|code| Ok(flushed.map(|()| code)?)) {
        Ok(code) => code,
        Err(failure) => failure.report(),
    }
}

/// A bare level is for this program alone, since the crates below the window say a great deal.
fn start_log() {
    let setting = std::env::var(LOG_VARIABLE).unwrap_or_default();
    let is_bare_level = setting.parse::<log::LevelFilter>().is_ok();
    let filters = if is_bare_level { format!("warn,bonescope={setting}") } else { setting };
    let line = |out: &mut env_logger::fmt::Formatter, record: &log::Record| {
        writeln!(
            out,
            "[{} {}] {}",
            record.level(),
            record.target(),
            printable(&record.args().to_string())
        )
    };
    env_logger::Builder::new().parse_filters(&filters).format(line).init();
    log::info!(
        "Bonescope {} on {} {}",
        env!("CARGO_PKG_VERSION"),
        std::env::consts::OS,
        std::env::consts::ARCH
    );
}

fn run(arguments: Arguments, out: &mut impl Write) -> Outcome {
    // Clap's own rule for this would take the subcommand of `--passphrase TEXT info` for a file.
    if arguments.command.is_some() && (arguments.sample || !arguments.files.is_empty()) {
        let message = "files go after the subcommand, and --sample is only for the window";
        return Err(Failure::Usage(message.to_owned()));
    }
    if arguments.command.as_ref().is_none_or(Command::saves_files) {
        store::remove_temporaries_on_interrupt();
    }
    arguments.reading.offer_passphrases();
    let choices = arguments.reading.choices().map_err(Failure::Other)?;
    match arguments.command {
        None => open_window(
            arguments.files.iter().map(Location::on_disk).collect(),
            arguments.sample,
            choices,
        ),
        Some(Command::Info(command)) => command.run(choices, out),
        Some(Command::Pose(command)) => command.run(choices, out),
        Some(Command::List(command)) => command.run(choices, out),
        Some(Command::Check(command)) => command.run(choices, out),
        Some(Command::Dump(command)) => command.run(choices, out),
        Some(Command::Diff(command)) => command.run(choices, out),
        #[cfg(feature = "window")]
        Some(Command::Render(command)) => command.run(choices),
        Some(Command::Convert(command)) => command.run(choices),
        Some(Command::Completions { shell }) => {
            // By way of memory, since the generator panics on a closed pipe.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "bonescope", &mut script);
            Ok(out.write_all(&script).map(|()| ExitCode::SUCCESS)?)
        }
    }
}

#[cfg(feature = "window")]
fn open_window(files: Vec<Location>, sample: bool, choices: Choices) -> Outcome {
    crate::app::run(files, sample, choices).map(|()| ExitCode::SUCCESS).map_err(|message| {
        if !console::attach() {
            crate::app::show_error(&message);
        }
        Failure::Other(message)
    })
}

#[cfg(not(feature = "window"))]
fn open_window(_: Vec<Location>, _: bool, _: Choices) -> Outcome {
    Err(Failure::Usage("this build has no window; see --help for its subcommands".to_owned()))
}
