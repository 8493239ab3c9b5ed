//! The floor grid.

use glam::{Vec3, Vec4};

use super::shapes::Lines;
use super::{Camera, Lens, Palette, Stage};

pub(super) struct Grid {
    pub lines: Lines,
    /// As line.frag takes it.
    pub fade: Vec4,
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
        let (step, radius) =
            (stage.grid_step(&lens.camera) / stage.size, lens.camera.distance * 0.85);
        // Seen edge on, the floor shows nothing, so the grid stands up behind the rig instead.
        let forward = lens.view_from_stage.row(2).truncate();
        let normal = if lens.camera.is_orthographic && forward.y.abs() < 1e-3 {
            forward.abs().max_position()
        } else {
            1
        };
        let mut center = lens.camera.target;
        if normal == 1 {
            center.y = stage.floor;
        }
        // The fine lines fade as they crowd together, until the heavy ones take their place.
        let fine = 0.6 * (1.0 - stage.grid_level(&lens.camera).rem_euclid(1.0)).sqrt();
        let mut lines = Lines::default();
        for (along, across) in
            [((normal + 1) % 3, (normal + 2) % 3), ((normal + 2) % 3, (normal + 1) % 3)]
        {
            let first = ((center[across] - radius) / step).ceil() as i64;
            for nth in first..=first.saturating_add((2.0 * radius / step).min(120.0) as i64) {
                let mut middle = center;
                middle[across] = nth as f32 * step;
                let half = Vec3::AXES[along]
                    * (radius * radius - middle.distance_squared(center)).max(0.0).sqrt();
                let file_axis = (stage.stage_from_file.matrix3.transpose() * Vec3::AXES[along])
                    .abs()
                    .max_position();
                let color = match nth {
                    0 => palette.axes[file_axis].with_w(0.55),
                    _ if nth % 10 == 0 => palette.grid,
                    _ => palette.grid.with_w(palette.grid.w * fine),
                };
                lines.push(middle - half, middle + half, 1.0, color);
            }
        }
        Self { lines, fade: center.extend(radius.recip()) }
    }
}
