//! Whether a file of clips, or a mesh, goes with a skeleton.

use super::file::ReadFile;
use crate::formats::registry::Holds;
use crate::rig::draft::Target;
use crate::rig::{Skeleton, counted};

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
}

/// The error says why it does not fit at all.
pub(super) fn fit(
    file: &ReadFile,
    skeleton: &Skeleton,
    skeleton_family: &str,
) -> Result<Fit, String> {
    let targets =
        || file.content.clips.iter().flat_map(|clip| &clip.tracks).map(|track| &track.target);
    let is_mesh = file.format.holds == Holds::Mesh;
    if file.format.family != skeleton_family
        && (is_mesh || targets().any(|target| matches!(target, Target::FileIndex(_))))
    {
        return Err(format!(
            "it knows bones only by their number, so it needs a skeleton of the {} family, not {skeleton_family}",
            file.format.family
        ));
    }
    let count = file.content.bone_count.unwrap_or(skeleton.len());
    // The games ignore the surplus bones of a clip.
    if count < skeleton.len() || (is_mesh && count > skeleton.len()) {
        return Err(format!(
            "it is for {}, and the skeleton has {}",
            counted(count, "bone"),
            skeleton.len()
        ));
    }
    let (matched, total) = match is_mesh {
        true => (count, count),
        false => (
            targets().filter(|target| target.find_in(skeleton).is_some()).count(),
            targets().count(),
        ),
    };
    match targets().next() {
        Some(first) if matched == 0 => {
            Err(format!("the skeleton has none of the bones that it moves, such as {first}"))
        }
        _ => Ok(Fit { matched, total, count_agrees: count == skeleton.len() }),
    }
}
