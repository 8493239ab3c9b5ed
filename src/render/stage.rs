//! Stage space, in which every rig is upright, unmirrored, facing +Z, and about one unit across.

use glam::{Affine3A, Mat3, Vec3};

use crate::motion::{Anatomy, AnimatedRig, Side};
use crate::rig::{Bone, Bounds, Clip, Mesh, Pose, Skeleton, Space};

/// How many vertices stand for a mesh when it is measured.
pub(super) const MESH_SAMPLES: usize = 4000;

/// How many poses of the first clip are measured.
const POSE_SAMPLES: usize = 8;
/// The radii of joints, in stage units.
const MOST_JOINT_RADIUS: f32 = 0.0085;
const CARRIER_JOINT_RADIUS: f32 = 0.004;

/// What is worked out once about how to show a rig.
#[derive(Clone, Debug)]
pub(crate) struct Stage {
    pub stage_from_file: Affine3A,
    /// The file's units in one of the stage's.
    pub size: f32,
    /// The height of the floor.
    pub(super) floor: f32,
    /// Where the body starts. The bones above it are *carriers*: they move the figure about, and
    /// are no part of its body.
    pub hips: usize,
    pub bones: Vec<StagedBone>,
}

/// How one bone is drawn.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StagedBone {
    pub side: Side,
    pub(super) parent: Option<u32>,
    pub(super) is_group: bool,
    pub(super) has_tips: bool,
    /// Its parent is a carrier, so the link between them is drawn as a thread, not as a limb.
    pub(super) is_tethered: bool,
    /// The axis of the parent that lies most across the link.
    pub(super) across_axis: u8,
    pub(super) joint_radius: f32,
}

impl Stage {
    pub fn new(skeleton: &Skeleton, clips: &[Clip], mesh: Option<&Mesh>, space: Space) -> Self {
        let figure = AnimatedRig { skeleton, clips, space };
        let anatomy = Anatomy::of(figure);
        let (upright_from_file, hips) = (anatomy.staged_from_file(figure), anatomy.hips);
        let sides = anatomy.sides(skeleton);
        let is_carrier = mark_carriers(skeleton, hips);

        let body = Body { skeleton, mesh, is_carrier: &is_carrier, upright_from_file };
        let survey = body.survey(clips.first());
        let size = survey.size();

        let mut bones = Vec::with_capacity(skeleton.len());
        let longest_links = longest_links(skeleton, &survey.last_pose);
        for (index, bone) in skeleton.bones.iter().enumerate() {
            let joint_radius = joint_radius(longest_links[index] / size, is_carrier[index]);
            bones.push(StagedBone::new(skeleton, bone, sides[index], &is_carrier, joint_radius));
        }

        let stage_from_file = Affine3A::from_mat3(upright_from_file / size);
        Self { stage_from_file, size, floor: survey.floor(size), hips, bones }
    }

    /// How far the hips are from the middle of the floor.
    pub fn travel(&self, skeleton: &Skeleton, clip: Option<&Clip>, time_secs: f32) -> Vec3 {
        let hips = clip.map_or(Vec3::ZERO, |clip| {
            clip.world_point(skeleton, self.hips, Vec3::ZERO, time_secs)
        });
        let travel = self.stage_from_file.transform_point3(hips).with_y(0.0);
        if travel.is_finite() { travel } else { Vec3::ZERO }
    }

    /// Whether a still camera would have to stand far back to keep the rig in view.
    pub fn roams(&self, skeleton: &Skeleton, clip: &Clip) -> bool {
        let path: Bounds = (0..=16)
            .map(|step| self.travel(skeleton, Some(clip), clip.time_after(step as f32 / 16.0)))
            .collect();
        path.diagonal() > 0.7
    }
}

impl StagedBone {
    fn new(
        skeleton: &Skeleton,
        bone: &Bone,
        side: Side,
        is_carrier: &[bool],
        joint_radius: f32,
    ) -> Self {
        let drawn_parent = bone.parent.filter(|&parent| !skeleton.bones[parent].is_group);
        Self {
            side,
            parent: drawn_parent.map(|parent| parent as u32),
            is_group: bone.is_group,
            has_tips: !bone.tips.is_empty(),
            is_tethered: bone.parent.is_some_and(|parent| is_carrier[parent]),
            across_axis: bone.rest.translation.abs().min_position() as u8,
            joint_radius,
        }
    }
}

