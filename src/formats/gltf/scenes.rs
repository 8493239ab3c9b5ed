//! Which of a file's scenes is shown.
//!
//! Scenes are taken as sets of whole trees of nodes. A scene should list only roots, but exporters
//! list their descendants too.

use std::collections::BTreeSet;

use super::members::{List, items_of, name_or, optional, or_ignore};
use super::nodes::Nodes;
use crate::formats::Reading;
use crate::formats::io::Object;
use crate::rig::{Code, Fallible, Finding};

const MOST_SCENES_NAMED: usize = 8;

pub(super) struct ShownScene {
    /// The roots whose meshes are drawn, in the scene's order.
    pub roots: Vec<usize>,
    /// For each node, whether it belongs to other scenes only.
    is_elsewhere: Vec<bool>,
}

struct Scene {
    name: String,
    roots: Vec<usize>,
}

impl ShownScene {
    /// The default scene; or if that has no bones, the first that has.
    ///
    /// `rigged` are the nodes that would be bones, and `joints` those of each skin. Trees that are
    /// in no scene are shown too, since exporters leave skeletons out of their scenes.
    pub fn choose(
        reading: &Reading,
        root: &Object,
        nodes: &Nodes,
        rigged: &[usize],
        joints: &[Vec<Option<usize>>],
    ) -> Fallible<Self> {
        let root_of = nodes.roots_of_nodes();
        let list = List::new(reading, root, "scenes")?;
        let scenes = read_scenes(reading, &list, nodes, &root_of)?;
        if scenes.is_empty() {
            let roots = (0..root_of.len()).filter(|&node| root_of[node] == Some(node)).collect();
            return Ok(Self { roots, is_elsewhere: vec![false; root_of.len()] });
        }

        let skinned_nodes = (0..root_of.len()).filter(|&node| nodes.nodes[node].skin.is_some());
        let rigged_roots: BTreeSet<usize> =
            rigged.iter().copied().chain(skinned_nodes).filter_map(|node| root_of[node]).collect();
        let has_rig =
            |&scene: &usize| scenes[scene].roots.iter().any(|root| rigged_roots.contains(root));
        let default = optional(reading, root, "scene", |scene| list.index(scene))?.unwrap_or(0);
        let shown =
            std::iter::once(default).chain(0..scenes.len()).find(has_rig).unwrap_or(default);

        let mut hidden_roots: BTreeSet<usize> =
            scenes.iter().flat_map(|scene| scene.roots.iter().copied()).collect();
        for root in needed_roots(&scenes[shown], nodes, &root_of, joints) {
            hidden_roots.remove(&root);
        }
        if !hidden_roots.is_empty() {
            let finding = Finding::new(Code::NotShown, describe_choice(&scenes, shown));
            reading.report(finding.at(list.items[shown].span()));
        }
        let is_hidden =
            |root: &Option<usize>| root.is_some_and(|root| hidden_roots.contains(&root));
        Ok(Self {
            roots: scenes[shown].roots.clone(),
            is_elsewhere: root_of.iter().map(is_hidden).collect(),
        })
    }

    pub fn shows(&self, node: usize) -> bool {
        !self.is_elsewhere[node]
    }
}

fn read_scenes(
    reading: &Reading,
    list: &List,
    nodes: &Nodes,
    root_of: &[Option<usize>],
) -> Fallible<Vec<Scene>> {
    let mut scenes = Vec::new();
    for (index, json) in list.items.iter().enumerate() {
        let mut scene = Scene { name: String::new(), roots: Vec::new() };
        if let Some(object) = or_ignore(reading, json.object())? {
            scene.name = name_or(reading, &object, "scene", index)?;
            for reference in items_of(reading, &object, "nodes")? {
                let node = or_ignore(reading, nodes.list.index(&reference))?;
                scene.roots.extend(node.and_then(|node| root_of[node]));
            }
        }
        let mut seen = BTreeSet::new();
        scene.roots.retain(|&root| seen.insert(root));
        scenes.push(scene);
    }
    Ok(scenes)
}

/// The scene's own roots, and those above the joints that its meshes are skinned to.
fn needed_roots(
    scene: &Scene,
    nodes: &Nodes,
    root_of: &[Option<usize>],
    joints: &[Vec<Option<usize>>],
) -> BTreeSet<usize> {
    let mut roots: BTreeSet<usize> = scene.roots.iter().copied().collect();
    let mut skins = BTreeSet::new();
    for (node, root) in nodes.nodes.iter().zip(root_of) {
        if root.is_some_and(|root| roots.contains(&root)) {
            skins.extend(node.skin);
        }
    }
    for skin_joints in skins.into_iter().filter_map(|skin| joints.get(skin)) {
        roots.extend(skin_joints.iter().filter_map(|&joint| root_of[joint?]));
    }
    roots
}

fn describe_choice(scenes: &[Scene], shown: usize) -> String {
    let others = (0..scenes.len()).filter(|&scene| scene != shown).take(MOST_SCENES_NAMED);
    let names: Vec<String> = others.map(|scene| format!("\"{}\"", scenes[scene].name)).collect();
    let more = if scenes.len() - 1 > names.len() { " and more" } else { "" };
    format!(
        "only the scene \"{}\" is shown, and not {}{more}",
        scenes[shown].name,
        names.join(", ")
    )
}
