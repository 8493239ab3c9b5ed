//! A second rig in the picture, for comparing.

use glam::Affine3A;

use super::actor::Actor;
use super::look::{BoneStyle, Look};
use super::scene::Scene;

/// In points.
const OVERLAY_WIDTH: f32 = 2.5;

impl Scene {
    /// Draws it as lines over the figure. Solid bones would flicker wherever the two agree.
    pub fn add_other_over(&mut self, other: &Actor, stage_from_file: Affine3A) {
        let (look, color) =
            (Look { bone_style: BoneStyle::Line, ..*other.look }, self.palette.other);
        let other = Actor { look: &look, ..*other };
        let first_line = self.ghosts.lines.starts.len();
        self.ghosts
            .add_skeleton(&other, other.pose.world_from_bone(), stage_from_file, |_, _| color);
        for [.., width] in &mut self.ghosts.lines.starts[first_line..] {
            *width = OVERLAY_WIDTH;
        }
    }

    /// Draws it as solid as the figure, in one colour.
    pub fn add_other_beside(&mut self, other: &Actor, stage_from_file: Affine3A) {
        let color = self.palette.other;
        self.figure
            .add_skeleton(other, other.pose.world_from_bone(), stage_from_file, |_, _| color);
    }
}
