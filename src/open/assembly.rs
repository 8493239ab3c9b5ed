//! Makes one document of files that have been read.

use std::sync::Arc;

use super::document::SourceFile;
use super::export::NOT_SHOWN;
use super::figure::join_mesh_files;
use super::file::ReadFile;
use super::fit::fit;
use super::loose_clips::convert_to_skeleton;
use super::member::{Member, Mention};
use super::{Choices, Document, OpenError};
use crate::formats::Role;
use crate::formats::registry::{Family, Holds};
use crate::motion::guess_up_axis;
use crate::rig::draft::ClipDraft;
use crate::rig::limits::{self, Budget};
use crate::rig::{
    Clip, Code, Fallible, Finding, Findings, MeshOptions, Property, Skeleton, UpAxis,
};
use crate::store::Location;

/// Builds the skeleton of one member, and joins the clips and meshes of all to it.
pub(super) fn assemble(
    mut members: Vec<Member>,
    skeleton_member: usize,
    named: Vec<Location>,
    choices: &Choices,
) -> Result<Document, OpenError> {
    move_to_front(&mut members, skeleton_member);
    let mut assembly = Assembly::new(&mut members[0].file, named, choices)?;
    let Document { skeleton, findings, mesh, .. } = &mut assembly.document;
    *mesh = join_mesh_files(&mut members, skeleton, findings).map(Arc::new);
    for member in members {
        assembly.add(member)?;
    }
    Ok(assembly.finish())
}

/// Afterwards, a member's index is that of its file in the document.
fn move_to_front(members: &mut [Member], chosen: usize) {
    members[..=chosen].rotate_right(1);
    for mention in members.iter_mut().flat_map(|member| &mut member.mentions) {
        if mention.by == chosen {
            mention.by = 0;
        } else if mention.by < chosen {
            mention.by += 1;
        }
    }
}

/// A clip that is bound once all are known, since its findings hold its final index.
struct WaitingClip {
    draft: ClipDraft,
    /// The file that holds its keys.
    file: usize,
    /// The file that brought it in: the one that links to it, or else its own.
    listed_by: usize,
    /// Which of that file's links it is.
    order: usize,
}

/// A document that has its skeleton and is taking in the rest.
struct Assembly {
    document: Document,
    family: &'static Family,
    clips: Vec<WaitingClip>,
    keys: Budget,
    tracks: Budget,
}

impl Assembly {
    fn new(
        file: &mut ReadFile,
        named: Vec<Location>,
        choices: &Choices,
    ) -> Result<Self, OpenError> {
        let mut findings = Findings::default();
        let bones = std::mem::take(&mut file.content.bones);
        let skeleton = Skeleton::build(bones, &mut findings).map_err(|fault| file.error(fault))?;
        let document = Document {
            skeleton,
            clips: Vec::new(),
            mesh: None,
            mesh_options: MeshOptions::default(),
            space: file.content.space.stating(choices.up, choices.metres_per_unit),
            findings,
            files: Vec::new(),
            named,
            choices: choices.clone(),
            loans: Vec::new(),
            dependencies: Vec::new(),
            unreadable: Vec::new(),
        };
        Ok(Self {
            document,
            family: file.format.family,
            clips: Vec::new(),
            keys: Budget::new(limits::KEYS),
            tracks: Budget::new(limits::TRACKS),
        })
    }

    /// The index that the file being added will have.
    fn file_index(&self) -> usize {
        self.document.files.len()
    }

    fn add(&mut self, Member { mut file, mentions, .. }: Member) -> Result<(), OpenError> {
        let misfit = if self.file_index() == 0 { None } else { self.misfit(&file) };
        if let Some(why) = misfit {
            self.report_misfit(&file, mentions.first(), &why)?;
        } else {
            let is_foreign_clip =
                file.format.holds == Holds::Clip && file.format.family != self.family;
            if is_foreign_clip && !self.document.choices.as_stored {
                convert_to_skeleton(&mut file, &self.document.skeleton, self.document.space);
            }
            self.take_mesh(&mut file);
            self.take_clips(&mut file, &mentions).map_err(|fault| file.error(fault))?;
        }
        self.add_source(file);
        Ok(())
    }

    /// Why a further file cannot join, if it cannot.
    fn misfit(&self, file: &ReadFile) -> Option<String> {
        if !file.content.bones.is_empty() {
            return Some("it is a second skeleton".to_owned());
        }
        if file.content.clips.is_empty() && file.content.mesh.is_none() {
            return None;
        }
        fit(file, &self.document.skeleton, self.family).err()
    }

