//! The floor grid.

use glam::{Mat3, Vec3, Vec4};

use super::camera::{Camera, Lens};
use super::floor::disc_from_screen;
use super::look::Palette;
use super::shapes::Lines;
use super::stage::Stage;

const UP_AXIS: usize = 1;

/// A disc of lines around the camera's target.
pub(super) struct Grid {
    pub lines: Lines,
    /// The centre of the disc, and one over the radius at which the lines have faded out.
    pub fade: Vec4,
    /// Where the lit patch of floor is, unless the grid stands up.
    pub patch_from_screen: Option<Mat3>,
}

impl Stage {
    /// The side of the grid's squares in the file's units: a power of ten that suits the zoom.
    pub fn grid_step(&self, camera: &Camera) -> f32 {
        10f64.powi(self.grid_level(camera).floor() as i32) as f32
    }

    fn grid_level(&self, camera: &Camera) -> f32 {
        (camera.distance * self.size * 0.17).log10()
    }
}

impl Grid {
    pub fn new(stage: &Stage, lens: &Lens, palette: &Palette) -> Self {
        let step = stage.grid_step(&lens.camera) / stage.size;
        let radius = lens.camera.distance * 0.85;
        let normal_axis = normal_axis(lens);
        let mut center = lens.camera.target;
        if normal_axis == UP_AXIS {
            center.y = stage.floor;
        }
        // The fine lines fade as they crowd together, until the heavy ones take their place.
        let fine_strength = 0.6 * (1.0 - stage.grid_level(&lens.camera).rem_euclid(1.0)).sqrt();

        let mut lines = Lines::default();
        let (first_axis, second_axis) = ((normal_axis + 1) % 3, (normal_axis + 2) % 3);
        for (along, across) in [(first_axis, second_axis), (second_axis, first_axis)] {
            let in_file = stage.stage_from_file.matrix3.transpose() * Vec3::AXES[along];
            let axis_color = palette.axes[in_file.abs().max_position()].with_w(0.55);
            let first = ((center[across] - radius) / step).ceil() as i64;
            let last = first.saturating_add((2.0 * radius / step).min(120.0) as i64);
            for nth in first..=last {
                let mut middle = center;
                middle[across] = nth as f32 * step;
                let half_length =
                    (radius * radius - middle.distance_squared(center)).max(0.0).sqrt();
                let half = Vec3::AXES[along] * half_length;
                let color = match nth {
                    0 => axis_color,
                    _ if nth % 10 == 0 => palette.grid,
                    _ => palette.grid.with_w(palette.grid.w * fine_strength),
                };
                lines.push(middle - half, middle + half, 1.0, color);
            }
        }
        let patch_from_screen =
            disc_from_screen(lens, center, radius).filter(|_| normal_axis == UP_AXIS);
        Self { lines, fade: center.extend(radius.recip()), patch_from_screen }
    }
}

/// Seen edge on, the floor would show nothing, so the grid then stands up to face the camera.
fn normal_axis(lens: &Lens) -> usize {
    let forward = lens.view_from_stage.row(2).truncate();
    let is_edge_on = lens.camera.is_orthographic && forward.y.abs() < 1e-3;
    if is_edge_on { forward.abs().max_position() } else { UP_AXIS }
}
