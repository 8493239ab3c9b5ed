//! Builds skeletons and clips from the figures, in any of the ways that a file may store them.

use std::sync::Arc;

use glam::{Mat3, Quat, Vec3};
use proptest::prelude::*;

use super::figures::{Frame, Joint};
use crate::motion::AnimatedRig;
use crate::motion::retarget::{BoneMap, Chosen, Method, Plan};
use crate::property::any_rotation;
use crate::rig::draft::{BoneDraft, ClipDraft, Keys, Rest, TrackDraft};
use crate::rig::limits::{self, Budget};
use crate::rig::{Clip, Findings, Pose, Skeleton, Space, Span, Transform, UpAxis};

const FRAME_SECS: f32 = 1.0 / 30.0;

/// How a file happens to store a figure.
#[derive(Debug)]
pub(super) struct Rigging {
    pub joints: Vec<Joint>,
    pub space: Space,
    pub size: f32,
    /// Each bone's axes in the T-pose.
    pub rolls: Vec<Quat>,
    pub arm_drop_radians: f32,
    pub is_nameless: bool,
}

impl Rigging {
    pub fn plain(joints: Vec<Joint>) -> Self {
        let rolls = vec![Quat::IDENTITY; joints.len()];
        Self {
            joints,
            space: Space::GLTF,
            size: 1.0,
            rolls,
            arm_drop_radians: 0.0,
            is_nameless: false,
        }
    }

    pub fn any(joints: Vec<Joint>) -> impl Strategy<Value = Self> {
        let space = (prop::sample::select(UpAxis::ALL.to_vec()), any::<bool>())
            .prop_map(|(up, left_handed)| Space { up, left_handed, ..Space::GLTF });
        let size = (-2.0..2.0_f32).prop_map(|exponent| 10f32.powf(exponent));
        let rolls = prop::collection::vec(any_rotation(3.1), joints.len());
        // Rigs whose arms rest within a degree or so of each other count as one rig, and keep that
        // difference. So the drops are the same, or clearly not.
        let arm_drop_radians = (0..=12).prop_map(|tenths| tenths as f32 / 10.0);
        (space, size, rolls, arm_drop_radians, any::<bool>()).prop_map(
            move |(space, size, rolls, arm_drop_radians, is_nameless)| Self {
                joints: joints.clone(),
                space,
                size,
                rolls,
                arm_drop_radians,
                is_nameless,
            },
        )
    }

    fn local(&self, frame: &Frame, index: usize) -> Transform {
        let file_from_standard = self.space.standard_from_file().transpose();
        let world = |index: usize| frame.attitudes[index] * self.rolls[index];
        let joint = &self.joints[index];
        let (rotation, translation) = match joint.parent {
            Some(parent) => {
                (world(parent).inverse() * world(index), self.rolls[parent].inverse() * joint.link)
            }
            None => (world(index), joint.link + frame.travel),
        };
        let rotation =
            file_from_standard * Mat3::from_quat(rotation) * file_from_standard.transpose();
        Transform::rigid(Quat::from_mat3(&rotation), file_from_standard * translation * self.size)
    }

    pub fn skeleton(&self) -> Skeleton {
        let dropped = |joint: &Joint| {
            let is_arm = joint.name.ends_with("Arm") || joint.name.ends_with("Hand");
            Quat::from_rotation_z(if is_arm {
                -self.arm_drop_radians * joint.link.x.signum()
            } else {
                0.0
            })
        };
        let rest =
            Frame { attitudes: self.joints.iter().map(dropped).collect(), travel: Vec3::ZERO };
        let draft = |(index, joint): (usize, &Joint)| {
            let name = if self.is_nameless {
                format!("joint{}", index * 7 % 101)
            } else {
                joint.name.clone()
            };
            BoneDraft::new(
                name,
                index,
                joint.parent,
                Rest::Parts(self.local(&rest, index)),
                Span::default(),
            )
        };
        Skeleton::build(
            self.joints.iter().enumerate().map(draft).collect(),
            &mut Findings::default(),
        )
        .unwrap()
    }

    pub fn clip(&self, skeleton: &Skeleton, frames: &[Frame]) -> Clip {
        let times =
            Arc::new((0..frames.len()).map(|frame| frame as f32 * FRAME_SECS).collect::<Vec<_>>());
        let track = |index: usize| {
            let locals = || frames.iter().map(move |frame| self.local(frame, index));
            TrackDraft {
                rotation: Keys::linear(
                    times.clone(),
                    locals().map(|local| local.rotation).collect(),
                ),
                translation: Keys::linear(
                    times.clone(),
                    locals().map(|local| local.translation).collect(),
                ),
                ..TrackDraft::on_index(index as i64, None)
            }
        };
        bound((0..self.joints.len()).map(track).collect(), skeleton)
    }

    /// In standard space, at the size of the table.
    pub fn position(&self, pose: &Pose, joint: usize) -> Vec3 {
        self.space.standard_from_file() * pose.position(joint) / self.size
    }

    pub fn attitude(&self, pose: &Pose, joint: usize) -> Quat {
        let axes = self.space.standard_from_file();
        let world = axes * Mat3::from(pose.world_from_bone()[joint].matrix3) * axes.transpose();
        Quat::from_mat3(&world) * self.rolls[joint].inverse()
    }

    pub fn joint(&self, name: &str) -> usize {
        self.joints.iter().position(|joint| joint.name == name).unwrap()
    }
}

fn bound(tracks: Vec<TrackDraft>, skeleton: &Skeleton) -> Clip {
    Clip::bind(
        ClipDraft { tracks, ..ClipDraft::default() },
        skeleton,
        0,
        0,
        &mut Findings::default(),
    )
}

pub(super) fn retargeted(
    from: &Rigging,
    frames: &[Frame],
    to: &Rigging,
    map: &BoneMap,
) -> Result<(Method, Vec<Pose>), String> {
    let (source, character) = (from.skeleton(), to.skeleton());
    let clips = [from.clip(&source, frames)];
    let plan = Plan::new(
        AnimatedRig { skeleton: &source, clips: &clips, space: from.space },
        AnimatedRig { skeleton: &character, clips: &[], space: to.space },
        &Chosen::new(map, &source, &character),
    )?;
    let clip = bound(plan.apply(&clips[0], &Budget::new(limits::KEYS)).unwrap().tracks, &character);
    let poses =
        (0..frames.len()).map(|frame| Pose::at(&character, Some(&clip), frame as f32 * FRAME_SECS));
    Ok((plan.method(), poses.collect()))
}
