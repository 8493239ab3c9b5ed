//! Sorting files that arrive together into documents.

use std::collections::HashSet;

use super::file::{Depth, FileReader, ReadFile, attachment_identities, identify};
use super::fit::{Fit, fit};
use super::{Choices, Document, OpenError, Opener};
use crate::formats::registry::{Format, Holds};
use crate::rig::Code;
use crate::store::{Location, Progress};

/// What came of files that arrived together.
#[derive(Default)]
pub(crate) struct Batch {
    /// The document that was open, with more in it.
    pub extended: Option<Document>,
    pub opened: Vec<Document>,
    pub errors: Vec<OpenError>,
    /// For each motion that was opened by itself, though there was a character, the reason.
    pub unmatched: Vec<String>,
}

/// Each skeleton makes a document. A clip or mesh joins the one that it fits best among them, or
/// else `current`, or else one that it finds for itself. Materials go to a figure of their family.
///
/// `waiting` are clips that came earlier and found no skeleton; they join a new one if they fit.
pub(crate) fn open_together(
    opener: Opener,
    files: &[Location],
    current: Option<&Document>,
    waiting: &[Location],
) -> Batch {
    let (mut mains, mut accessories, mut materials) = (Vec::new(), Vec::new(), Vec::new());
    for file in files {
        match identify(file).map(|found| found.format) {
            Some(format) if matches!(format.holds, Holds::Clip | Holds::Mesh) => {
                accessories.push(file)
            }
            Some(format) if matches!(format.holds, Holds::Materials | Holds::Image) => {
                materials.push((file, format))
            }
            _ => mains.push(file),
        }
    }
    let mut sorter = Sorter {
        opener,
        current,
        has_new_skeletons: !mains.is_empty(),
        for_current: Vec::new(),
        variant_for_current: None,
        groups: Vec::new(),
        errors: Vec::new(),
    };
    for main in mains {
        sorter.open_by_itself(main);
    }
    sorter.drop_linked_groups();
    for accessory in accessories {
        sorter.place(accessory);
    }
    for (file, format) in materials {
        sorter.place_materials(file, format);
    }
    for earlier in waiting.iter().filter(|earlier| !files.contains(earlier)) {
        if let Ok(file) = sorter.read(earlier) {
            sorter.join_best_group(&file);
        }
    }
    sorter.finish()
}

fn fit_to(file: &ReadFile, document: &Document) -> Option<Fit> {
    fit(file, &document.skeleton, document.files[0].format.family).ok()
}

/// A new document, and the files that are to join it.
struct Group {
    document: Document,
    additions: Vec<Location>,
}

struct Sorter<'a> {
    opener: Opener<'a>,
    current: Option<&'a Document>,
    /// Clips that come with skeletons are meant for those, and never join `current`.
    has_new_skeletons: bool,
    for_current: Vec<Location>,
    /// Materials that are dropped on a figure are what the user wants to see.
    variant_for_current: Option<String>,
    groups: Vec<Group>,
    errors: Vec<OpenError>,
}

