//! id Tech 4 MD5 meshes and clips.

use bonescope::Document;

use crate::fixtures::*;
use crate::gltf_meshes::{Exported, assert_close};
use crate::reader_checks::{checked_codes, dumped_field, opened_in_every_form};
use crate::robustness::assert_survives_damage;
use crate::support::*;

/// The chain of the fixtures. Its triangle is at (0, 1, 0), (0, 2, 0) and (3, 1, 0), clockwise
/// seen from +Z.
const MESH: &str = r#"MD5Version 10
commandline "mesh "my model.mb" -dest a"

numJoints 3
numMeshes 1

joints {
	"b0"	-1 ( 0 1 0 ) ( 0 0 0 )		//
	"b1"	0 ( 1 1 0 ) ( 0 0 0 )		// b0
	"b2"	1 ( 2 1 0 ) ( 0 0 0 )		// b1
}

mesh {
	shader "models/imp/skin"
	numverts 3
	vert 0 ( 0 0 ) 0 1
	vert 1 ( 0.5 0.25 ) 1 1
	vert 2 ( 1 1 ) 2 2
	numtris 1
	tri 0 0 1 2
	numweights 4
	weight 0 0 1 ( 0 0 0 )
	weight 1 0 1 ( 0 1 0 )
	weight 2 1 0.75 ( 2 0 0 )
	weight 3 2 0.25 ( 1 0 0 )
}
"#;

/// Only the root's qz moves. Since w is negative, a negative z turns anticlockwise.
const CLIP: &str = r#"MD5Version 10
commandline ""

numFrames 3
numJoints 3
frameRate 2
numAnimatedComponents 1

hierarchy {
	"b0"	-1 32 0
	"b1"	0 0 0
	"b2"	1 0 0
}

bounds {
	( 0 0 0 ) ( 3 3 0 )
	( 0 0 0 ) ( 3 3 0 )
	( 0 0 0 ) ( 3 3 0 )
}

baseframe {
	( 0 1 0 ) ( 0 0 0 )
	( 1 0 0 ) ( 0 0 0 )
	( 1 0 0 ) ( 0 0 0 )
}

frame 0 { 0 }
frame 1 { -0.38268343 }
frame 2 { -0.70710678 }
"#;

fn pair(mesh: impl AsRef<[u8]>, clip: impl AsRef<[u8]>) -> Document {
    try_open(&[("a", mesh.as_ref().into()), ("b", clip.as_ref().into())]).unwrap()
}

fn mesh_with(from: &str, to: &str) -> Vec<u8> {
    edited(MESH.as_bytes(), from, to)
}

fn clip_with(from: &str, to: &str) -> Vec<u8> {
    edited(CLIP.as_bytes(), from, to)
}

#[test]
fn a_mesh_and_its_clip() {
    let document = pair(MESH, CLIP);
    assert_is_the_chain(&document);
    assert_eq!((document.clips()[0].duration_secs(), codes(&document)), (1.0, vec![]));
}

#[test]
fn a_meshs_joints_are_in_the_models_space() {
    let document = open(mesh_with("( 1 1 0 ) ( 0 0 0 )", "( 1 1 0 ) ( 0 0 -0.70710678 )"));
    assert_at(&document, "b2", None, [2., 1., 0.]);
    assert!(world(&document, "b1", None).x_axis.y > 0.9999);
    assert!(world(&document, "b2", None).x_axis.x > 0.9999);
}

#[test]
fn flags_pick_the_numbers_that_frames_replace() {
    let clip = CLIP
        .replace("Components 1", "Components 3")
        .replace("-1 32 0", "-1 5 1")
        .replace("\"b2\"\t1 0 0", "\"b2\"\t1 2 0")
        .replace("{ 0 }", "{ 7 8 9 }")
        .replace("{ -0", "{ 0 0 -0");
    assert_at(&pair(MESH, clip), "b2", Some(0.0), [10., 8., 9.]);
}

#[test]
fn a_still_joint_holds_the_base_frame_and_not_the_rest_pose() {
    assert_at(&pair(MESH, clip_with("( 1 0 0 )", "( 5 0 0 )")), "b2", Some(0.0), [6., 1., 0.]);
}

#[test]
fn a_turn_through_180_degrees_goes_the_short_way() {
    let clip = CLIP.replace("-0.38268343", "-0.99619470").replace("-0.70710678", "0.99619470");
    assert_at(&pair(MESH, clip), "b2", Some(0.75), [-2., 1., 0.]);

    let past_unit_length = pair(MESH, clip_with("-0.70710678", "1.000001"));
    assert_at(&past_unit_length, "b2", Some(1.0), [-2., 1., 0.]);
    assert_eq!(codes(&past_unit_length), [""; 0]);
}

#[test]
fn text_as_people_save_it() {
    let changes: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.replace("( ", "(").replace(" )", ")").into(),
        |text| format!("// numMeshes\n/* numFrames */\n{text}").into(),
        |text| {
            text.replace("commandline \"", &format!("commandline \"{}", "-x ".repeat(9000))).into()
        },
        |text| text.replace("0.", "0,").into(),
    ];
    for document in opened_in_every_form(&[MESH.into(), CLIP.into()]) {
        assert_is_the_chain(&document);
    }
    for change in changes {
        assert_is_the_chain(&pair(change(MESH), change(CLIP)));
    }
}

