//! Sorts the named files by the rig that each is for.

use super::file::ReadFile;
use crate::formats::registry::Holds;

/// The files of one document, in the order in which they were named.
pub(super) struct FilesByRig {
    /// Those of the first skeleton. It is empty only if no file was named.
    pub character: Vec<ReadFile>,
    pub motions: Vec<Motion>,
}

/// Files whose clips were made for another rig than the character.
pub(super) enum Motion {
    /// A further skeleton, and the files that belong to it.
    WithRig(Vec<ReadFile>),
    /// A clip of another family than every skeleton that was named.
    Loose(Box<ReadFile>),
}

/// A file without bones belongs to the nearest skeleton of its family that was named before it, or
/// else to the first one after it.
pub(super) fn sort_by_rig(files: Vec<ReadFile>) -> FilesByRig {
    let rig_files: Vec<usize> =
        (0..files.len()).filter(|&file| brings_a_rig(&files, file)).collect();
    let Some(&first) = rig_files.first() else {
        return FilesByRig { character: files, motions: Vec::new() };
    };

    let rig_file_of = |file: usize| {
        let kin = || {
            rig_files
                .iter()
                .copied()
                .filter(|&rig_file| files[rig_file].format.family == files[file].format.family)
        };
        let found = kin().take_while(|&rig_file| rig_file <= file).last().or(kin().next());
        found.unwrap_or(if files[file].format.holds == Holds::Clip { file } else { first })
    };
    let owners: Vec<usize> = (0..files.len()).map(rig_file_of).collect();

    let mut groups: Vec<Vec<ReadFile>> = files.iter().map(|_| Vec::new()).collect();
    for (file, owner) in files.into_iter().zip(owners) {
        groups[owner].push(file);
    }
    let character = std::mem::take(&mut groups[first]);
    let mut motions = Vec::new();
    for (owner, group) in groups.into_iter().enumerate().filter(|(_, group)| !group.is_empty()) {
        if rig_files.binary_search(&owner).is_ok() {
            motions.push(Motion::WithRig(group));
        } else {
            motions.extend(group.into_iter().map(|file| Motion::Loose(Box::new(file))));
        }
    }
    FilesByRig { character, motions }
}

/// A file of links brings its own skeleton, unless one of its family was named or linked already.
fn brings_a_rig(files: &[ReadFile], index: usize) -> bool {
    let has_bones = |file: &ReadFile| !file.content.bones.is_empty();
    let file = &files[index];
    if file.format.holds != Holds::Links {
        return has_bones(file);
    }
    let takes_its_place = |(other_index, other): (usize, &ReadFile)| {
        let is_earlier_link = other.format.holds == Holds::Links && other_index < index;
        other.format.family == file.format.family && (has_bones(other) || is_earlier_link)
    };
    !files.iter().enumerate().any(takes_its_place)
}
