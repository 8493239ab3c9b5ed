//! How two skeletons differ. Bones are matched by name, and repeated names in order.

use glam::{Affine3A, Mat3};

use super::rounded;
use crate::rig::{Bounds, Pose, Skeleton, Space, Transform, angle_between};

const MOST_SHARE_OF_SIZE: f32 = 1e-4;
const MOST_AXIS_SHARE: f32 = 1e-3;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Change {
    /// Only in the first skeleton.
    Missing,
    /// Only in the second.
    Added,
    /// The parents' names; `None` for a root.
    Reparented { from: Option<String>, to: Option<String> },
    /// In the rest pose, in the first skeleton's units. Bones that only follow their parent are not listed.
    Moved { distance: f32, degrees: f32, scale: f32 },
}

#[derive(Clone, Debug)]
pub(crate) struct Difference {
    pub name: String,
    /// Its index in the first skeleton.
    pub bone: Option<usize>,
    pub change: Change,
}

pub(crate) struct Comparison {
    pub differences: Vec<Difference>,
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
                let parts = [(distance, "", " units"), (degrees, "", "°"), (scale, "scale ", "")];
                let parts = parts
                    .iter()
                    .filter(|(amount, ..)| **amount > 0.0)
                    .map(|(amount, before, after)| format!("{before}{}{after}", rounded(**amount)));
                Some(parts.collect::<Vec<_>>().join(", "))
                    .filter(|text| !text.is_empty())
                    .unwrap_or_else(|| "shear".to_owned())
            }
        }
    }
}

/// The second skeleton's axes and unit are converted to the first's, unless its numbers agree better as they are.
pub(crate) fn compare(first: (&Skeleton, Space), second: (&Skeleton, Space)) -> Comparison {
    let unit = second
        .1
        .metres_per_unit
        .zip(first.1.metres_per_unit)
        .map_or(1.0, |(second, first)| second / first);
    let conversion = first.1.upright_from_file().transpose() * second.1.upright_from_file() * unit;
    let converted = compare_through(first.0, second.0, conversion);
    let as_stored =
        (conversion != Mat3::IDENTITY).then(|| compare_through(first.0, second.0, Mat3::IDENTITY));
    as_stored
        .filter(|as_stored| as_stored.differences.len() < converted.differences.len())
        .unwrap_or(converted)
}

fn compare_through(first: &Skeleton, second: &Skeleton, first_from_second: Mat3) -> Comparison {
    let poses = [Pose::new(first), Pose::new(second)];
    let size = poses[0].points(first).chain([glam::Vec3::ZERO]).collect::<Bounds>().diagonal();
    let convert = |matrix: Affine3A| {
        Affine3A::from_mat3(first_from_second)
            * matrix
            * Affine3A::from_mat3(first_from_second.inverse())
    };
    let is_same = |a: Affine3A, b: Affine3A, size: f32| {
        let axes_agree = (0..3).all(|axis| {
            a.matrix3.col(axis).distance(b.matrix3.col(axis))
                <= MOST_AXIS_SHARE * a.matrix3.col(axis).length()
        });
        axes_agree && a.translation.distance(b.translation) <= MOST_SHARE_OF_SIZE * size
    };
    let (mut differences, mut matched) = (Vec::new(), 0);
    for (index, bone) in first.bones.iter().enumerate() {
        let mut report = |change| {
            differences.push(Difference { name: bone.name.clone(), bone: Some(index), change })
        };
        let Some(twin) = first.counterpart(index, second) else {
            report(Change::Missing);
            continue;
        };
        matched += 1;
        let other = &second.bones[twin];
        let keeps_parent =
            bone.parent.map(|parent| first.counterpart(parent, second)) == other.parent.map(Some);
        if !keeps_parent {
            let name = |skeleton: &Skeleton, parent: Option<usize>| {
                parent.map(|parent| skeleton.bones[parent].name.clone())
            };
            report(Change::Reparented {
                from: name(first, bone.parent),
                to: name(second, other.parent),
            });
        }
        let (world, other_world) =
            (poses[0].world_from_bone()[index], convert(poses[1].world_from_bone()[twin]));
        let unit = bone
            .parent
            .map_or(1.0, |parent| poses[0].world_from_bone()[parent].x_axis.length().max(1e-12));
        let only_follows = keeps_parent
            && is_same(bone.parent_from_bone, convert(other.parent_from_bone), size / unit);
        if !only_follows && !is_same(world, other_world, size) {
            let (a, b) = (Transform::from_affine(world), Transform::from_affine(other_world));
            let above = |amount: f32, noise: f32| if amount > noise { amount } else { 0.0 };
            report(Change::Moved {
                distance: above(
                    a.translation.distance(b.translation),
                    0.1 * MOST_SHARE_OF_SIZE * size,
                ),
                degrees: above(angle_between(a.rotation, b.rotation).to_degrees(), 0.01),
                scale: above(a.scale.distance(b.scale), 1e-4 * a.scale.length()),
            });
        }
        // Formats without end points are not held to those that have them.
        for (&tip, &other_tip) in bone.tips.iter().zip(&other.tips) {
            let distance = tip.distance(first_from_second * other_tip);
            if distance > MOST_SHARE_OF_SIZE * size {
                let change = Change::Moved { distance, degrees: 0.0, scale: 0.0 };
                differences.push(Difference {
                    name: format!("{}_end", bone.name),
                    bone: Some(index),
                    change,
                });
            }
        }
    }
    let added = (0..second.len()).filter(|&bone| second.counterpart(bone, first).is_none());
    differences.extend(added.map(|bone| Difference {
        name: second.bones[bone].name.clone(),
        bone: None,
        change: Change::Added,
    }));
    Comparison { differences, matched, first_from_second }
}
