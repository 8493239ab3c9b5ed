//! `convert --range`.

use super::rigid::{position, written};
use crate::any_rig::any_rig;
use crate::fixtures::*;
use crate::property::for_all;
use crate::support::*;

#[test]
fn a_range_keeps_the_poses_of_every_kind_of_key() {
    // The range starts at a share of the clip, and takes a share of what is left.
    for_all(12, (any_rig(), 0.0..0.9_f32, 0.05..1.0_f32), |(rig, start_share, length_share)| {
        let folder = Folder::with(&[("a", rig.glb())]);
        let source = folder.open("a");
        let duration_secs = source.clips()[0].duration_secs();
        let from = start_share * duration_secs;
        let to = from + length_share * (duration_secs - from);
        let (copy, _) = written(&folder, &["o.glb"], &["--range", &format!("{from}:{to}")]);
        assert_eq!(codes(&copy), [""; 0]);
        assert!((copy.clips()[0].duration_secs() - (to - from)).abs() < 1e-6);

        for bone in names(&source) {
            for share in [0.0, 0.13, 0.57, 0.91] {
                let secs = share * (to - from);
                let wanted = world(&source, bone, Some(from + secs));
                assert!(world(&copy, bone, Some(secs)).abs_diff_eq(wanted, 2e-3), "{bone} {from}");
            }
        }
    });
}

/// The chain turns by 90° in a second, so the range goes from 18° to 54°.
#[test]
fn every_format_starts_a_range_at_zero() {
    let folder = Folder::with(&[("a", Gltf::chain(2).binary())]);
    for outputs in
        [&["o.dmf"][..], &["o.dmx"], &["o.bvh"], &["o.bsk", "o.ban"], &["o.skel", "o.anim"]]
    {
        let (copy, _) = written(&folder, outputs, &["--range", "0.2:0.6", "--raw"]);
        for (secs, degrees) in [(0.0, 18.0_f32), (0.2, 36.0), (0.4, 54.0), (0.9, 54.0)] {
            let (sine, cosine) = degrees.to_radians().sin_cos();
            let found = position(&copy, "b1", Some(secs));
            assert!(found.distance([cosine, 1.0 + sine, 0.0].into()) < 1e-3, "{outputs:?} {secs}");
        }
    }
}

#[test]
fn a_wrong_range_is_refused_and_a_long_one_is_cut() {
    let folder = Folder::with(&[("a", bvh(2)), ("still", bsk(2))]);
    let convert = |file, range| folder.run(&["convert", file, "-o", "no.glb", "--range", range]);
    convert("a", "1").fails_with(2, "FROM:TO");
    convert("a", "a:b").fails_with(2, "number of seconds");
    convert("a", "0.5:0.5").fails_with(2, "earlier");
    convert("a", "2:3").fails_with(1, "runs from 0.000 to 1.000 s");
    convert("still", "0:1").fails_with(1, "there is no clip");
    folder.run(&["convert", "a", "-o", "no.glb", "--clip", "7"]).fails_with(1, "no clip");
    assert!(!folder.path("no.glb").exists());

    for (range, is_told) in [("0.25:9", true), ("0.25:", false)] {
        let (copy, warnings) = written(&folder, &["o.glb"], &["--range", range]);
        assert_eq!(copy.clips()[0].duration_secs(), 0.75);
        assert_eq!(warnings.contains("the range is cut"), is_told, "{warnings}");
    }
}
