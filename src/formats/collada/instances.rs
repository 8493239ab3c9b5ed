//! The meshes that nodes show, and the joints of their skins. These decide which nodes are bones,
//! so they are found even when no mesh is wanted.

use super::links::Links;
use super::source::{array_of, needed_input, words};
use super::tree::{Label, Tree};
use crate::formats::io::Element;
use crate::rig::{Code, Fallible};

pub(super) const MESH_LEFT_OUT: &str = "a mesh is left out";

/// One geometry on one node.
pub(super) struct Instance<'a> {
    pub node: usize,
    /// The `instance_geometry` or `instance_controller`.
    pub element: Element<'a>,
    pub geometry: Element<'a>,
    pub skin: Option<Skin<'a>>,
}

pub(super) struct Skin<'a> {
    pub element: Element<'a>,
    pub joints: Vec<Joint>,
}

pub(super) struct Joint {
    pub name: String,
    /// `None` if no node has its name.
    pub node: Option<usize>,
}

pub(super) fn shows_mesh(element: Element) -> bool {
    matches!(element.name(), "instance_geometry" | "instance_controller")
}

pub(super) fn find<'a>(links: &Links<'a>, tree: &Tree<'a>) -> Fallible<Vec<Instance<'a>>> {
    let reading = links.root.reading();
    let mut instances = Vec::new();
    for (index, node) in tree.nodes.iter().enumerate() {
        for element in node.element.children().filter(|&child| shows_mesh(child)) {
            let instance = Instance::read(links, tree, index, element);
            instances.extend(reading.or_skip(Code::MeshSkipped, MESH_LEFT_OUT, instance)?);
        }
    }
    Ok(instances)
}

impl<'a> Instance<'a> {
    fn read(links: &Links<'a>, tree: &Tree, node: usize, element: Element<'a>) -> Fallible<Self> {
        /// A skin may lie on a morph, and that on another. A longer chain is a circle.
        const MOST_CONTROLLERS: usize = 8;
        if element.name() == "instance_geometry" {
            let geometry = links.follow(element, "url", "geometry")?;
            return Ok(Self { node, element, geometry, skin: None });
        }

        let (mut controller, mut skin) = (links.follow(element, "url", "controller")?, None);
        for _ in 0..MOST_CONTROLLERS {
            let deformer = controller.child("morph").map_or_else(|| controller.need("skin"), Ok)?;
            if deformer.name() == "skin" {
                if skin.is_some() {
                    return Err(deformer.fault(Code::Unsupported, "it has one skin on another"));
                }
                let joints = read_joints(links, tree, node, element, deformer)?;
                skin = Some(Skin { element: deformer, joints });
            }
            match links.follow(deformer, "source", "geometry") {
                Ok(geometry) => return Ok(Self { node, element, geometry, skin }),
                Err(fault) => {
                    controller = links.follow(deformer, "source", "controller").or(Err(fault))?;
                }
            }
        }
        Err(element.fault(Code::Malformed, "its controllers lead to no geometry"))
    }

    /// The nodes of its skin's joints.
    pub fn joint_nodes(&self) -> impl Iterator<Item = usize> {
        self.skin.iter().flat_map(|skin| &skin.joints).filter_map(|joint| joint.node)
    }
}

/// A joint should be the sid of a node below one of the instance's `skeleton` nodes, or an id in an
/// `IDREF_array`. Exporters mix those up, so the other labels and the rest of the scene come next.
fn read_joints(
    links: &Links,
    tree: &Tree,
    node: usize,
    instance: Element,
    skin: Element,
) -> Fallible<Vec<Joint>> {
    let input = needed_input(skin.need("joints")?, "JOINT")?;
    let labels = match array_of(links, input)?.name() {
        "IDREF_array" => [Label::Id, Label::Sid, Label::Name],
        _ => [Label::Sid, Label::Id, Label::Name],
    };
    let top_of = |skeleton: Element| {
        let url = skeleton.text();
        tree.nearest(tree.labelled(Label::Id, url.trim_start_matches('#')), node)
    };
    let tops = Vec::from_iter(instance.children_named("skeleton").filter_map(top_of));

    let names = words(links, input)?;
    skin.reading().claim(names.len().saturating_mul(tops.len()))?;
    let joints = names.into_iter().map(|name| {
        let candidates = labels.map(|label| tree.labelled(label, &name));
        let below_tops = candidates
            .iter()
            .find_map(|nodes| tops.iter().find_map(|&top| tree.first_below(nodes, top)));
        let node =
            below_tops.or_else(|| candidates.iter().find_map(|nodes| tree.nearest(nodes, node)));
        Joint { name, node }
    });
    Ok(joints.collect())
}
