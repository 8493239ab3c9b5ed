//! Stage space, in which every rig is upright, unmirrored, facing +Z, and about one unit across.

use glam::{Affine3A, Mat3, Vec3};

use crate::rig::{Bounds, Clip, Mesh, Pose, Side, Skeleton, Space};

/// How many vertices stand for a mesh when it is measured.
pub(super) const MESH_SAMPLES: usize = 4000;

/// What is worked out once about how to show a rig.
#[derive(Clone, Debug)]
pub(crate) struct Stage {
    pub stage_from_file: Affine3A,
    /// The file's units in one of the stage's.
    pub size: f32,
    /// The height of the floor.
    pub(super) floor: f32,
    /// Where the body starts. Bones above it only place the figure.
    pub hips: usize,
    pub bones: Vec<StagedBone>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct StagedBone {
    pub side: Side,
    pub(super) parent: Option<u32>,
    pub(super) is_group: bool,
    pub(super) has_tips: bool,
    /// Its link to its parent is drawn as a thread, since it is no limb.
    pub(super) is_tethered: bool,
    /// The axis of the parent that lies most across the link.
    pub(super) across_axis: u8,
    pub(super) joint_radius: f32,
}

impl Stage {
    pub fn new(skeleton: &Skeleton, clips: &[Clip], mesh: Option<&Mesh>, space: Space) -> Self {
        let facing = Mat3::from_diagonal(if space.faces_back {
            Vec3::new(-1.0, 1.0, -1.0)
        } else {
            Vec3::ONE
        });
        let upright = facing * space.upright_from_file();
        let hips = find_hips(skeleton);
        let mut placers = vec![false; skeleton.len()];
        skeleton.chain_to_root(hips).skip(1).for_each(|bone| placers[bone] = true);
        let bounds_of = |pose: &Pose| -> Bounds {
            let body = pose.points_of(skeleton, |bone| !placers[bone]);
            body.chain(mesh.into_iter().flat_map(|mesh| mesh.posed_points(pose, MESH_SAMPLES)))
                .map(|point| upright * point)
                .collect()
        };
        let rest = Pose::new(skeleton);
        let (mut shown, mut samples) = (rest.clone(), Vec::new());
        for clip in clips.iter().take(1) {
            for step in 0..8 {
                shown.sample(skeleton, clip, clip.end_secs * step as f32 / 8.0);
                samples.push(bounds_of(&shown));
            }
        }
        // A rest pose may be at another scale than the clips, or collapsed.
        if samples.is_empty() || samples[0].diagonal() == 0.0 {
            samples.push(bounds_of(&rest));
            shown = rest.clone();
        }
        let largest = samples.iter().map(|bounds| bounds.diagonal()).fold(0.0, f32::max);
        let reach = samples.iter().map(|bounds| bounds.center().length()).fold(0.0, f32::max);
        let size = [largest, reach, 1.0].into_iter().find(|&size| size > 1e-20).unwrap_or(1.0);
        // The floor is at 0 unless the rig is clearly not standing on that.
        let lowest = samples.iter().map(|bounds| bounds.min.y).fold(f32::INFINITY, f32::min) / size;
        let floor =
            if lowest.is_finite() && !(-0.08..1.0).contains(&lowest) { lowest } else { 0.0 };

        let mut reaches = vec![0.0f32; skeleton.len()];
        for (index, bone) in skeleton.bones.iter().enumerate() {
            let length = bone.parent.map_or(0.0, |parent| {
                shown.position(index).distance(shown.position(parent)) / size
            });
            bone.parent
                .into_iter()
                .chain([index])
                .for_each(|end| reaches[end] = reaches[end].max(length));
        }
        let stage_bone = |(index, bone): (usize, &crate::rig::Bone)| StagedBone {
            side: Side::of_name(&bone.name),
            parent: bone
                .parent
                .filter(|&parent| !skeleton.bones[parent].is_group)
                .map(|parent| parent as u32),
            is_group: bone.is_group,
            has_tips: !bone.tips.is_empty(),
            is_tethered: bone.parent.is_some_and(|parent| placers[parent]),
            across_axis: bone.rest.translation.abs().min_position() as u8,
            joint_radius: match reaches[index] {
                _ if placers[index] => 0.004,
                reach if reach > 1e-6 => (0.1 * reach).min(0.0085),
                _ => 0.0085,
            },
        };
        let bones = skeleton.bones.iter().enumerate().map(stage_bone).collect();
        Self { stage_from_file: Affine3A::from_mat3(upright / size), size, floor, hips, bones }
    }

    /// How far the hips are from the middle of the floor.
    pub fn travel(&self, skeleton: &Skeleton, clip: Option<&Clip>, time_secs: f32) -> Vec3 {
        let hips = clip.map_or(Vec3::ZERO, |clip| {
            clip.world_point(skeleton, self.hips, Vec3::ZERO, time_secs)
        });
        Some(self.stage_from_file.transform_point3(hips).with_y(0.0))
            .filter(|travel| travel.is_finite())
            .unwrap_or_default()
    }

    /// Whether a still camera would have to stand far back to keep the rig in view.
    pub fn roams(&self, skeleton: &Skeleton, clip: &Clip) -> bool {
        (0..=16)
            .map(|step| self.travel(skeleton, Some(clip), clip.end_secs * step as f32 / 16.0))
            .collect::<Bounds>()
            .diagonal()
            > 0.7
    }
}

/// The first bone with several children in the largest tree, or else its root. One that has only
/// a stray leaf beside the rest of the body does not count.
fn find_hips(skeleton: &Skeleton) -> usize {
    let largest = |bones: &mut dyn Iterator<Item = usize>| {
        bones.max_by_key(|&bone| skeleton.subtree(bone).len())
    };
    let root = largest(&mut skeleton.roots()).unwrap_or(0);
    let trunk =
        std::iter::successors(Some(root), |&bone| largest(&mut skeleton.children(bone))).take(5);
    let branches = |&bone: &usize| {
        !skeleton.bones[bone].is_group
            && skeleton.children(bone).filter(|&child| !skeleton.is_leaf(child)).nth(1).is_some()
    };
    // Only a chain that starts at the origin is taken to be placing the figure; another is a spine.
    let places =
        skeleton.bones[root].rest.translation == Vec3::ZERO && skeleton.bones[root].tips.is_empty();
    trunk.take(if places { 5 } else { 1 }).find(branches).unwrap_or(root)
}
