//! Gathers the files of a document: those named, those they name, and a lone clip's skeleton.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

use super::assemble::{Assembly, Piece};
use super::companions::Library;
use super::file::{Depth, ReadFile, identify, read_file};
use super::paths::Resolver;
use super::{Document, Input, OpenError, Progress};
use crate::formats::Role;
use crate::formats::registry::Holds;
use crate::rig::draft::{BoneDraft, ClipDraft, Rest, Target};
use crate::rig::limits::{self, Budget};
use crate::rig::{Code, Finding, Span, Transform};

#[derive(Clone, Copy, Default)]
pub(crate) struct Opener<'a> {
    pub with_mesh: bool,
    pub progress: Option<&'a Progress>,
    /// Where skeletons found for lone clips are remembered between documents.
    pub library: Option<&'a Library>,
}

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

    /// Reads a document's files again, with one `more`. Clips and meshes that are gone from the disk
    /// are left out, and stay among its files for when they come back.
    pub fn reopen(self, old: &Document, more: Option<Input>) -> Result<Document, OpenError> {
        let is_gone = |input: &Input| {
            input != old.main_input() && input.on_disk().is_some_and(|path| !path.exists())
        };
        let (gone, present): (Vec<Input>, Vec<Input>) =
            old.inputs.iter().cloned().partition(is_gone);
        let mut document = self.open(&[&present, more.as_slice()].concat())?;
        for input in &gone {
            let message = format!("\"{}\" is no longer there", input.name());
            document.findings.push(Finding::new(Code::CompanionMissing, message));
            document.dependencies.push(input.path().to_owned());
        }
        if !gone.is_empty() {
            document.inputs = [&old.inputs, more.as_slice()].concat();
        }
        Ok(document)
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
                        keys.spend(file.content.clips.iter().map(ClipDraft::key_count).sum())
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
