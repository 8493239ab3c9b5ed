//! Binary files that are large enough for their arrays to be unpacked on other threads.

use super::scene::*;
use crate::support::*;

const JOINTS: usize = 60;
const FRAMES: usize = 1500;

fn place_of(joint: usize, frame: usize) -> f64 {
    ((joint * 7919 + frame * frame) % 1009) as f64
}

fn large_file() -> Vec<u8> {
    let mut fbx = Fbx::default();
    let layer = fbx.take("jitter", 0.0, FRAMES as f64 / 24.0).layer;
    for nth in 0..JOINTS {
        let joint = fbx.joint(&format!("joint{nth}"), TOP, &[]);
        let keys =
            Vec::from_iter((0..=FRAMES).map(|frame| [frame as f64 / 24.0, place_of(nth, frame)]));
        fbx.animate(layer, joint, "Lcl Translation|X", Blend::Step, &keys);
    }
    fbx.binary()
}

#[test]
fn every_curve_is_whole() {
    let document = open(large_file());
    assert_eq!(codes(&document), [""; 0]);
    for joint in 0..JOINTS {
        for frame in [0, 777, FRAMES - 1] {
            let (time_secs, x) = ((frame as f32 + 0.5) / 24.0, place_of(joint, frame) as f32);
            assert_at(&document, &format!("joint{joint}"), Some(time_secs), [x, 0., 0.]);
        }
    }
}

#[test]
fn an_array_that_cannot_be_unpacked_costs_only_its_curve() {
    let file = large_file();
    let last_array = memchr::memmem::rfind(&file, b"KeyValueFloat").unwrap();
    let document = open(patched(&file, last_array + 200, [0xFF; 16]));
    assert_eq!(codes(&document), ["channel-skipped"]);
    assert_at(&document, "joint3", Some(0.5 / 24.0), [place_of(3, 0) as f32, 0., 0.]);
}
