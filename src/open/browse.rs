//! The files in a folder or an archive that can be opened, and what they hold.

use super::file::identify;
use super::odds::Odds;
use super::{Document, Opener};
use crate::formats::registry::{self, Format, Holds};
use crate::rig::Clip;
use crate::store::{Location, Progress, Unlisted, Walk};

/// Which files of an archive are looked into when their extension tells nothing.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effort {
    /// Those that the [`Odds`] make worth a look.
    Quick,
    Thorough,
}

/// Every file below `root` whose extension or content shows a known format, with those in archives.
pub(crate) fn openable_files(
    root: &Location,
    effort: Effort,
    progress: &Progress,
) -> impl Iterator<Item = Result<Location, Unlisted>> {
    let mut odds = Odds::default();
    let walk = Walk::whole(root).take_while(|_| !progress.is_cancelled());
    walk.filter(move |entry| match entry {
        Ok(file) => is_openable(file, effort, &mut odds),
        Err(_) => true,
    })
}

fn is_openable(file: &Location, effort: Effort, odds: &mut Odds) -> bool {
    if registry::by_extension(&file.extension()).is_some() {
        return true;
    }
    if effort == Effort::Quick && !odds.is_worth_sniffing(file) {
        return false;
    }
    let is_known = identify(file).is_some();
    odds.record(file, is_known);
    is_known
}

/// What a list tells of one file. `None` stands for what does not apply or cannot be read.
#[derive(Default)]
pub(crate) struct Outline {
    /// With its version, if the file can be read.
    pub format: Option<String>,
    /// The same for all versions.
    pub format_kind: Option<&'static str>,
    pub bone_count: Option<usize>,
    pub clip_count: Option<usize>,
    pub longest_clip_secs: Option<f32>,
}

impl Opener<'_> {
    /// A file that names others is told with them, and a clip without its skeleton.
    pub fn outline(self, file: &Location) -> Outline {
        self.outline_given(file, None)
    }

    /// As [`Self::outline`]. `opened` is the file's document, if that is at hand.
    pub fn outline_given(self, file: &Location, opened: Option<&Document>) -> Outline {
        let Some(identified) = identify(file) else {
            let format = registry::by_extension(&file.extension());
            return Outline {
                format: format.map(|format| format.name.to_owned()),
                format_kind: format.map(|format| format.name),
                ..Outline::default()
            };
        };
        let open = || self.open(std::slice::from_ref(file)).ok();
        let holds = identified.format.holds;
        if let (Holds::Skeleton | Holds::Links, Some(document)) = (holds, opened) {
            return Outline::of(file, identified.format, document);
        }
        let document = match holds {
            Holds::Skeleton | Holds::Links => open(),
            // Some clips mean nothing until they have their skeleton.
            Holds::Clip => self.open_alone(file).ok().filter(has_clips).or_else(open),
            _ => None,
        };
        let Some(document) = document else {
            return Outline {
                format: Some(identified.format.name.to_owned()),
                format_kind: Some(identified.format.name),
                ..Outline::default()
            };
        };
        Outline::of(file, identified.format, &document)
    }
}

impl Outline {
    fn of(file: &Location, format: &Format, document: &Document) -> Self {
        let source = document.files.iter().find(|source| source.location == *file);
        Self {
            format: Some(source.unwrap_or(&document.files[0]).format_name.clone()),
            format_kind: Some(format.name),
            bone_count: (format.holds != Holds::Clip).then(|| document.skeleton.len()),
            clip_count: Some(document.clips.len()),
            longest_clip_secs: document.clips.iter().map(Clip::duration_secs).reduce(f32::max),
        }
    }
}

fn has_clips(document: &Document) -> bool {
    !document.clips.is_empty()
}
