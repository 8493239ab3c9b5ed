//! Which nodes really move. Exporters that bake give every object keys, and a scene's other
//! objects may be keyed only at times that no take covers.

use std::ops::RangeInclusive;

use glam::DVec3;
use ufbx::{AnimValue, Node, Scene};

use super::curves::{curves_of, is_flat, moved_node};
use super::maths::{vector, vector_property};

/// A curve can move between its keys and beyond them, so it is also tried at this many even steps.
const STEPS: u32 = 16;

/// The nodes that some take puts anywhere but at rest, apart from joints, cameras and lights.
pub(super) fn moving_nodes(scene: &Scene) -> Vec<&Node> {
    let mut nodes = Vec::new();
    for (layer, played_secs) in scene.anim_layers.iter().zip(played_times(scene)) {
        let Some(played_secs) = played_secs else { continue };
        for property in &layer.anim_props {
            let Some(node) = moved_node(property).map(|index| &scene.nodes[index]) else {
                continue;
            };
            if node.bone.is_some() || node.camera.is_some() || node.light.is_some() {
                continue;
            }
            let rest = vector_property(node, &property.prop_name);
            if leaves_rest(&property.anim_value, rest, &played_secs) {
                nodes.push(node);
            }
        }
    }
    nodes
}

/// For each layer, from the start of the earliest take that has it to the end of the latest.
fn played_times(scene: &Scene) -> Vec<Option<RangeInclusive<f64>>> {
    let mut all_played_secs: Vec<Option<RangeInclusive<f64>>> = vec![None; scene.anim_layers.len()];
    for stack in &scene.anim_stacks {
        let (start, end) = if stack.time_end > stack.time_begin {
            (stack.time_begin, stack.time_end)
        } else {
            (f64::NEG_INFINITY, f64::INFINITY)
        };
        for layer in &stack.layers {
            let played = &mut all_played_secs[layer.element.typed_id as usize];
            let known = played.take().unwrap_or(start..=end);
            *played = Some(known.start().min(start)..=known.end().max(end));
        }
    }
    all_played_secs
}

fn leaves_rest(value: &AnimValue, rest: DVec3, played_secs: &RangeInclusive<f64>) -> bool {
    let (&start_secs, &end_secs) = (played_secs.start(), played_secs.end());
    let size = rest.abs().max_element().max(1.0);
    let first = vector(value.evaluate_vec3(if start_secs.is_finite() { start_secs } else { 0.0 }));
    if !first.abs_diff_eq(rest, 1e-4 * size) {
        return true;
    }
    if curves_of(value).all(is_flat) {
        return false;
    }
    if !start_secs.is_finite() {
        return true;
    }

    let step_secs = (end_secs - start_secs) / f64::from(STEPS);
    let steps = (1..=STEPS).map(|step| start_secs + f64::from(step) * step_secs);
    let keys = curves_of(value).flat_map(|curve| &curve.keyframes).map(|key| key.time);
    let mut times_secs = steps.chain(keys.filter(|secs| played_secs.contains(secs)));
    times_secs.any(|secs| !vector(value.evaluate_vec3(secs)).abs_diff_eq(first, 1e-6 * size))
}
