//! The bind matrices and weights of a skin.

use glam::{Affine3A, Vec3};

use crate::formats::collada::instances::Skin;
use crate::formats::collada::links::Links;
use crate::formats::collada::source::{Table, input, needed_input};
use crate::formats::collada::steps::{NOT_AFFINE, Step, StepKind, is_affine, matrix_from_rows};
use crate::formats::io::Element;
use crate::rig::mesh::{Binding, BindingKind, Influence, MOST_INFLUENCES, Vertex};
use crate::rig::{Code, Fallible, Severity, counted};

impl Skin<'_> {
    /// Takes the geometry to where it was when the joints were bound.
    pub fn bind_shape(&self) -> Fallible<Affine3A> {
        let Some(matrix) = self.element.child("bind_shape_matrix") else {
            return Ok(Affine3A::IDENTITY);
        };
        Ok(matrix_from_rows(&Step::read(matrix, StepKind::Matrix)?.numbers))
    }

    /// One for each joint, and a last one for what stays in the bind shape.
    pub fn bindings(&self, links: &Links) -> Fallible<Vec<Binding>> {
        let joints = self.element.need("joints")?;
        let numbers = match input(joints, "INV_BIND_MATRIX") {
            Some(input) => Table::read(links, input)?.numbers,
            None => Vec::new(),
        };
        if !numbers.chunks_exact(16).all(is_affine) {
            joints.report(Code::MatrixNotAffine, NOT_AFFINE);
        }
        let mut inverse_binds = numbers.chunks_exact(16).map(matrix_from_rows);

        let mut bindings = Vec::new();
        for joint in &self.joints {
            // No bone has this index, so weights on a joint without a node are dropped.
            let bone = Some(joint.node.unwrap_or(usize::MAX));
            bindings.push(match inverse_binds.next().filter(|matrix| matrix.is_finite()) {
                Some(bone_from_mesh) => Binding { bone, bone_from_mesh, kind: BindingKind::BindPose },
                None => {
                    let message = format!(
                        "the joint \"{:.200}\" has no usable inverse bind matrix; its rest pose is used",
                        joint.name
                    );
                    joints.report(Code::IndexOutOfRange, message);
                    Binding::new(bone, BindingKind::RestPose)
                }
            });
        }
        bindings.push(Binding::STILL);
        Ok(bindings)
    }

    /// `first_binding` is where its [`Self::bindings`] are in the mesh.
    pub fn vertices(
        &self,
        links: &Links,
        positions: &[Vec3],
        first_binding: usize,
    ) -> Fallible<Vec<Vertex>> {
        let element = self.element.need("vertex_weights")?;
        let weights = Weights::read(links, element)?;
        if weights.counts.len() != positions.len() {
            let message = format!(
                "a skin has weights for {}, but its mesh has {}; those without stay still",
                counted(weights.counts.len(), "position"),
                positions.len()
            );
            element.report(Code::IndexOutOfRange, message);
        }

        let mut entries = weights.indices.chunks_exact(weights.stride);
        let counts = weights.counts.iter().copied().chain(std::iter::repeat(0));
        let (mut vertices, mut influences) = (Vec::new(), Vec::new());
        for (&position, count) in positions.iter().zip(counts) {
            influences.clear();
            for entry in entries.by_ref().take(count as usize) {
                let Some(&weight) = weights.values.get(entry[weights.weight_offset] as usize)
                else {
                    element.report(
                        Code::IndexOutOfRange,
                        "a vertex uses a weight that does not exist",
                    );
                    continue;
                };
                if weight != 0.0
                    && let Some(binding) = self.binding_of(entry[weights.joint_offset], element)
                {
                    influences
                        .push(Influence { binding: (first_binding + binding) as u32, weight });
                }
            }
            if influences.len() > MOST_INFLUENCES {
                let message = "a vertex has over eight weights; the strongest are kept";
                element.report(Code::InfluencesDropped, message);
            }
            if let Some(sum) = normalise(&mut influences) {
                let message = format!("a vertex's weights sum to {sum:.3}; they are rescaled");
                let finding = element.fault(Code::WeightSum, message);
                element.reading().report(finding.with_severity(Severity::Note));
            }
            vertices.push(Vertex::weighted(position, &mut influences));
        }
        Ok(vertices)
    }

    /// `None` for a joint that has no node, which is reported at `place`.
    fn binding_of(&self, joint: u32, place: Element) -> Option<usize> {
        let name = match self.joints.get(joint as usize) {
            Some(found) if found.node.is_some() => return Some(joint as usize),
            Some(found) => format!("\"{:.200}\"", found.name),
            // Joint -1 is the bind shape.
            None if joint == u32::MAX => return Some(self.joints.len()),
            None => joint.to_string(),
        };
        let message = format!("the scene lacks the skin's joint {name}; its weights are dropped");
        place.report(Code::IndexOutOfRange, message);
        None
    }
}

/// Collada leaves it to the reader to make weights sum to 1. Gives the old sum if it was far off.
fn normalise(influences: &mut [Influence]) -> Option<f32> {
    const SLACK: f32 = 0.02;
    let sum: f32 = influences.iter().map(|influence| influence.weight).sum();
    if !(sum > 0.0 && sum.is_finite()) {
        return None;
    }
    for influence in influences {
        influence.weight /= sum;
    }
    ((sum - 1.0).abs() > SLACK).then_some(sum)
}

/// A `vertex_weights` element: each vertex has some entries, each with a joint and a weight.
struct Weights {
    counts: Vec<u32>,
    indices: Vec<u32>,
    /// How many indices an entry has.
    stride: usize,
    joint_offset: usize,
    weight_offset: usize,
    values: Vec<f32>,
}

impl Weights {
    fn read(links: &Links, element: Element) -> Fallible<Self> {
        let offset_of = |input: Element| Ok(input.whole_attribute("offset")?.unwrap_or(0));
        let offsets: Fallible<Vec<usize>> =
            element.children_named("input").map(offset_of).collect();
        let stride = offsets?.into_iter().max().unwrap_or(0) + 1;
        let list = |name| element.child(name).map_or(Ok(Vec::new()), Element::indices);
        let (counts, indices) = (list("vcount")?, list("v")?);
        if let Some(list) = element.child("v") {
            list.has_rows_of(stride);
        }

        let total: u64 = counts.iter().map(|&count| u64::from(count)).sum();
        if total != (indices.len() / stride) as u64 {
            let message =
                format!("<vcount> counts {total} weights, but <v> has {}", indices.len() / stride);
            return Err(element.fault(Code::Malformed, message));
        }
        let weight_input = needed_input(element, "WEIGHT")?;
        Ok(Self {
            counts,
            indices,
            stride,
            joint_offset: offset_of(needed_input(element, "JOINT")?)?,
            weight_offset: offset_of(weight_input)?,
            values: Table::read(links, weight_input)?.rows().map(|row| row[0]).collect(),
        })
    }
}
