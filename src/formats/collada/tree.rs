//! The nodes of the scene that is shown, with every `instance_node` written out.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::links::Links;
use super::steps::{Step, StepKind};
use crate::formats::io::Element;
use crate::rig::{Code, Fallible, Severity};

#[derive(Default)]
pub(super) struct Tree<'a> {
    pub scene: Option<Element<'a>>,
    /// Depth first, so that a subtree is one run.
    pub nodes: Vec<Node<'a>>,
    /// By a kind of label and its value. An element that is instanced makes several nodes.
    by_label: HashMap<(Label, &'a str), Vec<usize>>,
}

pub(super) struct Node<'a> {
    pub element: Element<'a>,
    pub parent: Option<usize>,
    /// The index after its last descendant.
    subtree_end: usize,
    pub steps: Vec<Step>,
    /// The element of each step.
    pub step_elements: Vec<Element<'a>>,
}

/// Channels know a node by its id, skins by its sid, and people by its name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Label {
    Id,
    Sid,
    Name,
}

enum Visit<'a> {
    Enter { element: Element<'a>, parent: Option<usize> },
    Leave { node: usize },
}

impl<'a> Tree<'a> {
    pub fn read(links: &Links<'a>) -> Fallible<Self> {
        let Some(scene) = shown_scene(links) else { return Ok(Self::default()) };
        let mut tree = Self { scene: Some(scene), ..Self::default() };
        let mut waiting = Vec::from_iter(visits_below(scene, None));
        // The positions of the elements above the one being entered.
        let mut open = HashSet::new();

        while let Some(visit) = waiting.pop() {
            match visit {
                Visit::Enter { element, parent } => {
                    if let Some(element) = node_element(links, element, &open)? {
                        let node = tree.add(element, parent)?;
                        open.insert(element.position());
                        waiting.push(Visit::Leave { node });
                        waiting.extend(visits_below(element, Some(node)));
                    }
                }
                Visit::Leave { node } => {
                    open.remove(&tree.nodes[node].element.position());
                    tree.nodes[node].subtree_end = tree.nodes.len();
                }
            }
        }
        Ok(tree)
    }

    fn add(&mut self, element: Element<'a>, parent: Option<usize>) -> Fallible<usize> {
        let reading = element.reading();
        // Instances of instances multiply.
        reading.claim(size_of::<Node>() + element.children().count() * size_of::<Step>())?;

        let index = self.nodes.len();
        let mut node = Node::new(element, parent);
        for child in element.children() {
            let Some(kind) = StepKind::of(child) else { continue };
            if let Some(step) = reading.or_ignore(Step::read(child, kind))? {
                node.steps.push(step);
                node.step_elements.push(child);
            }
        }
        self.nodes.push(node);

        for (label, attribute) in [(Label::Id, "id"), (Label::Sid, "sid"), (Label::Name, "name")] {
            if let Some(value) = element.attribute(attribute) {
                reading.claim(value.len())?;
                self.by_label.entry((label, value)).or_default().push(index);
            }
        }
        Ok(index)
    }

    /// Adds a node without a transform, for a channel in a file that has no nodes.
    pub fn add_stand_in(&mut self, id: &'a str, channel: Element<'a>) {
        self.by_label.entry((Label::Id, id)).or_insert_with(|| {
            self.nodes.push(Node::new(channel, None));
            vec![self.nodes.len() - 1]
        });
    }

    /// The nodes with that label, in order.
    pub fn labelled<'t>(&'t self, label: Label, value: &'t str) -> &'t [usize] {
        let by_label: &HashMap<(Label, &str), _> = &self.by_label;
        by_label.get(&(label, value)).map_or(&[], Vec::as_slice)
    }

    /// The node and all below it.
    pub fn subtree(&self, node: usize) -> Range<usize> {
        node..self.nodes[node].subtree_end
    }

    /// The first of `candidates`, which are in order, that is `top` or below it.
    pub fn first_below(&self, candidates: &[usize], top: usize) -> Option<usize> {
        let first = *candidates.get(candidates.partition_point(|&node| node < top))?;
        self.subtree(top).contains(&first).then_some(first)
    }

    /// The one of `candidates` that has the nearest ancestor in common with `node`.
    pub fn nearest(&self, candidates: &[usize], node: usize) -> Option<usize> {
        /// Beyond this many levels, no candidate is near.
        const MOST_LEVELS_UP: usize = 64;
        let ancestors = std::iter::successors(Some(node), |&node| self.nodes[node].parent);
        let near = ancestors.take(MOST_LEVELS_UP).find_map(|top| self.first_below(candidates, top));
        near.or(candidates.first().copied())
    }
}

impl<'a> Node<'a> {
    fn new(element: Element<'a>, parent: Option<usize>) -> Self {
        Self { element, parent, subtree_end: 0, steps: Vec::new(), step_elements: Vec::new() }
    }
}

/// The scene that the file picks, or else its first.
fn shown_scene<'a>(links: &Links<'a>) -> Option<Element<'a>> {
    let scenes = || links.library("library_visual_scenes", "visual_scene");
    let pick = links.root.child("scene").and_then(|scene| scene.child("instance_visual_scene"));
    let picked = pick.and_then(|pick| links.follow(pick, "url", "visual_scene").ok());
    let shown = picked.or_else(|| scenes().next())?;
    for other in scenes().filter(|scene| scene.position() != shown.position()) {
        if other.child("node").is_some() {
            other.report(Code::NotShown, "the file has another scene, which is not shown");
        }
    }
    Some(shown)
}

/// The last comes first, as a stack needs them.
fn visits_below(element: Element<'_>, parent: Option<usize>) -> impl Iterator<Item = Visit<'_>> {
    let nodes = element.children().filter(|child| matches!(child.name(), "node" | "instance_node"));
    nodes.rev().map(move |element| Visit::Enter { element, parent })
}

/// The element itself, or the node that it is an instance of. `None` if it has to be left out.
fn node_element<'a>(
    links: &Links<'a>,
    element: Element<'a>,
    open: &HashSet<usize>,
) -> Fallible<Option<Element<'a>>> {
    let (reading, cost) = (element.reading(), "a node is left out");
    let node =
        if element.name() == "node" { Ok(element) } else { links.follow(element, "url", "node") };
    let node = reading.or_skip(Code::IndexOutOfRange, cost, node)?;
    if node.is_some_and(|node| open.contains(&node.position())) {
        let fault = element.bad_attribute("url", "a node that is not its own ancestor");
        reading
            .report(fault.into_warning(Code::ParentCycle, cost).with_severity(Severity::Warning));
        return Ok(None);
    }
    Ok(node)
}
