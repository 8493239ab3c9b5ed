//! The files in a folder that can be opened.

use super::file::identify;
use crate::formats::registry;
use crate::store::{Location, Progress, Unlisted, Walk};

/// Every file below `folder` whose extension or content shows a known format, in the order of a
/// [`Walk`].
pub(crate) fn openable_files<'a>(
    folder: &Location,
    progress: &'a Progress,
) -> impl Iterator<Item = Result<Location, Unlisted>> + use<'a> {
    let is_openable = |file: &Location| {
        registry::by_extension(&file.extension()).is_some() || identify(file).is_some()
    };
    Walk::whole(folder)
        .take_while(|_| !progress.is_cancelled())
        .filter(move |entry| entry.as_ref().map_or(true, is_openable))
}
