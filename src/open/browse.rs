//! The files in a folder or an archive that can be opened, and what they hold.

use super::file::identify;
use super::odds::Odds;
use super::{Document, Opener};
use crate::formats::registry::{self, Holds};
use crate::rig::Clip;
use crate::store::{Location, Progress, Unlisted, Walk};

/// Every file of the walk whose extension or content shows a known format.
pub(crate) fn openable_files(
    walk: Walk,
    progress: &Progress,
) -> impl Iterator<Item = Result<Location, Unlisted>> {
    let mut odds = Odds::default();
    walk.take_while(|_| !progress.is_cancelled())
        .filter(move |entry| entry.as_ref().map_or(true, |file| is_openable(file, &mut odds)))
}

fn is_openable(file: &Location, odds: &mut Odds) -> bool {
    if registry::by_extension(&file.extension()).is_some() {
        return true;
    }
    if !odds.favour(file) {
        return false;
    }
    let is_known = identify(file).is_some();
    odds.record(file, is_known);
    is_known
}

/// What a list tells of one file. `None` stands for what does not apply or cannot be read.
#[derive(Default)]
pub(crate) struct Outline {
    pub format: Option<String>,
    pub bone_count: Option<usize>,
    pub clip_count: Option<usize>,
    pub longest_clip_secs: Option<f32>,
}

impl Opener<'_> {
    /// A file that names others is told with them, and a clip without its skeleton.
    pub fn outline(self, file: &Location) -> Outline {
        let Some(identified) = identify(file) else {
            let format = registry::by_extension(&file.extension());
            return Outline { format: format.map(|format| format.name.to_owned()), ..Outline::default() };
        };
        let open = || self.open(std::slice::from_ref(file)).ok();
        let holds = identified.format.holds;
        let document = match holds {
            Holds::Skeleton | Holds::Links => open(),
            // Some clips mean nothing until they have their skeleton.
            Holds::Clip => self.open_alone(file).ok().filter(has_clips).or_else(open),
            _ => None,
        };
        let Some(document) = document else {
            return Outline { format: Some(identified.format.name.to_owned()), ..Outline::default() };
        };

        let source = document.files.iter().find(|source| source.location == *file);
        Outline {
            format: Some(source.unwrap_or(&document.files[0]).format_name.clone()),
            bone_count: (holds != Holds::Clip).then(|| document.skeleton.len()),
            clip_count: Some(document.clips.len()),
            longest_clip_secs: document.clips.iter().map(Clip::duration_secs).reduce(f32::max),
        }
    }
}

fn has_clips(document: &Document) -> bool {
    !document.clips.is_empty()
}
