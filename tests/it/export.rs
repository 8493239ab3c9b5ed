mod game_files;
mod gltf;
mod rigid;
mod round_trip;
mod trimming;

use bonescope::glam::Vec3;
use bonescope::{Document, Pose};
use serde_json::{Value, json};

use crate::fixtures::*;
use crate::support::*;

/// Those for whole models.
pub const FORMATS: [&str; 6] =
    ["glb", "gltf", "dmf-1.5", "dmf-1.5-json", "dmf-2.0", "dmf-2.0-json"];

fn convert(folder: &Folder, format: &str) -> (Document, String) {
    let run = folder.run(&["convert", "a", "-o", "out", "--format", format, "--force"]).ok();
    (folder.open("out"), run.err)
}

#[test]
fn a_known_space_becomes_right_handed_metres_unless_raw() {
    // A quarter turn about Y takes the hand from (10, 0, 0) to (0, 0, -10), in front of a Silkroad figure.
    let clip = patched(&ban(&["b0"]), 66 + 28, bytes("").f32s(&[0.0, TURNED[2], 0.0, TURNED[3]]).0);
    let folder = Folder::with(&[
        (
            "a",
            bsk_of(&[
                bsk_bone("b0", "", [0., 1., 0.], [0., 1., 0.], &["hand"]),
                bsk_bone("hand", "b0", [10., 0., 0.], [10., 1., 0.], &[]),
            ]),
        ),
        ("b", clip),
    ]);
    folder.run(&["convert", "a", "b", "-o", "metres.glb"]).ok();
    folder.run(&["convert", "a", "b", "-o", "raw.glb", "--raw"]).ok();
    assert_at(&folder.open("metres.glb"), "hand", None, [1.0, 0.1, 0.0]);
    assert_at(&folder.open("metres.glb"), "hand", Some(1.0), [0.0, 0.1, 1.0]);
    assert_at(&folder.open("raw.glb"), "hand", Some(1.0), [0.0, 1.0, -10.0]);
    ["metres.glb", "raw.glb"]
        .into_iter()
        .for_each(|name| _ = folder.run(&["diff", "a", name]).ok());
}

#[test]
fn names_are_fitted_to_dmf_and_that_is_reported() {
    let long = "가".repeat(20);
    let rig = Gltf::chain(4).with(|json| {
        [&long, &long, "x", "x"]
            .into_iter()
            .enumerate()
            .for_each(|(node, name)| json["nodes"][node]["name"] = name.into())
    });
    let folder = Folder::with(&[("a", rig.text())]);
    let (copy, report) = convert(&folder, "dmf-1.5-json");
    assert_eq!(names(&copy), ["가".repeat(10), "가".repeat(10) + "_2", "x".into(), "x_2".into()]);
    assert!(report.contains("3 bone names") && folder.read("out").is_ascii(), "{report}");
}

#[test]
fn shear_is_kept_by_a_matrix_and_reported_lost_otherwise() {
    let mut json = dmf15_json(3);
    json["skeleton"][1]["matrix"][1] = 0.5.into();
    let folder = Folder::with(&[("a", text(&json))]);
    assert_at(&convert(&folder, "dmf-1.5").0, "b2", None, [2.0, 1.5, 0.0]);
    assert!(
        convert(&folder, "glb").1.contains("shear")
            && convert(&folder, "dmf-2.0").1.contains("shear")
    );
}

#[test]
fn a_clip_keeps_its_place_and_length_even_if_it_moves_nothing() {
    let mut json = dmf15_json(3);
    json["animations"][0]["duration"] = 2.5.into();
    json["animations"]
        .as_array_mut()
        .unwrap()
        .insert(0, json!({"name": "idle", "duration": 4, "tracks": []}));
    let folder = Folder::with(&[("a", text(&json))]);
    for format in FORMATS {
        let (copy, _) = convert(&folder, format);
        assert_eq!(
            copy.clips().iter().map(|clip| (clip.name(), clip.duration_secs())).collect::<Vec<_>>(),
            [("idle", 4.0), ("turn", 2.5)]
        );
        let mut pose = Pose::new(copy.skeleton());
        pose.sample(copy.skeleton(), &copy.clips()[1], 2.0);
        assert!((pose.world_from_bone()[2].translation.y - 3.0).abs() < 1e-5);
    }
}

#[test]
fn an_existing_file_is_replaced_only_by_force() {
    let folder =
        Folder::with(&[("a", dmf15(3)), ("bad", Vec::new()), ("out.glb", b"precious".to_vec())]);
    folder.run(&["convert", "a", "-o", "out.glb"]).fails_with(1, "--force");
    folder.run(&["convert", "bad", "-o", "out.glb", "--force"]).fails_with(1, "bad");
    folder.run(&["convert", "a", "-o", "none/out.glb"]).fails_with(1, "none/out.glb");
    assert_eq!(folder.read("out.glb"), b"precious");
    folder.run(&["convert", "a", "-o", "out.glb", "--force"]).ok();
    assert_is_the_chain(&folder.open("out.glb"));
    assert_eq!(std::fs::read_dir(folder.root()).unwrap().count(), 3);
}

