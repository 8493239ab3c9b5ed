//! What the window and the command line share when they write a file, so that both refuse and
//! warn alike.

use std::collections::HashSet;
use std::path::Path;

use super::{Document, ExportPlan};
use crate::formats::export::{Capacity, Source, Writer, Written};
use crate::formats::registry;
use crate::rig::{Code, Fallible, Finding, Severity, Space};

/// The label of the property that lists what a file holds besides its rig.
pub(super) const NOT_SHOWN: &str = "Not shown";

/// The writer that a file's name asks for. Where several write that extension, `preferred` wins if
/// it is one of them. The error says what the name should end in.
pub(crate) fn writer_for(path: &Path, preferred: Option<Writer>) -> Result<Writer, String> {
    let mut writers = preferred.into_iter().chain(registry::writers());
    let found = writers.find(|writer| has_extension(path, writer.extension));
    found.ok_or_else(|| wrong_ending(&registry::written_extensions()))
}

/// The kinds of picture that can be saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PictureFormat {
    /// One pose.
    Png,
    /// A whole clip.
    Gif,
}

impl PictureFormat {
    const ALL: [Self; 2] = [Self::Png, Self::Gif];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Png => "png",
            Self::Gif => "gif",
        }
    }

    /// The format that a file's name asks for. The error says what the name should end in.
    pub fn for_name(path: &Path) -> Result<Self, String> {
        let found = Self::ALL.into_iter().find(|format| has_extension(path, format.extension()));
        found.ok_or_else(|| wrong_ending(&Self::ALL.map(Self::extension)))
    }
}

/// The error says what the name should end in.
pub(crate) fn check_bone_map_name(path: &Path) -> Result<(), String> {
    if has_extension(path, "json") { Ok(()) } else { Err(wrong_ending(&["json"])) }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

fn wrong_ending(extensions: &[&str]) -> String {
    let endings: Vec<String> = extensions.iter().map(|extension| format!(".{extension}")).collect();
    format!("the name must end in {}", registry::listed(&endings, "or"))
}

impl Document {
    /// The document in another format.
    pub(crate) fn export(&self, plan: ExportPlan) -> Fallible<Written> {
        let writer = plan.writer;
        let mut changes = Vec::new();
        let chosen = plan.chosen_clips(self, &mut changes);
        if writer.capacity == Capacity::Clip && chosen.is_empty() {
            let message = "the format holds only a clip, and there is none";
            return Err(Finding::new(Code::NothingToShow, message).into());
        }
        let space = self.space_to_convert_from(plan, &mut changes);

        let is_unchanged =
            plan.range.is_none() && space.is_none_or(|space| space == writer.space());
        if is_unchanged && let Some(mut copy) = self.written_back(writer, chosen.start) {
            changes.append(&mut copy.changes);
            return Ok(Written { changes, ..copy });
        }

        let clips = plan.trim(self, &self.clips[chosen], &mut changes)?;
        let outside_files = self.files.iter().flat_map(|file| &file.outside_files);
        let lacks_unit = space.is_some_and(|space| space.metres_per_unit.is_none());
        let mut written = writer.write(Source {
            skeleton: &self.skeleton,
            clips: &clips,
            mesh: self.mesh.as_deref(),
            space,
            guessed_metres_per_unit: lacks_unit.then(|| self.rig().guess_unit()),
            is_native: self.is_native_to(writer),
            code_page: self.choices.encoding,
            unshown: &self.unshown(),
            outside_files: &outside_files.cloned().collect::<Vec<_>>(),
        })?;

        changes.append(&mut written.changes);
        changes.extend(self.omissions(writer));
        Ok(Written { changes, ..written })
    }

    /// Whether its skeleton is of the family that `writer` writes.
    pub(crate) fn is_native_to(&self, writer: Writer) -> bool {
        registry::family_of(writer) == self.files[0].format.family
    }

    /// Whether `writer` makes a clip for a skeleton file that its game has already. Such a clip
    /// must stay in that file's space, whatever is stated.
    pub(crate) fn dictates_space_of(&self, writer: Writer) -> bool {
        writer.capacity == Capacity::Clip && self.is_native_to(writer)
    }

    fn space_to_convert_from(&self, plan: ExportPlan, changes: &mut Vec<String>) -> Option<Space> {
        if !self.dictates_space_of(plan.writer) {
            return plan.space;
        }
        if plan.space.is_some_and(|space| space != plan.writer.space()) {
            changes.push(format!(
                "the stated unit and up axis are not applied, since the clip must fit {}",
                self.files[0].location.name()
            ));
        }
        None
    }

    /// The very bytes of the file that holds the skeleton or `clip`, if `writer` keeps such files.
    /// They hold more than the rig does: old headers, stale caches, tracks for other skeletons.
    fn written_back(&self, writer: Writer, clip: usize) -> Option<Written> {
        if !writer.keeps_unchanged_files() || !self.is_native_to(writer) {
            return None;
        }
        let is_as_read = self.loan_of(clip).is_none() && self.choices.bone_map.is_empty();
        let file = match writer.capacity {
            Capacity::Clip if is_as_read => self.clips[clip].file,
            Capacity::Skeleton => 0,
            _ => return None,
        };
        if !self.files[file].format.is_written_by(writer) {
            return None;
        }

        let location = &self.files[file].location;
        let read = self.dependencies.iter().find(|read| read.file() == Some(location))?;
        let bytes = read.read_again()?.to_vec();
        let is_fault =
            |finding: &Finding| finding.file == file && finding.severity >= Severity::Warning;
        let mut changes = Vec::new();
        if self.findings().any(is_fault) {
            let name = location.name();
            changes.push(format!("{name} is unchanged, so it is written back with its faults"));
        }
        Some(Written { bytes, changes })
    }

    /// What the files hold besides the rig.
    fn unshown(&self) -> Vec<String> {
        let properties = self.files.iter().flat_map(|file| &file.properties);
        let unshown = properties.filter(|property| property.label == NOT_SHOWN);
        // The parts of a figure often list the same.
        let mut seen = HashSet::new();
        let unshown = unshown.map(|property| property.value.to_string());
        unshown.filter(|listed| seen.insert(listed.clone())).collect()
    }

    /// What is open and does not go into the file, apart from clips.
    fn omissions(&self, writer: Writer) -> Vec<String> {
        match writer.capacity {
            Capacity::Model => {
                let hidden = self.mesh_options.hidden_names();
                hidden.map(|name| format!("the hidden part \"{name}\" is left out")).collect()
            }
            Capacity::Clip if self.is_native_to(writer) => Vec::new(),
            Capacity::Clip => vec![format!(
                "the clip is for the bones of {}, so export its skeleton too; to make a clip for \
                 one of the game's figures, put the motion on that figure first",
                self.files[0].location.name()
            )],
            Capacity::Skeleton | Capacity::SkeletonAndClip => {
                Vec::from_iter(self.mesh.is_some().then(|| "the mesh is left out".to_owned()))
            }
        }
    }
}
