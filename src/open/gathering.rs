//! Gathers the files of a document: those that were named, and those that they name in turn.

use std::collections::HashMap;

use super::file::{Depth, FileReader, ReadFile};
use super::member::{Member, Mention};
use super::named::search_for;
use super::places::mirrored_folder;
use super::{OpenError, resources};
use crate::formats::registry::Holds;
use crate::formats::{Content, Role};
use crate::rig::draft::ClipDraft;
use crate::rig::limits::{self, Budget};
use crate::rig::{Code, Fallible, Finding, Severity};
use crate::store::{Location, Search};

/// The members of a document so far.
pub(super) struct Gathering<'a> {
    reader: &'a FileReader<'a>,
    pub members: Vec<Member>,
    /// The linked files that are there but cannot be read.
    pub unreadable: Vec<OpenError>,
    /// What came of each linked file, by its identity: its member, or why it has none. No file is
    /// read twice for links, so files that name each other come to an end.
    linked: HashMap<Location, Result<usize, String>>,
    /// The error of the first file whose own skeleton is missing.
    pub missing_skeleton: Option<OpenError>,
    budgets: Budgets,
}

/// What all linked files together may hold.
struct Budgets {
    keys: Budget,
    vertices: Budget,
    triangles: Budget,
    texture_pixels: Budget,
}

impl Budgets {
    fn new() -> Self {
        Self {
            keys: Budget::new(limits::KEYS),
            vertices: Budget::new(limits::VERTICES),
            triangles: Budget::new(limits::TRIANGLES),
            texture_pixels: Budget::new(limits::TEXTURE_PIXELS),
        }
    }

    fn spend_on(&self, content: &Content) -> Fallible<()> {
        self.keys.spend(content.clips.iter().map(ClipDraft::key_count).sum())?;
        if let Some(mesh) = &content.mesh {
            self.vertices.spend(mesh.vertices.len())?;
            self.triangles.spend(mesh.triangles.len())?;
        }
        if let Some(image) = &content.image {
            self.texture_pixels.spend(image.rgba.len() / 4)?;
        }
        Ok(())
    }
}

impl<'a> Gathering<'a> {
    /// Follows the links of the named files to any depth.
    pub fn from_files(reader: &'a FileReader<'a>, files: Vec<ReadFile>) -> Self {
        let mut gathering = Self {
            reader,
            members: Vec::new(),
            unreadable: Vec::new(),
            linked: HashMap::new(),
            missing_skeleton: None,
            budgets: Budgets::new(),
        };
        for file in files {
            // What is both named and linked must still be drawn only once.
            if matches!(file.format.holds, Holds::Mesh | Holds::Materials | Holds::Image) {
                gathering.linked.insert(file.location.identity(), Ok(gathering.members.len()));
            }
            gathering.members.push(Member::named(file));
        }

        // The members are the work list: following a link may add one at the end.
        let mut next = 0;
        while next < gathering.members.len() {
            let links = resources::take_links(&mut gathering.members, next);
            for (order, link) in links.into_iter().enumerate() {
                gathering.follow(Mention { by: next, order, link });
            }
            next += 1;
        }
        gathering
    }

    /// The first member that has bones.
    pub fn skeleton_member(&self) -> Option<usize> {
        self.members.iter().position(|member| !member.file.content.bones.is_empty())
    }

    fn follow(&mut self, mention: Mention) {
        if !self.is_needed(&mention) {
            return;
        }
        let role = &mention.link.role;
        let member = match self.find(&mention) {
            Some(location) => self.member_at(&location, role),
            None if matches!(role, Role::Mesh | Role::LikelyMaterials { .. }) => return,
            None => {
                return self.report_missing(
                    &mention,
                    "cannot be found",
                    self.cost_of_absence(role),
                );
            }
        };
        match member {
            Ok(member) => {
                self.note_if_outside(&mention, member);
                self.members[member].mentions.push(mention);
            }
            Err(why) => self.report_missing(&mention, &why, Severity::Warning),
        }
    }

