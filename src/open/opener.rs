//! Opens a document: gathers its files, finds a skeleton if they bring none, and joins them.

use std::collections::HashSet;
use std::path::Path;
use std::sync::LazyLock;

use bytes::Bytes;

use super::assembly::assemble;
use super::file::{Depth, FileReader};
use super::gathering::{Gathering, Member, Naming};
use super::library::Library;
use super::{Choices, Document, OpenError, stand_in};
use crate::formats::registry::Holds;
use crate::rig::{Code, Finding};
use crate::store::{Location, Progress};

impl Document {
    /// Opens a skeleton file and any clip files for it, in any order. Formats are told by content.
    ///
    /// Files that they refer to are read too, and a clip by itself looks nearby for its skeleton.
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

        self.with_reader(|reader| {
            let mut gathering = Gathering::of(reader, &named, self.naming)?;
            let skeleton_member = match gathering.skeleton_member() {
                Some(member) => member,
                None => self.add_skeleton_from_nearby(reader, &mut gathering.members)?,
            };
            let document = assemble(gathering.members, skeleton_member, named, self.choices)?;
            Ok(Document { unreadable: gathering.unreadable, ..document })
        })
    }

    /// Opens a clip or mesh on loose bones made up for it, so that it can be checked without its
    /// skeleton.
    pub fn open_alone(self, location: &Location) -> Result<Document, OpenError> {
        self.with_reader(|reader| {
            let mut file = reader.read(location)?;
            file.content.bones = stand_in::bones_for(&file.content);
            assemble(
                vec![Member { file, mentions: Vec::new() }],
                0,
                vec![location.clone()],
                self.choices,
            )
        })
    }

    /// Runs `open`, and notes in its result, good or bad, what that depends on.
    fn with_reader(
        self,
        open: impl FnOnce(&FileReader) -> Result<Document, OpenError>,
    ) -> Result<Document, OpenError> {
        let depth = if self.with_mesh { Depth::WithMesh } else { Depth::WithoutMesh };
        let unwatched = Progress::default();
        let reader = FileReader::new(depth, self.progress.unwrap_or(&unwatched))
            .in_code_page(self.choices.encoding);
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
        members: &mut Vec<Member>,
    ) -> Result<usize, OpenError> {
        let missing_link = missing_skeleton_link(members);
        let is_lone =
            |member: &Member| matches!(member.file.format.holds, Holds::Clip | Holds::Mesh);
        let Some(lone) = members.iter().position(is_lone) else {
            let nothing =
                Finding::new(Code::NothingToShow, "nothing to show: the file holds no bones");
            return Err(missing_link.unwrap_or_else(|| members[0].file.error(nothing)));
        };
        let lone = &mut members[lone].file;

        let own_library = Library::default();
        let location = match self.library.unwrap_or(&own_library).skeleton_for(
            lone,
            reader.code_page,
            reader.progress,
        ) {
            Ok(location) => location,
            Err(error) if error.candidates.is_empty() => {
                return Err(missing_link.unwrap_or(error));
            }
            Err(error) => return Err(error),
        };
        let message = format!("it is shown on the skeleton {location}");
        lone.findings.push(Finding::new(Code::SkeletonChosen, message));
        members.push(Member { file: reader.read(&location)?, mentions: Vec::new() });
        Ok(members.len() - 1)
    }
}

/// The error of a file whose own skeleton is missing. A file names its skeleton before all else.
fn missing_skeleton_link(members: &[Member]) -> Option<OpenError> {
    let first = &members[0].file;
    let missing = first.findings.iter().find(|finding| finding.code == Code::CompanionMissing)?;
    let message = format!("its skeleton {}", missing.message);
    Some(first.error(Finding::new(Code::NoSkeleton, message).at(missing.span)))
}
