//! On Windows a release build starts with no console, so that none opens beside the window.
//! Elsewhere there is nothing to do.

/// Joins the console that the program was started from. False if standard error still leads nowhere.
///
/// The window does without: Ctrl+C at that console, or closing it, would end it.
#[cfg(windows)]
#[allow(unsafe_code)]
pub(super) fn attach() -> bool {
    use std::os::windows::io::AsRawHandle;

    use windows_sys::Win32::System::Console::{ATTACH_PARENT_PROCESS, AttachConsole};
    // SAFETY: the call takes no pointer. It fails harmlessly when started from Explorer.
    unsafe { AttachConsole(ATTACH_PARENT_PROCESS) };
    !std::io::stderr().as_raw_handle().is_null()
}

#[cfg(not(windows))]
pub(super) fn attach() -> bool {
    true
}
