//! A skeleton with its clips and mesh, and the files that they came from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Input, OpenError, Opener};
use crate::formats::Subject;
use crate::formats::export::Source;
use crate::formats::registry::Format;
use crate::rig::{Clip, Finding, Findings, Mesh, Moment, Property, Skeleton, Space};

#[derive(Clone)]
pub(crate) struct SourceFile {
    pub input: Input,
    pub format: &'static Format,
    /// With its version.
    pub format_name: String,
    pub properties: Vec<Property>,
}

/// One skeleton and the clips that move it.
pub struct Document {
    pub(crate) skeleton: Skeleton,
    pub(crate) clips: Vec<Clip>,
    pub(crate) mesh: Option<Arc<Mesh>>,
    pub(crate) space: Space,
    pub(crate) findings: Findings,
    /// The skeleton's file comes first.
    pub(crate) files: Vec<SourceFile>,
    /// What was asked for: opening these again reloads the document.
    pub(crate) inputs: Vec<Input>,
    /// Every file on disk that it depends on.
    pub(crate) dependencies: Vec<PathBuf>,
}

impl std::fmt::Debug for Document {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Document")
            .field("inputs", &self.inputs)
            .field("format", &self.format())
            .finish_non_exhaustive()
    }
}

impl Document {
    /// Opens a skeleton file and any clip files for it, in any order. Formats are told by content.
    ///
    /// Files that they refer to are read too, and a clip by itself looks nearby for its skeleton.
    /// Meshes are not decoded.
    pub fn open<P: AsRef<Path>>(paths: impl IntoIterator<Item = P>) -> Result<Self, OpenError> {
        let inputs: Vec<Input> = paths.into_iter().map(|path| Input::file(path.as_ref())).collect();
        Opener::default().open(&inputs)
    }

    /// As [`Self::open`], from the names and bytes of files in memory. It reads nothing from disk.
    pub fn from_bytes<'a>(
        files: impl IntoIterator<Item = (&'a str, &'a [u8])>,
    ) -> Result<Self, OpenError> {
        let inputs: Vec<Input> =
            files.into_iter().map(|(name, bytes)| Input::memory(name, bytes)).collect();
        Opener::default().open(&inputs)
    }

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

    /// The file by which people know the document: the skeleton's, if they named it.
    pub(crate) fn main_input(&self) -> &Input {
        self.inputs.iter().find(|&input| *input == self.files[0].input).unwrap_or(&self.inputs[0])
    }

    /// Adds the findings that take a look at the whole rig.
    pub(crate) fn inspected(
        mut self,
        inspect: impl FnOnce(&Skeleton, &[Clip]) -> Vec<Finding>,
    ) -> Self {
        self.findings.extend(inspect(&self.skeleton, &self.clips));
        self
    }

    /// For export; `space` is the one to convert from, unless its up axis is a guess.
    pub(crate) fn source(&self, space: Option<Space>) -> Source<'_> {
        Source {
            skeleton: &self.skeleton,
            clips: &self.clips,
            mesh: self.mesh.as_deref(),
            space: space.filter(|space| space.up_is_known),
            guessed_up: space.filter(|space| !space.up_is_known).map(|space| space.up),
        }
    }

    /// The file that holds a bone, or a key of it, and what its reader called that.
    pub(crate) fn subject_of(&self, bone: usize, moment: Option<Moment>) -> (usize, Subject) {
        let key = moment.and_then(|Moment { clip, time_secs }| {
            let clip = self.clips.get(clip)?;
            Some((
                clip.file,
                Subject::Key {
                    clip: clip.source_id,
                    track: clip.track(bone)?.source_id,
                    time_secs,
                },
            ))
        });
        key.unwrap_or((0, Subject::Bone(self.skeleton.bones[bone].file_index as u32)))
    }

    /// The other way round: a bone, and the clip and time if the subject has them.
    pub(crate) fn meaning_of(
        &self,
        file: usize,
        subject: Subject,
    ) -> Option<(usize, Option<usize>, Option<f32>)> {
        let (clip, track, time_secs) = match subject {
            Subject::None => return None,
            Subject::Bone(index) => {
                return self
                    .skeleton
                    .with_file_index(index as usize)
                    .filter(|_| file == 0)
                    .map(|bone| (bone, None, None));
            }
            Subject::Track { clip, track } => (clip, track, None),
            Subject::Key { clip, track, time_secs } => (clip, track, Some(time_secs)),
        };
        let clip = self
            .clips
            .iter()
            .position(|candidate| (candidate.file, candidate.source_id) == (file, clip))?;
        let track =
            self.clips[clip].tracks.iter().find(|candidate| candidate.source_id == track)?;
        Some((track.bone, Some(clip), time_secs))
    }
}
