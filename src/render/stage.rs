//! Stage space, in which every rig is upright, unmirrored, facing +Z, and about one unit across.

use glam::{Affine3A, Mat3, Vec3};

use super::girth::Bulk;
use super::staged_bone::{StagedBone, Staging};
use crate::motion::{Anatomy, AnimatedRig};
use crate::rig::{Bounds, Clip, Mesh, Pose, Skeleton, Space};

/// How many vertices stand for a mesh when it is measured.
pub(super) const MESH_SAMPLES: usize = 4000;

/// How many poses of the first clip are measured.
const POSE_SAMPLES: usize = 8;

/// What is worked out once about how to show a rig.
#[derive(Clone, Debug)]
pub(crate) struct Stage {
    pub stage_from_file: Affine3A,
    /// The file's units in one of the stage's.
    pub size: f32,
    /// The height of the floor.
    pub(super) floor: f32,
    /// The height at which a joint counts as touching the floor.
    pub(super) sole: f32,
    /// Where the body starts. The bones above it are *carriers*: they move the figure about, and
    /// are no part of its body.
    pub hips: usize,
    pub bones: Vec<StagedBone>,
    pub(super) bulk: Option<Bulk>,
}

impl Stage {
    pub fn new(skeleton: &Skeleton, clips: &[Clip], mesh: Option<&Mesh>, space: Space) -> Self {
        let figure = AnimatedRig { skeleton, clips, space };
        let anatomy = Anatomy::of(figure);
        let (upright_from_file, hips) = (anatomy.staged_from_file(figure), anatomy.hips);
        let is_carrier = mark_carriers(skeleton, hips);

        let body = Body { skeleton, mesh, is_carrier: &is_carrier, upright_from_file };
        let survey = body.survey(clips.first());
        let size = survey.size();

        let staging = Staging { figure, anatomy: &anatomy, pose: &survey.last_pose, size };
        let (bones, bulk) = staging.bones_and_bulk(&is_carrier);
        let stage_from_file = Affine3A::from_mat3(upright_from_file / size);
        let (floor, sole) = (survey.floor(size), survey.sole(size));
        Self { stage_from_file, size, floor, sole, hips, bones, bulk }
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
        match self.lowest(size) {
            Some(lowest) if lowest.is_finite() && !(-0.08..1.0).contains(&lowest) => lowest,
            _ => 0.0,
        }
    }

    /// Joints lie inside the flesh, so those of a standing foot are a little above the floor.
    fn sole(&self, size: f32) -> f32 {
        const MOST_FLESH: f32 = 0.03;
        let floor = self.floor(size);
        self.lowest(size).unwrap_or(floor).max(floor).min(floor + MOST_FLESH)
    }

    fn lowest(&self, size: f32) -> Option<f32> {
        self.bounds.iter().map(|bounds| bounds.min.y / size).reduce(f32::min)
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
