//! What a clip leaves on the floor: footprints, skid marks, and the path of the hips.

use glam::{Vec2, Vec3, Vec4};

use super::actor::Actor;
use super::scene::Scene;
use crate::motion::contacts::{Contact, Contacts};

/// Footprints fade out over this long, before and after their time.
const PRINT_REACH_SECS: f32 = 3.0;
/// For each foot. A longer take shows those around the playhead.
const MOST_PRINTS: usize = 600;
/// Half of a sole's outline: along the foot from its ankle, and across it, in lengths of the leg.
const HALF_SOLE: [Vec2; 7] = [
    Vec2::new(-0.06, 0.012),
    Vec2::new(-0.045, 0.03),
    Vec2::new(-0.01, 0.036),
    Vec2::new(0.05, 0.034),
    Vec2::new(0.14, 0.05),
    Vec2::new(0.19, 0.04),
    Vec2::new(0.215, 0.016),
];

impl Actor<'_> {
    /// The point of the stage's floor that lies under a point of the file.
    pub fn on_floor(&self, point: Vec3) -> Vec3 {
        self.stage_from_file().transform_point3(point).with_y(self.stage.floor)
    }
}

impl Scene {
    /// `points` are in the file's space, with one for each of the times.
    pub fn add_path(&mut self, actor: &Actor, times_secs: &[f32], points: &[Vec3]) {
        let stage_from_file = actor.stage_from_file();
        let on_floor = |point| stage_from_file.transform_point3(point).with_y(actor.stage.floor);
        for (&time_secs, &[start, end]) in times_secs.iter().zip(points.array_windows()) {
            let is_past = time_secs < actor.time_secs;
            let color = if is_past { self.palette.before } else { self.palette.after };
            self.floor_marks.push(on_floor(start), on_floor(end), 2.0, color);
        }
    }

    /// Those near the actor's time, or with `shows_all` those of the whole clip.
    pub fn add_footprints(&mut self, actor: &Actor, contacts: &Contacts, shows_all: bool) {
        let now_secs = actor.time_secs;
        let least_strength = if shows_all && !contacts.is_in_place { 0.45 } else { 0.0 };
        for of_foot in &contacts.feet {
            let color = self.palette.of_side(of_foot.foot.side);
            let next = of_foot.contacts.partition_point(|contact| contact.to_secs < now_secs);
            let around = of_foot.contacts.iter().skip(next.saturating_sub(MOST_PRINTS / 2));
            for contact in around.take(MOST_PRINTS) {
                let away_secs = (contact.from_secs - now_secs).max(now_secs - contact.to_secs);
                let nearness = 0.6 * (1.0 - away_secs / PRINT_REACH_SECS);
                let (strength, width) =
                    if away_secs <= 0.0 { (1.0, 2.4) } else { (nearness.max(least_strength), 1.3) };
                if strength <= 0.0 {
                    continue;
                }
                let sole = Sole::under(actor, contacts, contact);
                self.add_sole(sole, width, color.with_w(strength));
                if let Some(slide) = contact.slide {
                    let shift = actor.stage.stage_from_file.transform_vector3(slide.shift);
                    let skid_color = self.palette.axes[0].with_w((1.6 * strength).min(1.0));
                    self.add_skid(sole, shift.with_y(0.0), skid_color);
                }
            }
        }
    }

    fn add_sole(&mut self, sole: Sole, width: f32, color: Vec4) {
        let other_half = HALF_SOLE.iter().rev().map(|corner| corner.with_y(-corner.y));
        let mut previous = sole.point(HALF_SOLE[0].with_y(-HALF_SOLE[0].y));
        for corner in HALF_SOLE.into_iter().chain(other_half) {
            self.floor_marks.push(previous, sole.point(corner), width, color);
            previous = sole.point(corner);
        }
    }

    /// The sole where it comes to rest, and the tracks of its heel and its ball.
    fn add_skid(&mut self, sole: Sole, shift: Vec3, color: Vec4) {
        self.add_sole(Sole { ankle: sole.ankle + shift, ..sole }, 1.8, color);
        for along in [0.0, 0.14] {
            let start = sole.point(Vec2::new(along, 0.0));
            self.floor_marks.push(start, start + shift, 3.0, color);
        }
    }
}

/// A footprint's place on the stage.
#[derive(Clone, Copy)]
struct Sole {
    ankle: Vec3,
    /// Level, and as long as the sole's unit.
    forward: Vec3,
}

impl Sole {
    fn under(actor: &Actor, contacts: &Contacts, contact: &Contact) -> Self {
        /// From the ankle to the ball of a person's foot, in legs.
        const USUAL_REACH: f32 = 0.15;
        /// A foot that stands more legs than this from the floor has something else under it.
        const MOST_GAP: f32 = 0.25;

        // The prints of a walk in place are carried off, as on a treadmill's belt.
        let carried = contacts.treadmill_velocity * (actor.time_secs - contact.print_secs);
        let stage_from_file = actor.stage_from_file();
        let [heel, toe] =
            [contact.heel, contact.toe].map(|end| stage_from_file.transform_point3(end + carried));
        let (leg, floor) = (contacts.leg_length / actor.stage.size, actor.stage.floor);
        let lowest = heel.y.min(toe.y);
        let height = if (lowest - floor).abs() < MOST_GAP * leg { floor } else { lowest };

        let to_toe = (toe - heel).with_y(0.0);
        let length = (to_toe.length() / USUAL_REACH).clamp(0.6 * leg, 1.15 * leg);
        Self { ankle: heel.with_y(height), forward: to_toe.normalize_or(Vec3::Z) * length }
    }

    fn point(self, corner: Vec2) -> Vec3 {
        self.ankle + self.forward * corner.x + Vec3::Y.cross(self.forward) * corner.y
    }
}
