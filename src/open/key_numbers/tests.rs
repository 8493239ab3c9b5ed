//! The file's own numbers, in each way that readers hand them over.

use glam::Vec3;

use crate::open::{Document, Opener};
use crate::store::Location;

fn open(files: &[(&str, &[u8])]) -> Document {
    let files =
        Location::in_memory(files.iter().map(|&(name, bytes)| (name, bytes.to_vec().into())));
    Opener::default().open(&files).unwrap()
}

/// The key of the last clip, as `label numbers; label numbers`.
fn stored(document: &Document, bone: &str, time_secs: f32) -> String {
    let (clip, bone) = (document.clips.len() - 1, document.skeleton.named(bone)[0]);
    document.read_stored_keys(clip);
    let values = document.stored_key(clip, bone, time_secs).unwrap().values;
    let lines = values.iter().map(|value| format!("{} {}", value.label, value.numbers.join(" ")));
    Vec::from_iter(lines).join("; ")
}

#[track_caller]
fn assert_degrees(document: &Document, bone: &str, time_secs: f32, wanted: [f32; 3]) {
    let bone = document.skeleton.named(bone)[0];
    let track = document.clips.last().unwrap().track(bone).unwrap();
    let rotation = track.rotation.as_ref().unwrap().sample(time_secs);
    let found = document.euler_frame(bone).degrees(rotation, None);
    assert!(found.abs_diff_eq(Vec3::from(wanted), 1e-2), "{found} is not {wanted:?}");
}

#[test]
fn bvh_has_its_channels_in_every_order() {
    for order in ["XYZ", "XZY", "YXZ", "YZX", "ZXY", "ZYX"] {
        let names: Vec<String> = order.chars().map(|axis| format!("{axis}rotation")).collect();
        let text = format!(
            "HIERARCHY ROOT a {{ OFFSET 0 0 0 CHANNELS 3 {} }}\nMOTION\nFrames: 2\nFrame Time: 1\n\
             0 0 0\n370 20.5 30\n",
            names.join(" ")
        );
        let document = open(&[("a.bvh", text.as_bytes())]);
        let wanted = format!("{} 370; {} 20.5; {} 30", names[0], names[1], names[2]);
        assert_eq!(stored(&document, "a", 1.0), wanted);
        let degrees = ['X', 'Y', 'Z'].map(|axis| [10.0, 20.5, 30.0][order.find(axis).unwrap()]);
        assert_degrees(&document, "a", 1.0, degrees);
    }
}

#[test]
fn a_clip_that_a_state_table_cuts_has_the_numbers_of_its_own_frames() {
    let mut clip = [3_u32, 1].map(u32::to_le_bytes).concat();
    for frame in [0.0_f32, 1.0, 2.0] {
        clip.extend([0.0, frame, 0.0, 0.25, 0.5, 0.75].map(f32::to_le_bytes).concat());
    }
    let table = "# name,clip,first,last\nBACK,walk,3,2,0,0,0,0,BACK\n";
    let skeleton = "NumBones 1 bone root { offset 0 0 0 }";
    let files =
        [("a.csv", table.as_bytes()), ("a.skel", skeleton.as_bytes()), ("walk.anim", &clip)];
    let files = Location::in_memory(files.map(|(name, bytes)| (name, bytes.to_vec().into())));
    let document = Opener::default().open(&files[..1]).unwrap();

    assert_eq!(stored(&document, "root", 0.0), "root_position 0.0 2.0 0.0; angles 0.25 0.5 0.75");
    assert!(stored(&document, "root", 1.0 / 30.0).starts_with("root_position 0.0 1.0 0.0"));
    assert_degrees(&document, "root", 0.0, [0.25, 0.5, 0.75].map(f32::to_degrees));
}

