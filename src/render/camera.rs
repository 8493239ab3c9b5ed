//! An orbiting camera, in stage space.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::camera::rh::proj::opengl;
use glam::{Mat4, Quat, Vec2, Vec3, Vec3Swizzles, Vec4Swizzles};

use crate::rig::Bounds;

/// The tangent of half the vertical field of view, which is 32°.
const HALF_HEIGHT: f32 = 0.2867;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StandardView {
    /// Three-quarter, a little from above.
    Perspective,
    Front,
    Back,
    /// From the figure's left.
    Side,
    OtherSide,
    Top,
    Bottom,
}

/// It looks at `target` from `distance` away. Its angles are in radians.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Camera {
    pub target: Vec3,
    pub yaw: f32,
    /// Positive looks down.
    pub pitch: f32,
    pub distance: f32,
    pub is_orthographic: bool,
}

impl Default for Camera {
    fn default() -> Self {
        Self { target: Vec3::ZERO, yaw: 0.7, pitch: 0.24, distance: 3.0, is_orthographic: false }
    }
}

impl Camera {
    fn stage_from_view(&self) -> Quat {
        Quat::from_rotation_y(self.yaw) * Quat::from_rotation_x(-self.pitch)
    }

    pub fn set_view(&mut self, view: StandardView) {
        (self.yaw, self.pitch) = match view {
            StandardView::Perspective => (Self::default().yaw, Self::default().pitch),
            StandardView::Front => (0.0, 0.0),
            StandardView::Back => (PI, 0.0),
            StandardView::Side => (FRAC_PI_2, 0.0),
            StandardView::OtherSide => (-FRAC_PI_2, 0.0),
            StandardView::Top => (0.0, FRAC_PI_2),
            StandardView::Bottom => (0.0, -FRAC_PI_2),
        };
    }

    /// `drag` is in radians.
    pub fn orbit(&mut self, drag: Vec2) {
        self.yaw -= drag.x;
        self.pitch = (self.pitch + drag.y).clamp(-FRAC_PI_2, FRAC_PI_2);
    }

    /// `drag` is in viewport heights, with y down.
    pub fn pan(&mut self, drag: Vec2) {
        self.target += self.stage_from_view()
            * Vec3::new(-drag.x, drag.y, 0.0)
            * (2.0 * HALF_HEIGHT * self.distance);
    }

    pub fn zoom(&mut self, factor: f32) {
        self.distance = (self.distance / factor).clamp(1e-4, 1e5);
    }

    /// Moves so that all of `points` show, without turning.
    pub fn frame(&mut self, points: &[Vec3], aspect: f32) {
        const MARGIN: f32 = 1.16;
        let view_from_stage = self.stage_from_view().inverse();
        let seen = || {
            points
                .iter()
                .map(|&point| view_from_stage * point)
                .filter(|point| point.length_squared().is_finite())
        };
        let center = seen().collect::<Bounds>().center();
        let needed = |point: Vec3| {
            let reach = (point.x.abs() / aspect).max(point.y.abs()) * MARGIN / HALF_HEIGHT;
            if self.is_orthographic { reach } else { reach + point.z }
        };
        let mut distance = 0.0f32;
        for point in seen() {
            distance = distance.max(needed(point - center));
        }
        self.distance = distance.clamp(0.2, 1e5);
        self.target = self.stage_from_view() * center;
    }

    /// For a viewport of `size` points, with the camera carried along by `shift`.
    pub fn lens(&self, shift: Vec3, size: Vec2) -> Lens {
        let size = size.max(Vec2::ONE);
        let (aspect, target) = (size.x / size.y, self.target + shift);
        let eye = target + self.stage_from_view() * Vec3::Z * self.distance;
        let view_from_stage =
            Mat4::from_quat(self.stage_from_view().inverse()) * Mat4::from_translation(-eye);
        let half_height = HALF_HEIGHT * if self.is_orthographic { self.distance } else { 1.0 };
        let clip_from_view = if self.is_orthographic {
            let (half_width, depth) = (half_height * aspect, self.distance * 20.0);
            let (near, far) = (-depth - 20.0, depth + 200.0);
            opengl::orthographic(-half_width, half_width, -half_height, half_height, near, far)
        } else {
            // The far plane suits a rig that has walked thousands of its lengths away.
            let (near, far) = (self.distance * 0.02, self.distance * 50.0 + 5000.0);
            opengl::perspective(2.0 * HALF_HEIGHT.atan(), aspect, near, far)
        };
        Lens {
            clip_from_stage: clip_from_view * view_from_stage,
            clip_from_view,
            view_from_stage,
            size,
            point_size: 2.0 * half_height / size.y,
            camera: Self { target, ..*self },
        }
    }
}

/// A camera together with a viewport.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lens {
    pub clip_from_stage: Mat4,
    pub clip_from_view: Mat4,
    pub view_from_stage: Mat4,
    /// In points.
    pub size: Vec2,
    /// The length that one point of the screen covers where clip w is 1.
    pub point_size: f32,
    pub camera: Camera,
}

impl Lens {
    /// In points from the top left; `None` behind the camera.
    pub fn project(&self, point: Vec3) -> Option<Vec2> {
        let clip = self.clip_from_stage * point.extend(1.0);
        let screen = (clip.xyz().xy() / clip.w * Vec2::new(0.5, -0.5) + 0.5) * self.size;
        (clip.w > 0.0 && screen.is_finite()).then_some(screen)
    }

    /// How many points of the screen a length covers at `place`.
    pub fn points_from_length(&self, length: f32, place: Vec3) -> f32 {
        length / (self.point_size * self.clip_from_stage.row(3).dot(place.extend(1.0)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn framing_shows_every_point_and_fills_the_view() {
        let points = [
            Vec3::new(90.0, 0.0, 3.0),
            Vec3::new(91.0, 0.2, 3.0),
            Vec3::new(90.4, 0.9, 2.5),
            Vec3::NAN,
        ];
        for (size, is_orthographic) in [
            (Vec2::new(900.0, 300.0), false),
            (Vec2::new(200.0, 700.0), false),
            (Vec2::splat(400.0), true),
        ] {
            let mut camera = Camera { is_orthographic, ..Camera::default() };
            camera.frame(&points, size.x / size.y);
            let lens = camera.lens(Vec3::ZERO, size);
            let shares = points[..3].iter().map(|&point| {
                (lens.project(point).unwrap() / size * 2.0 - 1.0).abs().max_element()
            });
            assert!((0.8..1.0).contains(&shares.reduce(f32::max).unwrap()));
        }
    }

    #[test]
    fn a_pan_keeps_the_target_under_the_pointer() {
        let mut camera = Camera::default();
        camera.pan(Vec2::new(0.25, 0.1));
        let moved = camera.lens(Vec3::ZERO, Vec2::new(800.0, 400.0)).project(Vec3::ZERO).unwrap();
        assert!(moved.abs_diff_eq(Vec2::new(500.0, 240.0), 0.01), "{moved}");
    }

    /// google/model-viewer#656
    #[test]
    fn a_rig_a_hundred_lengths_away_is_inside_the_clip_planes() {
        for is_orthographic in [false, true] {
            let lens = Camera { yaw: 0.0, pitch: 0.0, is_orthographic, ..Camera::default() }
                .lens(Vec3::ZERO, Vec2::splat(400.0));
            assert!(lens.clip_from_stage.project_point3(Vec3::new(0.0, 0.0, -100.0)).z.abs() < 1.0);
        }
    }
}