/// The part of a rig that is measured: its mesh, and every bone but the carriers.
struct Body<'a> {
    skeleton: &'a Skeleton,
    mesh: Option<&'a Mesh>,
    is_carrier: &'a [bool],
    upright_from_file: Mat3,
}

/// The upright bounds of a body in a few of its poses, in the file's units.
struct Survey {
    bounds: Vec<Bounds>,
    last_pose: Pose,
}

impl Body<'_> {
    /// A rest pose may be collapsed, or at another scale than the clips, so a clip is preferred.
    fn survey(&self, clip: Option<&Clip>) -> Survey {
        let mut pose = Pose::new(self.skeleton);
        let mut bounds = Vec::new();
        if let Some(clip) = clip {
            for step in 0..POSE_SAMPLES {
                pose.sample(
                    self.skeleton,
                    clip,
                    clip.time_after(step as f32 / POSE_SAMPLES as f32),
                );
                bounds.push(self.bounds(&pose));
            }
        }
        if bounds.first().is_none_or(|first| first.diagonal() == 0.0) {
            pose = Pose::new(self.skeleton);
            bounds.push(self.bounds(&pose));
        }
        Survey { bounds, last_pose: pose }
    }

    fn bounds(&self, pose: &Pose) -> Bounds {
        let mut points: Vec<Vec3> =
            pose.points_of(self.skeleton, |bone| !self.is_carrier[bone]).collect();
        if let Some(mesh) = self.mesh {
            points.extend(mesh.posed_points(pose, MESH_SAMPLES));
        }
        points.into_iter().map(|point| self.upright_from_file * point).collect()
    }
}

impl Survey {
    /// The longest diagonal. A rig that is a single point takes its distance from the origin.
    fn size(&self) -> f32 {
        let (mut diagonal, mut from_origin) = (0.0f32, 0.0f32);
        for bounds in &self.bounds {
            diagonal = diagonal.max(bounds.diagonal());
            from_origin = from_origin.max(bounds.center().length());
        }
        [diagonal, from_origin].into_iter().find(|&size| size > 1e-20).unwrap_or(1.0)
    }

    /// The floor is at 0, unless the rig is clearly not standing on that.
    fn floor(&self, size: f32) -> f32 {
        let lowest = self.bounds.iter().map(|bounds| bounds.min.y / size).reduce(f32::min);
        match lowest {
            Some(lowest) if lowest.is_finite() && !(-0.08..1.0).contains(&lowest) => lowest,
            _ => 0.0,
        }
    }
}

/// For each bone, whether it is above the hips.
fn mark_carriers(skeleton: &Skeleton, hips: usize) -> Vec<bool> {
    let mut is_carrier = vec![false; skeleton.len()];
    for bone in skeleton.chain_to_root(hips).skip(1) {
        is_carrier[bone] = true;
    }
    is_carrier
}

/// For each bone, the length of the longest link that starts or ends at it.
fn longest_links(skeleton: &Skeleton, pose: &Pose) -> Vec<f32> {
    let mut longest = vec![0.0f32; skeleton.len()];
    for (index, bone) in skeleton.bones.iter().enumerate() {
        if let Some(parent) = bone.parent {
            let length = pose.position(index).distance(pose.position(parent));
            longest[index] = longest[index].max(length);
            longest[parent] = longest[parent].max(length);
        }
    }
    longest
}

/// Joints between short links, such as those of fingers, are smaller.
fn joint_radius(longest_link: f32, is_carrier: bool) -> f32 {
    if is_carrier {
        CARRIER_JOINT_RADIUS
    } else if longest_link > 1e-6 {
        (0.1 * longest_link).min(MOST_JOINT_RADIUS)
    } else {
        MOST_JOINT_RADIUS
    }
}
