//! Finding the skeleton of a clip or mesh that came without one.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use super::OpenError;
use super::file::ReadFile;
use super::fit::fit;
use super::places::{Place, Sieve, is_named_alike};
use crate::formats::CodePage;
use crate::formats::registry::{Family, Holds};
use crate::rig::{Code, Finding, Findings, Skeleton, counted};
use crate::store::{Location, Progress, Stamp};

/// The skeletons found so far, so that a folder of clips does not read them again for each.
#[derive(Default)]
pub(crate) struct Library {
    /// Each has its own lock, so that threads wait only for the scan that they need.
    scans: Mutex<HashMap<ScanKey, Arc<Mutex<Scan>>>>,
    /// Files that are tried before any that lie nearby.
    offered: Vec<Location>,
    /// A scan from an earlier generation must look at its files again.
    generation: AtomicU64,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct ScanKey {
    /// `None` stands for the files that were offered.
    place: Option<Place>,
    family: &'static Family,
    /// The user's choice, on which the names of bones depend.
    code_page: Option<CodePage>,
}

/// What is known of the files in one place.
#[derive(Default)]
struct Scan {
    /// `None` until a scan has run to its end.
    generation: Option<u64>,
    files: HashMap<Location, ScannedFile>,
    candidates: Vec<Arc<Candidate>>,
}

struct ScannedFile {
    stamp: Option<Stamp>,
    /// `None` if it is no skeleton of the family.
    candidate: Option<Arc<Candidate>>,
}

struct Candidate {
    location: Location,
    skeleton: Skeleton,
    has_findings: bool,
}

/// How well a candidate suits a file. The lowest is best, and earlier fields count first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    unmatched_tracks: usize,
    /// Offered files come first, then the file's own folder, then its game's tree.
    place_order: usize,
    has_other_name: bool,
    bone_count: usize,
}

impl Library {
    pub fn offering(offered: Vec<Location>) -> Self {
        Self { offered, ..Self::default() }
    }

    /// Makes the next search look for new, changed and removed files. Unchanged ones are not read
    /// again.
    pub fn expire(&self) {
        self.generation.fetch_add(1, Relaxed);
    }

    /// The skeleton that suits `lone` best; see [`Rank`].
    pub(super) fn skeleton_for(
        &self,
        lone: &ReadFile,
        code_page: Option<CodePage>,
        progress: &Progress,
    ) -> Result<Location, OpenError> {
        let mut best = self.best_candidates(lone, code_page, progress);
        best.sort_by_key(|candidate| candidate.has_findings);

        let Some(first) = best.first() else {
            let bones = lone.content.bone_count.map(|count| counted(count, "bone"));
            let message = format!(
                "it needs a skeleton with {}, and none was found nearby; open its skeleton too",
                bones.as_deref().unwrap_or("its bones")
            );
            return Err(lone.error(Finding::new(Code::NoSkeleton, message)));
        };
        if best.iter().all(|candidate| are_alike(&candidate.skeleton, &first.skeleton)) {
            return Ok(first.location.clone());
        }

        let message = format!(
            "{} different skeletons fit it equally well; open it together with one of them",
            best.len()
        );
        Err(OpenError {
            candidates: best.iter().map(|candidate| candidate.location.clone()).collect(),
            ..lone.error(Finding::new(Code::SeveralSkeletons, message))
        })
    }

