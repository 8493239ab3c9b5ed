//! Opens a document: gathers its files, finds a skeleton if they bring none, and joins them.

use std::collections::HashSet;
use std::path::Path;
use std::sync::LazyLock;

use bytes::Bytes;

use super::assembly::assemble;
use super::file::{Depth, FileReader, ReadFile, identify};
use super::fit::targets;
use super::gathering::Gathering;
use super::library::Library;
use super::loose_clips::rename_tracks;
use super::member::Member;
use super::named::{Naming, read_named};
use super::sorting::{FilesByRig, Motion, sort_by_rig};
use super::{Choices, Document, OpenError, stand_in};
use crate::formats::registry::Holds;
use crate::rig::draft::Target;
use crate::rig::{Code, Finding, Span};
use crate::store::{Location, Progress};

impl Document {
    /// Opens a skeleton file and any clip files for it, in any order. Formats are told by content.
    ///
    /// Files that they refer to are read too, and a clip by itself looks nearby for its skeleton.
    /// The clips of further skeletons are retargeted to the first, and follow its own.
    /// Meshes are not decoded.
    pub fn open<P: AsRef<Path>>(paths: impl IntoIterator<Item = P>) -> Result<Self, OpenError> {
        let named: Vec<Location> = paths.into_iter().map(Location::on_disk).collect();
        Opener::default().open(&named)
    }

    /// As [`Self::open`], from the names and bytes of files in memory. It reads nothing from disk.
    ///
    /// The files find each other by name, as in a folder, and slashes in a name make folders. So a
    /// `.gltf` can come with its `.bin`, and a `.bsr` with its skeleton and clips.
    pub fn from_bytes<'a>(
        files: impl IntoIterator<Item = (&'a str, &'a [u8])>,
    ) -> Result<Self, OpenError> {
        let files = files.into_iter().map(|(name, bytes)| (name, Bytes::copy_from_slice(bytes)));
        Opener { naming: Naming::Offered, ..Opener::default() }.open(&Location::in_memory(files))
    }
}

/// How documents are to be opened.
#[derive(Clone, Copy)]
pub(crate) struct Opener<'a> {
    pub with_mesh: bool,
    pub naming: Naming,
    pub choices: &'a Choices,
    pub progress: Option<&'a Progress>,
    /// Where skeletons found for lone clips are remembered between documents.
    pub library: Option<&'a Library>,
}

impl Default for Opener<'_> {
    fn default() -> Self {
        static NO_CHOICES: LazyLock<Choices> = LazyLock::new(Choices::default);
        Self {
            with_mesh: false,
            naming: Naming::default(),
            choices: &NO_CHOICES,
            progress: None,
            library: None,
        }
    }
}

