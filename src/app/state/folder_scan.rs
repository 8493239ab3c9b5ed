//! Finding the entries of the file list.

use std::sync::mpsc;
use std::time::{Duration, Instant};

use super::file_facts::FileFacts;
use crate::app::task::Waker;
use crate::formats::registry::{self, Holds};
use crate::open::browse::{Effort, openable_files};
use crate::store::{Location, Progress, Unlisted};

pub(in crate::app) struct Entry {
    pub location: Location,
    /// From the folder down.
    pub label: String,
    pub(super) lowercase_label: String,
    /// False where the listing alone shows that it is broken, or only paints another file.
    pub(super) may_show_rig: bool,
    /// `None` until the file has been read.
    pub facts: Option<Box<FileFacts>>,
}

/// Gives a sentence on the faults that it met, if there were any.
pub(super) fn send_entries(
    root: &Location,
    sender: &mpsc::Sender<Entry>,
    waker: &Waker,
    progress: &Progress,
) -> Option<String> {
    let (mut first_fault, mut fault_count) = (None, 0);
    let mut woke_at: Option<Instant> = None;
    for found in openable_files(root, Effort::Quick, progress) {
        let may_show_rig = found.as_ref().is_ok_and(|file| !is_named_as_paint(file));
        let location = match found {
            Ok(file) => file,
            Err(Unlisted { location, cause }) => {
                fault_count += 1;
                first_fault.get_or_insert_with(|| format!("{}: {cause}", location.name()));
                // A broken file or a locked archive keeps its row, where a click tells what is wrong.
                if location.is_folder() || location.check_listable().is_ok() {
                    continue;
                }
                location
            }
        };
        let below = location.path().strip_prefix(root.path()).unwrap_or(location.path());
        let label = below.to_string_lossy().into_owned();
        let lowercase_label = label.to_lowercase();
        _ = sender.send(Entry { location, label, lowercase_label, may_show_rig, facts: None });
        if woke_at.is_none_or(|at| at.elapsed() > Duration::from_millis(80)) {
            woke_at = Some(Instant::now());
            waker.wake();
        }
    }

    let first_fault = first_fault?;
    Some(match fault_count - 1 {
        0 => first_fault,
        more => format!("{first_fault}\nand {more} more; `bonescope check` lists them all"),
    })
}

fn is_named_as_paint(file: &Location) -> bool {
    let format = registry::by_extension(&file.extension());
    format.is_some_and(|format| matches!(format.holds, Holds::Materials | Holds::Image))
}
