//! Tells a machine, whose parts hang on plain nodes, from a figure with a skin.

use super::Export;
use crate::rig::mesh::{BindingKind, Mesh};

impl Export<'_> {
    /// Whether the mesh is made of rigid parts, some of which were read as fixed. A skin would make
    /// a joint of each, so such a rig is better written without one.
    pub fn is_machine(&self) -> bool {
        let Some(mesh) = self.source.mesh else { return false };
        let bones = &self.source.skeleton.bones;
        let mut holders = mesh.bindings.iter().filter_map(|binding| binding.bone);
        holders.any(|bone| bones[bone].is_group)
            && mesh.morphs.is_empty()
            && is_made_of_rigid_parts(mesh)
            && self.clips_reach_every_bone()
    }

    /// Without a skin, a node counts as a bone only if it moves, or is above or below one that does.
    fn clips_reach_every_bone(&self) -> bool {
        let bones = &self.source.skeleton.bones;
        let mut is_carried = vec![false; bones.len()];
        for track in self.source.clips.iter().flat_map(|clip| &clip.tracks) {
            is_carried[track.bone] = true;
        }
        for (index, bone) in bones.iter().enumerate() {
            is_carried[index] |= bone.parent.is_some_and(|parent| is_carried[parent]);
        }

        let mut is_reached = is_carried;
        for (index, bone) in bones.iter().enumerate().rev() {
            if let Some(parent) = bone.parent {
                is_reached[parent] |= is_reached[index];
            }
        }
        !is_reached.contains(&false)
    }
}

/// Whether each triangle follows one bone as a whole, or stays put.
fn is_made_of_rigid_parts(mesh: &Mesh) -> bool {
    let rigid_binding = |corner: u32| {
        let vertex = &mesh.vertices[mesh.corners[corner as usize].vertex as usize];
        let binding = &mesh.bindings[vertex.bindings[0] as usize];
        let is_rigid = binding.bone.is_none() || binding.kind == BindingKind::Rigid;
        (is_rigid && vertex.weights[0] == 1.0).then_some(vertex.bindings[0])
    };
    mesh.triangles.iter().all(|triangle| {
        let [a, b, c] = triangle.map(rigid_binding);
        a.is_some() && a == b && a == c
    })
}