#[test]
fn a_mod_in_any_shape_hangs_on_its_bone_with_its_colours() {
    for shape in ["1.06", "flat", "packets"] {
        let folder = Folder::with(&[("a", skel(3)), ("b", angel_mesh(shape))]);
        assert_eq!(
            folder
                .run(&["convert", "a", "b", "-o", "out.dmf", "--format", "dmf-1.5-json", "--raw"])
                .ok()
                .err,
            ""
        );
        let json: Value = serde_json::from_slice(&folder.read("out.dmf")).unwrap();
        assert_eq!(
            column(&json["vertices"], "pos"),
            json!([[2., 1., 0.], [4., 1., 0.], [4., 3., 0.], [2., 3., 0.]])
                .as_array()
                .unwrap()
                .iter()
                .collect::<Vec<_>>(),
            "{shape}"
        );
        assert!(column(&json["vertices"], "skin_index").iter().all(|bones| bones[0] == 2));
        assert_eq!(column(&json["faces"], "material"), [0, 1]);
        assert_eq!(
            (&json["materials"][1]["diffuse"], &json["faces"][1]["normals"][0]),
            (&json!([0., 1., 0., 1.]), &json!([0., 0., 1.]))
        );
    }
}

#[test]
fn a_broken_mesh_costs_only_the_mesh_and_pose_decodes_none() {
    let mut json = dmf15_json(3);
    json["vertices"] = json!([{"pos": "here"}]);
    let folder = Folder::with(&[
        ("a", text(&json)),
        ("b", skel(3)),
        ("c", edited(&angel_mesh("flat"), "tri", "try")),
        ("d", edited(&angel_mesh("flat"), "verts: 4", "verts: x")),
        ("e", edited(&angel_mesh("flat"), "mtxv 0 0 4", "")),
    ]);
    for files in [&["a"][..], &["b", "c"], &["b", "d"], &["b", "e"]] {
        assert!(
            folder
                .run(&[&["convert", "-o", "out.glb", "--force"], files].concat())
                .ok()
                .err
                .contains("the mesh is left out")
        );
    }
    assert_eq!(folder.run(&["pose", "a"]).ok().err, "");
}

/// The rest positions of the vertices that are read from a file.
fn vertex_positions(folder: &Folder, name: &str) -> Vec<Vec3> {
    folder.run(&["convert", name, "-o", "out", "--format", "dmf-1.5-json", "--force"]).ok();
    let json: Value = serde_json::from_slice(&folder.read("out")).unwrap();
    column(&json["vertices"], "pos")
        .into_iter()
        .map(|point| Vec3::from_array(serde_json::from_value(point.clone()).unwrap()))
        .collect()
}

#[test]
fn primitives_share_their_vertices_and_a_scene_may_list_any_node() {
    let gltf = Gltf::chain(3).with_square().with(|json| {
        json["meshes"][0]["primitives"] =
            vec![json["meshes"][0]["primitives"][0].clone(); 50].into();
        json["nodes"][2]["children"] = json!([3]);
        json["scenes"] = json!([{"nodes": [3]}]);
    });
    assert_eq!(vertex_positions(&Folder::with(&[("a", gltf.binary())]), "a").len(), 4);
}

#[test]
fn skins_that_share_a_joint_keep_their_own_spaces() {
    let mut gltf = Gltf::chain(3).with_square();
    // The second skin has `b2`, which the first has too, and a new bone. Its mesh is ten times too large.
    let shrunk = |x: f32| [0.1, 0., 0., 0., 0., 0.1, 0., 0., 0., 0., 0.1, 0., -x, -1., 0., 1.];
    let inverses = gltf.floats(&[shrunk(2.0), shrunk(3.0)].concat(), 16);
    let attributes = json!({
        "POSITION": gltf.floats(&[0., 0., 0., 10., 0., 0., 0., 20., 0.], 3),
        "JOINTS_0": gltf.accessor(&[0, 1, 0, 0].repeat(3), 5121, "VEC4", 3),
        "WEIGHTS_0": gltf.floats(&[0.5, 0.5, 0., 0.].repeat(3), 4),
    });
    gltf.json["nodes"][2]["children"] = json!([4]);
    let more = [
        ("nodes", json!({"translation": [1, 0, 0]})),
        ("nodes", json!({"mesh": 1, "skin": 1})),
        ("skins", json!({"joints": [2, 4], "inverseBindMatrices": inverses})),
        ("meshes", json!({"primitives": [{"attributes": attributes}]})),
    ];
    more.into_iter().for_each(|(list, item)| gltf.json[list].as_array_mut().unwrap().push(item));
    let folder = Folder::with(&[("a", gltf.binary())]);
    assert_eq!(folder.run(&["convert", "a", "-o", "b.glb"]).ok().err, "");
    assert!(
        vertex_positions(&folder, "b.glb")
            .last()
            .unwrap()
            .abs_diff_eq(Vec3::new(0.0, 2.0, 0.0), 1e-5)
    );
}

#[test]
fn a_guessed_up_axis_is_not_applied_and_that_is_said() {
    let figure = "HIERARCHY ROOT hips { OFFSET 0 0 9 JOINT foot { OFFSET 1 0 -9 } } MOTION Frames: 0 Frame Time: 1";
    let (copy, report) = convert(&Folder::with(&[("a", figure.into())]), "glb");
    assert_at(&copy, "hips", None, [0.0, 0.0, 9.0]);
    assert!(report.contains("Z seems to be up"), "{report}");
}

#[test]
fn numbers_that_would_overflow_never_reach_a_file() {
    let mut json = dmf15_json(3);
    (0..3).for_each(|row| json["skeleton"][1]["matrix"][row] = json!(3e38));
    let folder = Folder::with(&[("a", text(&json))]);
    FORMATS.into_iter().for_each(|format| assert!(convert(&folder, format).1.contains("infinity")));
    json["animations"][0]["tracks"][0]["time"] = json!(-3e38);
    folder.write("a", text(&json));
    folder.run(&["convert", "a", "-o", "b.gltf"]).fails_with(1, "1e30 seconds");
}
