//! Which bone of the second take stands for which of the first, and how its keys are read.

use glam::{Affine3A, Mat3};

use super::axes;
use super::take::Take;
use crate::motion::Anatomy;
use crate::motion::retarget::{self, Basis, Chosen, Method, Pair, Plan};
use crate::motion::snapshot::Snapshot;
use crate::rig::draft::ClipDraft;
use crate::rig::limits::{self, Budget};
use crate::rig::{Clip, Findings, Skeleton};

/// How the second take's keys become keys of the first's bones.
pub(super) enum Reading {
    /// The bones have the same axes, but for this change.
    Direct { twin_from_bone: Mat3 },
    /// They do not, so this is the second take, retargeted to the first's skeleton.
    Retargeted(Box<Clip>),
}

/// All that is worked out once for two takes, however they are then matched.
pub(crate) struct Pairing {
    /// For each bone of the first skeleton, its bone in the second.
    pub(super) twins: Vec<Option<usize>>,
    /// For each bone of the first skeleton, the nearest above it that has a twin.
    pub(super) paired_above: Vec<Option<usize>>,
    pub(super) reading: Reading,
    pub(super) first_from_second: Affine3A,
    /// What the second must be scaled by to be as large as the first.
    pub(super) size_ratio: f32,
    /// The hips, or else the first bone that has a twin.
    pub(super) root: usize,
    basis: Basis,
    /// Why the turns may be wrong.
    pub doubt: Option<String>,
}

impl Pairing {
    /// `first_from_second` converts the axes and the unit. The error says why no bones pair.
    pub fn new(
        first: Take,
        second: Take,
        first_from_second: Mat3,
        chosen: &Chosen,
    ) -> Result<Self, String> {
        let skeletons = [first.rig.skeleton, second.rig.skeleton];
        let pairs = chosen.laid_over(retarget::by_name_or_shape(second.rig, skeletons[0]));
        let [own, other] = [first.rig, second.rig].map(Anatomy::of);
        let are_enough = !pairs.is_empty()
            && retarget::cover_enough(&pairs, second.rig, skeletons[0])
            && retarget::cover_bodies(&pairs, other.body.as_ref(), own.body.as_ref());
        let twins = twins_of(skeletons[0], &pairs);
        let direct = |twin_from_bone| Self {
            size_ratio: size_ratio([first, second], &twins, first_from_second),
            ..Self::of(first, &pairs, Reading::Direct { twin_from_bone }, first_from_second)
        };
        let same_axes = axes::twin_from_bone(skeletons, &twins, first_from_second);
        if are_enough && let Some(twin_from_bone) = same_axes {
            return Ok(direct(twin_from_bone));
        }

        match Self::retargeting(first, second, chosen) {
            Err(_) if pairs.iter().any(|pair| pair.basis != Basis::Shape) => {
                let doubt = same_axes.is_none().then(|| "their bones have unlike axes".to_owned());
                Ok(Self { doubt, ..direct(same_axes.unwrap_or(first_from_second.inverse())) })
            }
            outcome => outcome,
        }
    }

    fn retargeting(first: Take, second: Take, chosen: &Chosen) -> Result<Self, String> {
        let plan = Plan::new(second.rig, first.rig, chosen).map_err(
            |_| "the two share no bone names, and are not both humanoids; a bone map can pair them",
        )?;
        let pairs = plan.pairs();
        if pairs.is_empty() {
            return Err("no bone of one could be paired with a bone of the other".to_owned());
        }
        let keys = Budget::new(limits::KEYS);
        let made = plan.apply(second.clip, &keys).map_err(|finding| finding.message)?;
        let draft = ClipDraft { tracks: made.tracks, ..ClipDraft::default() };
        let clip = Clip::bind(draft, first.rig.skeleton, 0, 0, &mut Findings::default());

        let mut pairing = Self::of(first, &pairs, Reading::Retargeted(clip.into()), Mat3::IDENTITY);
        pairing.first_from_second = made.character_from_source;
        pairing.doubt = plan.doubt.clone();
        if plan.method() == Method::Humanoid {
            pairing.basis = Basis::Part;
        }
        Ok(pairing)
    }

    /// There must be a pair.
    fn of(first: Take, pairs: &[Pair], reading: Reading, first_from_second: Mat3) -> Self {
        let twins = twins_of(first.rig.skeleton, pairs);
        let mut paired_above: Vec<Option<usize>> = Vec::with_capacity(twins.len());
        for bone in &first.rig.skeleton.bones {
            let nearest =
                |parent: usize| twins[parent].map_or(paired_above[parent], |_| Some(parent));
            paired_above.push(bone.parent.and_then(nearest));
        }
        let hips = Anatomy::of(first.rig).hips;
        let topmost = twins.iter().position(Option::is_some).unwrap_or(0);
        let is_by_shape = pairs.iter().any(|pair| pair.basis == Basis::Shape);
        Self {
            root: if twins[hips].is_some() { hips } else { topmost },
            twins,
            paired_above,
            reading,
            first_from_second: Affine3A::from_mat3(first_from_second),
            size_ratio: 1.0,
            basis: if is_by_shape { Basis::Shape } else { Basis::Name },
            doubt: None,
        }
    }

    pub fn twin(&self, bone: usize) -> Option<usize> {
        self.twins[bone]
    }

    pub fn pair_count(&self) -> usize {
        self.twins.iter().flatten().count()
    }

    pub fn is_by_body_part(&self) -> bool {
        self.basis == Basis::Part
    }

    /// Such as `by name`.
    pub fn basis_in_words(&self) -> &'static str {
        match self.basis {
            Basis::Name | Basis::Chosen => "by name",
            Basis::Part => "by body part",
            Basis::Shape => "by shape",
        }
    }

    /// Retargeting has then brought the second to the first's size already.
    pub fn is_retargeted(&self) -> bool {
        matches!(self.reading, Reading::Retargeted(_))
    }
}

fn twins_of(first: &Skeleton, pairs: &[Pair]) -> Vec<Option<usize>> {
    let mut twins = vec![None; first.len()];
    for pair in pairs {
        twins[pair.character] = Some(pair.source);
    }
    twins
}

/// The median ratio of the links, so that neither root motion nor a few odd bones sway it.
fn size_ratio(takes: [Take; 2], twins: &[Option<usize>], first_from_second: Mat3) -> f32 {
    let [own, other] = takes.map(|take| Snapshot::typical(take.rig.skeleton, take.rig.clips));
    let ratio_of = |bone: usize| {
        let parent = takes[0].rig.skeleton.bones[bone].parent?;
        let link = other[0].position(twins[bone]?) - other[0].position(twins[parent]?);
        Some(own[0].distance(bone, parent) / (first_from_second * link).length())
    };
    let mut ratios: Vec<f32> =
        (0..twins.len()).filter_map(ratio_of).filter(|ratio| ratio.is_normal()).collect();
    ratios.sort_by(f32::total_cmp);
    ratios.get(ratios.len() / 2).copied().unwrap_or(1.0)
}
