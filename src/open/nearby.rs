//! The clip files around a skeleton that would play on it.

use std::collections::HashSet;

use super::Document;
use super::file::ReadFile;
use super::fit::{fit, targets};
use super::places::{Place, Sieve, is_named_alike};
use crate::formats::registry::Holds;
use crate::rig::Skeleton;
use crate::rig::draft::Target;
use crate::store::{Location, Progress};

const MOST_CLIPS_OFFERED: usize = 1000;

/// The clip files near a document's skeleton that fit it and are not yet in it. In each place,
/// those named like the skeleton come first.
pub(crate) fn clips_near(document: &Document, progress: &Progress) -> Vec<Location> {
    let source = &document.files[0];
    let holds = if source.format.family.has_files_of(Holds::Clip) {
        Holds::Clip
    } else if source.format.has_motion_files {
        Holds::Skeleton
    } else {
        return Vec::new();
    };

    let mut seen: HashSet<Location> = document.read_files().map(Location::identity).collect();
    let mut found = Vec::new();
    for place in Place::around(&source.location, source.format.companion_tree) {
        let mut files = place.files(progress);
        files.sort_by_cached_key(|file| !is_named_alike(&source.location, file));

        let mut sieve =
            Sieve::new(holds, source.format.family, document.choices.encoding, progress);
        for location in files {
            if progress.is_cancelled() || found.len() == MOST_CLIPS_OFFERED {
                return found;
            }
            let fits = sieve.read(&location).is_some_and(|file| is_worth_offering(&file, document));
            if fits && seen.insert(location.identity()) {
                found.push(location.absolute());
            }
        }
    }
    found
}

/// Nine in ten of its tracks must find their bone. Bone numbers would be found in any large
/// skeleton, so they must also reach into its second half. For clips that a game shares among
/// meshes, most of the tracks are enough.
fn is_worth_offering(file: &ReadFile, document: &Document) -> bool {
    if !file.content.bones.is_empty() {
        return is_motion_for(file, &document.skeleton);
    }
    let Ok(fit) = fit(file, &document.skeleton, document.files[0].format.family) else {
        return false;
    };
    let is_telling = |target: &Target| match *target {
        Target::FileIndex(index) => index >= document.skeleton.len() as i64 / 2,
        Target::Name { .. } => true,
    };
    let is_close = binds_loosely(file) || fit.matched * 10 >= fit.total * 9;
    fit.is_convincing() && is_close && targets(file).any(is_telling)
}

/// A file with bones of its own is judged by their names, since its tracks may go by number.
fn is_motion_for(file: &ReadFile, skeleton: &Skeleton) -> bool {
    let bones = &file.content.bones;
    let shared =
        bones.iter().filter(|bone| skeleton.named_in_any_case(&bone.name).is_some()).count();
    let is_close =
        if binds_loosely(file) { shared * 2 > bones.len() } else { shared * 10 >= bones.len() * 9 };
    is_close && targets(file).next().is_some()
}

fn binds_loosely(file: &ReadFile) -> bool {
    file.content.clips.iter().all(|clip| clip.binds_loosely)
}
