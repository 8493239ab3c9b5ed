//! A document together with what the window works out about it once, off the UI thread.

use crate::inspect::inspect;
use crate::open::Document;
use crate::render::Stage;
use crate::rig::{Pose, Severity};

pub(in crate::app) struct Rig {
    pub document: Document,
    pub stage: Stage,
    pub rest: Pose,
    /// The gravest finding of each bone.
    pub marks: Vec<Option<Severity>>,
    /// How many vertices each bone moves; empty without a mesh.
    pub vertex_counts: Vec<usize>,
}

impl Rig {
    pub fn new(document: Document) -> Self {
        let document = document.inspected(inspect);
        let mut marks = vec![None; document.skeleton.len()];
        for finding in document.findings() {
            finding
                .bone
                .into_iter()
                .for_each(|bone| marks[bone] = marks[bone].max(Some(finding.severity)));
        }
        let mut vertex_counts = Vec::new();
        if let Some(mesh) = &document.mesh {
            vertex_counts.resize(marks.len(), 0);
            for vertex in &mesh.vertices {
                let mut bones = [None; 4];
                for (slot, (binding, _)) in vertex.influences().enumerate() {
                    bones[slot] =
                        mesh.bindings[binding].bone.filter(|&bone| !bones.contains(&Some(bone)));
                }
                bones.into_iter().flatten().for_each(|bone| vertex_counts[bone] += 1);
            }
        }
        Self {
            stage: Stage::new(
                &document.skeleton,
                &document.clips,
                document.mesh.as_deref(),
                document.space,
            ),
            rest: Pose::new(&document.skeleton),
            document,
            marks,
            vertex_counts,
        }
    }
}