impl Sorter<'_> {
    fn read(&self, location: &Location) -> Result<ReadFile, OpenError> {
        let unwatched = Progress::default();
        FileReader::new(Depth::WithoutMesh, self.opener.progress.unwrap_or(&unwatched))
            .with_choices(self.opener.choices)
            .read(location)
    }

    fn open_by_itself(&mut self, location: &Location) {
        match self.opener.open(std::slice::from_ref(location)) {
            Ok(document) => self.groups.push(Group { document, additions: Vec::new() }),
            Err(error) => self.errors.push(error),
        }
    }

    /// A skeleton that arrives with the resource that names it needs no document of its own.
    fn drop_linked_groups(&mut self) {
        let mut linked = HashSet::new();
        for Group { document, .. } in &self.groups {
            let own = document.named[0].identity();
            if !linked.contains(&own) {
                let identities = document.files.iter().map(|file| file.location.identity());
                linked.extend(identities.filter(|identity| *identity != own));
            }
        }
        self.groups.retain(|group| !linked.contains(&group.document.named[0].identity()));
    }

    /// Whether a new document has found the file for itself.
    fn is_in_a_group(&self, location: &Location) -> bool {
        self.groups.iter().any(|group| group.document.has_read(location))
    }

    /// Finds a document for a clip or a mesh.
    fn place(&mut self, location: &Location) {
        let Ok(file) = self.read(location) else {
            // This fails too, with an error that knows what it depends on.
            return self.open_by_itself(location);
        };
        let is_drawn_already = file.format.holds == Holds::Mesh && self.is_in_a_group(location);
        if is_drawn_already || self.join_best_group(&file) {
            return;
        }
        let current = self.current.filter(|_| !self.has_new_skeletons);
        let current_fit = current.and_then(|current| fit_to(&file, current));
        if current_fit.is_some_and(Fit::is_convincing) {
            return self.for_current.push(location.clone());
        }

        match self.opener.open(std::slice::from_ref(location)) {
            Ok(document) => self.groups.push(Group { document, additions: Vec::new() }),
            Err(error) if !matches!(error.finding.code, Code::NoSkeleton | Code::NothingToShow) => {
                self.errors.push(error);
            }
            // With no skeleton of its own, even a loose fit is better than none.
            Err(_) if current_fit.is_some() => self.for_current.push(location.clone()),
            Err(error) => self.errors.push(self.why_it_does_not_fit(location).unwrap_or(error)),
        }
    }

    /// Finds a document for materials or an image.
    fn place_materials(&mut self, location: &Location, format: &Format) {
        if self.is_in_a_group(location) {
            return;
        }
        let suits = |document: &Document| {
            format.holds == Holds::Materials && document.files[0].format.family == format.family
        };
        if let Some(group) = self.groups.iter_mut().find(|group| suits(&group.document)) {
            group.additions.push(location.clone());
        } else if self.current.is_some_and(suits) && !self.has_new_skeletons {
            self.for_current.push(location.clone());
            self.variant_for_current = Some(location.stem().into_owned());
        } else {
            self.open_by_itself(location);
        }
    }

    /// Says whether the file fits any new document.
    fn join_best_group(&mut self, file: &ReadFile) -> bool {
        let ranked = self.groups.iter_mut().filter_map(|group| {
            let fit = fit_to(file, &group.document)?;
            Some(((fit.unmatched(), !fit.count_agrees, group.document.skeleton.len()), group))
        });
        let Some((_, best)) = ranked.min_by_key(|&(rank, _)| rank) else { return false };
        best.additions.push(file.location.clone());
        true
    }

    /// The error of joining it to the skeleton that the user probably meant.
    fn why_it_does_not_fit(&self, location: &Location) -> Option<OpenError> {
        let meant = self.groups.first().map(|group| &group.document).or(self.current)?;
        let named = meant.named_after(std::slice::from_ref(location), &[]);
        self.opener.reopen_with(meant, &named, &meant.choices).err()
    }

    /// `None` if there is nothing to add, or if adding it fails.
    fn extend(
        &mut self,
        document: &Document,
        additions: &[Location],
        choices: &Choices,
    ) -> Option<Document> {
        if additions.is_empty() {
            return None;
        }
        match self.opener.reopen_with(document, &document.named_after(additions, &[]), choices) {
            Ok(extended) => Some(extended),
            Err(error) => {
                self.errors.push(error);
                None
            }
        }
    }

    fn finish(mut self) -> Batch {
        let for_current = std::mem::take(&mut self.for_current);
        let extended = self.current.and_then(|current| {
            let mut choices = current.choices.clone();
            choices.mesh.variant = self.variant_for_current.take().or(choices.mesh.variant);
            self.extend(current, &for_current, &choices)
        });
        let mut opened = Vec::new();
        for Group { document, additions } in std::mem::take(&mut self.groups) {
            opened.push(self.extend(&document, &additions, &document.choices).unwrap_or(document));
        }

        // A model's buffers and images are often dropped along with it, and are no errors.
        let files = opened.iter().flat_map(|document| &document.files);
        let attached: HashSet<Location> = files
            .flat_map(|file| attachment_identities(&file.location, &file.attachments))
            .collect();
        let is_used = |error: &OpenError| {
            let is_image = error.finding.code == Code::NothingToShow;
            attached.contains(&error.location.identity())
                || (is_image
                    && opened
                        .iter()
                        .chain(&extended)
                        .any(|document| document.has_read(&error.location)))
        };
        self.errors.retain(|error| !is_used(error));
        Batch { extended, opened, errors: self.errors, unmatched: Vec::new() }
    }
}
