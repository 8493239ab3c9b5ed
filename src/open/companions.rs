//! Looking around a file for those that go with it. Every search is bounded.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use super::file::{Depth, ReadFile, identify, read_file};
use super::fit::fit;
use super::paths::{Resolver, absolute};
use super::{Document, Input, OpenError, Progress};
use crate::formats::registry::{self, Format, Holds};
use crate::rig::draft::Target;
use crate::rig::{Code, Finding, Findings, Skeleton, counted};

/// For each place searched: the entries looked at, the folders gone down, and the bytes read.
const MOST_ENTRIES: usize = 30_000;
const MOST_DEPTH: usize = 8;
const MOST_BYTES: usize = 64 << 20;
const MOST_CLIPS_OFFERED: usize = 1000;

/// A folder, and whether those below it count.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Place {
    folder: PathBuf,
    is_tree: bool,
}

impl Place {
    /// The file's own folder, then where its game keeps the other kind of file.
    fn around(folder: &Path, format: &Format) -> Vec<Self> {
        let trees = format
            .companion_folders
            .iter()
            .filter_map(|tree| Resolver::default().resolve_upwards(folder, tree));
        let beside = Self { folder: folder.to_owned(), is_tree: false };
        std::iter::once(beside).chain(trees.map(|folder| Self { folder, is_tree: true })).collect()
    }

    /// Those named like `stem` come first.
    fn files(&self, stem: &str) -> Vec<Input> {
        let walk = walkdir::WalkDir::new(&self.folder).max_depth(if self.is_tree {
            MOST_DEPTH
        } else {
            1
        });
        let files = walk
            .into_iter()
            .take(MOST_ENTRIES)
            .flatten()
            .filter(|entry| !entry.file_type().is_dir());
        let mut inputs: Vec<Input> = files.map(|entry| Input::file(entry.into_path())).collect();
        inputs.sort_by_cached_key(|input| {
            (!is_named_alike(stem, &input.stem()), input.path().to_owned())
        });
        inputs
    }
}

/// Reads those of `inputs` that are of one kind and family.
fn read_all(
    inputs: Vec<Input>,
    holds: Holds,
    family: &str,
    progress: &Progress,
) -> impl Iterator<Item = ReadFile> {
    let mut bytes_left = MOST_BYTES;
    inputs.into_iter().take_while(|_| !progress.is_cancelled()).filter_map(move |input| {
        let (_, len) = identify(&input)
            .filter(|(format, _)| format.holds == holds && format.family == family)?;
        bytes_left = bytes_left.checked_sub(len)?;
        read_file(&input, Depth::WithoutMesh, progress).ok()
    })
}

/// `bandit_walk` and `BANDIT`, or `busman_low` and `busman_init`.
fn is_named_alike(a: &str, b: &str) -> bool {
    let first_word =
        |stem: &str| stem.split(['_', '-', ' ', '.']).next().unwrap_or_default().to_lowercase();
    !a.is_empty() && first_word(a) == first_word(b)
}

struct Candidate {
    input: Input,
    skeleton: Skeleton,
    has_findings: bool,
}

type Shelf = Arc<OnceLock<Vec<Candidate>>>;

/// The skeletons found so far, so that a folder of clips does not read them again for each.
#[derive(Default)]
pub(crate) struct Library {
    shelves: Mutex<HashMap<(Option<Place>, &'static str), Shelf>>,
    /// Files that are tried before any that lie nearby.
    offered: Vec<Input>,
}

impl Library {
    pub fn offering(offered: Vec<Input>) -> Self {
        Self { offered, ..Self::default() }
    }

    /// `None` stands for the files that were offered.
    fn shelf(&self, place: Option<Place>, family: &'static str) -> Shelf {
        let shelf = self
            .shelves
            .lock()
            .expect("nothing panics while holding it")
            .entry((place.clone(), family))
            .or_default()
            .clone();
        let candidate = |file: ReadFile| {
            let skeleton = Skeleton::build(file.content.bones, &mut Findings::default()).ok()?;
            Some(Candidate { input: file.input, skeleton, has_findings: !file.findings.is_empty() })
        };
        shelf.get_or_init(|| {
            let inputs = place.map_or_else(|| self.offered.clone(), |place| place.files(""));
            read_all(inputs, Holds::Skeleton, family, &Progress::default())
                .filter_map(candidate)
                .collect()
        });
        shelf
    }

