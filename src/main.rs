//! The `bonescope` program.

// No console opens beside the window; `cli::console` lets subcommands print all the same.
#![cfg_attr(all(feature = "window", not(debug_assertions)), windows_subsystem = "windows")]

fn main() -> std::process::ExitCode {
    bonescope::run_command_line()
}
