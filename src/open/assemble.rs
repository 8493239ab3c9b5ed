//! Makes one document of several files.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::Arc;

use super::companions::Library;
use super::document::SourceFile;
use super::file::{Depth, ReadFile, identify, read_file};
use super::fit::fit;
use super::paths::Resolver;
use super::{Document, Input, OpenError, Progress};
use crate::formats::registry::Holds;
use crate::formats::{Link, Role};
use crate::rig::draft::{BoneDraft, ClipDraft, Rest, Target, TrackDraft};
use crate::rig::limits::{self, Budget};
use crate::rig::{
    Clip, Code, Fallible, Finding, Findings, Skeleton, Span, Transform, guess_up_axis,
};

#[derive(Clone, Copy, Default)]
pub(crate) struct Opener<'a> {
    pub with_mesh: bool,
    pub progress: Option<&'a Progress>,
    /// Where skeletons found for lone clips are remembered between documents.
    pub library: Option<&'a Library>,
}

/// A file on its way into a document.
struct Piece {
    file: ReadFile,
    /// For a file that another names: that file's piece, and each link to it.
    named_by: Option<(usize, Vec<(usize, Link)>)>,
}

/// Its place in the order of clips, its file, and the clip.
type WaitingClip = ((usize, usize), usize, ClipDraft);

impl Opener<'_> {
    pub(super) fn read(self, input: &Input) -> Result<ReadFile, OpenError> {
        let depth = if self.with_mesh { Depth::WithMesh } else { Depth::WithoutMesh };
        read_file(input, depth, self.progress.unwrap_or(&Progress::default()))
    }

    pub fn open(self, inputs: &[Input]) -> Result<Document, OpenError> {
        let mut inputs = inputs.to_vec();
        let mut seen = std::collections::HashSet::new();
        inputs.retain(|input| input.on_disk().is_none_or(|path| seen.insert(path.to_owned())));
        let mut pieces = Vec::new();
        for input in &inputs {
            let file = match self.read(input) {
                Err(error) if inputs.len() > 1 => as_skipped_mesh(error)?,
                result => result?,
            };
            pieces.push(Piece { file, named_by: None });
        }
        if pieces.is_empty() {
            return Err(OpenError::new(
                &Input::file(""),
                Finding::new(Code::CannotRead, "no file was named"),
            ));
        }
        for index in 0..pieces.len() {
            self.follow_links(&mut pieces, index);
        }
        let main = match skeleton_piece(&pieces) {
            Some(main) => main,
            None => self.find_skeleton(&mut pieces)?,
        };
        Assembly::new(&mut pieces, main, inputs)?.join(pieces, main)
    }

    fn follow_links(self, pieces: &mut Vec<Piece>, index: usize) {
        let (mut resolver, keys) = (Resolver::default(), Budget::new(limits::KEYS));
        let mut piece_of: HashMap<PathBuf, Result<usize, String>> = HashMap::new();
        let folder = pieces[index].file.input.folder().map(PathBuf::from);
        for (order, link) in
            std::mem::take(&mut pieces[index].file.content.links).into_iter().enumerate()
        {
            let holds = match link.role {
                Role::Skeleton if skeleton_piece(pieces).is_some() => continue,
                Role::Mesh
                    if !self.with_mesh
                        || pieces.iter().any(|piece| piece.file.format.holds == Holds::Mesh) =>
                {
                    continue;
                }
                Role::Skeleton => Holds::Skeleton,
                Role::Mesh => Holds::Mesh,
                Role::Clip { .. } => Holds::Clip,
            };
            let path = folder.as_ref().and_then(|folder| {
                link.paths.iter().find_map(|path| resolver.resolve_upwards(folder, path))
            });
            let piece = match path {
                None if holds == Holds::Mesh => continue,
                None => Err("cannot be found".to_owned()),
                Some(path) => piece_of
                    .entry(path.canonicalize().unwrap_or_else(|_| path.clone()))
                    .or_insert_with(|| {
                        let file = self
                            .read(&Input::file(path))
                            .map_err(|error| format!("cannot be read: {}", error.finding))?;
                        if file.format.holds != holds {
                            return Err(format!(
                                "is another kind of file: {}",
                                file.content.format
                            ));
                        }
                        let tracks = file.content.clips.iter().flat_map(|clip| &clip.tracks);
                        keys.spend(tracks.map(TrackDraft::key_count).sum())
                            .map_err(|fault| format!("cannot be read: {fault}"))?;
                        pieces.push(Piece { file, named_by: Some((index, Vec::new())) });
                        Ok(pieces.len() - 1)
                    })
                    .clone(),
            };
            match piece {
                Ok(piece) => pieces[piece]
                    .named_by
                    .iter_mut()
                    .for_each(|(_, links)| links.push((order, link.clone()))),
                Err(why) => {
                    let message = format!("\"{}\" {why}", link.paths[0]);
                    pieces[index]
                        .file
                        .findings
                        .push(Finding::new(Code::CompanionMissing, message).at(link.span));
                }
            }
        }
    }

    /// Adds a skeleton from nearby for files that bring none, and gives its piece.
    fn find_skeleton(self, pieces: &mut Vec<Piece>) -> Result<usize, OpenError> {
        // A file that names its skeleton names it first, and is the one to blame.
        let first = &pieces[0].file;
        let missing = first.findings.iter().find(|finding| finding.code == Code::CompanionMissing);
        let named = missing.map(|missing| {
            let message = format!("its skeleton {}", missing.message);
            first.error(Finding::new(Code::NoSkeleton, message).at(missing.span))
        });
        let is_lone = |piece: &Piece| matches!(piece.file.format.holds, Holds::Clip | Holds::Mesh);
        let Some(lone) = pieces.iter().position(is_lone) else {
            let message = "nothing to show: the file holds no bones";
            return Err(named.unwrap_or(first.error(Finding::new(Code::NothingToShow, message))));
        };
        let found = self.library.unwrap_or(&Library::default()).skeleton_for(&pieces[lone].file);
        let path = found
            .map_err(|error| named.filter(|_| error.candidates.is_empty()).unwrap_or(error))?;
        pieces[lone].file.findings.push(Finding::new(
            Code::SkeletonChosen,
            format!("it is shown on the skeleton {}", path.display()),
        ));
        pieces.push(Piece { file: self.read(&Input::file(path))?, named_by: None });
        Ok(pieces.len() - 1)
    }

    /// Opens a clip or mesh on loose bones made up for it, so that it can be checked without its skeleton.
    pub fn open_alone(self, input: &Input) -> Result<Document, OpenError> {
        let mut file = self.read(input)?;
        let content = &mut file.content;
        let numbered = (0..content.bone_count.unwrap_or(1) as i64).map(Target::FileIndex);
        let targets =
            content.clips.iter().flat_map(|clip| &clip.tracks).map(|track| track.target.clone());
        let stand_in = |(at, target): (usize, Target)| {
            let (name, file_index) = match target {
                Target::FileIndex(index) => (format!("bone {index}"), usize::try_from(index).ok()?),
                Target::Name { name, .. } => (name, at + 1),
            };
            Some((
                file_index,
                BoneDraft::new(
                    name,
                    file_index,
                    None,
                    Rest::Parts(Transform::IDENTITY),
                    Span::default(),
                ),
            ))
        };
        let bones: BTreeMap<usize, BoneDraft> = numbered
            .chain(targets)
            .take(limits::BONES.most)
            .enumerate()
            .filter_map(stand_in)
            .collect();
        content.bones = bones.into_values().collect();
        let mut pieces = vec![Piece { file, named_by: None }];
        Assembly::new(&mut pieces, 0, vec![input.clone()])?.join(pieces, 0)
    }
}