    fn is_needed(&self, mention: &Mention) -> bool {
        let owner = &self.members[mention.by];
        let has_any = |holds| self.members.iter().any(|member| member.file.format.holds == holds);
        let wants_mesh = self.reader.depth != Depth::WithoutMesh;
        match mention.link.role {
            // A skeleton or a mesh that is already there takes the place of a linked one.
            Role::Skeleton => self.skeleton_member().is_none(),
            Role::Mesh => wants_mesh && !has_any(Holds::Mesh),
            Role::Clip { .. } | Role::Resource => true,
            // A resource's parts do not go on a character of another family.
            Role::Part(_) | Role::Materials(_) => {
                let skeleton = self.skeleton_member().map(|member| &self.members[member].file);
                skeleton.is_none_or(|file| file.format.family == owner.file.format.family)
            }
            Role::LikelyMaterials { .. } => {
                let is_named_set = |member: &Member| {
                    member.is_named && member.file.format.holds == Holds::Materials
                };
                wants_mesh && owner.as_part().is_none() && !self.members.iter().any(is_named_set)
            }
            Role::Image => wants_mesh,
        }
    }

    fn find(&self, mention: &Mention) -> Option<Location> {
        let owner = &self.members[mention.by].file.location;
        let found = self.reader.find(search_for(&mention.link, owner));
        match mention.link.role {
            Role::LikelyMaterials { tree: Some(tree) } if found.is_none() => {
                let folder = mirrored_folder(owner, tree)?;
                self.reader.find(Search { folder, ..search_for(&mention.link, owner) })
            }
            _ => found,
        }
    }

    /// A game's paths lead down from its root. A path that leads up may reach what is private.
    fn note_if_outside(&mut self, mention: &Mention, member: usize) {
        let (path, owner) = (&mention.link.paths[0], &self.members[mention.by].file.location);
        if path.split('/').any(|part| part == "..")
            && matches!(mention.link.role, Role::Part(_) | Role::Materials(_) | Role::Image)
            && !self.members[member].file.location.is_within(&owner.folder())
        {
            self.members[mention.by].file.outside_files.push(path.clone());
        }
    }

    /// Materials are often passed around without their images, and a figure that needs one has a
    /// warning of its own. Nor is a missing part a loss where nothing can be shown.
    fn cost_of_absence(&self, role: &Role) -> Severity {
        let has_no_skeleton =
            || self.skeleton_member().is_none() && !resources::name_a_skeleton(&self.members);
        match role {
            Role::Image => Severity::Note,
            Role::Part(_) | Role::Materials(_) if has_no_skeleton() => Severity::Note,
            _ => Severity::Warning,
        }
    }

    fn report_missing(&mut self, mention: &Mention, why: &str, severity: Severity) {
        let (link, owner) = (&mention.link, &mut self.members[mention.by].file);
        let message = format!("\"{}\" {why}", link.paths[0]);
        if matches!(link.role, Role::Skeleton) && self.missing_skeleton.is_none() {
            let finding = Finding::new(Code::NoSkeleton, format!("its skeleton {message}"));
            self.missing_skeleton = Some(owner.error(finding.at(link.span)));
        }
        let finding = Finding::new(Code::CompanionMissing, message).at(link.span);
        owner.findings.push(finding.with_severity(severity));
    }

    fn member_at(&mut self, location: &Location, role: &Role) -> Result<usize, String> {
        let identity = location.identity();
        let member = match self.linked.get(&identity) {
            Some(known) => known.clone(),
            None => self.add_linked(location, role),
        };
        self.linked.insert(identity, member.clone());
        check_role(&self.members[member.clone()?].file, role)?;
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
        check_role(&file, role)?;
        self.budgets.spend_on(&file.content).map_err(|fault| format!("cannot be read: {fault}"))?;
        self.members.push(Member::found(file));
        Ok(self.members.len() - 1)
    }
}

fn check_role(file: &ReadFile, role: &Role) -> Result<(), String> {
    match (role, file.format.holds) {
        (Role::Skeleton, Holds::Skeleton | Holds::Links)
        | (Role::Mesh | Role::Part(_), Holds::Mesh)
        | (Role::Clip { .. }, Holds::Clip)
        | (Role::Materials(_) | Role::LikelyMaterials { .. }, Holds::Materials)
        | (Role::Image, Holds::Image)
        | (Role::Resource, Holds::Links) => Ok(()),
        _ => Err(format!("is another kind of file: {}", file.content.format)),
    }
}
