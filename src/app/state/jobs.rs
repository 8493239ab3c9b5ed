//! What the loader can be asked to do, and how each job is done.

use std::sync::Arc;

use super::{Rig, TabId};
use crate::open::batch::open_together;
use crate::open::{Choices, Document, Library, OpenError, Opener};
use crate::rig::Clip;
use crate::store::{Location, Progress};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Job {
    Open(Vec<Location>),
    OpenAsOne(Vec<Location>),
    /// A file that failed, and may have been mended since.
    Retry(Location),
    /// A file of the folder, for the preview tab.
    Preview(Location),
    /// The user asked, and gets the files as they are.
    Reload(TabId),
    /// A file has changed, and may still be being written.
    Refresh(TabId),
    Change(TabId, Change),
    /// A file of the folder, for the pinned figure.
    Try(TabId, Location),
}

/// Files that join or leave a document.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Change {
    pub added: Vec<Location>,
    pub removed: Vec<Location>,
    /// The clip to play then. Without one, it is the first that was added.
    pub shown: Option<ClipSource>,
}

impl Change {
    pub fn adding(added: Vec<Location>) -> Self {
        Self { added, ..Self::default() }
    }
}

/// What tells a clip in any document that has it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct ClipSource {
    file: Location,
    id: u32,
    name: String,
}

impl ClipSource {
    pub fn of(document: &Document, clip: &Clip) -> Self {
        let file = document.files[clip.file].location.identity();
        Self { file, id: clip.source_id, name: clip.name.clone() }
    }
}

/// What a job needs to know of the window, as that is when the job starts.
pub(super) struct Surroundings {
    /// The job's own tab, or else the active one.
    pub tab: Option<(TabId, Arc<Rig>)>,
    /// Clips that failed for want of a skeleton.
    pub waiting_clips: Vec<Location>,
    pub library: Option<Arc<Library>>,
    /// The file that [`Job::Try`] replaces.
    pub on_trial: Option<Location>,
    /// Those of the job's own tab, or else those for new documents.
    pub choices: Choices,
}

/// Something that a job has brought about.
pub(super) enum Loaded {
    New(Rig),
    /// With the clip to play.
    Extended(TabId, Rig, Option<usize>),
    /// This file is now on the pinned figure, and the next replaces it.
    OnTrial(Option<Location>),
    /// Why motions were opened by themselves.
    Unmatched(String),
    Reloaded(TabId, Result<Rig, OpenError>),
    /// There is at least one.
    Failed(Vec<OpenError>),
}

pub(super) fn work(job: Job, surroundings: &Surroundings, progress: &Progress) -> Vec<Loaded> {
    let library = surroundings.library.as_deref();
    let choices = &surroundings.choices;
    let opener =
        Opener { with_mesh: true, choices, progress: Some(progress), library, ..Opener::default() };
    let failed = |error| Loaded::Failed(vec![error]);
    let open_document = surroundings.tab.as_ref().map(|(_, rig)| &rig.document);

    let loaded = match (job, open_document) {
        (Job::Open(files), _) => return open_files(opener, &files, surroundings),
        (Job::Retry(file), _) => return open_files(opener, &[file], surroundings),
        (Job::OpenAsOne(files), _) => {
            opener.open(&files).map(Rig::new).map_or_else(failed, Loaded::New)
        }
        (Job::Preview(file), _) => {
            opener.open(&[file]).map(Rig::new).map_or_else(failed, Loaded::New)
        }
        (Job::Reload(tab), Some(old)) => {
            Loaded::Reloaded(tab, opener.reopen_with(old, &old.named, choices).map(Rig::new))
        }
        (Job::Refresh(tab), Some(old)) => {
            let new = opener
                .reopen_with(old, &old.named, choices)
                .and_then(|new| new.unless_half_written(old));
            Loaded::Reloaded(tab, new.map(Rig::new))
        }
        (Job::Change(tab, change), Some(old)) => {
            changed(opener, tab, old, &change).unwrap_or_else(failed)
        }
        (Job::Try(tab, file), Some(old)) => {
            let removed = Vec::from_iter(surroundings.on_trial.clone());
            // A file that the figure had before it was pinned must stay when the next is tried.
            let is_own = old.named.contains(&file) && !removed.contains(&file);
            let change = Change { added: vec![file.clone()], removed, shown: None };
            match changed(opener, tab, old, &change) {
                Ok(loaded) => return vec![loaded, Loaded::OnTrial((!is_own).then_some(file))],
                Err(error) => failed(error),
            }
        }
        // Its tab was closed meanwhile.
        (_, None) => return Vec::new(),
    };
    vec![loaded]
}

fn changed(
    opener: Opener,
    tab: TabId,
    old: &Document,
    change: &Change,
) -> Result<Loaded, OpenError> {
    let document = opener.reopen_with(
        old,
        &old.named_after(&change.added, &change.removed),
        opener.choices,
    )?;
    let is_wanted = |clip: &Clip| change.shown == Some(ClipSource::of(&document, clip));
    let shown = document
        .clips
        .iter()
        .position(is_wanted)
        .or_else(|| document.first_clip_from(&change.added));
    Ok(Loaded::Extended(tab, Rig::new(document), shown))
}

fn open_files(opener: Opener, files: &[Location], surroundings: &Surroundings) -> Vec<Loaded> {
    let current = surroundings.tab.as_ref();
    let current_document = current.map(|(_, rig)| &rig.document);
    let batch = open_together(opener, files, current_document, &surroundings.waiting_clips)
        .with_motions_on_character(opener, current_document);

    let mut loaded = Vec::new();
    if let Some((document, &(tab, _))) = batch.extended.zip(current) {
        let shown = document.first_clip_from(files);
        loaded.push(Loaded::Extended(tab, Rig::new(document), shown));
    }
    loaded.extend(batch.opened.into_iter().map(Rig::new).map(Loaded::New));
    if !batch.unmatched.is_empty() {
        loaded.push(Loaded::Unmatched(batch.unmatched.join("\n")));
    }
    if !batch.errors.is_empty() {
        loaded.push(Loaded::Failed(batch.errors));
    }
    loaded
}
