//! One `Pose` sampled again and again, as in playback.

use bonescope::Pose;
use bonescope::glam::{Affine3A, Quat, Vec3};
use proptest::prelude::*;
use serde_json::json;

use crate::any_rig::any_rig;
use crate::fixtures::*;
use crate::property::for_all;
use crate::support::*;

/// Steady motion, so that the value at any time is known without blending keys.
fn steady(node: usize, time_secs: f32) -> (Vec3, Quat, Vec3) {
    let pace = 0.3 + node as f32 * 0.02;
    let turn =
        Quat::from_axis_angle(Vec3::new(1.0, node as f32, 2.0).normalize(), pace * time_secs);
    (Vec3::new(1.0, 2.0, 0.5) + pace * time_secs, turn, Vec3::new(pace, -1.0, 2.0) * time_secs)
}

/// When one channel has its keys.
#[derive(Clone, Debug)]
struct Timing {
    times_secs: Vec<f32>,
    is_stepped: bool,
}

impl Timing {
    fn any() -> impl Strategy<Value = Self> {
        let count = prop::sample::select(vec![1, 2, 15, 16, 17, 18, 90]);
        let gap_secs = prop::sample::select(vec![0.05, 1.0 / 30.0]);
        (count, gap_secs, prop::bool::weighted(0.3)).prop_map(|(count, gap_secs, is_stepped)| {
            let times_secs = (0..count).map(|key| 0.2 + key as f32 * gap_secs).collect();
            Self { times_secs, is_stepped }
        })
    }

    /// The time of the steady motion that the channel shows at `time_secs`.
    fn shown_secs(&self, time_secs: f32) -> f32 {
        let held_secs = time_secs.clamp(self.times_secs[0], *self.times_secs.last().unwrap());
        if !self.is_stepped {
            return held_secs;
        }
        *self.times_secs.iter().rfind(|&&key_secs| key_secs <= held_secs).unwrap()
    }
}

/// Each node has a timing, or none, for its scale, rotation and translation.
fn steady_file(nodes: &[[Option<Timing>; 3]]) -> Vec<u8> {
    let rest = json!({"translation": [1, 2, 3], "scale": [1, 1, 3]});
    let mut gltf = Gltf::of_nodes(vec![rest; nodes.len()].into());
    gltf.json["skins"] = json!([{"joints": Vec::from_iter(0..nodes.len())}]);
    for (node, timings) in nodes.iter().enumerate() {
        for (timing, path) in timings.iter().zip(["scale", "rotation", "translation"]) {
            let Some(Timing { times_secs, is_stepped }) = timing else { continue };
            let mut values = Vec::new();
            for &time_secs in times_secs {
                let (scale, turn, place) = steady(node, time_secs);
                match path {
                    "scale" => values.extend(scale.to_array()),
                    "rotation" => values.extend(turn.to_array()),
                    _ => values.extend(place.to_array()),
                }
            }
            let interpolation = if *is_stepped { "STEP" } else { "LINEAR" };
            gltf = gltf.keyed(node, path, interpolation, times_secs, &values);
        }
    }
    gltf.binary()
}

#[test]
fn every_curve_keeps_its_own_time_at_any_pace() {
    for (cases, most_nodes) in [(4, 7), (2, 70)] {
        let node = prop::array::uniform3(prop::option::weighted(0.67, Timing::any()));
        for_all(cases, prop::collection::vec(node, 1..=most_nodes), |nodes| {
            let document = open(steady_file(&nodes));
            let mut pose = Pose::new(document.skeleton());
            for step_secs in [0.007, 1.0 / 30.0, 0.11, 0.9, -0.02] {
                for time_secs in (0..400).map(|nth| (nth as f32 * step_secs).rem_euclid(5.0)) {
                    pose.sample(document.skeleton(), &document.clips()[0], time_secs);
                    for (node, found) in pose.world_from_bone().iter().enumerate() {
                        let [scale, turn, place] = nodes[node].each_ref().map(|timing| {
                            Some(steady(node, timing.as_ref()?.shown_secs(time_secs)))
                        });
                        let wanted = Affine3A::from_scale_rotation_translation(
                            scale.map_or(Vec3::new(1.0, 1.0, 3.0), |at| at.0),
                            turn.map_or(Quat::IDENTITY, |at| at.1),
                            place.map_or(Vec3::new(1.0, 2.0, 3.0), |at| at.2),
                        );
                        assert!(found.abs_diff_eq(wanted, 2e-4), "node {node} at {time_secs}");
                    }
                }
            }
        });
    }
}

#[test]
fn a_pose_that_is_used_again_matches_a_new_one() {
    let stepped =
        Gltf::chain(3).keyed(1, "translation", "STEP", &[0.0, 0.4], &[1., 0., 0., 5., 0., 0.]);
    // Each is a document, and the time from which a few frames of it are played.
    let runs = prop::collection::vec((0..5_usize, -0.5..1.5_f32), 1..100);

    for_all(4, (any_rig(), runs), |(rig, runs)| {
        let files = [rig.glb(), stepped.binary(), Gltf::chain(3).binary(), dmf15(3), bvh(7)];
        let documents = files.map(open);
        let mut pose = Pose::new(documents[0].skeleton());
        for (document, start_secs) in runs {
            let (skeleton, clip) =
                (documents[document].skeleton(), &documents[document].clips()[0]);
            for time_secs in (0..4).map(|step| start_secs + step as f32 * 0.07) {
                let mut new = Pose::new(skeleton);
                pose.sample(skeleton, clip, time_secs);
                new.sample(skeleton, clip, time_secs);
                assert_eq!(pose.world_from_bone(), new.world_from_bone());
            }
        }
    });
}