    /// The skeleton that fits best: by tracks matched, then by being beside the file, then by a
    /// like name, then by the fewest bones to spare.
    pub(super) fn skeleton_for(&self, lone: &ReadFile) -> Result<PathBuf, OpenError> {
        let family = lone.format.family;
        let places = lone
            .input
            .folder()
            .map(|folder| Place::around(folder, lone.format))
            .unwrap_or_default();
        let shelves: Vec<Shelf> = [None]
            .into_iter()
            .chain(places.into_iter().map(Some))
            .map(|place| self.shelf(place, family))
            .collect();
        let candidates = shelves.iter().enumerate().flat_map(|(distance, shelf)| {
            shelf.get().into_iter().flatten().map(move |candidate| (distance, candidate))
        });
        let rank = |(distance, candidate): (usize, &Candidate)| {
            let fit =
                fit(lone, &candidate.skeleton, family).ok().filter(|fit| fit.is_convincing())?;
            Some((
                fit.total - fit.matched,
                distance,
                !is_named_alike(&lone.input.stem(), &candidate.input.stem()),
                candidate.skeleton.len(),
            ))
        };
        let ranked: Vec<_> =
            candidates.filter_map(|candidate| Some((rank(candidate)?, candidate.1))).collect();
        let Some(best_rank) = ranked.iter().map(|&(rank, _)| rank).min() else {
            let needs = lone
                .content
                .bone_count
                .map_or("its bones".to_owned(), |count| counted(count, "bone"));
            let message = format!(
                "it needs a skeleton with {needs}, and none was found nearby; open its skeleton too"
            );
            return Err(lone.error(Finding::new(Code::NoSkeleton, message)));
        };
        let mut best: Vec<&Candidate> = ranked
            .into_iter()
            .filter(|&(rank, _)| rank == best_rank)
            .map(|(_, candidate)| candidate)
            .collect();
        best.sort_by_key(|candidate| candidate.has_findings);
        if best.iter().all(|candidate| are_alike(&candidate.skeleton, &best[0].skeleton)) {
            return Ok(best[0].input.path().to_owned());
        }
        let candidates: Vec<PathBuf> =
            best.iter().map(|candidate| candidate.input.path().to_owned()).collect();
        let message = format!(
            "{} different skeletons fit it equally well; open it together with one of them",
            candidates.len()
        );
        Err(OpenError { candidates, ..lone.error(Finding::new(Code::SeveralSkeletons, message)) })
    }
}

fn are_alike(a: &Skeleton, b: &Skeleton) -> bool {
    a.len() == b.len()
        && a.bones.iter().zip(&b.bones).all(|(a, b)| {
            (&a.name, a.parent) == (&b.name, b.parent)
                && a.parent_from_bone.abs_diff_eq(b.parent_from_bone, 1e-6)
        })
}

/// The clip files near a document's skeleton that fit it and are not yet in it.
pub(crate) fn clips_near(document: &Document, progress: &Progress) -> Vec<PathBuf> {
    let source = &document.files[0];
    let family = source.format.family;
    let has_clip_files = registry::FORMATS
        .iter()
        .any(|format| format.family == family && format.holds == Holds::Clip);
    let Some(folder) = source.input.folder().filter(|_| has_clip_files) else { return Vec::new() };
    let places = Place::around(folder, source.format)
        .into_iter()
        .map(|place| if place.is_tree { mirrored(place, folder) } else { place });
    let fits = |file: &ReadFile| {
        fit(file, &document.skeleton, family)
            .is_ok_and(|fit| fit.is_convincing() && fit.matched * 10 >= fit.total * 9)
    };
    let mut seen: std::collections::HashSet<PathBuf> =
        document.dependencies.iter().map(|path| absolute(path)).collect();
    let files = places.flat_map(|place| {
        read_all(place.files(&source.input.stem()), Holds::Clip, family, progress)
    });
    files
        .filter(|file| fits(file) && spans_skeleton(file, &document.skeleton))
        .map(|file| absolute(file.input.path()))
        .filter(|path| seen.insert(path.clone()))
        .take(MOST_CLIPS_OFFERED)
        .collect()
}

/// Bones that are known only by number fit any large skeleton, so the numbers must reach most of it.
fn spans_skeleton(file: &ReadFile, skeleton: &Skeleton) -> bool {
    let mut targets =
        file.content.clips.iter().flat_map(|clip| &clip.tracks).map(|track| &track.target);
    targets.any(
        |target| !matches!(*target, Target::FileIndex(index) if index < skeleton.len() as i64 / 2),
    )
}

/// The branch of a tree that matches `folder`: `ani/mob/china` for `skel/mob/china`. Across a whole
/// game, nearly every clip fits every biped.
fn mirrored(tree: Place, folder: &Path) -> Place {
    let (root, folder) = (absolute(&tree.folder), absolute(folder));
    let branch = root
        .parent()
        .and_then(|above| folder.strip_prefix(above).ok())
        .into_iter()
        .flatten()
        .skip(1);
    let mut resolver = Resolver::default();
    let deepest = branch.scan(root.clone(), |reached, part| {
        *reached = resolver.resolve(reached, &part.to_string_lossy())?;
        Some(reached.clone())
    });
    Place { folder: deepest.last().unwrap_or(root), ..tree }
}
