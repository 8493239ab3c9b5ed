//! Blend shapes as morph targets.
//!
//! A *channel* has one weight, which leads from the plain mesh through any in-between shapes to
//! the last. Each of those shapes becomes a morph, with a weight that follows from the channel's.

use std::collections::HashSet;
use std::ops::Range;

use ufbx::{BlendChannel, Scene};

use crate::rig::{Fallible, limits};

/// Every shape of the file, channel by channel.
pub(super) struct Morphs {
    pub shapes: Vec<Shape>,
    /// Each channel's part of `shapes`.
    ranges: Vec<Range<usize>>,
}

pub(super) struct Shape {
    /// Unique in the file.
    pub name: String,
    pub default_weight: f32,
    /// The channel's weight at which this shape shows in full.
    peak: f64,
    /// The same for its two neighbours, of which one may be the plain mesh at 0.
    below: Option<f64>,
    above: Option<f64>,
    /// Whether that neighbour is the last on its side, so that the blend goes on beyond it.
    below_is_last: bool,
    above_is_last: bool,
}

impl Morphs {
    pub fn new(scene: &Scene) -> Fallible<Self> {
        let mut morphs = Self { shapes: Vec::new(), ranges: Vec::new() };
        let mut names = HashSet::new();
        for channel in &scene.blend_channels {
            limits::NAME_BYTES.check(channel.element.name.len())?;
            let first = morphs.shapes.len();
            for mut shape in shapes_of(channel) {
                // Meshes that change together, such as a face and its teeth, repeat their names.
                while !names.insert(shape.name.clone()) {
                    shape.name = format!("{} #{}", shape.name, morphs.shapes.len());
                }
                morphs.shapes.push(shape);
            }
            morphs.ranges.push(first..morphs.shapes.len());
        }
        Ok(morphs)
    }

    /// In the order of the channel's `keyframes`.
    pub fn range_of_channel(&self, channel: usize) -> Range<usize> {
        self.ranges[channel].clone()
    }

    pub fn of_channel(&self, channel: usize) -> &[Shape] {
        &self.shapes[self.range_of_channel(channel)]
    }
}

fn shapes_of(channel: &BlendChannel) -> Vec<Shape> {
    let mut peaks: Vec<f64> = channel.keyframes.iter().map(|key| key.target_weight).collect();
    peaks.push(0.0);
    peaks.sort_by(f64::total_cmp);
    peaks.dedup();

    let shape = |key: &ufbx::BlendKeyframe| {
        let peak = key.target_weight;
        let name = match channel.keyframes.len() {
            1 => channel.element.name.to_string(),
            _ => format!("{} at {:.0}%", channel.element.name, peak * 100.0),
        };
        let at = peaks.partition_point(|&other| other < peak);
        Shape {
            name,
            default_weight: key.effective_weight as f32,
            peak,
            below: at.checked_sub(1).map(|below| peaks[below]),
            above: peaks.get(at + 1).copied(),
            below_is_last: at == 1,
            above_is_last: at + 2 == peaks.len(),
        }
    };
    channel.keyframes.iter().map(shape).collect()
}

impl Shape {
    /// It is 1 at its peak, and falls in a line to 0 at each neighbour's.
    pub fn weight_at(&self, channel_weight: f64) -> f32 {
        let (neighbour, goes_on) = match (self.below, self.above) {
            (Some(below), _) if channel_weight < self.peak => (below, self.below_is_last),
            (_, Some(above)) if channel_weight >= self.peak => (above, self.above_is_last),
            (Some(only), _) | (_, Some(only)) => (only, true),
            (None, None) => return 0.0,
        };
        let weight = ((channel_weight - neighbour) / (self.peak - neighbour)) as f32;
        if goes_on { weight } else { weight.max(0.0) }
    }
}
