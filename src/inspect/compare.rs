//! How two skeletons differ. Bones are matched by name, and repeated names in order.

use glam::{Affine3A, Mat3, Vec3};

use super::rounding::rounded;
use crate::rig::{Bounds, Pose, Skeleton, Space, Transform, angle_between};

/// Joints closer than this share of the rig's size are in the same place.
const MOST_SHARE_OF_SIZE: f32 = 1e-4;
/// Axes closer than this share of their length are the same.
const MOST_AXIS_SHARE: f32 = 1e-3;

/// How a bone differs between the first skeleton and the second.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Change {
    /// Only in the first skeleton.
    Missing,
    /// Only in the second.
    Added,
    /// The parents' names; `None` for a root.
    Reparented { from: Option<String>, to: Option<String> },
    /// In the rest pose, in the first skeleton's units. Bones that only follow their parent
    /// are not listed.
    Moved { distance: f32, degrees: f32, scale: f32 },
}

/// One change to one bone.
#[derive(Clone, Debug)]
pub(crate) struct Difference {
    pub name: String,
    /// Its index in the first skeleton.
    pub bone: Option<usize>,
    pub change: Change,
}

/// What [`compare`] found.
pub(crate) struct Comparison {
    pub differences: Vec<Difference>,
    /// How many bones are in both skeletons.
    pub matched: usize,
    /// Takes the second file's points into the first file's space.
    pub first_from_second: Mat3,
}

impl Comparison {
    pub fn is_converted(&self) -> bool {
        self.first_from_second != Mat3::IDENTITY
    }
}

impl Change {
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Missing => "missing",
            Self::Added => "added",
            Self::Reparented { .. } => "re-parented",
            Self::Moved { .. } => "moved",
        }
    }

    pub fn detail(&self) -> String {
        match self {
            Self::Missing => "only in the first".to_owned(),
            Self::Added => "only in the second".to_owned(),
            Self::Reparented { from, to } => {
                let [from, to] = [from, to].map(|name| name.as_deref().unwrap_or("(root)"));
                format!("from {from} to {to}")
            }
            Self::Moved { distance, degrees, scale } => {
                let mut parts = Vec::new();
                if *distance > 0.0 {
                    parts.push(format!("{} units", rounded(*distance)));
                }
                if *degrees > 0.0 {
                    parts.push(format!("{}°", rounded(*degrees)));
                }
                if *scale > 0.0 {
                    parts.push(format!("scale {}", rounded(*scale)));
                }
                // Matrices that agree in all three can differ only in shear.
                if parts.is_empty() { "shear".to_owned() } else { parts.join(", ") }
            }
        }
    }
}

/// Compares two rest poses. The second skeleton's axes and unit are converted to the first's,
/// unless its numbers agree better as they are.
pub(crate) fn compare(
    (first, first_space): (&Skeleton, Space),
    (second, second_space): (&Skeleton, Space),
) -> Comparison {
    let unit = match (first_space.metres_per_unit, second_space.metres_per_unit) {
        (Some(first_metres), Some(second_metres)) => second_metres / first_metres,
        _ => 1.0,
    };
    let first_from_standard = first_space.standard_from_file().transpose();
    let first_from_second = first_from_standard * second_space.standard_from_file() * unit;

    let converted = SkeletonPair::new(first, second, first_from_second).compare();
    if converted.is_converted() {
        let as_stored = SkeletonPair::new(first, second, Mat3::IDENTITY).compare();
        if as_stored.differences.len() < converted.differences.len() {
            return as_stored;
        }
    }
    converted
}

/// Two skeletons at rest. In the methods, `bone` is in the first, and `twin` is its match.
struct SkeletonPair<'a> {
    first: &'a Skeleton,
    second: &'a Skeleton,
    first_rest: Pose,
    second_rest: Pose,
    first_from_second: Mat3,
    /// The diagonal of the box around the first skeleton and the origin.
    size: f32,
}

impl<'a> SkeletonPair<'a> {
    fn new(first: &'a Skeleton, second: &'a Skeleton, first_from_second: Mat3) -> Self {
        let (first_rest, second_rest) = (Pose::new(first), Pose::new(second));
        let size = first_rest.points(first).chain([Vec3::ZERO]).collect::<Bounds>().diagonal();
        Self { first, second, first_rest, second_rest, first_from_second, size }
    }

