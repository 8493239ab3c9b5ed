//! Hips, limbs, sides and facing, worked out in one place for all who need them.

use glam::{Mat3, Vec3};

use super::names::side_of;
use super::part::{ARM, Body, LEG, Part, Segment, Side};
use super::snapshot::Snapshot;
use super::{body, stance, trunk};
use crate::rig::{Clip, Skeleton, Space};

/// A skeleton with its clips, in its file's space.
#[derive(Clone, Copy)]
pub(crate) struct AnimatedRig<'a> {
    pub skeleton: &'a Skeleton,
    pub clips: &'a [Clip],
    pub space: Space,
}

/// What the bones of a rig are.
#[derive(Clone, Debug)]
pub(crate) struct Anatomy {
    /// Where the body starts. The bones above it only move the figure about.
    pub hips: usize,
    /// For a rig with two arms, or forelegs, and two legs.
    pub body: Option<Body>,
    /// It has a body, and does not go on all fours.
    pub is_humanoid: bool,
    /// Its left limbs are on its right: the file's handedness is not the one that it is taken for.
    pub is_mirrored: bool,
}

impl Anatomy {
    pub fn of(figure: AnimatedRig) -> Self {
        let poses = Snapshot::typical(figure.skeleton, figure.clips);
        match body::find(figure.skeleton, &poses[0]) {
            Some(body) => Self::with_body(figure, settle_sides(figure, body, &poses), &poses),
            None => Self {
                hips: trunk::start_of_body(figure.skeleton, &poses[0]),
                body: None,
                is_humanoid: false,
                is_mirrored: false,
            },
        }
    }

    pub(super) fn with_body(figure: AnimatedRig, body: Body, poses: &[Snapshot]) -> Self {
        // Knees and toes must lean this share of a leg the wrong way to overrule the format. In one
        // pose, a knee may be a little overstretched.
        let least_contrary_lead = if poses.len() > 1 { 0.04 } else { 0.08 };
        let skeleton = figure.skeleton;
        let rest = Snapshot::at_rest(skeleton);
        // A person may crawl through a whole clip, but is not modelled so.
        let is_animal = stance::is_on_all_fours(&body, &rest)
            && poses.iter().any(|pose| stance::is_on_all_fours(&body, pose));
        Self {
            hips: if is_animal { top_of_animal(skeleton, &body, &poses[0]) } else { body.hips() },
            is_humanoid: !is_animal,
            is_mirrored: lead_as_shown(figure, &body, poses) < -least_contrary_lead,
            body: Some(body),
        }
    }

    /// The side of each bone: that of its limb, or else the one in its name.
    pub fn sides(&self, skeleton: &Skeleton) -> Vec<Side> {
        let mut sides: Vec<Side> = skeleton.bones.iter().map(|bone| side_of(&bone.name)).collect();
        for (&part, &bone) in self.body.iter().flat_map(Body::parts) {
            if let Part::Sided(side, Segment::Collar | Segment::UpperArm | Segment::Thigh) = part {
                for &below in skeleton.subtree(bone) {
                    sides[below] = side;
                }
            }
        }
        sides
    }

    /// Takes the file's axes to right-handed ones in which the figure, as it is first seen, stands
    /// along +Y and faces +Z.
    pub fn staged_from_file(&self, figure: AnimatedRig) -> Mat3 {
        let standard_from_file = figure.space.standard_from_file();
        let poses = Snapshot::typical(figure.skeleton, figure.clips);
        self.turn_to_front(standard_from_file, self.is_mirrored, &poses) * standard_from_file
    }

    /// The quarter turns about Y that bring the figure's mean heading in `poses` nearest to +Z.
    pub(super) fn turn_to_front(
        &self,
        upright_from_file: Mat3,
        looks_mirrored: bool,
        poses: &[Snapshot],
    ) -> Mat3 {
        /// A figure that turns more than this allows has no one heading.
        const LEAST_STEADINESS: f32 = 0.3;
        let Some(body) = &self.body else { return Mat3::IDENTITY };
        let heading = |pose: &Snapshot| {
            let left = upright_from_file * (pose.across(body, LEG) + pose.across(body, ARM));
            left.cross(Vec3::Y).normalize_or_zero() * if looks_mirrored { -1.0 } else { 1.0 }
        };
        let mean = poses.iter().map(heading).sum::<Vec3>() / poses.len() as f32;
        let forward = if mean.length() > LEAST_STEADINESS { mean } else { heading(&poses[0]) };
        let front = if forward.x.abs() > forward.z.abs() {
            Vec3::X * forward.x.signum()
        } else if forward.z < 0.0 {
            Vec3::NEG_Z
        } else {
            Vec3::Z
        };
        Mat3::from_cols(Vec3::Y.cross(front), Vec3::Y, front).transpose()
    }
}

/// As [`stance::forward_lead`], with the format's handedness taken out.
fn lead_as_shown(figure: AnimatedRig, body: &Body, poses: &[Snapshot]) -> f32 {
    let lead = stance::forward_lead(figure.skeleton, body, poses);
    if figure.space.left_handed { -lead } else { lead }
}

/// Where names give no sides, the left leg is the one that makes knees and toes point forwards, and
/// the left arm is the one above it.
fn settle_sides(figure: AnimatedRig, mut body: Body, poses: &[Snapshot]) -> Body {
    let is_told = |body: &Body, limb| {
        let bone = &figure.skeleton.bones[body.limb(Side::Left, limb)[1]];
        bone.role.is_some() || side_of(&bone.name) != Side::Middle
    };
    let is_of_leg = |segment| LEG.contains(&segment) || segment == Segment::Toe;
    let (arms_are_told, legs_are_told) = (is_told(&body, ARM), is_told(&body, LEG));
    // Straight legs without toes show nothing. Such a figure is taken to face as its format's do.
    let left_in_standard = figure.space.standard_from_file() * poses[0].across(&body, LEG);
    let lead = lead_as_shown(figure, &body, poses) + 0.005 * left_in_standard.x.signum();
    if !legs_are_told && !arms_are_told && lead < 0.0 {
        body = body.swapping_sides(is_of_leg);
    }

    let agreement: f32 =
        poses.iter().map(|pose| pose.across(&body, ARM).dot(pose.across(&body, LEG))).sum();
    match (arms_are_told, legs_are_told) {
        (false, _) if agreement < 0.0 => body.swapping_sides(|segment| !is_of_leg(segment)),
        (true, false) if agreement < 0.0 => body.swapping_sides(is_of_leg),
        _ => body,
    }
}

/// An animal's tail may branch off one bone above its hind legs.
fn top_of_animal(skeleton: &Skeleton, body: &Body, pose: &Snapshot) -> usize {
    let holds_tail = |&above: &usize| {
        trunk::forks_into_limbs(skeleton, above)
            && pose.distance(above, body.hips()) < 0.6 * pose.leg_length(body)
    };
    skeleton.bones[body.hips()].parent.filter(holds_tail).unwrap_or(body.hips())
}