impl ReadFile {
    pub(super) fn error(&self, finding: impl Into<Box<Finding>>) -> OpenError {
        OpenError { format: Some(self.format.name), ..OpenError::new(&self.input, finding) }
    }
}

fn skeleton_piece(pieces: &[Piece]) -> Option<usize> {
    pieces.iter().position(|piece| !piece.file.content.bones.is_empty())
}

/// A mesh file that cannot be read costs only the mesh; any other error stands.
fn as_skipped_mesh(error: OpenError) -> Result<ReadFile, OpenError> {
    match identify(&error.input) {
        Some((format, _))
            if format.holds == Holds::Mesh && error.finding.code != Code::OverLimit =>
        {
            Ok(ReadFile {
                input: error.input,
                format,
                content: crate::formats::Content::new(format.name, crate::rig::Space::UNSTATED),
                findings: vec![error.finding.costing(Code::MeshSkipped, "the mesh is left out")],
                fetched: Vec::new(),
            })
        }
        _ => Err(error),
    }
}

/// A document that has its skeleton and is taking in the rest.
struct Assembly {
    document: Document,
    family: &'static str,
    keys: Budget,
    tracks: Budget,
}

impl Assembly {
    fn new(pieces: &mut [Piece], main: usize, inputs: Vec<Input>) -> Result<Self, OpenError> {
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

    fn join(mut self, mut pieces: Vec<Piece>, main: usize) -> Result<Document, OpenError> {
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
            self.tracks
                .spend(clip.tracks.len())
                .and_then(|()| self.keys.spend(clip.tracks.iter().map(TrackDraft::key_count).sum()))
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
