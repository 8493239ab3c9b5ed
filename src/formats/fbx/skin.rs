//! Ties the vertices of one mesh to bones.

use glam::DAffine3;
use ufbx::{Node, SkinCluster, SkinDeformer};

use super::maths::{inverse, matrix, single_precision, vector};
use super::tree::Tree;
use crate::formats::Reading;
use crate::rig::mesh::{Binding, BindingKind, Influence, MOST_INFLUENCES, Vertex};
use crate::rig::{Code, Finding, Mesh, Span, counted};

/// One node with a mesh.
#[derive(Clone, Copy)]
pub(super) struct Instance<'a> {
    pub node: &'a Node,
    pub geometry: &'a ufbx::Mesh,
    pub span: Option<Span>,
}

impl<'a> Instance<'a> {
    pub fn skin(self) -> Option<&'a SkinDeformer> {
        (&self.geometry.skin_deformers).into_iter().find(|skin| !skin.clusters.is_empty())
    }

    /// Each skinned mesh has a space of its own. All are moved to where they stood in the world when
    /// they were bound, so that a bone has one inverse bind matrix for all, as exports need.
    pub fn stored_from_geometry(self) -> DAffine3 {
        let Some(skin) = self.skin() else { return DAffine3::IDENTITY };
        let first = &skin.clusters[0];
        let bound_at = matrix(&first.bind_to_world) * matrix(&first.geometry_to_bone);
        if inverse(bound_at).is_some() { bound_at } else { DAffine3::IDENTITY }
    }

    /// Adds its bindings and its vertices.
    pub fn add_vertices(self, reading: &Reading, tree: &Tree, mesh: &mut Mesh) {
        let stored_from_geometry = self.stored_from_geometry();
        let rigid_binding = mesh.bindings.len() as u32;
        self.add_bindings(tree, stored_from_geometry.inverse(), mesh);

        let skin = self.skin();
        let mut influences = Vec::new();
        let mut overfull_count = 0;
        for (index, &position) in self.geometry.vertices.iter().enumerate() {
            influences.clear();
            if let Some(skin) = skin {
                gather_influences(skin, index, rigid_binding + 1, &mut influences);
            }
            if influences.is_empty() {
                influences.push(Influence { binding: rigid_binding, weight: 1.0 });
            }
            overfull_count += usize::from(influences.len() > MOST_INFLUENCES);
            let position = stored_from_geometry.transform_point3(vector(position)).as_vec3();
            mesh.vertices.push(Vertex::weighted(position, &mut influences));
        }

        if overfull_count > 0 {
            let message = format!(
                "in mesh \"{:.200}\", only the {MOST_INFLUENCES} strongest bones are kept for {}",
                &*self.node.element.name,
                counted(overfull_count, "point")
            );
            reading.report(Finding::new(Code::InfluencesDropped, message).at(self.span));
        }
    }

    /// First one for what no cluster moves, which follows the node, and then one for each cluster.
    fn add_bindings(self, tree: &Tree, geometry_from_stored: DAffine3, mesh: &mut Mesh) {
        let binding = |bone: Option<usize>, bone_from_geometry: DAffine3, kind| Binding {
            bone,
            bone_from_mesh: single_precision(bone_from_geometry * geometry_from_stored),
            kind,
        };

        let own = tree.of(self.node);
        let anchor = own.anchor.map(|anchor| tree.nodes[anchor].file_index);
        let anchor_from_geometry = own.anchor_from_node * matrix(&self.node.geometry_to_node);
        mesh.bindings.push(binding(anchor, anchor_from_geometry, BindingKind::Rigid));

        for cluster in self.skin().into_iter().flat_map(|skin| &skin.clusters) {
            let bone = cluster.bone_node.as_ref().filter(|node| !node.is_root);
            let bone = bone.map(|node| tree.of(node).file_index);
            mesh.bindings.push(binding(
                bone,
                self.bone_from_geometry(cluster),
                BindingKind::BindPose,
            ));
        }
    }

    /// A cluster that lacks its matrices is taken to be bound in the rest pose.
    fn bone_from_geometry(self, cluster: &SkinCluster) -> DAffine3 {
        let stored = matrix(&cluster.geometry_to_bone);
        match &cluster.bone_node {
            Some(bone) if inverse(stored).is_none() => {
                matrix(&bone.node_to_world).inverse() * matrix(&self.node.geometry_to_world)
            }
            _ => stored,
        }
    }
}

/// FBX's weights need not sum to 1: they count in proportion.
fn gather_influences(
    skin: &SkinDeformer,
    vertex: usize,
    first_binding: u32,
    influences: &mut Vec<Influence>,
) {
    let Some(entry) = skin.vertices.get(vertex) else { return };
    let from_first = skin.weights.get(entry.weight_begin as usize..).unwrap_or_default();
    let weights =
        || from_first.iter().take(entry.num_weights as usize).filter(|one| one.weight != 0.0);

    // The sizes are summed, so that a negative weight stays wrong and gets its warning.
    let total: f64 = weights().map(|one| one.weight.abs()).sum();
    influences.extend(weights().map(|one| Influence {
        binding: first_binding + one.cluster_index,
        weight: (one.weight / total) as f32,
    }));
}
