//! Bytes to drafts and back: a folder for each family, one [`registry`] row for each format.
//! Nothing here touches the file system.

mod acclaim;
mod actorx;
mod angel;
mod bvh;
mod collada;
mod dmf;
pub(crate) mod export;
mod fbx;
mod figure;
mod gltf;
mod io;
mod md5;
pub(crate) mod registry;
mod silkroad;
mod smd;

pub(crate) use figure::{
    MaterialSets, MeshReferences, Placement, Reference, Resource, ShinyMaterials,
};
pub(crate) use io::{
    CodePage, Encoding, Fetched, Field, FieldKind, FieldMap, NotedCurve, Reach, Reading, Subject,
};

use crate::rig::draft::{BoneDraft, ClipDraft};
use crate::rig::mesh::Texture;
use crate::rig::{Finding, Mesh, Property, Skeleton, Space, Span};

/// What one file holds.
pub(crate) struct Content {
    /// The format and version, as shown to the user.
    pub format: String,
    pub space: Space,
    pub bones: Vec<BoneDraft>,
    pub clips: Vec<ClipDraft>,
    /// For a file whose numbers mean nothing without its skeleton. Until that is known, `clips` has
    /// tracks without keys, which only say what bones they need.
    pub pending_clips: Option<PendingClips>,
    pub mesh: Option<Mesh>,
    /// For a mesh that names its bones and its material. They are known even if no mesh is wanted.
    pub mesh_references: Option<MeshReferences>,
    /// For a file that holds nothing else. Like `image`, they are there only if a mesh is wanted.
    pub materials: Option<MaterialSets>,
    pub image: Option<Texture>,
    pub resource: Option<Resource>,
    /// For a file without bones: how many its skeleton has, if it says.
    pub bone_count: Option<usize>,
    /// Other files that belong to this one.
    pub links: Vec<Link>,
    /// The data files that it names, such as buffers and images, whether or not they were needed.
    pub attachments: Vec<String>,
    /// What a sound file of this kind may hold that is no part of a rig, such as `cameras`. The
    /// inspector lists it, and an export says that it is left out.
    pub unshown: Vec<String>,
    pub properties: Vec<Property>,
}

/// Makes a file's clips for a skeleton of its own family, and adds what it finds wrong with them.
pub(crate) type PendingClips = Box<dyn FnOnce(&Skeleton, &mut Vec<Finding>) -> Vec<ClipDraft>>;

impl Content {
    pub fn new(format: impl Into<String>, space: Space) -> Self {
        Self {
            format: format.into(),
            space,
            bones: Vec::new(),
            clips: Vec::new(),
            pending_clips: None,
            mesh: None,
            mesh_references: None,
            materials: None,
            image: None,
            resource: None,
            bone_count: None,
            links: Vec::new(),
            attachments: Vec::new(),
            unshown: Vec::new(),
            properties: Vec::new(),
        }
    }
}

/// A file that another names.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    /// Relative to the linking file's folder or to one above it; letter case does not count.
    /// The first of these that exists is meant.
    pub paths: Vec<String>,
    pub role: Role,
    pub span: Option<Span>,
}

#[derive(Clone, Debug)]
pub(crate) enum Role {
    Skeleton,
    /// Nothing is said if it is missing.
    Mesh,
    /// One of a figure's meshes.
    Part(Placement),
    /// One of the alternative sets for the parts of the linking file.
    Materials(ShinyMaterials),
    /// Materials that are only named like the linking mesh, so nothing is said if they are missing.
    /// In a game's folders they are in the branch of `tree` that mirrors the mesh's own.
    LikelyMaterials {
        tree: Option<&'static str>,
    },
    Image,
    /// A figure or a thing that is shown together with others.
    Resource,
    /// Its clip, renamed, and cut to a first and last frame.
    Clip {
        name: Option<String>,
        frames: Option<(usize, usize)>,
    },
}
