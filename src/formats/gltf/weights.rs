//! The joints and weights of a primitive's vertices.

use std::ops::Range;

use super::attributes::Attributes;
use crate::formats::Reading;
use crate::rig::mesh::{Influence, MOST_INFLUENCES, Vertex};
use crate::rig::{Code, Fallible, Finding};

const WEIGHT_SETS: [[&str; 2]; 4] = [
    ["JOINTS_0", "WEIGHTS_0"],
    ["JOINTS_1", "WEIGHTS_1"],
    ["JOINTS_2", "WEIGHTS_2"],
    ["JOINTS_3", "WEIGHTS_3"],
];

/// `joints` are the bindings of the skin. Without a set of weights, the vertices stay as they are.
pub(super) fn read(
    reading: &Reading,
    attributes: &Attributes,
    vertices: &mut [Vertex],
    joints: &Range<u32>,
) -> Fallible<()> {
    let report = |code, message: String| {
        reading.report(Finding::new(code, message).at(attributes.object.json.span()));
    };
    let mut sets = Vec::new();
    for [joints_name, weights_name] in WEIGHT_SETS {
        match (attributes.read::<4>(joints_name)?, attributes.read::<4>(weights_name)?) {
            (Some(set_joints), Some(set_weights)) => sets.push((set_joints, set_weights)),
            (None, None) => {}
            _ => {
                let message = format!(
                    "a mesh has only one of {joints_name} and {weights_name}; it is ignored"
                );
                report(Code::ValueIgnored, message);
            }
        }
    }
    if attributes.object.has("WEIGHTS_4") {
        let message = "a mesh has more than four sets of weights; the later ones are ignored";
        report(Code::InfluencesDropped, message.to_owned());
    }

    let Some((first_joints, _)) = sets.first() else { return Ok(()) };
    let binding_of = |joint: f32| joints.clone().nth(joint as usize).unwrap_or(u32::MAX);

    let (mut influences, mut unweighted, mut overfull) = (Vec::new(), 0, 0);
    for (index, vertex) in vertices.iter_mut().enumerate() {
        influences.clear();
        for (set_joints, set_weights) in &sets {
            for (joint, weight) in set_joints[index].into_iter().zip(set_weights[index]) {
                if weight != 0.0 {
                    influences.push(Influence { binding: binding_of(joint), weight });
                }
            }
        }
        // Left where it is, such a vertex would draw a spike out of the moving figure.
        if influences.is_empty() {
            unweighted += 1;
            influences.push(Influence { binding: binding_of(first_joints[index][0]), weight: 1.0 });
        }
        overfull += usize::from(influences.len() > MOST_INFLUENCES);
        *vertex = Vertex::weighted(vertex.position, &mut influences);
    }

    if unweighted > 0 {
        let outcome = "each follows its first joint";
        report(
            Code::WeightSum,
            format!("all weights are 0 in {unweighted} of a mesh's vertices; {outcome}"),
        );
    }
    if overfull > 0 {
        let outcome = "the eight strongest are kept";
        report(
            Code::InfluencesDropped,
            format!("more than eight joints move {overfull} of a mesh's vertices; {outcome}"),
        );
    }
    Ok(())
}