impl Opener<'_> {
    /// Makes one document of the named files.
    pub fn open(self, named: &[Location]) -> Result<Document, OpenError> {
        let mut seen = HashSet::new();
        let named: Vec<Location> =
            named.iter().filter(|&file| seen.insert(file)).cloned().collect();
        if named.is_empty() {
            let finding = Finding::new(Code::CannotRead, "no file was named");
            return Err(OpenError::new(&Location::on_disk(""), finding));
        }

        let own_library = Library::default();
        let opener = Opener { library: Some(self.library.unwrap_or(&own_library)), ..self };
        opener.with_reader(|reader| opener.open_with_motions(reader, named))
    }

    fn open_with_motions(
        self,
        reader: &FileReader,
        named: Vec<Location>,
    ) -> Result<Document, OpenError> {
        let FilesByRig { mut character, motions } =
            sort_by_rig(read_named(reader, &named, self.naming)?);
        let mut lenders = Vec::new();
        for motion in motions {
            match motion {
                Motion::WithRig(files) => lenders.push(files),
                Motion::Loose(file) if self.needs_and_finds_own_rig(reader, &file) => {
                    lenders.push(vec![*file])
                }
                Motion::Loose(file) => character.push(*file),
            }
        }

        let mut track_names = HashSet::new();
        if !self.choices.bone_map.is_empty() {
            for file in character.iter_mut().filter(|file| file.format.holds == Holds::Clip) {
                rename_tracks(file, &self.choices.bone_map, &mut track_names);
            }
        }
        let mut document = self.open_rig(reader, character, named)?;
        for files in lenders {
            document.borrow_from(self.open_motion(reader, files)?)?;
        }
        document.report_idle_map_entries(&track_names);
        Ok(document)
    }

    /// Makes a document of files that are all for one skeleton.
    fn open_rig(
        self,
        reader: &FileReader,
        files: Vec<ReadFile>,
        named: Vec<Location>,
    ) -> Result<Document, OpenError> {
        let mut gathering = Gathering::from_files(reader, files);
        let skeleton_member = match gathering.skeleton_member() {
            Some(member) => member,
            None => self.add_skeleton_from_nearby(reader, &mut gathering)?,
        };
        let document = assemble(gathering.members, skeleton_member, named, self.choices)?;
        Ok(Document { unreadable: gathering.unreadable, ..document })
    }

    /// The user's choices are about the character, and a motion's mesh is not shown.
    fn open_motion(
        self,
        reader: &FileReader,
        mut files: Vec<ReadFile>,
    ) -> Result<Document, OpenError> {
        let named = files.iter().map(|file| file.location.clone()).collect();
        for file in &mut files {
            file.content.mesh = None;
        }
        Opener { choices: &Choices::default(), ..self }.open_rig(reader, files, named)
    }

    /// Whether a clip of another family is to be retargeted from a skeleton that lies near it.
    fn needs_and_finds_own_rig(self, reader: &FileReader, clip: &ReadFile) -> bool {
        let goes_by_name = clip.content.pending_clips.is_none()
            && targets(clip).all(|target| matches!(target, Target::Name { .. }));
        let finds = |library: &Library| {
            library.skeleton_for(clip, reader.code_page, reader.progress).is_ok()
        };
        !(self.choices.as_stored && goes_by_name) && self.library.is_some_and(finds)
    }

    /// Opens one file for its findings. Materials and images need no figure for that.
    pub fn open_to_check(self, location: &Location) -> Result<Document, OpenError> {
        match identify(location).map(|identified| identified.format.holds) {
            Some(Holds::Materials | Holds::Image) => self.open_alone(location),
            _ => self.open(std::slice::from_ref(location)),
        }
    }

    /// Opens a file on loose bones made up for it, so that it can be checked without a skeleton.
    pub fn open_alone(self, location: &Location) -> Result<Document, OpenError> {
        self.with_reader(|reader| {
            let mut members = Gathering::from_files(reader, vec![reader.read(location)?]).members;
            // Of the linked files, it counts only whether they are there and can be read.
            members.truncate(1);
            let content = &mut members[0].file.content;
            content.materials = None;
            content.bones = stand_in::bones_for(content);
            assemble(members, 0, vec![location.clone()], self.choices)
        })
    }

    /// Runs `open`, and notes in its result, good or bad, what that depends on.
    fn with_reader(
        self,
        open: impl FnOnce(&FileReader) -> Result<Document, OpenError>,
    ) -> Result<Document, OpenError> {
        let depth = if self.with_mesh { Depth::WithMesh } else { Depth::WithoutMesh };
        let unwatched = Progress::default();
        let reader =
            FileReader::new(depth, self.progress.unwrap_or(&unwatched)).with_choices(self.choices);
        let result = open(&reader);
        let dependencies = reader.into_dependencies();
        match result {
            Ok(document) => Ok(Document { dependencies, ..document }),
            Err(error) => Err(OpenError { dependencies, ..error }),
        }
    }

    /// For files that bring no skeleton. It gives the member that it has added.
    fn add_skeleton_from_nearby(
        self,
        reader: &FileReader,
        gathering: &mut Gathering,
    ) -> Result<usize, OpenError> {
        let (members, missing_link) = (&mut gathering.members, gathering.missing_skeleton.take());
        let Some(lone) = member_that_asks_for_bones(members) else {
            return Err(missing_link.unwrap_or_else(|| nothing_to_show(&members[0])));
        };

        let own_library = Library::default();
        let library = self.library.unwrap_or(&own_library);
        let location =
            match library.skeleton_for(&members[lone].file, reader.code_page, reader.progress) {
                Ok(location) => location,
                Err(error) => {
                    reader.depend_on_listing(&members[lone].file.location.folder());
                    return Err(match missing_link {
                        Some(missing_link) if error.candidates.is_empty() => missing_link,
                        // A resource without a skeleton, such as armour, had one of its meshes ask for
                        // it. The error names the resource, since that is what the user opened.
                        _ if members[lone].as_part().is_some() => OpenError {
                            candidates: error.candidates,
                            lacks_only_bones: true,
                            ..members[0].file.error(error.finding)
                        },
                        _ => OpenError { lacks_only_bones: true, ..error },
                    });
                }
            };
        let message = format!("it is shown on the skeleton {location}");
        members[lone].file.findings.push(Finding::new(Code::SkeletonChosen, message));
        members.push(Member::found(reader.read(&location)?));
        Ok(members.len() - 1)
    }
}

/// The first clip or skinned mesh.
fn member_that_asks_for_bones(members: &[Member]) -> Option<usize> {
    members.iter().position(|member| match member.file.format.holds {
        Holds::Clip => true,
        Holds::Mesh => {
            let references = member.file.content.mesh_references.as_ref();
            references.is_none_or(|references| !references.bones.is_empty())
        }
        _ => false,
    })
}

fn nothing_to_show(Member { file, .. }: &Member) -> OpenError {
    let lacks_only_bones = match &file.content.resource {
        Some(resource) => resource.skeleton_path.is_none(),
        None => file.format.holds == Holds::Mesh,
    };
    let why = match file.format.holds {
        Holds::Materials => "the file holds only materials; open it together with a figure",
        Holds::Image => "the file holds only a texture; open a figure that uses it",
        Holds::Mesh => "the mesh hangs on no bones",
        _ if lacks_only_bones => "the resource has no skeleton",
        _ => "the file holds no bones",
    };
    // With a place, the window shows the file's bytes, which are all that there is to see.
    let finding = Finding::new(Code::NothingToShow, format!("nothing to show: {why}"));
    OpenError { lacks_only_bones, ..file.error(finding.at(Span::bytes(0, 0))) }
}
