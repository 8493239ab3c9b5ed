//! A document together with what the window works out about it once, off the UI thread.

use super::name_prefix::{shared_prefix, without_prefix};
use crate::inspect::inspect;
use crate::open::{Document, Loan};
use crate::render::Stage;
use crate::rig::{Mesh, Pose, Severity};

/// It never changes, so threads that export or film can share it.
pub(in crate::app) struct Rig {
    pub document: Document,
    pub stage: Stage,
    /// One for the rig of each of the document's loans.
    pub source_stages: Vec<Stage>,
    pub rest: Pose,
    /// The gravest finding of each bone.
    pub marks: Vec<Option<Severity>>,
    /// How many vertices each bone moves; empty without a mesh.
    pub vertex_counts: Vec<usize>,
    /// What most bones' names start with, such as `mixamorig:`. It may be empty.
    pub name_prefix: String,
}

impl Rig {
    pub fn new(document: Document) -> Self {
        let document = document.inspected(inspect);
        let (skeleton, mesh) = (&document.skeleton, document.mesh.as_deref());
        let stage_of = |loan: &Loan| Stage::new(&loan.skeleton, &loan.originals, None, loan.space);
        let names: Vec<&str> = skeleton.bones.iter().map(|bone| bone.name.as_str()).collect();
        Self {
            name_prefix: shared_prefix(&names),
            source_stages: document.loans.iter().map(stage_of).collect(),
            stage: Stage::new(skeleton, &document.clips, mesh, document.space),
            rest: Pose::new(skeleton),
            marks: gravest_findings(&document),
            vertex_counts: mesh.map_or(Vec::new(), |mesh| count_vertices(mesh, skeleton.len())),
            document,
        }
    }

    /// A bone's name without [`Self::name_prefix`].
    pub fn short_name(&self, bone: usize) -> &str {
        without_prefix(&self.document.skeleton.bones[bone].name, &self.name_prefix)
    }
}

fn gravest_findings(document: &Document) -> Vec<Option<Severity>> {
    let mut marks = vec![None; document.skeleton.len()];
    for finding in document.findings() {
        if let Some(bone) = finding.bone {
            marks[bone] = marks[bone].max(Some(finding.severity));
        }
    }
    marks
}

/// A vertex that names one bone in several of its bindings counts once for that bone.
fn count_vertices(mesh: &Mesh, bone_count: usize) -> Vec<usize> {
    let mut counts = vec![0; bone_count];
    let mut counted_bones = Vec::new();
    for vertex in &mesh.vertices {
        counted_bones.clear();
        for (binding, _) in vertex.influences() {
            if let Some(bone) = mesh.bindings[binding].bone
                && !counted_bones.contains(&bone)
            {
                counted_bones.push(bone);
                counts[bone] += 1;
            }
        }
    }
    counts
}
