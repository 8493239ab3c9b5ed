//! Every `channel` of the file, and what each moves.

use std::ops::Range;

use super::address::{Address, Member};
use super::curve::Curve;
use crate::formats::collada::links::Links;
use crate::formats::collada::morphs::Morphs;
use crate::formats::collada::steps::{NOT_AFFINE, StepKind, is_affine};
use crate::formats::collada::tree::{Label, Node, Tree};
use crate::formats::io::Element;
use crate::rig::{Code, Fallible, Finding, counted};

/// Those that move something that is shown, in the file's order.
pub(in crate::formats::collada) struct Channels<'a>(pub(super) Vec<ChannelElement<'a>>);

pub(super) struct ChannelElement<'a> {
    pub element: Element<'a>,
    pub target: &'a str,
    pub curve: Curve<'a>,
    pub aim: Aim,
}

pub(super) enum Aim {
    /// More than one if the node is instanced.
    Nodes { nodes: Vec<usize>, slot: Slot },
    /// One for each column of the curve.
    Morphs(Range<usize>),
}

/// Which numbers of a node a curve replaces.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Slot {
    Step {
        step: usize,
        first_index: usize,
    },
    /// A matrix takes the place of all steps. Exporters write such a channel for nodes that have
    /// no matrix, too.
    Whole,
}

impl<'a> Channels<'a> {
    pub fn elements(links: &Links<'a>) -> impl Iterator<Item = Element<'a>> + use<'a> {
        let animations = links.library("library_animations", "animation");
        animations.flat_map(Element::descendants).filter(|element| element.name() == "channel")
    }

    /// The id of the node that a `channel` element moves.
    pub fn owner_id(channel: Element<'a>) -> Option<&'a str> {
        let address = Address::parse(channel.attribute("target")?);
        address.names_transform().then_some(address.owner)
    }

    pub fn read(links: &Links<'a>, tree: &Tree<'a>, morphs: &Morphs) -> Fallible<Self> {
        let mut channels = Vec::new();
        for element in Self::elements(links) {
            let target = element.attribute("target").unwrap_or_default();
            let channel = ChannelElement::read(links, tree, morphs, element, target);
            let cost = format!("the channel for \"{target:.200}\" is skipped");
            if let Some(channel) =
                element.reading().or_skip(Code::ChannelSkipped, &cost, channel)?
            {
                channels.extend(channel);
            }
        }
        Ok(Self(channels))
    }

    pub fn moved_nodes(&self) -> Vec<usize> {
        let mut moved = Vec::new();
        for channel in &self.0 {
            if let Aim::Nodes { nodes, .. } = &channel.aim {
                moved.extend(nodes);
            }
        }
        moved
    }
}

impl<'a> ChannelElement<'a> {
    /// `None` if it has no keys or moves nothing that is shown.
    fn read(
        links: &Links<'a>,
        tree: &Tree,
        morphs: &Morphs,
        element: Element<'a>,
        target: &'a str,
    ) -> Fallible<Option<Self>> {
        let address = Address::parse(target);
        let read_curve = || Curve::read(links, links.follow(element, "source", "sampler")?);
        if let Some(all) = morphs.weighted_by(address.owner) {
            let Some(curve) = read_curve()? else { return Ok(None) };
            let aim = Aim::Morphs(morph_range(all, address.member, &curve, element)?);
            return Ok(Some(Self { element, target, curve, aim }));
        }

        let nodes = find_nodes(tree, address.owner);
        element.reading().claim(nodes.len() * size_of::<usize>())?;
        let first_id = address.owner.split('/').next().unwrap_or_default();
        if nodes.is_empty() && !links.has(first_id) && address.names_transform() {
            let message = format!("a channel moves \"{target:.200}\", but no node has that id");
            element.report(Code::TrackWithoutBone, message);
            return Ok(None);
        }
        let node = nodes.first().map(|&node| &tree.nodes[node]);
        let Some(node) =
            node.filter(|node| step_of(node, address).is_some() || address.names_transform())
        else {
            let message = format!("a channel animates \"{target:.200}\", which is not shown");
            element.report(Code::ChannelIgnored, message);
            return Ok(None);
        };

        element.reading().claim(node.steps.len())?;
        let Some(curve) = read_curve()? else { return Ok(None) };
        let slot = slot_of(node, address, &curve, element)?;
        if curve.width() == 16 && !curve.values.rows().all(is_affine) {
            curve.values.array.report(Code::MatrixNotAffine, NOT_AFFINE);
        }
        Ok(Some(Self { element, target, curve, aim: Aim::Nodes { nodes, slot } }))
    }
}

/// `owner` should start with an id, but some exporters write a sid or a name.
fn find_nodes(tree: &Tree, owner: &str) -> Vec<usize> {
    let labelled = |value| {
        let candidates =
            [Label::Id, Label::Sid, Label::Name].map(|label| tree.labelled(label, value));
        candidates.into_iter().find(|nodes| !nodes.is_empty()).unwrap_or_default()
    };
    // An id may have slashes of its own.
    if !labelled(owner).is_empty() {
        return labelled(owner).to_vec();
    }
    let mut path = owner.split('/');
    let mut nodes = labelled(path.next().unwrap_or_default()).to_vec();
    for sid in path {
        let candidates = tree.labelled(Label::Sid, sid);
        nodes = nodes.into_iter().filter_map(|top| tree.first_below(candidates, top)).collect();
    }
    nodes
}

fn step_of(node: &Node, address: Address) -> Option<usize> {
    node.step_elements.iter().position(|step| step.attribute("sid") == Some(address.sid))
}

fn slot_of(node: &Node, address: Address, curve: &Curve, channel: Element) -> Fallible<Slot> {
    let Some(step) = step_of(node, address) else {
        if address.names_whole_matrix() && curve.width() == StepKind::Matrix.number_count() {
            return Ok(Slot::Whole);
        }
        let message = format!("the node has no transform with the sid \"{:.80}\"", address.sid);
        return Err(channel.fault(Code::Malformed, message));
    };
    match address.member.first_index(node.steps[step].kind, curve.width()) {
        Some(first_index) => Ok(Slot::Step { step, first_index }),
        None => Err(misfit(curve, channel)),
    }
}

/// Which of `all` the targets of a controller a curve weights.
fn morph_range(
    all: Range<usize>,
    member: Member,
    curve: &Curve,
    channel: Element,
) -> Fallible<Range<usize>> {
    match member {
        Member::All if curve.width() == all.len() => Ok(all),
        Member::Index(nth) if curve.width() == 1 && nth < all.len() => {
            Ok(all.start + nth..all.start + nth + 1)
        }
        _ => Err(misfit(curve, channel)),
    }
}

fn misfit(curve: &Curve, channel: Element) -> Box<Finding> {
    let width = counted(curve.width(), "number");
    channel.fault(Code::Malformed, format!("keys of {width} do not fit that target"))
}
