//! Every writer's file is read back, and must pose as its source does.

use bonescope::glam::Vec3;
use bonescope::{Document, OpenOptions, Pose};
use proptest::prelude::*;

use super::FORMATS;
use crate::any_rig::{Rig, any_rig};
use crate::fixtures::bvh;
use crate::property::for_all;
use crate::support::*;

/// Writers for bones that only turn and move, whose files are opened together.
struct RigidFamily {
    formats: &'static [&'static str],
    /// What a glTF coordinate is multiplied by to get the family's own.
    factors: Vec3,
    /// Otherwise only the root can leave its place at rest.
    has_position_keys: bool,
}

/// Midtown Madness's figures look along -Z.
const ANGEL_FACTORS: Vec3 = Vec3::new(-1.0, 1.0, -1.0);

const RIGID_FAMILIES: [RigidFamily; 4] = [
    RigidFamily { formats: &["bvh"], factors: Vec3::ONE, has_position_keys: true },
    // Silkroad Online mirrors Z, and counts in tenths of a metre.
    RigidFamily {
        formats: &["bsk", "ban"],
        factors: Vec3::new(10.0, 10.0, -10.0),
        has_position_keys: true,
    },
    RigidFamily { formats: &["skel", "anim"], factors: ANGEL_FACTORS, has_position_keys: false },
    RigidFamily {
        formats: &["skel", "anim-mm1"],
        factors: ANGEL_FACTORS,
        has_position_keys: false,
    },
];

#[test]
fn every_writer_is_read_back_here() {
    let refusal = open(bvh(1)).export_to_bytes("?").unwrap_err().to_string();
    let (_, writers) = refusal.split_once("is none of ").unwrap();
    for writer in writers.replace(" and ", ", ").split(", ") {
        let is_rigid = RIGID_FAMILIES.iter().any(|family| family.formats.contains(&writer));
        assert!(is_rigid || FORMATS.contains(&writer), "{writer} needs a row in one of the lists");
    }
}

/// A rig, and what became of it in writing and reading.
struct RoundTrip {
    source: Document,
    copy: Document,
    changes: String,
}

impl RoundTrip {
    fn of(rig: &Rig, formats: &[&str]) -> Self {
        let folder = Folder::with(&[]);
        let options = OpenOptions::new().with_mesh(true);
        let source = options.open([folder.write("source", rig.glb())]).unwrap();
        let (mut paths, mut changes) = (Vec::new(), String::new());
        for format in formats {
            let exported = source.export_to_bytes(format).unwrap();
            paths.push(folder.write(format, exported.bytes));
            changes += &exported.changes.join("\n");
        }

        let copy = options.open(paths).unwrap();
        // Position keys that happen to lie near their parent look like a known fault of BVH files.
        assert!(codes(&copy).iter().all(|&code| code == "body-collapsed"), "{:?}", codes(&copy));
        assert_eq!(changes.contains(" roots"), rig.root_count() > 1, "{formats:?}: {changes}");
        Self { source, copy, changes }
    }

    /// The source and the copy: at rest if there is no time.
    fn poses(&self, time_secs: Option<f32>) -> [Pose; 2] {
        [&self.source, &self.copy].map(|document| {
            let mut pose = Pose::new(document.skeleton());
            if let Some(time_secs) = time_secs {
                pose.sample(document.skeleton(), &document.clips()[0], time_secs);
            }
            pose
        })
    }
}

/// The corners of each triangle in turn.
fn corners(document: &Document, pose: &Pose) -> Vec<Vec3> {
    let Some(mesh) = document.mesh() else { return Vec::new() };
    let positions = mesh.positions(pose);
    mesh.triangles().as_flattened().iter().map(|&vertex| positions[vertex as usize]).collect()
}

/// Straight lines between samples only come near a cubic curve.
fn tolerance(rig: &Rig, keeps_cubic_keys: bool) -> f32 {
    if rig.has_keys_that_are("CUBICSPLINE") && !keeps_cubic_keys { 1e-2 } else { 5e-4 }
}

#[test]
fn a_model_keeps_its_bones_and_its_skin_at_any_time() {
    let times_secs = prop::collection::vec(0.0..1.3_f32, 1..5);
    for_all(24, (any_rig(), times_secs), |(rig, times_secs)| {
        for format in FORMATS {
            let trip = RoundTrip::of(&rig, &[format]);
            let RoundTrip { source, copy, changes } = &trip;
            let is_gltf = format.starts_with("gl");
            let is_linear = !rig.has_keys_that_are("STEP") && !rig.has_keys_that_are("CUBICSPLINE");
            assert_eq!(changes.contains("resampled"), !is_gltf && !is_linear, "{format}");
            assert_eq!(copy.clips()[0].duration_secs(), source.clips()[0].duration_secs());

            let tolerance = tolerance(&rig, is_gltf);
            for time_secs in times_secs.iter().copied().map(Some).chain([None]) {
                for bone in names(source) {
                    let wanted = world(source, bone, time_secs);
                    let is_near = world(copy, bone, time_secs).abs_diff_eq(wanted, tolerance);
                    assert!(is_near, "{format}: {bone} at {time_secs:?}");
                }

                let [source_pose, copy_pose] = trip.poses(time_secs);
                let (wanted, found) = (corners(source, &source_pose), corners(copy, &copy_pose));
                assert_eq!(found.len(), wanted.len(), "{format}");
                for (found, wanted) in found.into_iter().zip(wanted) {
                    assert!(found.distance(wanted) < tolerance, "{format}: skin at {time_secs:?}");
                }
            }
        }
    });
}

/// Takes away all that would move a joint on its parent.
fn stiffened(mut rig: Rig) -> Rig {
    let has_one_root = rig.root_count() == 1;
    for bone in &mut rig.bones {
        (bone.scale, bone.scale_keys) = (Vec3::ONE, None);
        if bone.parent.is_some() || !has_one_root {
            bone.translation_keys = None;
        }
    }
    rig
}

#[test]
fn a_rigid_rig_keeps_its_joints_in_place_in_every_frame() {
    for_all(32, any_rig(), |rig| {
        for RigidFamily { formats, factors, has_position_keys } in RIGID_FAMILIES {
            let rig = if has_position_keys { rig.clone() } else { stiffened(rig.clone()) };
            let trip = RoundTrip::of(&rig, formats);
            if rig.bones.iter().any(|bone| !bone.scale.abs().abs_diff_eq(Vec3::ONE, 1e-3)) {
                assert!(trip.changes.contains("scale goes"), "{formats:?}: {}", trip.changes);
            }
            assert!(!trip.changes.contains("out of place"), "{formats:?}: {}", trip.changes);

            let copied_names = names(&trip.copy);
            for time_secs in (0..40).map(|frame| Some(frame as f32 / 30.0)).chain([None]) {
                let [source_pose, copy_pose] = trip.poses(time_secs);
                for (name, wanted) in names(&trip.source).iter().zip(source_pose.world_from_bone())
                {
                    let bone = copied_names.iter().position(|copied| copied == name).unwrap();
                    let found = Vec3::from(copy_pose.world_from_bone()[bone].translation) / factors;
                    let miss = found.distance(wanted.translation.into());
                    let tolerance = tolerance(&rig, false);
                    assert!(miss < tolerance, "{formats:?}: {name} at {time_secs:?} is {miss} off");
                }
            }
        }
    });
}
