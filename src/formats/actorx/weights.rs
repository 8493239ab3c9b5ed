//! The weights of a `.psk`: one list for all points, in any order.

use super::chunks::Chunk;
use crate::rig::mesh::{Influence, MOST_INFLUENCES, Vertex};
use crate::rig::{Code, Fallible, Finding, Severity, counted};

/// Loose enough for weights that the game kept in eight bits.
const WEIGHT_SLACK: f32 = 0.02;

struct Weight {
    point: usize,
    influence: Influence,
}

/// A point that has no weights stays on the root, as in Unreal.
pub(super) fn read(chunk: &Chunk, bone_count: usize, vertices: &mut [Vertex]) -> Fallible<()> {
    let reading = chunk.reading();
    let mut weights = Vec::with_capacity(chunk.count_in_file());
    let mut records = chunk.records()?;
    for index in 0..chunk.count {
        let (weight, point, bone) = records.read(|cursor| {
            Ok((cursor.f32("weight")?, cursor.usize("point")?, cursor.u32("bone")?))
        })?;
        let leave_out = |code, what: String| {
            let message = format!("weight {index} is {what}; it is left out");
            reading.report(Finding::new(code, message).at(chunk.span_of(index)));
        };
        if point >= vertices.len() {
            leave_out(Code::IndexOutOfRange, format!("for point {point}, which does not exist"));
        } else if weight < 0.0 || !weight.is_finite() {
            leave_out(Code::WeightSum, weight.to_string());
        } else if weight > 0.0 && bone as usize >= bone_count {
            leave_out(Code::IndexOutOfRange, format!("for bone {bone}, which does not exist"));
        } else if weight > 0.0 {
            weights.push(Weight { point, influence: Influence { binding: bone, weight } });
        }
    }
    weights.sort_by_key(|weight| weight.point);

    let (mut overfull, mut rescaled) = (0, 0);
    let mut influences = Vec::new();
    for of_one_point in weights.chunk_by(|a, b| a.point == b.point) {
        influences.clear();
        influences.extend(of_one_point.iter().map(|weight| weight.influence));
        overfull += usize::from(influences.len() > MOST_INFLUENCES);
        rescaled += usize::from(rescale(&mut influences));
        let vertex = &mut vertices[of_one_point[0].point];
        *vertex = Vertex::weighted(vertex.position, &mut influences);
    }

    let note = |code, message: String| {
        reading.report(Finding::new(code, message).at(chunk.span).with_severity(Severity::Note));
    };
    if overfull > 0 {
        let points = counted(overfull, "point");
        let outcome = "the strongest take all the weight";
        note(Code::InfluencesDropped, format!("more than eight bones move {points}; {outcome}"));
    }
    if rescaled > 0 {
        let points = counted(rescaled, "point");
        note(Code::WeightSum, format!("the weights of {points} are rescaled to sum to 1"));
    }
    Ok(())
}

/// Exporters drop a point's weakest weights or never normalise, and Unreal rescales on import.
/// Says whether that was needed.
fn rescale(influences: &mut [Influence]) -> bool {
    let sum: f32 = influences.iter().map(|influence| influence.weight).sum();
    let is_needed = (sum - 1.0).abs() > WEIGHT_SLACK;
    if is_needed {
        for influence in influences {
            influence.weight /= sum;
        }
    }
    is_needed
}
