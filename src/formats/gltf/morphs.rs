//! The names and default weights of morph targets. Each node with a mesh has its own set.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::members::{List, name_or, optional};
use super::nodes::Nodes;
use super::scenes::ShownScene;
use crate::formats::Reading;
use crate::formats::io::{Json, Object};
use crate::rig::{Fallible, Morph};

/// A longer name is cut, since each is copied into every clip.
const MOST_NAME_CHARACTERS: usize = 128;

#[derive(Default)]
pub(super) struct Morphs {
    /// Still without their shifts.
    pub all: Vec<Morph>,
    by_node: HashMap<usize, Range<usize>>,
}

impl Morphs {
    pub fn read<'a>(
        reading: &Reading,
        root: &Object<'a>,
        nodes: &Nodes<'a>,
        scene: &ShownScene,
    ) -> Fallible<Self> {
        let meshes = List::new(reading, root, "meshes")?;
        let mut morphs = Self::default();
        let mut owner_names = Vec::new();
        for index in (0..nodes.nodes.len()).filter(|&node| scene.shows(node)) {
            // A mesh that cannot be found is reported where its triangles are read.
            let Some(reference) = nodes.nodes[index].mesh else { continue };
            let Ok((_, mesh)) = meshes.get(reading, &reference) else { continue };
            let names = target_names(&mesh);
            let Some(node) = nodes.object(index).filter(|_| !names.is_empty()) else { continue };

            reading.claim(names.len() * (size_of::<Morph>() + 2 * MOST_NAME_CHARACTERS))?;
            let weights = default_weights(reading, &node, &mesh)?;
            let owner_name = name_or(reading, &node, "node", index)?;
            let first = morphs.all.len();
            for (target, name) in names.into_iter().enumerate() {
                let default_weight = weights.get(target).copied().unwrap_or(0.0);
                morphs.all.push(Morph { name, default_weight, shifts: Vec::new() });
                owner_names.push(format!("{owner_name:.MOST_NAME_CHARACTERS$}"));
            }
            morphs.by_node.insert(index, first..morphs.all.len());
        }
        make_names_unique(&mut morphs.all, &owner_names);
        Ok(morphs)
    }

    /// The indices of a node's morphs.
    pub fn of_node(&self, node: usize) -> Range<usize> {
        self.by_node.get(&node).cloned().unwrap_or_default()
    }
}

/// A name for each target. The specification has none, but nearly all exporters put them in the
/// `extras` of the mesh or of its primitives.
fn target_names(mesh: &Object) -> Vec<String> {
    let Ok(primitives) = mesh.items("primitives") else { return Vec::new() };
    let (mut count, mut stated) = (0, stated_names(mesh));
    for primitive in primitives.filter_map(|primitive| primitive.object().ok()) {
        count = count.max(primitive.items("targets").map_or(0, Iterator::count));
        stated = stated.or_else(|| stated_names(&primitive));
    }
    let stated = stated.unwrap_or_default();
    let name = |target: usize| match stated.get(target) {
        Some(name) if !name.is_empty() => format!("{name:.MOST_NAME_CHARACTERS$}"),
        _ => format!("target_{target}"),
    };
    (0..count).map(name).collect()
}

fn stated_names(object: &Object) -> Option<Vec<String>> {
    object.child("extras").ok()??.get("targetNames")?.value("a list of names").ok()
}

/// The node's weights take the place of the mesh's.
fn default_weights(reading: &Reading, node: &Object, mesh: &Object) -> Fallible<Vec<f32>> {
    let numbers = |list: &Json| {
        list.items()?.map(|item| item.finite_number()).collect::<Fallible<Vec<f32>>>()
    };
    match optional(reading, node, "weights", numbers)? {
        Some(weights) => Ok(weights),
        None => Ok(optional(reading, mesh, "weights", numbers)?.unwrap_or_default()),
    }
}

/// A name that several morphs share gets its node's name in front, and if that is not enough, a
/// number behind.
fn make_names_unique(morphs: &mut [Morph], owner_names: &[String]) {
    let mut uses: HashMap<String, usize> = HashMap::new();
    for morph in morphs.iter() {
        *uses.entry(morph.name.clone()).or_default() += 1;
    }
    let mut taken = HashSet::new();
    for (index, (morph, owner)) in morphs.iter_mut().zip(owner_names).enumerate() {
        if uses[&morph.name] > 1 {
            morph.name = format!("{owner}/{}", morph.name);
        }
        while !taken.insert(morph.name.clone()) {
            morph.name += &format!(" {index}");
        }
    }
}