    fn compare(&self) -> Comparison {
        let mut differences = Vec::new();
        let mut matched = 0;
        for bone in 0..self.first.len() {
            let name = &self.first.bones[bone].name;
            let difference = |change| Difference { name: name.clone(), bone: Some(bone), change };
            let Some(twin) = self.first.counterpart(bone, self.second) else {
                differences.push(difference(Change::Missing));
                continue;
            };

            matched += 1;
            differences.extend(self.change_of_parent(bone, twin).map(difference));
            differences.extend(self.change_of_place(bone, twin).map(difference));
            self.add_moved_tips(bone, twin, &mut differences);
        }

        for twin in 0..self.second.len() {
            if self.second.counterpart(twin, self.first).is_none() {
                let name = self.second.bones[twin].name.clone();
                differences.push(Difference { name, bone: None, change: Change::Added });
            }
        }
        Comparison { differences, matched, first_from_second: self.first_from_second }
    }

    fn keeps_parent(&self, bone: usize, twin: usize) -> bool {
        match (self.first.bones[bone].parent, self.second.bones[twin].parent) {
            (None, None) => true,
            (Some(parent), Some(twins_parent)) => {
                self.first.counterpart(parent, self.second) == Some(twins_parent)
            }
            _ => false,
        }
    }

    fn change_of_parent(&self, bone: usize, twin: usize) -> Option<Change> {
        (!self.keeps_parent(bone, twin)).then(|| Change::Reparented {
            from: parent_name(self.first, bone),
            to: parent_name(self.second, twin),
        })
    }

    fn change_of_place(&self, bone: usize, twin: usize) -> Option<Change> {
        let world = self.first_rest.world_from_bone()[bone];
        let twins_world = self.in_first_space(self.second_rest.world_from_bone()[twin]);
        if self.only_follows_parent(bone, twin) || are_alike(world, twins_world, self.size) {
            return None;
        }

        let (from, to) = (Transform::from_affine(world), Transform::from_affine(twins_world));
        let distance = from.translation.distance(to.translation);
        let degrees = angle_between(from.rotation, to.rotation).to_degrees();
        let above_noise = |amount: f32, noise: f32| if amount > noise { amount } else { 0.0 };
        Some(Change::Moved {
            distance: above_noise(distance, 0.1 * MOST_SHARE_OF_SIZE * self.size),
            degrees: above_noise(degrees, 0.01),
            scale: above_noise(from.scale.distance(to.scale), 1e-4 * from.scale.length()),
        })
    }

    /// Whether both bones have the same parent, and the same place relative to it.
    fn only_follows_parent(&self, bone: usize, twin: usize) -> bool {
        // Local positions are in the parent's space, which may be scaled.
        let unit = match self.first.bones[bone].parent {
            Some(parent) => self.first_rest.world_from_bone()[parent].x_axis.length().max(1e-12),
            None => 1.0,
        };
        let local = self.first.bones[bone].parent_from_bone;
        let twins_local = self.in_first_space(self.second.bones[twin].parent_from_bone);
        self.keeps_parent(bone, twin) && are_alike(local, twins_local, self.size / unit)
    }

    /// Only tips that both bones have are compared, since many formats have none.
    fn add_moved_tips(&self, bone: usize, twin: usize, differences: &mut Vec<Difference>) {
        let tips = self.first.bones[bone].tips.iter().zip(&self.second.bones[twin].tips);
        for (&tip, &twins_tip) in tips {
            let distance = tip.distance(self.first_from_second * twins_tip);
            if distance > MOST_SHARE_OF_SIZE * self.size {
                differences.push(Difference {
                    name: format!("{}_end", self.first.bones[bone].name),
                    bone: Some(bone),
                    change: Change::Moved { distance, degrees: 0.0, scale: 0.0 },
                });
            }
        }
    }

    /// A transform of the second file, as the first file would state it.
    fn in_first_space(&self, matrix: Affine3A) -> Affine3A {
        let first_from_second = Affine3A::from_mat3(self.first_from_second);
        let second_from_first = Affine3A::from_mat3(self.first_from_second.inverse());
        first_from_second * matrix * second_from_first
    }
}

fn parent_name(skeleton: &Skeleton, bone: usize) -> Option<String> {
    let parent = skeleton.bones[bone].parent?;
    Some(skeleton.bones[parent].name.clone())
}

/// Whether two transforms differ by no more than rounding, in a rig of that `size`.
fn are_alike(a: Affine3A, b: Affine3A, size: f32) -> bool {
    let axes_agree = (0..3).all(|axis| {
        let (of_a, of_b) = (a.matrix3.col(axis), b.matrix3.col(axis));
        of_a.distance(of_b) <= MOST_AXIS_SHARE * of_a.length()
    });
    axes_agree && a.translation.distance(b.translation) <= MOST_SHARE_OF_SIZE * size
}
