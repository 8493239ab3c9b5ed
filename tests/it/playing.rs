//! One `Pose` sampled again and again, as in playback.

use bonescope::Pose;
use bonescope::glam::{Affine3A, Quat, Vec3};
use serde_json::json;

use crate::export::random_rig;
use crate::fixtures::*;
use crate::support::*;

/// Steady motion, so that the value at any time is known without blending keys.
fn steady(node: usize, time_secs: f32) -> (Vec3, Quat, Vec3) {
    let pace = 0.3 + node as f32 * 0.02;
    let turn =
        Quat::from_axis_angle(Vec3::new(1.0, node as f32, 2.0).normalize(), pace * time_secs);
    (Vec3::new(1.0, 2.0, 0.5) + pace * time_secs, turn, Vec3::new(pace, -1.0, 2.0) * time_secs)
}

#[test]
fn every_curve_keeps_its_own_time_at_any_pace() {
    let mut random = fastrand::Rng::with_seed(9);
    for nodes in [1, 4, 7, 70] {
        let rest = json!({"translation": [1, 2, 3], "scale": [1, 1, 3]});
        let mut gltf = Gltf::of_nodes(vec![rest; nodes].into());
        // For each channel that has keys: their times, and whether it steps.
        let mut curves = Vec::new();
        for node in 0..nodes {
            let kept = random.usize(..3);
            curves.push(std::array::from_fn::<_, 3, _>(|channel| {
                (channel == kept || random.bool()).then(|| {
                    let count = *random.choice(&[1, 2, 15, 16, 17, 18, 90]).unwrap();
                    let gap_secs = *random.choice(&[1.0 / 30.0, 0.05]).unwrap();
                    (
                        Vec::from_iter((0..count).map(|key| 0.2 + key as f32 * gap_secs)),
                        random.usize(..3) == 0,
                    )
                })
            }));
            for (channel, curve) in curves[node].iter().enumerate() {
                let Some((times, steps)) = curve else { continue };
                let values = times.iter().flat_map(|&time| {
                    let (scale, turn, place) = steady(node, time);
                    [scale.to_array().to_vec(), turn.to_array().to_vec(), place.to_array().to_vec()]
                        [channel]
                        .clone()
                });
                let (path, kind) = (
                    ["scale", "rotation", "translation"][channel],
                    if *steps { "STEP" } else { "LINEAR" },
                );
                gltf = gltf.keyed(node, path, kind, times, &values.collect::<Vec<_>>());
            }
        }
        let document = open(gltf.binary());
        let mut pose = Pose::new(document.skeleton());
        for step_secs in [0.007, 1.0 / 30.0, 0.11, 0.9, -0.02] {
            for time_secs in (0..400).map(|nth| (nth as f32 * step_secs).rem_euclid(5.0)) {
                pose.sample(document.skeleton(), &document.clips()[0], time_secs);
                for (node, found) in pose.world_from_bone().iter().enumerate() {
                    let [scale, turn, place] = curves[node].each_ref().map(|curve| {
                        let (times, steps) = curve.as_ref()?;
                        let held = time_secs.clamp(times[0], times[times.len() - 1]);
                        Some(steady(
                            node,
                            if *steps { *times.iter().rfind(|&&key| key <= held)? } else { held },
                        ))
                    });
                    let wanted = Affine3A::from_scale_rotation_translation(
                        scale.map_or(Vec3::new(1.0, 1.0, 3.0), |at| at.0),
                        turn.map_or(Quat::IDENTITY, |at| at.1),
                        place.map_or(Vec3::new(1.0, 2.0, 3.0), |at| at.2),
                    );
                    assert!(
                        found.abs_diff_eq(wanted, 2e-4),
                        "node {node} of {nodes} at {time_secs}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_pose_that_is_used_again_matches_a_new_one() {
    let mut random = fastrand::Rng::with_seed(8);
    let stepped =
        Gltf::chain(3).keyed(1, "translation", "STEP", &[0.0, 0.4], &[1., 0., 0., 5., 0., 0.]);
    let files = [
        random_rig(&mut random).binary(),
        stepped.binary(),
        Gltf::chain(3).binary(),
        dmf15(3),
        bvh(7),
    ];
    let documents = files.map(open);
    let mut pose = Pose::new(documents[0].skeleton());
    for _ in 0..200 {
        let document = random.choice(&documents).unwrap();
        let (skeleton, clip, start_secs) =
            (document.skeleton(), &document.clips()[0], random.f32() * 2.0 - 0.5);
        for time_secs in (0..4).map(|step| start_secs + step as f32 * 0.07) {
            let mut new = Pose::new(skeleton);
            pose.sample(skeleton, clip, time_secs);
            new.sample(skeleton, clip, time_secs);
            assert_eq!(pose.world_from_bone(), new.world_from_bone());
        }
    }
}
