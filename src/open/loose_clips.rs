//! Clip files that play on the document's own skeleton, though they may not have been made for it.

use std::collections::HashSet;

use super::file::ReadFile;
use crate::motion::retarget::{BoneMap, convert_loose_clips};
use crate::rig::draft::Target;
use crate::rig::{Code, Finding, Skeleton, Space};

/// Points the file's tracks at the bones that the map gives them, and adds their old names to `names`.
pub(super) fn rename_tracks(file: &mut ReadFile, map: &BoneMap, names: &mut HashSet<String>) {
    for clip in &mut file.content.clips {
        clip.tracks.retain_mut(|track| {
            let Target::Name { name, .. } = &mut track.target else { return true };
            names.insert(name.clone());
            match map.get(name) {
                Some(Some(new_name)) => name.clone_from(new_name),
                Some(None) => return false,
                None => {}
            }
            true
        });
    }
}

/// For a clip of another family whose own skeleton was not found.
pub(super) fn convert_to_skeleton(file: &mut ReadFile, skeleton: &Skeleton, space: Space) {
    let conversion =
        convert_loose_clips(&mut file.content.clips, file.content.space, (skeleton, space));
    if conversion.is_doubtful {
        let message = "it was made for a skeleton with other bone axes, and will look wrong; \
                       open that skeleton with it, so that it can be retargeted";
        file.findings.push(Finding::new(Code::RetargetUnsure, message));
    } else if !conversion.is_identity {
        let matched: usize =
            file.content.clips.iter().map(|clip| clip.matched_tracks(skeleton)).sum();
        let message = format!(
            "retargeted by converting its axes and size: {matched} of its tracks matched by name"
        );
        file.findings.push(Finding::new(Code::Retargeted, message));
    }
}
