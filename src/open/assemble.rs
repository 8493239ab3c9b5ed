//! Makes one document of files that have been read.

use std::path::PathBuf;
use std::sync::Arc;

use super::document::SourceFile;
use super::file::ReadFile;
use super::fit::fit;
use super::{Document, Input, OpenError};
use crate::formats::registry::Holds;
use crate::formats::{Link, Role};
use crate::rig::draft::{ClipDraft, Target};
use crate::rig::limits::{self, Budget};
use crate::rig::{Clip, Code, Fallible, Finding, Findings, Skeleton, guess_up_axis};

/// A file on its way into a document.
pub(super) struct Piece {
    pub file: ReadFile,
    /// For a file that another names: that file's piece, and each link to it.
    pub named_by: Option<(usize, Vec<(usize, Link)>)>,
}

/// Its place in the order of clips, its file, and the clip.
type WaitingClip = ((usize, usize), usize, ClipDraft);

/// A document that has its skeleton and is taking in the rest.
pub(super) struct Assembly {
    document: Document,
    family: &'static str,
    keys: Budget,
    tracks: Budget,
}

impl Assembly {
    pub fn new(pieces: &mut [Piece], main: usize, inputs: Vec<Input>) -> Result<Self, OpenError> {
        let file = &mut pieces[main].file;
        let mut findings = Findings::default();
        let skeleton = Skeleton::build(std::mem::take(&mut file.content.bones), &mut findings)
            .map_err(|fault| file.error(fault))?;
        let document = Document {
            skeleton,
            clips: Vec::new(),
            mesh: None,
            space: file.content.space,
            findings,
            files: Vec::new(),
            inputs,
            dependencies: Vec::new(),
        };
        Ok(Self {
            document,
            family: file.format.family,
            keys: Budget::new(limits::KEYS),
            tracks: Budget::new(limits::TRACKS),
        })
    }

    pub fn join(mut self, mut pieces: Vec<Piece>, main: usize) -> Result<Document, OpenError> {
        let file_of =
            |piece: usize| if piece == main { 0 } else { piece + usize::from(piece < main) };
        let first = pieces.remove(main);
        let mut clips = Vec::new();
        for (file, mut piece) in std::iter::once(first).chain(pieces).enumerate() {
            let named_by = piece.named_by.take().map(|(by, links)| (file_of(by), links));
            let misfit = if file == 0 { None } else { self.misfit(&mut piece.file)? };
            match (misfit, &named_by) {
                (None, _) => clips.extend(
                    self.take(&mut piece.file, file, named_by)
                        .map_err(|fault| piece.file.error(fault))?,
                ),
                (Some(why), _) if piece.file.format.holds == Holds::Mesh => {
                    self.document.findings.push(
                        Finding::new(Code::MeshSkipped, format!("the mesh is left out: {why}"))
                            .in_file(file),
                    );
                }
                (Some(why), Some((by, links))) => {
                    let message =
                        format!("\"{}\" does not fit the skeleton: {why}", piece.file.input.name());
                    self.document.findings.push(
                        Finding::new(Code::CompanionMissing, message)
                            .at(links[0].1.span)
                            .in_file(*by),
                    );
                }
                (Some(why), None) => {
                    let message =
                        format!("it does not fit {}: {why}", self.document.files[0].input.name());
                    return Err(piece.file.error(Finding::new(Code::DoesNotFit, message)));
                }
            }
            self.add_source(piece.file, file);
        }
        // Linked clips take the order in which they were named.
        clips.sort_by_key(|&(order, _, _)| order);
        let Document { skeleton, findings, .. } = &mut self.document;
        let bind = |(index, (_, file, draft))| Clip::bind(draft, skeleton, index, file, findings);
        self.document.clips = clips.into_iter().enumerate().map(bind).collect();
        if !self.document.space.up_is_known {
            self.document.space.up =
                guess_up_axis(&self.document.skeleton, self.document.clips.first());
        }
        Ok(self.document)
    }

    /// Why a further file cannot join, if it cannot. One with a skeleton of its own lends its clips by name.
    fn misfit(&self, file: &mut ReadFile) -> Result<Option<String>, OpenError> {
        if !file.content.bones.is_empty() {
            if file.content.clips.is_empty() {
                return Ok(Some("it is a second skeleton, and has no clips to lend".to_owned()));
            }
            let own =
                Skeleton::build(std::mem::take(&mut file.content.bones), &mut Findings::default())
                    .map_err(|fault| file.error(fault))?;
            for track in file.content.clips.iter_mut().flat_map(|clip| &mut clip.tracks) {
                track.target = match track.target.find_in(&own) {
                    Some(bone) => Target::Name {
                        name: own.bones[bone].name.clone(),
                        nth: own.nth_of_its_name(bone),
                    },
                    None => Target::Name { name: track.target.to_string(), nth: usize::MAX },
                };
            }
            file.findings.iter_mut().for_each(|finding| finding.bone = None);
            file.content.mesh = None;
        }
        let is_empty = file.content.clips.is_empty() && file.content.mesh.is_none();
        Ok(if is_empty { None } else { fit(file, &self.document.skeleton, self.family).err() })
    }

    /// Binds the file's mesh, and gives its clips.
    fn take(
        &mut self,
        from: &mut ReadFile,
        file: usize,
        named_by: Option<(usize, Vec<(usize, Link)>)>,
    ) -> Fallible<Vec<WaitingClip>> {
        let Document { skeleton, findings, mesh, .. } = &mut self.document;
        if let Some(bound) =
            from.content.mesh.take().and_then(|mesh| mesh.bind(skeleton, file, findings))
        {
            match mesh {
                Some(mesh) => Arc::make_mut(mesh).append(bound),
                None => *mesh = Some(Arc::new(bound)),
            }
        }
        let spend = |clip: &ClipDraft| {
            self.tracks.spend(clip.tracks.len()).and_then(|()| self.keys.spend(clip.key_count()))
        };
        let drafts = std::mem::take(&mut from.content.clips);
        let Some((by, links)) = named_by.filter(|_| from.format.holds == Holds::Clip) else {
            return drafts
                .into_iter()
                .map(|clip| spend(&clip).map(|()| ((file, 0), file, clip)))
                .collect();
        };
        let mut clips = Vec::new();
        for ((order, link), clip) in
            links.iter().flat_map(|link| drafts.iter().map(move |clip| (link, clip)))
        {
            let Role::Clip { name, frames } = &link.role else { continue };
            let name = name.clone().unwrap_or_else(|| clip.name.clone());
            let clip = match *frames {
                Some((first, last)) => clip.cut(&name, first, last),
                None => ClipDraft { name, ..clip.clone() },
            };
            spend(&clip)?;
            clips.push(((by, *order), file, clip));
        }
        Ok(clips)
    }

    fn add_source(&mut self, from: ReadFile, file: usize) {
        let Document { skeleton, findings, files, dependencies, .. } = &mut self.document;
        let placed = |finding: Finding| Finding {
            file,
            bone: finding.bone.and_then(|bone| skeleton.with_file_index(bone)),
            ..finding
        };
        findings.extend(from.findings.into_iter().map(placed));
        dependencies
            .extend(from.input.on_disk().map(PathBuf::from).into_iter().chain(from.fetched));
        files.push(SourceFile {
            input: from.input,
            format: from.format,
            format_name: from.content.format,
            properties: from.content.properties,
        });
    }
}
