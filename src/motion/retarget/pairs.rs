//! Which bone of the source moves which of the character.

use std::collections::{BTreeMap, HashMap, HashSet};

use crate::motion::AnimatedRig;
use crate::motion::names::plain;
use crate::motion::part::Body;
use crate::rig::Skeleton;

/// From the source's bone names to the character's. `None` leaves a bone out.
pub(crate) type BoneMap = BTreeMap<String, Option<String>>;

/// Why two bones are a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basis {
    /// The user's bone map says so.
    Chosen,
    Name,
    /// They are the same part of the body, and their names or their files agree with that.
    Part,
    /// Only their places in the rigs say so.
    Shape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pair {
    pub source: usize,
    pub character: usize,
    pub basis: Basis,
}

/// A bone map, with its names looked up in two rigs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Chosen {
    /// From the source's bones to the character's.
    pub(super) targets: BTreeMap<usize, Option<usize>>,
    /// A sentence for each entry that cannot be followed.
    pub faults: Vec<String>,
}

impl Chosen {
    pub fn new(map: &BoneMap, source: &Skeleton, character: &Skeleton) -> Self {
        let mut chosen = Self::default();
        let mut taken = HashSet::new();
        for (from, to) in map {
            // One map serves all the motions of a document, so this may be another's bone.
            let Some(source_bone) = bone_called(source, from) else { continue };
            let Some(to) = to else {
                chosen.targets.insert(source_bone, None);
                continue;
            };
            match bone_called(character, to) {
                Some(bone) if taken.insert(bone) => {
                    _ = chosen.targets.insert(source_bone, Some(bone))
                }
                Some(_) => chosen.faults.push(format!(
                    "the bone map gives \"{to}\" to more than one bone; \"{from}\" does not get it"
                )),
                None => chosen
                    .faults
                    .push(format!("the bone map names \"{to}\", which the character lacks")),
            }
        }
        chosen
    }

