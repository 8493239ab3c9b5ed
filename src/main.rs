//! The `bonescope` program.

// No console opens beside the window; `attach_console` lets subcommands print all the same.
#![cfg_attr(all(feature = "window", not(debug_assertions)), windows_subsystem = "windows")]

fn main() -> std::process::ExitCode {
    #[cfg(windows)]
    attach_console();
    bonescope::run_command_line()
}

#[cfg(windows)]
#[allow(unsafe_code)]
fn attach_console() {
    use windows_sys::Win32::System::Console::{ATTACH_PARENT_PROCESS, AttachConsole};
    // SAFETY: the call takes no pointer. It fails harmlessly when started from Explorer.
    unsafe { AttachConsole(ATTACH_PARENT_PROCESS) };
}
