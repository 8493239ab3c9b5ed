//! What the files of a figure hold, where a game keeps its meshes, materials and images apart.

use crate::rig::Span;
use crate::rig::mesh::{Material, Texture};

/// A name by which a mesh refers to something in another file.
#[derive(Clone, Debug)]
pub(crate) struct Reference {
    pub name: String,
    pub span: Span,
}

/// What a mesh file takes from other files by name.
#[derive(Clone, Debug)]
pub(crate) struct MeshReferences {
    /// One for each of the mesh's bindings, which have no bone yet.
    pub bones: Vec<Reference>,
    /// The mesh has this one material.
    pub material: Reference,
}

/// A file of materials. A mesh with [`MeshReferences`] finds its material in a set by name, in any
/// letter case. For any other mesh, a set has one material for each of its own, in order.
#[derive(Default)]
pub(crate) struct MaterialSets {
    /// They are alternatives.
    pub sets: Vec<Vec<Material>>,
    /// A texture's index counts through these, and then through the file's links to images.
    pub textures: Vec<Texture>,
}

/// What a file that lists the parts of a figure says about its skeleton.
#[derive(Clone, Debug, Default)]
pub(crate) struct Resource {
    /// In lower case, to be compared with another resource's.
    pub skeleton_path: Option<String>,
    /// It is a thing that some other figure carries.
    pub is_carried: bool,
}

/// How a resource's mesh hangs on the skeleton.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Placement {
    Skinned,
    Still,
    /// It is carried whole by the bone of this name in a wearer's skeleton.
    HeldBy(String),
}

/// The materials of a set whose textures' alpha says how much they shine, and cuts nothing out.
#[derive(Clone, Debug, Default)]
pub(crate) struct ShinyMaterials {
    pub are_all: bool,
    pub indices: std::collections::BTreeSet<usize>,
}

impl ShinyMaterials {
    pub fn contains(&self, index: usize) -> bool {
        self.are_all || self.indices.contains(&index)
    }
}