#[test]
fn acclaim_rows_are_labelled_by_the_skeleton() {
    let skeleton = ":version 1.10\n:units\nangle deg\n:root\norder TX TY TZ RX RY RZ\naxis XYZ\n\
        position 0 0 0\norientation 0 0 0\n:bonedata\nbegin\nname arm\ndirection 1 0 0\nlength 1\n\
        axis 10 70 0 XYZ\ndof rz rx\nend\n:hierarchy\nbegin\nroot arm\nend\n";
    let motion = ":FULLY-SPECIFIED\n:DEGREES\n1\nroot 0 0 0 0 0 0\narm 40 -25\n";
    let document = open(&[("a.asf", skeleton.as_bytes()), ("a.amc", motion.as_bytes())]);
    assert_eq!(stored(&document, "arm", 0.0), "rz 40; rx -25");
    assert_degrees(&document, "arm", 0.0, [-25.0, 0.0, 40.0]);
}

#[test]
fn fbx_has_its_curves_without_the_pre_and_post_rotation() {
    let document = open(&[("a.fbx", include_bytes!("door.fbx"))]);
    assert_eq!(stored(&document, "hinge", 3.0), "Lcl Rotation Y 400.0");
    assert_degrees(&document, "hinge", 3.0, [10.0, 40.0, 30.0]);
}

#[test]
fn collada_has_its_targets_and_the_order_of_its_turns() {
    let source = |id: &str, numbers: &str| {
        format!(
            r##"<source id="{id}"><float_array id="{id}s" count="2">{numbers}</float_array>
            <technique_common><accessor source="#{id}s" count="2"><param type="float"/></accessor>
            </technique_common></source>"##
        )
    };
    let text = format!(
        r##"<?xml version="1.0"?><COLLADA version="1.4.1"><library_animations><animation>{}{}
        <sampler id="s"><input semantic="INPUT" source="#time"/><input semantic="OUTPUT" source="#angle"/></sampler>
        <channel source="#s" target="n/rotateZ.ANGLE"/></animation></library_animations>
        <library_visual_scenes><visual_scene id="scene"><node id="n" name="arm" type="JOINT">
        <rotate sid="jointOrientY">0 1 0 50</rotate><rotate sid="rotateX">1 0 0 10</rotate>
        <rotate sid="rotateZ">0 0 1 0</rotate><rotate sid="rotateY">0 1 0 20</rotate>
        </node></visual_scene></library_visual_scenes></COLLADA>"##,
        source("time", "0 1"),
        source("angle", "0 35")
    );
    let document = open(&[("a.dae", text.as_bytes())]);
    assert_eq!(stored(&document, "arm", 1.0), "rotateZ.ANGLE 35.0");
    assert_degrees(&document, "arm", 1.0, [10.0, 20.0, 35.0]);
}

#[test]
fn gltf_has_a_rotation_as_long_as_it_is_stored() {
    let text = r#"{"asset": {"version": "2.0"}, "nodes": [{"name": "arm"}],
        "buffers": [{"uri": "keys.bin", "byteLength": 20}],
        "bufferViews": [{"buffer": 0, "byteLength": 20}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 1, "type": "SCALAR"},
            {"bufferView": 0, "byteOffset": 4, "componentType": 5126, "count": 1, "type": "VEC4"}],
        "animations": [{"samplers": [{"input": 0, "output": 1}],
            "channels": [{"sampler": 0, "target": {"node": 0, "path": "rotation"}}]}]}"#;
    let keys = [0.5_f32, 0.0, 0.0, 3.0, 4.0].map(f32::to_le_bytes).concat();
    let files = Location::in_memory([("a.gltf", text.into()), ("keys.bin", keys.into())]);
    let document = Opener::default().open(&files[..1]).unwrap();
    assert_eq!(stored(&document, "arm", 0.5), "rotation xyzw 0.0 0.0 3.0 4.0");
}

#[test]
fn dmf_json_has_its_members() {
    let bvh = "HIERARCHY ROOT a { OFFSET 0 0 0 CHANNELS 1 Xposition } MOTION Frames: 2 Frame Time: 1\n0\n7\n";
    let written = open(&[("a.bvh", bvh.as_bytes())]).export_to_bytes("dmf-2.0-json").unwrap();
    let key = stored(&open(&[("a.dmx", &written.bytes)]), "a", 1.0);
    assert!(key.contains("x 7.0; y 0.0; z 0.0") && key.contains("type position"), "{key}");
}
