//! Gathers the files of a document: those that were named, and those that they name in turn.

use std::collections::{HashMap, HashSet};

use super::OpenError;
use super::file::{Depth, FileReader, ReadFile, attachment_identities, identify};
use crate::formats::registry::Holds;
use crate::formats::{Content, Link, Role};
use crate::rig::draft::ClipDraft;
use crate::rig::limits::{self, Budget};
use crate::rig::{Code, Finding, Space};
use crate::store::{Location, Resolver, Search};

/// A file on its way into a document.
pub(super) struct Member {
    pub file: ReadFile,
    /// Every link that leads to it. A file that the user named has none.
    pub mentions: Vec<Mention>,
}

/// One link to a member.
pub(super) struct Mention {
    /// The member that holds the link.
    pub by: usize,
    /// Which of that member's links it is.
    pub order: usize,
    pub link: Link,
}

/// What it means that a file was named.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Naming {
    /// It is wanted for itself, even if another file links to it as well.
    #[default]
    Wanted,
    /// It is on offer: if another file links to it, it serves only that link.
    Offered,
}

/// The members of a document so far.
pub(super) struct Gathering<'a> {
    reader: &'a FileReader<'a>,
    pub members: Vec<Member>,
    /// The linked files that are there but cannot be read.
    pub unreadable: Vec<OpenError>,
    /// What came of each linked file, by its identity: its member, or why it has none. No file is
    /// read twice for links, so files that name each other come to an end.
    linked: HashMap<Location, Result<usize, String>>,
    keys: Budget,
}

impl<'a> Gathering<'a> {
    /// Reads the named files, and follows their links to any depth.
    pub fn of(
        reader: &'a FileReader<'a>,
        named: &[Location],
        naming: Naming,
    ) -> Result<Self, OpenError> {
        let mut gathering = Self {
            reader,
            members: Vec::new(),
            unreadable: Vec::new(),
            linked: HashMap::new(),
            keys: Budget::new(limits::KEYS),
        };
        for file in read_named(reader, named, naming)? {
            gathering.members.push(Member { file, mentions: Vec::new() });
        }

        // The members are the work list: following a link may add one at the end.
        let mut next = 0;
        while next < gathering.members.len() {
            let links = std::mem::take(&mut gathering.members[next].file.content.links);
            for (order, link) in links.into_iter().enumerate() {
                gathering.follow(Mention { by: next, order, link });
            }
            next += 1;
        }
        Ok(gathering)
    }

    /// The first member that has bones.
    pub fn skeleton_member(&self) -> Option<usize> {
        self.members.iter().position(|member| !member.file.content.bones.is_empty())
    }

    fn follow(&mut self, mention: Mention) {
        let role = &mention.link.role;
        if !self.is_needed(role) {
            return;
        }
        let owner = &self.members[mention.by].file.location;
        let member = match self.reader.find(search_for(&mention.link, owner)) {
            Some(location) => self.member_at(&location, role),
            None if matches!(role, Role::Mesh) => return,
            None => Err("cannot be found".to_owned()),
        };
        match member {
            Ok(member) => self.members[member].mentions.push(mention),
            Err(why) => {
                let message = format!("\"{}\" {why}", mention.link.paths[0]);
                let finding = Finding::new(Code::CompanionMissing, message).at(mention.link.span);
                self.members[mention.by].file.findings.push(finding);
            }
        }
    }

    /// A skeleton or a mesh that is already there takes the place of a linked one.
    fn is_needed(&self, role: &Role) -> bool {
        let is_mesh = |member: &Member| member.file.format.holds == Holds::Mesh;
        match role {
            Role::Skeleton => self.skeleton_member().is_none(),
            Role::Mesh => {
                self.reader.depth != Depth::WithoutMesh && !self.members.iter().any(is_mesh)
            }
            Role::Clip { .. } => true,
        }
    }

    fn member_at(&mut self, location: &Location, role: &Role) -> Result<usize, String> {
        let identity = location.identity();
        if let Some(known) = self.linked.get(&identity) {
            return known.clone();
        }
        let member = self.add_linked(location, role);
        self.linked.insert(identity, member.clone());
        member
    }

    fn add_linked(&mut self, location: &Location, role: &Role) -> Result<usize, String> {
        let file = match self.reader.read(location) {
            Ok(file) => file,
            Err(error) => {
                let why = format!("cannot be read: {}", error.finding);
                self.unreadable.push(error);
                return Err(why);
            }
        };
        let can_play_role = matches!(
            (role, file.format.holds),
            (Role::Skeleton, Holds::Skeleton | Holds::Links)
                | (Role::Mesh, Holds::Mesh)
                | (Role::Clip { .. }, Holds::Clip)
        );
        if !can_play_role {
            return Err(format!("is another kind of file: {}", file.content.format));
        }
        let key_count = file.content.clips.iter().map(ClipDraft::key_count).sum();
        self.keys.spend(key_count).map_err(|fault| format!("cannot be read: {fault}"))?;
        self.members.push(Member { file, mentions: Vec::new() });
        Ok(self.members.len() - 1)
    }
}

fn search_for(link: &Link, owner: &Location) -> Search {
    Search { folder: owner.folder(), paths: link.paths.clone(), climbs: true }
}

/// Reads the named files, and leaves out those that only serve another of them.
fn read_named(
    reader: &FileReader,
    named: &[Location],
    naming: Naming,
) -> Result<Vec<ReadFile>, OpenError> {
    if let [only] = named {
        return Ok(vec![reader.read(only)?]);
    }
    let results: Vec<_> = named.iter().map(|location| reader.read(location)).collect();

    let mut servants = HashSet::new();
    for file in results.iter().filter_map(|result| result.as_ref().ok()) {
        // A file that serves is not asked, so that two which name each other do not both drop out.
        if !servants.contains(&file.location.identity()) {
            servants.extend(servants_of(file, naming));
        }
    }

    let mut files = Vec::new();
    for (location, result) in named.iter().zip(results) {
        if !servants.contains(&location.identity()) {
            files.push(result.or_else(as_skipped_mesh)?);
        }
    }
    Ok(files)
}

/// The identities of the other files that `file` will fetch for itself.
fn servants_of(file: &ReadFile, naming: Naming) -> Vec<Location> {
    let mut servants = attachment_identities(&file.location, &file.content.attachments);
    if naming == Naming::Offered {
        let mut resolver = Resolver::default();
        for link in &file.content.links {
            let found = resolver.find(&search_for(link, &file.location));
            servants.extend(found.map(|location| location.identity()));
        }
    }
    let own_identity = file.location.identity();
    servants.retain(|servant| *servant != own_identity);
    servants
}

/// A mesh file that cannot be read costs only the mesh; any other error stands.
fn as_skipped_mesh(error: OpenError) -> Result<ReadFile, OpenError> {
    let format = identify(&error.location).map(|identified| identified.format);
    match format {
        Some(format) if format.holds == Holds::Mesh && error.finding.code != Code::OverLimit => {
            Ok(ReadFile {
                location: error.location,
                format,
                content: Content::new(format.name, Space::UNSTATED),
                findings: vec![
                    error.finding.into_warning(Code::MeshSkipped, "the mesh is left out"),
                ],
                outside_files: Vec::new(),
            })
        }
        _ => Err(error),
    }
}
