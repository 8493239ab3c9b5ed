//! Whether a file of clips, or a mesh, goes with a skeleton.

use super::file::ReadFile;
use crate::formats::Reference;
use crate::formats::registry::{Family, Holds};
use crate::rig::draft::Target;
use crate::rig::{Skeleton, counted};

/// How well a file goes with a skeleton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fit {
    /// Tracks that find their bone, out of `total`.
    pub matched: usize,
    pub total: usize,
    /// The file states no number of bones, or the skeleton's.
    pub count_agrees: bool,
}

impl Fit {
    /// Good enough to be offered without having been asked for.
    pub fn is_convincing(self) -> bool {
        self.count_agrees && self.matched * 2 > self.total
    }

    pub fn unmatched(self) -> usize {
        self.total - self.matched
    }
}

/// The bone that each of the file's tracks asks for.
pub(super) fn targets(file: &ReadFile) -> impl Iterator<Item = &Target> {
    file.content.clips.iter().flat_map(|clip| &clip.tracks).map(|track| &track.target)
}

/// The error says why it does not fit at all.
pub(super) fn fit(file: &ReadFile, skeleton: &Skeleton, family: &Family) -> Result<Fit, String> {
    if let Some(references) = &file.content.mesh_references {
        if file.format.family != family {
            let own = file.format.family.name;
            return Err(format!("it needs a skeleton of the {own} family, not {}", family.name));
        }
        return fit_by_names(&references.bones, skeleton);
    }

    let is_mesh = file.format.holds == Holds::Mesh;
    let goes_by_number =
        is_mesh || targets(file).any(|target| matches!(target, Target::FileIndex(_)));
    if goes_by_number && file.format.family != family {
        return Err(format!(
            "it knows bones only by their number, so it needs a skeleton of the {} family, not {}",
            file.format.family.name, family.name
        ));
    }

    if file.content.pending_clips.is_some() && file.format.family != family {
        let own = file.format.family.name;
        return Err(format!("its numbers mean nothing without its own {own} skeleton"));
    }

    let count = file.content.bone_count.unwrap_or(skeleton.len());
    let count_agrees = count == skeleton.len();
    let has_harmless_surplus = count > skeleton.len() && file.format.ignores_surplus_bones;
    if !count_agrees && !has_harmless_surplus {
        let wanted = counted(count, "bone");
        return Err(format!("it is for {wanted}, and the skeleton has {}", skeleton.len()));
    }
    if is_mesh {
        return Ok(Fit { matched: count, total: count, count_agrees });
    }

    let matched = file.content.clips.iter().map(|clip| clip.matched_tracks(skeleton)).sum();
    if matched == 0
        && let Some(first) = targets(file).next()
    {
        return Err(format!("the skeleton has none of the bones that it moves, such as {first}"));
    }
    Ok(Fit { matched, total: targets(file).count(), count_agrees })
}

/// For a mesh that names its bones.
fn fit_by_names(bones: &[Reference], skeleton: &Skeleton) -> Result<Fit, String> {
    let matched = bones.iter().filter(|bone| !skeleton.named(&bone.name).is_empty()).count();
    match bones.first() {
        Some(Reference { name, .. }) if matched == 0 => {
            Err(format!("the skeleton has none of the bones that move it, such as \"{name}\""))
        }
        _ => Ok(Fit { matched, total: bones.len(), count_agrees: true }),
    }
}
