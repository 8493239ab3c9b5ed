//! The links of a posed skeleton. Drawing, shadows and picking all go by these.

use glam::{Affine3A, Vec3, Vec3A};

use super::actor::Actor;
use super::girth::{self, Bulk};

/// From a joint to a child's joint or to a tip, in stage space.
#[derive(Clone, Copy)]
pub(super) struct Link {
    /// The bone that it starts from, and turns with.
    pub owner: usize,
    /// The bone that it ends at. For a tip, that is the owner.
    pub end: usize,
    pub head: Vec3,
    pub tail: Vec3,
    /// A direction that turns with the owner, so that its roll shows.
    pub across: Vec3,
    /// The radii of the body at the head and the tail. Both are 0 inside a skull.
    pub girths: [f32; 2],
    pub kind: LinkKind,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum LinkKind {
    Limb,
    /// It ties the body to a carrier or a control, or joins the parts of a machine.
    Thread,
    /// A person's skull or ribs, which only a capsule body and a shadow have.
    Bulk,
}

impl Actor<'_> {
    /// Visits every link whose bones are shown.
    #[inline]
    pub(super) fn visit_links(
        &self,
        world_from_bone: &[Affine3A],
        stage_from_file: Affine3A,
        mut visit: impl FnMut(Link),
    ) {
        let is_machine = self.shows_machine();
        let crown = self.stage.bulk.and_then(|bulk| bulk.crown);
        let kind =
            |is_thread| if is_thread || is_machine { LinkKind::Thread } else { LinkKind::Limb };
        let on_stage = |point: Vec3A| Vec3::from(stage_from_file.transform_point3a(point));
        let axis_on_stage =
            |world: &Affine3A, axis| Vec3::from(stage_from_file.matrix3 * world.matrix3.col(axis));

        for (bone, (staged, world)) in self.stage.bones.iter().zip(world_from_bone).enumerate() {
            if !self.is_shown(bone) {
                continue;
            }
            let joint = on_stage(world.translation);
            if let Some(parent) = staged.parent.map(|parent| parent as usize)
                && self.is_shown(parent)
            {
                visit(Link {
                    owner: parent,
                    end: bone,
                    head: on_stage(world_from_bone[parent].translation),
                    tail: joint,
                    across: axis_on_stage(&world_from_bone[parent], staged.across_axis.into()),
                    girths: girth::of_link(self.stage.bones[parent].girth, staged.girth),
                    kind: kind(staged.is_tethered),
                });
            }

            let stated_tips =
                if staged.has_tips { &self.skeleton.bones[bone].tips[..] } else { &[] };
            let guessed_tip = staged.guessed_tip.filter(|_| !is_machine);
            let is_head = crown.is_some_and(|crown| crown.head == bone);
            for &tip in stated_tips.iter().chain(&guessed_tip) {
                visit(Link {
                    owner: bone,
                    end: bone,
                    head: joint,
                    tail: on_stage(world.transform_point3a(tip.into())),
                    across: axis_on_stage(world, tip.abs().min_position()),
                    girths: if is_head { [0.0; 2] } else { [staged.girth, 0.75 * staged.girth] },
                    kind: kind(staged.is_apart),
                });
            }
        }

        if let Some(bulk) = &self.stage.bulk {
            let place = |bone: usize, point: Vec3| {
                on_stage(world_from_bone[bone].transform_point3a(point.into()))
            };
            for link in bulk_links(bulk, place) {
                if self.is_shown(link.owner) {
                    visit(link);
                }
            }
        }
    }
}

/// `place` takes a point of a bone's space to the stage.
fn bulk_links(bulk: &Bulk, place: impl Fn(usize, Vec3) -> Vec3) -> Vec<Link> {
    let joint = |bone| place(bone, Vec3::ZERO);
    let link = |owner, head, tail, girths| Link {
        owner,
        end: owner,
        head,
        tail,
        across: Vec3::X,
        girths,
        kind: LinkKind::Bulk,
    };
    let mut links = Vec::new();

    // A triangle of capsules from the chest's joint to the shoulders makes the trunk wider than deep.
    let shoulders = bulk.shoulders.map(joint);
    let middle = shoulders[0].midpoint(shoulders[1]);
    let drop = (joint(bulk.hips) - middle).normalize_or_zero() * bulk.rib_radius;
    let chest = joint(bulk.chest);
    let bottom =
        if chest.distance(middle) > 2.0 * bulk.rib_radius { chest } else { middle + 2.0 * drop };
    let [left, right] = shoulders.map(|shoulder| middle.lerp(shoulder, 0.4) + 0.55 * drop);
    for (head, tail) in [(bottom, left), (bottom, right), (left, right)] {
        links.push(link(bulk.chest, head, tail, [bulk.rib_radius; 2]));
    }

    if let Some(crown) = bulk.crown {
        let (top, radius) = (place(crown.head, crown.point), bulk.skull_radius);
        let (down, length) = (joint(crown.head) - top).normalize_and_length();
        let jaw = top + down * (length - 0.6 * radius).max(1.65 * radius);
        links.push(link(crown.head, jaw, top + down * 0.9 * radius, [0.8 * radius, radius]));
    }
    links
}
