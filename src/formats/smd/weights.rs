//! The list of bones and weights that may end a corner's line.

use glam::Vec3;

use super::nodes::Nodes;
use crate::formats::io::Line;
use crate::rig::mesh::{Influence, MOST_INFLUENCES, Vertex};
use crate::rig::{Code, Fallible};

/// Weights that fall short of 1 by less than this were only rounded.
const ROUNDING: f32 = 1e-3;
/// How far past 1 the weights may go without a warning.
const SLACK: f32 = 0.02;

/// The weights of one corner. They are checked here, where their line is known.
#[derive(Default)]
pub(super) struct Weights {
    influences: Vec<Influence>,
}

impl Weights {
    /// The bone that starts the line, `parent_id`, takes whatever weight the list leaves over.
    pub fn read(&mut self, line: &mut Line, parent_id: i64, nodes: &Nodes) -> Fallible<()> {
        self.influences.clear();
        let count: u8 = if line.is_done() { 0 } else { line.integer("weight_count")? };
        let mut sum = 0.0;
        for _ in 0..count {
            let (id, weight) = (line.integer("weight_bone")?, line.number("weight")?);
            if weight < 0.0 || !weight.is_finite() {
                line.report(Code::WeightSum, format!("a vertex has the weight {weight}, left out"));
            } else if weight > 0.0 {
                self.add(id, weight, line, nodes);
                sum += weight;
            }
        }

        if sum < 1.0 - ROUNDING {
            self.add(parent_id, 1.0 - sum, line, nodes);
        } else if sum > 1.0 + SLACK {
            let message = format!("the weights of a vertex sum to {sum}; they are rescaled");
            line.report(Code::WeightSum, message);
        }
        if self.influences.len() > MOST_INFLUENCES {
            let message = "more than eight bones move a vertex; the strongest take all its weight";
            line.report(Code::InfluencesDropped, message);
        }
        Ok(())
    }

    /// A vertex with the weights last read, scaled to sum to 1.
    pub fn vertex_at(&mut self, position: Vec3) -> Vertex {
        let sum: f32 = self.influences.iter().map(|influence| influence.weight).sum();
        for influence in &mut self.influences {
            influence.weight /= sum;
        }
        Vertex::weighted(position, &mut self.influences)
    }

    fn add(&mut self, bone_id: i64, weight: f32, line: &Line, nodes: &Nodes) {
        let Some(slot) = nodes.slot_of(bone_id) else {
            let message = format!(
                "a vertex is weighted to bone {bone_id}, which is not among the nodes; \
                 that weight is dropped"
            );
            return line.report(Code::IndexOutOfRange, message);
        };
        let binding = slot as u32;
        match self.influences.iter_mut().find(|earlier| earlier.binding == binding) {
            Some(earlier) => earlier.weight += weight,
            None => self.influences.push(Influence { binding, weight }),
        }
    }
}
