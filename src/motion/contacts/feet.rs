//! Which points of a rig stand on the floor.

use glam::Mat3;

use crate::motion::part::{ARM, Body, LEG, Limb, Part, Segment, Side};
use crate::motion::paths::Marker;
use crate::motion::snapshot::Snapshot;
use crate::motion::{Anatomy, AnimatedRig};
use crate::rig::Skeleton;

/// The end of a limb that bears weight.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Foot {
    /// The bone that starts at the ankle.
    pub bone: usize,
    pub side: Side,
    /// It is an animal's forefoot.
    pub is_fore: bool,
    /// The ball of the foot, or the ankle again where the rig shows none.
    pub(super) toe: Marker,
}

/// The feet of a figure, and what is needed to measure them.
pub(crate) struct Feet {
    /// The left and right of each pair are next to each other.
    pub(super) list: Vec<Foot>,
    pub(super) hips: usize,
    /// In the file's units.
    pub(super) leg_length: f32,
    /// To *leg space*, in which Y is up and the unit is the length of a leg.
    pub(super) legs_from_file: Mat3,
    /// How high the ankles stand, in leg space, if the rest pose shows where the floor is.
    pub(super) resting_ankle_height: Option<f32>,
}

impl Feet {
    /// `None` for a rig without four limbs.
    pub fn of(figure: AnimatedRig) -> Option<Self> {
        const ANKLE_ABOVE_FLOOR: std::ops::Range<f32> = -0.1..0.4;
        let skeleton = figure.skeleton;
        let anatomy = Anatomy::of(figure);
        let body = anatomy.body.as_ref()?;
        let leg_length = Snapshot::typical(skeleton, figure.clips)[0].leg_length(body);
        if !leg_length.is_normal() {
            return None;
        }

        let limbs: &[Limb] = if anatomy.is_humanoid { &[LEG] } else { &[LEG, ARM] };
        let pair = |&limb: &Limb| Side::BOTH.map(|side| foot(skeleton, body, side, limb));
        let legs_from_file = figure.space.upright_from_file() / leg_length;
        let at_rest = Snapshot::at_rest(skeleton).converted(legs_from_file).lowest_ankle(body);
        let shows_floor = figure.space.up_is_known && ANKLE_ABOVE_FLOOR.contains(&at_rest);
        Some(Self {
            list: limbs.iter().flat_map(pair).collect(),
            hips: body.hips(),
            leg_length,
            legs_from_file,
            resting_ankle_height: shows_floor.then_some(at_rest),
        })
    }

    pub(super) fn file_from_legs(&self) -> Mat3 {
        self.legs_from_file.transpose() * self.leg_length * self.leg_length
    }
}

fn foot(skeleton: &Skeleton, body: &Body, side: Side, limb: Limb) -> Foot {
    let (bone, is_fore) = (body.limb(side, limb)[2], limb == ARM);
    let toe_bone = if is_fore {
        skeleton.children(bone).next()
    } else {
        body.get(Part::Sided(side, Segment::Toe))
    };
    let tip = skeleton.bones[bone].tips.first().copied().unwrap_or_default();
    Foot { bone, side, is_fore, toe: toe_bone.map_or(Marker { bone, offset: tip }, Marker::joint) }
}
