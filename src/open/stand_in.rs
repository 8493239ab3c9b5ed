//! Bones made up for a clip or a mesh whose skeleton is not at hand.

use std::collections::BTreeMap;

use crate::formats::Content;
use crate::rig::draft::{BoneDraft, Rest, Target};
use crate::rig::{Span, Transform, limits};

/// A loose bone for each one that `content` counts, moves or names; there is at least one.
pub(super) fn bones_for(content: &Content) -> Vec<BoneDraft> {
    let counted = (0..content.bone_count.unwrap_or(1) as i64).map(Target::FileIndex);
    let tracks = content.clips.iter().flat_map(|clip| &clip.tracks);
    let moved = tracks.map(|track| track.target.clone());
    let weighted = content.mesh_references.iter().flat_map(|references| &references.bones);
    let weighted = weighted.map(|bone| Target::Name { name: bone.name.clone(), nth: 0 });

    let mut by_file_index = BTreeMap::new();
    for (position, target) in
        counted.chain(moved).chain(weighted).take(limits::BONES.most).enumerate()
    {
        let (name, file_index) = match target {
            Target::FileIndex(index) if index < 0 => continue,
            Target::FileIndex(index) => (format!("bone {index}"), index as usize),
            Target::Name { name, .. } => (name, position + 1),
        };
        let rest = Rest::Parts(Transform::IDENTITY);
        by_file_index
            .insert(file_index, BoneDraft::new(name, file_index, None, rest, Span::default()));
    }
    by_file_index.into_values().collect()
}
