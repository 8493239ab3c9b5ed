//! What the file list tells of a file, and reading that in the background.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::app::task::{Task, Waker};
use crate::inspect::inspect;
use crate::open::browse::Outline;
use crate::open::{Choices, Library, OpenError, Opener};
use crate::rig::{Code, Finding, Severity};
use crate::store::{Location, Stamp};

/// A batch ends after this long, so that the next can turn to the rows that are visible then.
const BATCH_TIME: Duration = Duration::from_millis(120);

pub(in crate::app) struct FileFacts {
    pub outline: Outline,
    pub health: Health,
    /// The gravest finding, unless that is only a note.
    pub gravest: Option<Box<Finding>>,
    /// The file's, from before it was read.
    pub(super) stamp: Option<Stamp>,
}

/// The worse is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::app) enum Health {
    /// It may have notes, which are normal in real files.
    Sound,
    Warnings(usize),
    Broken,
}

impl FileFacts {
    fn read(opener: Opener, file: &Location) -> Self {
        let stamp = file.stamp();
        // A clip or a mesh without a skeleton is not broken, and can be checked by itself.
        let is_only_alone = |error: &OpenError| error.lacks_only_bones && error.location == *file;
        let (opened, is_whole) = match opener.open_to_check(file) {
            Err(error) if is_only_alone(&error) => (opener.open_alone(file), false),
            opened => (opened, true),
        };
        let whole = opened.as_ref().ok().filter(|_| is_whole);
        let outline = Opener { with_mesh: false, ..opener }.outline_given(file, whole);

        let (health, gravest) = match opened {
            Ok(document) => {
                let document = document.inspected(inspect);
                let mut warnings =
                    document.findings().filter(|finding| finding.severity > Severity::Note);
                match warnings.next() {
                    Some(first) => {
                        (Health::Warnings(1 + warnings.count()), Some(Box::new(first.clone())))
                    }
                    None => (Health::Sound, None),
                }
            }
            Err(error) if error.finding.code == Code::NothingToShow => (Health::Sound, None),
            Err(error) => (Health::Broken, Some(error.finding)),
        };
        Self { outline, health, gravest, stamp }
    }
}

/// The facts of some entries, each with the entry's index.
pub(super) type Batch = Vec<(usize, FileFacts)>;

/// Reads the first of `files`, and as many more as there is time for.
pub(super) fn read_batch(
    files: Vec<(usize, Location)>,
    library: Arc<Library>,
    choices: Choices,
    waker: &Waker,
) -> Task<Batch> {
    Task::spawn(waker, "Looking into the listed files", move |progress| {
        let opener = Opener {
            with_mesh: true,
            choices: &choices,
            progress: Some(progress),
            library: Some(&library),
            ..Opener::default()
        };
        let (started, mut batch) = (Instant::now(), Vec::new());
        for (entry, file) in files {
            batch.push((entry, FileFacts::read(opener, &file)));
            if started.elapsed() > BATCH_TIME || progress.is_cancelled() {
                break;
            }
        }
        batch
    })
}
