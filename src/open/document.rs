//! A skeleton with its clips and mesh, and the files that they came from.

use std::sync::Arc;

use super::stored_keys::StoredKeysSlot;
use super::{Choices, Loan, OpenError};
use crate::formats::Subject;
use crate::formats::registry::Format;
use crate::motion::AnimatedRig;
use crate::rig::{Clip, Finding, Findings, Mesh, MeshOptions, Moment, Property, Skeleton, Space};
use crate::store::{Dependency, Location};

/// One of the files of a document.
#[derive(Clone)]
pub(crate) struct SourceFile {
    pub location: Location,
    pub format: &'static Format,
    /// With its version.
    pub format_name: String,
    pub properties: Vec<Property>,
    /// The data files that it names, such as buffers and images.
    pub(super) attachments: Vec<String>,
    /// Those of them that were read from outside its own folder.
    pub(super) outside_files: Vec<String>,
    pub(super) stored_keys: Arc<StoredKeysSlot>,
}

/// One skeleton and the clips that move it.
pub struct Document {
    pub(crate) skeleton: Skeleton,
    pub(crate) clips: Vec<Clip>,
    pub(crate) mesh: Option<Arc<Mesh>>,
    /// What else the mesh could look like.
    pub(crate) mesh_options: MeshOptions,
    pub(crate) space: Space,
    pub(crate) findings: Findings,
    /// The skeleton's file comes first.
    pub(crate) files: Vec<SourceFile>,
    /// What was asked for: opening these again reloads the document.
    pub(crate) named: Vec<Location>,
    pub(crate) choices: Choices,
    /// The other rigs whose clips follow its own.
    pub(crate) loans: Vec<Loan>,
    /// All that was read or looked for to make it.
    pub(crate) dependencies: Vec<Dependency>,
    /// The linked files that are there but could not be read.
    pub(super) unreadable: Vec<OpenError>,
}

/// The part of a document that some bytes of a file describe.
#[derive(Clone, Copy)]
pub(crate) struct Described {
    pub bone: usize,
    pub clip: Option<usize>,
    pub time_secs: Option<f32>,
}

impl std::fmt::Debug for Document {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Document")
            .field("named", &self.named)
            .field("format", &self.format())
            .finish_non_exhaustive()
    }
}

impl Document {
    /// The format of the skeleton's file, for people to read, such as `DMF 1.5 binary`.
    pub fn format(&self) -> &str {
        &self.files[0].format_name
    }

    /// The bones.
    pub fn skeleton(&self) -> &Skeleton {
        &self.skeleton
    }

    /// The clips in file order, whether or not they move a bone.
    pub fn clips(&self) -> &[Clip] {
        &self.clips
    }

    /// What was repaired, skipped or noticed while reading.
    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.findings.as_slice().iter()
    }

    /// The clip to show unasked: the first that has keys, since many files start with an empty one.
    pub(crate) fn opening_clip(&self) -> Option<usize> {
        let first_with_keys = self.clips.iter().position(|clip| !clip.is_empty());
        first_with_keys.or((!self.clips.is_empty()).then_some(0))
    }

    /// The file by which people know the document: the skeleton's, if they named it.
    pub(crate) fn main_location(&self) -> &Location {
        let skeleton_file = &self.files[0].location;
        if self.named.contains(skeleton_file) { skeleton_file } else { &self.named[0] }
    }

    pub(crate) fn rig(&self) -> AnimatedRig<'_> {
        AnimatedRig { skeleton: &self.skeleton, clips: &self.clips, space: self.space }
    }

    /// The clips that were made for its own skeleton. They come first.
    pub(crate) fn own_clips(&self) -> &[Clip] {
        &self.clips[..self.loans.first().map_or(self.clips.len(), |loan| loan.clips.start)]
    }

    /// Every file that was read for it, data files included.
    pub(crate) fn read_files(&self) -> impl Iterator<Item = &Location> {
        self.dependencies.iter().filter_map(Dependency::file)
    }

    /// Whether `file` was read for it, under any spelling or through any link.
    pub(crate) fn has_read(&self, file: &Location) -> bool {
        let identity = file.identity();
        self.read_files().any(|read| read.identity() == identity)
    }

    /// Adds the findings that take a look at the whole rig.
    pub(crate) fn inspected(mut self, inspect: impl FnOnce(AnimatedRig) -> Vec<Finding>) -> Self {
        self.findings.extend(inspect(self.rig()));
        self
    }

    /// The file that holds a bone, or a key of it, and what its reader called that.
    pub(crate) fn subject_of(&self, bone: usize, moment: Option<Moment>) -> (usize, Subject) {
        if let Some(Moment { clip, time_secs }) = moment
            && let Some(clip) = self.clips.get(clip)
            && let Some(track) = clip.track(bone)
        {
            let time_secs = clip.stored_time_secs(time_secs);
            let key = Subject::Key { clip: clip.source_id, track: track.source_id, time_secs };
            return (clip.file, key);
        }
        (0, Subject::Bone(self.skeleton.bones[bone].file_index as u32))
    }

    /// The reverse of [`Self::subject_of`].
    pub(crate) fn described_by(&self, file: usize, subject: Subject) -> Option<Described> {
        let (clip_id, track_id, time_secs) = match subject {
            Subject::Bone(file_index) if file == 0 => {
                let bone = self.skeleton.with_file_index(file_index as usize)?;
                return Some(Described { bone, clip: None, time_secs: None });
            }
            Subject::Bone(_) | Subject::None => return None,
            Subject::Track { clip, track } => (clip, track, None),
            Subject::Key { clip, track, time_secs } => (clip, track, Some(time_secs)),
        };
        let is_the_clip = |clip: &Clip| clip.file == file && clip.source_id == clip_id;
        let clip = self.clips.iter().position(is_the_clip)?;
        let track = self.clips[clip].tracks.iter().find(|track| track.source_id == track_id)?;
        Some(Described { bone: track.bone, clip: Some(clip), time_secs })
    }
}
