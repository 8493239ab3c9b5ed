//! The lit patch of floor, and the shadows on it.

use glam::{Mat3, Mat4, Vec3, Vec4, Vec4Swizzles};

use super::actor::Actor;
use super::camera::Lens;
use super::links::LinkKind;
use super::look::MeshMode;
use super::shapes::Capsules;

/// How far a shadow falls aside for each unit of height. The light is high, and a little to the
/// front and the left.
const SLANT: Vec3 = Vec3::new(0.22, 0.0, -0.3);
/// Soft shadows overlap, so those of a larger rig would be slow to draw.
const MOST_SOFT_BONES: usize = 400;
/// Anything higher, in stage units, leaves no mark of contact.
const CONTACT_REACH: f32 = 0.06;

/// What casts the shadow of the whole figure.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Caster {
    Mesh,
    /// The body that the bones suggest, with a soft edge.
    Body,
    /// The bones as they are drawn.
    Bones,
}

/// The shadow of one actor.
pub(super) struct Shadow {
    pub caster: Caster,
    /// Flattens the stage onto the floor, along the light.
    pub floor_from_stage: Mat4,
    /// The height of the floor.
    pub floor: f32,
    /// The height at which a capsule touches it.
    pub sole: f32,
    /// Each darkens the floor where it is close to it. With [`Caster::Body`] they are all of the
    /// body, and otherwise only its lowest parts.
    pub capsules: Capsules,
}

impl Shadow {
    pub fn of(actor: &Actor) -> Self {
        let is_small = actor.skeleton.len() <= MOST_SOFT_BONES;
        let caster = match actor.shown_mesh() {
            Some(_) if actor.look.mesh != MeshMode::Wireframe => Caster::Mesh,
            _ if is_small => Caster::Body,
            _ => Caster::Bones,
        };

        let (floor, sole) = (actor.stage.floor, actor.stage.sole);
        // A mesh's shoe is larger than the bones suggest, and the mark must show around it.
        let spread = if caster == Caster::Mesh { 1.8 } else { 1.0 };
        let mut capsules = Capsules::default();
        if is_small {
            actor.visit_links(actor.pose.world_from_bone(), actor.stage_from_file(), |link| {
                let girths = link.girths.map(|girth| girth * spread);
                let is_low = link.head.y.min(link.tail.y) - girths[0] < sole + CONTACT_REACH;
                if link.kind != LinkKind::Thread && (is_low || caster == Caster::Body) {
                    capsules.push(link.head, link.tail, girths, Vec4::ONE);
                }
            });
        }

        let origin = Vec3::Y * floor - SLANT * floor;
        let floor_from_stage =
            Mat4::from_cols(Vec4::X, SLANT.extend(0.0), Vec4::Z, origin.extend(1.0));
        Self { caster, floor_from_stage, floor, sole, capsules }
    }
}

/// Takes a point of the screen, from -1 to 1, to homogeneous coordinates in a disc of the floor
/// whose rim is at 1. `None` where the floor is seen edge on.
pub(super) fn disc_from_screen(lens: &Lens, center: Vec3, radius: f32) -> Option<Mat3> {
    let [across, along, middle] = [Vec4::X * radius, Vec4::Z * radius, center.extend(1.0)]
        .map(|column| (lens.clip_from_stage * column).xyw());
    let disc_from_screen = Mat3::from_cols(across, along, middle).inverse();
    disc_from_screen.is_finite().then_some(disc_from_screen)
}