#[test]
fn a_lone_clip_finds_its_mesh() {
    let other = MESH.replace("\"b", "\"c");
    let folder = Folder::with(&[
        ("imp.md5mesh", MESH.into()),
        ("other.md5mesh", other.into()),
        ("walk.md5anim", CLIP.into()),
    ]);
    assert_is_the_chain(&folder.open("walk.md5anim"));
}

/// What a clip raises whose last joint hangs from another parent than the mesh's.
pub fn codes_of_other_parents() -> Vec<&'static str> {
    codes(&pair(MESH, clip_with("\"b2\"\t1", "\"b2\"\t0")))
}

#[test]
fn a_clip_whose_joints_have_other_parents_is_reported() {
    assert_eq!(codes_of_other_parents(), ["parent-differs"]);
}

#[test]
fn vertices_are_the_sums_of_their_weights_and_stand_upright_in_an_export() {
    let exported = Exported::of(MESH.as_bytes());
    // An export lists vertices as its triangles use them, which is anticlockwise.
    assert_close(&exported.attribute("POSITION"), &[0., 0., -1., 3., 0., -1., 0., 0., -2.]);
    assert_close(&exported.attribute("WEIGHTS_0")[4..8], &[0.75, 0.25, 0., 0.]);
}

#[test]
fn a_shaders_image_is_found_beside_the_mesh_or_in_the_games_tree() {
    let name = "models/md5/imp/a.md5mesh";
    for image in ["models/md5/imp/skin.png", "models/md5/imp/skin_d.tga", "models/imp/skin.tga"] {
        let folder = Folder::with(&[(name, MESH.into())]);
        assert_eq!(checked_codes(&folder, name), ["texture-skipped"]);
        folder.write(image, red_over_blue());
        assert_eq!(checked_codes(&folder, name), [""; 0], "{image}");
    }
}

#[test]
fn a_fault_in_a_mesh_leaves_the_skeleton() {
    for (from, to, code) in [
        ("tri 0 0 1 2", "tri 0 0 one 2", "mesh-skipped"),
        ("tri 0 0 1 2", "tri 0 0 1 3", "index-out-of-range"),
        ("weight 0 0 1", "weight 0 9 1", "index-out-of-range"),
        (") 2 2", ") 2 9", "index-out-of-range"),
        ("0.75", "0.5", "weight-sum"),
        ("vert 1", "vert 7", "id-out-of-sequence"),
        ("numJoints 3", "numJoints 4000000000", "bone-count"),
        ("\"b2\"\t1", "\"b2\"\t9", "parent-missing"),
    ] {
        let folder = Folder::with(&[("a", mesh_with(from, to)), ("skin.png", red_over_blue())]);
        assert_eq!(checked_codes(&folder, "a"), [code], "{to}");
    }
}

#[test]
fn a_fault_in_a_clip_has_its_place() {
    for (from, to, code, marker) in [
        ("numFrames 3", "numFrames 77", "frame-count", "77"),
        ("frameRate 2", "frameRate -5", "frame-time", "-5"),
        ("-0.70710678", "oops", "row-cut-off", "oops"),
        ("frame 2", "frame 88", "id-out-of-sequence", "88"),
    ] {
        let clip = CLIP.replace(from, to);
        let document = pair(MESH, &clip);
        let finding = document.findings().next().unwrap();
        assert_eq!((finding.code(), finding.offset()), (code, clip.find(marker)));
    }
}

#[test]
fn refusals() {
    let joints = "\"b\" -1 ( 0 0 0 ) ( 0 0 0 )\n".repeat(100_001);
    for (bytes, code, words) in [
        (mesh_with("Version 10", "Version 6"), "unsupported", "version 6"),
        (mesh_with("( 1 1 0 )", "( 1 1 )"), "malformed", "joints[1].position"),
        (mesh_with("\"b0\"\t-1", "\"b0\"\t2"), "parent-cycle", "cycle"),
        (mesh_with("joints {", &format!("joints {{ {joints}")), "over-limit", "100,000 bones"),
        (MESH[..MESH.find("\"b2").unwrap()].into(), "cut-short", "ends too soon"),
        (clip_with("32 0", "32 1"), "malformed", "frames have 1"),
        (clip_with("32 0", "64 0"), "malformed", "flags"),
    ] {
        let error = refusal("a", bytes);
        assert!(error.finding().code() == code && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn the_field_map_names_each_number() {
    assert_eq!(
        dumped_field(MESH, "meshes[0].weight[2].bias")["offset"],
        MESH.find("0.75").unwrap()
    );
    assert_eq!(dumped_field(CLIP, "frames[2].joints[0].qz")["offset"], CLIP.find("-0.7").unwrap());
}

#[test]
fn damage() {
    assert_survives_damage(&[("a.md5mesh", MESH.into()), ("a.md5anim", CLIP.into())]);
}

#[test]
fn a_cycle_is_found_at_its_parent_field() {
    let parent_offset = |text: &str| text.find("\"b0\"\t-1").unwrap() + "\"b0\"\t".len();
    let error = refusal("a", mesh_with("\"b0\"\t-1", "\"b0\"\t2"));
    assert_eq!(error.finding().offset(), Some(parent_offset(MESH)), "{error}");

    let document = pair(MESH, clip_with("\"b0\"\t-1", "\"b0\"\t2"));
    let findings = Vec::from_iter(document.findings().map(|one| (one.code(), one.offset())));
    assert_eq!(findings, [("parent-differs", Some(parent_offset(CLIP)))]);
}