    /// A mesh or a linked file that does not fit is left out. A clip that the user named is an error.
    fn report_misfit(
        &mut self,
        file: &ReadFile,
        mention: Option<&Mention>,
        why: &str,
    ) -> Result<(), OpenError> {
        let finding = if file.format.holds == Holds::Mesh {
            let message = format!("the mesh is left out: {why}");
            Finding::new(Code::MeshSkipped, message).in_file(self.file_index())
        } else if let Some(mention) = mention {
            let message = format!("\"{}\" does not fit the skeleton: {why}", file.location.name());
            Finding::new(Code::CompanionMissing, message).at(mention.link.span).in_file(mention.by)
        } else {
            let message =
                format!("it does not fit {}: {why}", self.document.files[0].location.name());
            return Err(file.error(Finding::new(Code::DoesNotFit, message)));
        };
        self.document.findings.push(finding);
        Ok(())
    }

    fn take_mesh(&mut self, from: &mut ReadFile) {
        let file = self.file_index();
        let Document { skeleton, findings, mesh, .. } = &mut self.document;
        let Some(draft) = from.content.mesh.take() else { return };
        let Some(bound) = draft.bind(skeleton, file, findings) else { return };
        match mesh {
            Some(mesh) => Arc::make_mut(mesh).append(bound),
            None => *mesh = Some(Arc::new(bound)),
        }
    }

    /// A linked clip file gives its clips once for each link, named and cut as the link says.
    fn take_clips(&mut self, from: &mut ReadFile, mentions: &[Mention]) -> Fallible<()> {
        let file = self.file_index();
        let drafts = match from.content.pending_clips.take() {
            Some(make_clips) => make_clips(&self.document.skeleton, &mut from.findings),
            None => std::mem::take(&mut from.content.clips),
        };
        if mentions.is_empty() || from.format.holds != Holds::Clip {
            for draft in drafts {
                self.wait(WaitingClip { draft, file, listed_by: file, order: 0 })?;
            }
            return Ok(());
        }

        for Mention { by, order, link } in mentions {
            let Role::Clip { name, frames } = &link.role else { continue };
            for whole in &drafts {
                let name = name.as_ref().unwrap_or(&whole.name);
                let draft = match *frames {
                    Some((first, last)) => whole.cut(name, first, last),
                    None => ClipDraft { name: name.clone(), ..whole.clone() },
                };
                self.wait(WaitingClip { draft, file, listed_by: *by, order: *order })?;
            }
        }
        Ok(())
    }

    fn wait(&mut self, clip: WaitingClip) -> Fallible<()> {
        self.tracks.spend(clip.draft.tracks.len())?;
        self.keys.spend(clip.draft.key_count())?;
        self.clips.push(clip);
        Ok(())
    }

    fn add_source(&mut self, from: ReadFile) {
        let file = self.file_index();
        let Document { skeleton, findings, files, .. } = &mut self.document;
        for finding in from.findings {
            let bone = finding.bone.and_then(|file_index| skeleton.with_file_index(file_index));
            findings.push(Finding { file, bone, ..finding });
        }
        let mut properties = from.content.properties;
        if !from.content.unshown.is_empty() {
            properties.push(Property::text(NOT_SHOWN, from.content.unshown.join(", ")));
        }
        files.push(SourceFile {
            location: from.location,
            format: from.format,
            format_name: from.content.format,
            properties,
            attachments: from.content.attachments,
            outside_files: from.outside_files,
            stored_keys: Arc::default(),
        });
    }

    fn finish(mut self) -> Document {
        let Document { skeleton, findings, clips, mesh, mesh_options, choices, space, .. } =
            &mut self.document;
        self.clips.sort_by_key(|clip| (clip.listed_by, clip.order));
        for (index, clip) in self.clips.into_iter().enumerate() {
            clips.push(Clip::bind(clip.draft, skeleton, index, clip.file, findings));
        }
        if let Some(mesh) = mesh {
            mesh.bind_morph_tracks(clips, findings);
            *mesh_options = Arc::make_mut(mesh).apply_choice(&choices.mesh);
        }
        if !space.up_is_known {
            let usual = space.up;
            space.up = guess_up_axis(skeleton, clips, usual);
            // Readers leave Y here when they have no idea. Z is the custom of an engine, such as
            // Unreal's, and counts as known if the rig stands that way too.
            space.up_is_known = usual != UpAxis::Y && space.up == usual;
        }
        self.document
    }
}
