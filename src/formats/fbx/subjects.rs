//! Ties the records that hold keys to the tracks that are made of them, for the byte view.

use std::sync::Arc;

use ufbx::Scene;

use super::curves::{curves_of, moved_node};
use super::records::Subjects;
use super::tree::Tree;
use crate::formats::{NotedCurve, Reading, Subject};

/// Empty unless the fields are being recorded.
pub(super) fn find(reading: &Reading, scene: &Scene, tree: &Tree) -> Subjects {
    let mut subjects = Subjects::default();
    if !reading.is_recording() {
        return subjects;
    }

    for node in scene.nodes.iter().filter(|node| tree.of(node).is_bone) {
        let number = tree.of(node).file_index as u32;
        subjects.model_numbers.insert(node.element.name.to_string(), number);
    }

    // A layer that several takes share counts for the first.
    let mut clip_of_layer = vec![None; scene.anim_layers.len()];
    for stack in &scene.anim_stacks {
        for layer in &stack.layers {
            clip_of_layer[layer.element.typed_id as usize].get_or_insert(stack.element.typed_id);
        }
    }

    subjects.of_curves = vec![Subject::None; scene.anim_curves.len()];
    for (layer, clip) in scene.anim_layers.iter().zip(clip_of_layer) {
        let Some(clip) = clip else { continue };
        for property in &layer.anim_props {
            let Some(node) = moved_node(property) else { continue };
            let track = tree.nodes[node].file_index as u32;
            for curve in curves_of(&property.anim_value) {
                subjects.of_curves[curve.element.typed_id as usize] =
                    Subject::Track { clip, track };
            }
        }
    }
    subjects
}

/// Notes every curve of a node's transform, if curves are wanted.
pub(super) fn note_curves(reading: &Reading, scene: &Scene, tree: &Tree) {
    if reading.noted_curves.is_none() {
        return;
    }
    for stack in &scene.anim_stacks {
        for layer in &stack.layers {
            let in_layer = match stack.layers.len() {
                1 => String::new(),
                _ => format!(" in {:.40}", &*layer.element.name),
            };
            for property in &layer.anim_props {
                let Some(node) = moved_node(property) else { continue };
                for (curve, axis) in property.anim_value.curves.iter().zip(["X", "Y", "Z"]) {
                    let Some(curve) = curve else { continue };
                    let keys = || curve.keyframes.iter();
                    reading.note_curve(|| NotedCurve {
                        clip: stack.element.typed_id,
                        track: tree.nodes[node].file_index as u32,
                        label: format!("{} {axis}{in_layer}", &*property.prop_name),
                        times_secs: Arc::new(keys().map(|key| key.time as f32).collect()),
                        numbers: keys().map(|key| key.value as f32).collect(),
                    });
                }
            }
        }
    }
}