    pub(super) fn has_pairs(&self) -> bool {
        self.pairs().next().is_some()
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = Pair> {
        self.targets.iter().filter_map(|(&source, &character)| {
            Some(Pair { source, character: character?, basis: Basis::Chosen })
        })
    }

    /// Only the entries that differ from `automatic`. So a saved map changes nothing by itself.
    pub(super) fn changes_to(&self, automatic: &[Pair]) -> Self {
        let known: HashMap<usize, usize> =
            automatic.iter().map(|pair| (pair.source, pair.character)).collect();
        let mut targets = self.targets.clone();
        targets.retain(|source, character| known.get(source) != character.as_ref());
        Self { targets, faults: Vec::new() }
    }

    /// Whether an entry takes the place of an automatic pair.
    pub(super) fn displaces(&self, pair: Pair) -> bool {
        self.targets.contains_key(&pair.source)
            || self.targets.values().any(|&character| character == Some(pair.character))
    }

    pub fn laid_over(&self, mut automatic: Vec<Pair>) -> Vec<Pair> {
        let changes = self.changes_to(&automatic);
        automatic.retain(|&pair| !changes.displaces(pair));
        automatic.extend(changes.pairs());
        automatic
    }
}

/// The bone that a name in a bone map means.
pub(crate) fn bone_called(skeleton: &Skeleton, name: &str) -> Option<usize> {
    let wanted = plain(name);
    let loosely =
        || skeleton.bones.iter().position(|bone| !wanted.is_empty() && plain(&bone.name) == wanted);
    skeleton.named(name).first().copied().or_else(loosely)
}

/// Equal names pair first, and then those that differ only in namespace, case or punctuation.
pub(super) fn by_name(source: &Skeleton, character: &Skeleton) -> Vec<Pair> {
    let mut targets: Vec<Option<usize>> =
        (0..source.len()).map(|bone| source.counterpart(bone, character)).collect();
    let taken: HashSet<usize> = targets.iter().flatten().copied().collect();

    // Each list is in reverse, so that bones with one name pair in order.
    let mut free: HashMap<String, Vec<usize>> = HashMap::new();
    for bone in (0..character.len()).rev().filter(|bone| !taken.contains(bone)) {
        free.entry(plain(&character.bones[bone].name)).or_default().push(bone);
    }
    free.remove("");
    for (target, bone) in targets.iter_mut().zip(&source.bones) {
        if target.is_none() && !free.is_empty() {
            *target = free.get_mut(&plain(&bone.name)).and_then(Vec::pop);
        }
    }

    let pair = |(source, character): (usize, Option<usize>)| {
        Some(Pair { source, character: character?, basis: Basis::Name })
    };
    targets.into_iter().enumerate().filter_map(pair).collect()
}

/// By name, unless that pairs too few and the two trees have one shape.
pub(in crate::motion) fn by_name_or_shape(source: AnimatedRig, character: &Skeleton) -> Vec<Pair> {
    let named = by_name(source.skeleton, character);
    if cover_enough(&named, source, character) {
        return named;
    }
    by_shape(source.skeleton, character).unwrap_or(named)
}

/// The bones to which both files give the same role.
pub(super) fn by_role(source: &Skeleton, character: &Skeleton) -> Vec<Pair> {
    let bone_of: HashMap<&str, usize> = character.roles().collect();
    let pair =
        |(role, source)| Some(Pair { source, character: *bone_of.get(role)?, basis: Basis::Part });
    source.roles().filter_map(pair).collect()
}

/// Every bone, if the two trees branch in the same way from their first forks on. What is above
/// those pairs upwards, as far as both go.
fn by_shape(source: &Skeleton, character: &Skeleton) -> Option<Vec<Pair>> {
    let [source_fork, character_fork] = [source, character].map(first_fork);
    let (own, other) = (source.subtree(source_fork), character.subtree(character_fork));
    let branch_alike =
        |(&a, &b): (&usize, &usize)| source.subtree(a).len() == character.subtree(b).len();
    if !own.iter().zip(other).all(branch_alike) {
        return None;
    }
    let above =
        source.chain_to_root(source_fork).zip(character.chain_to_root(character_fork)).skip(1);
    let below = own.iter().copied().zip(other.iter().copied());
    let pair = |(source, character)| Pair { source, character, basis: Basis::Shape };
    Some(above.chain(below).map(pair).collect())
}

/// In the largest tree. A tree that never forks gives its root.
fn first_fork(skeleton: &Skeleton) -> usize {
    let root = skeleton.roots().max_by_key(|&root| skeleton.subtree(root).len()).unwrap_or(0);
    let is_fork = |&bone: &usize| skeleton.children(bone).nth(1).is_some();
    skeleton.subtree(root).iter().copied().find(is_fork).unwrap_or(root)
}

/// Whether the pairs hold half of the bones that the source moves, or half of the character's.
pub(in crate::motion) fn cover_enough(
    pairs: &[Pair],
    source: AnimatedRig,
    character: &Skeleton,
) -> bool {
    let share = share_of_moved(pairs, source);
    share >= 0.5 || (share > 0.0 && 2 * pairs.len() >= character.len())
}

/// Whether the pairs hold every part that both bodies have. Legs with other names would stand still.
pub(in crate::motion) fn cover_bodies(
    pairs: &[Pair],
    source: Option<&Body>,
    character: Option<&Body>,
) -> bool {
    let Some((source, character)) = source.zip(character) else { return true };
    let mut shared = source.parts().iter().filter(|&(&part, _)| character.get(part).is_some());
    shared.all(|(_, &bone)| pairs.iter().any(|pair| pair.source == bone))
}

pub(super) fn cover_nearly_all(pairs: &[Pair], source: AnimatedRig) -> bool {
    share_of_moved(pairs, source) >= 0.8
}

fn share_of_moved(pairs: &[Pair], source: AnimatedRig) -> f32 {
    let tracks = source.clips.iter().flat_map(|clip| &clip.tracks);
    let moved: HashSet<usize> = tracks.map(|track| track.bone).collect();
    if moved.is_empty() {
        return 1.0;
    }
    pairs.iter().filter(|pair| moved.contains(&pair.source)).count() as f32 / moved.len() as f32
}