    /// All that share the best rank.
    fn best_candidates(
        &self,
        lone: &ReadFile,
        code_page: Option<CodePage>,
        progress: &Progress,
    ) -> Vec<Arc<Candidate>> {
        let family = lone.format.family;
        let nearby = Place::around(&lone.location, lone.format.companion_tree);
        let places = std::iter::once(None).chain(nearby.into_iter().map(Some));

        let mut ranked = Vec::new();
        for (place_order, place) in places.enumerate() {
            for candidate in self.candidates_in(ScanKey { place, family, code_page }, progress) {
                if let Ok(fit) = fit(lone, &candidate.skeleton, family)
                    && fit.is_convincing()
                {
                    let rank = Rank {
                        unmatched_tracks: fit.unmatched(),
                        place_order,
                        has_other_name: !is_named_alike(&lone.location, &candidate.location),
                        bone_count: candidate.skeleton.len(),
                    };
                    log::debug!(
                        "{} has {} of the {} bones wanted",
                        candidate.location,
                        fit.matched,
                        fit.total
                    );
                    ranked.push((rank, candidate));
                }
            }
        }
        let best_rank = ranked.iter().map(|&(rank, _)| rank).min();
        ranked.retain(|&(rank, _)| Some(rank) == best_rank);
        ranked.into_iter().map(|(_, candidate)| candidate).collect()
    }

    fn candidates_in(&self, key: ScanKey, progress: &Progress) -> Vec<Arc<Candidate>> {
        let mut scans = self.scans.lock().unwrap_or_else(PoisonError::into_inner);
        let scan = scans.entry(key.clone()).or_default().clone();
        drop(scans);

        let mut scan = scan.lock().unwrap_or_else(PoisonError::into_inner);
        let generation = Some(self.generation.load(Relaxed));
        if scan.generation != generation {
            let files = key
                .place
                .as_ref()
                .map_or_else(|| self.offered.clone(), |place| place.files(progress));
            scan.update(files, &key, progress);
            scan.generation = if progress.is_cancelled() { None } else { generation };
        }
        scan.candidates.clone()
    }
}

impl Scan {
    /// Reads those of `files` that are new or have changed.
    fn update(&mut self, files: Vec<Location>, key: &ScanKey, progress: &Progress) {
        let mut sieve = Sieve::new(Holds::Skeleton, key.family, key.code_page, progress);
        self.candidates.clear();
        for location in files {
            if !sieve.considers(&location) {
                continue;
            }
            let stamp = location.stamp();
            if self.files.get(&location).is_none_or(|known| known.stamp != stamp) {
                let candidate = sieve.read(&location).and_then(Candidate::of).map(Arc::new);
                // A read that was cancelled says nothing about the file.
                if progress.is_cancelled() {
                    return;
                }
                // Nor does one that was passed over, so the next search looks at it again.
                if candidate.is_none() && sieve.has_passed_over {
                    continue;
                }
                self.files.insert(location.clone(), ScannedFile { stamp, candidate });
            }
            self.candidates.extend(self.files[&location].candidate.clone());
        }
    }
}

impl Candidate {
    fn of(mut file: ReadFile) -> Option<Self> {
        // Thousands of candidates are kept, and these would be most of their memory.
        for bone in &mut file.content.bones {
            (bone.properties, bone.stored_world, bone.stored_inverse) = (Vec::new(), None, None);
        }
        let skeleton = Skeleton::build(file.content.bones, &mut Findings::default()).ok()?;
        Some(Self { location: file.location, skeleton, has_findings: !file.findings.is_empty() })
    }
}

fn are_alike(a: &Skeleton, b: &Skeleton) -> bool {
    a.len() == b.len()
        && a.bones.iter().zip(&b.bones).all(|(a, b)| {
            (&a.name, a.parent) == (&b.name, b.parent)
                && a.parent_from_bone.abs_diff_eq(b.parent_from_bone, 1e-6)
        })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::open::file::{Depth, FileReader};

    #[test]
    fn a_cancelled_scan_stops_and_is_not_remembered() {
        let clip = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/samples/scorpion_walk.ban");
        let (wanted, cancelled) = (Progress::default(), Progress::default());
        cancelled.cancel();
        let reader = FileReader::new(Depth::WithoutMesh, &wanted);
        let clip = reader.read(&Location::on_disk(clip)).unwrap();

        let library = Library::default();
        assert!(library.skeleton_for(&clip, None, &cancelled).is_err());
        assert_eq!(library.skeleton_for(&clip, None, &wanted).unwrap().name(), "scorpion.bsk");
    }
}
