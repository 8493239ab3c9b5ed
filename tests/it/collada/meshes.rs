//! Meshes, skins and materials, judged by what an export holds.

use bonescope::glam::Vec3;

use super::*;
use crate::gltf_meshes::{Exported, assert_close};
use crate::reader_checks::{Skin, checked_codes};

const VERTEX: &str = r##"<input semantic="VERTEX" source="#vertices" offset="0"/>"##;
const SQUARE: &str = "0 0 0 1 0 0 1 1 0 0 1 0";
const RIGID: &str = r##"<instance_geometry url="#shape"/>"##;
const SKINNED: &str = r##"<node id="body"><translate>50 0 0</translate>
<instance_controller url="#skin"><skeleton>#n0</skeleton></instance_controller></node>"##;

fn geometry(id: &str, positions: &str, faces: &str) -> String {
    format!(
        r##"<library_geometries><geometry id="{id}"><mesh>{}{}
<vertices id="vertices"><input semantic="POSITION" source="#positions"/></vertices>
{faces}</mesh></geometry></library_geometries>"##,
        source("positions", 3, positions),
        source("uvs", 2, "0 0 0.5 0.25"),
    )
}

fn square() -> String {
    let faces = format!(
        r##"<polylist material="paint">{VERTEX}<input semantic="TEXCOORD" source="#uvs" offset="1"/>
<vcount>4</vcount><p>0 0 1 1 2 1 3 0</p></polylist>"##
    );
    geometry("shape", SQUARE, &faces)
}

/// The bind shape lifts the square by 2. Its second corner is shared by `b0` and `b2`.
fn skin() -> String {
    let inverse_binds = "1 0 0 0 0 1 0 -1 0 0 1 0 0 0 0 1  1 0 0 -2 0 1 0 -1 0 0 1 0 0 0 0 1";
    format!(
        r##"<library_controllers><controller id="skin"><skin source="#shape">
<bind_shape_matrix>1 0 0 0 0 1 0 0 0 0 1 2 0 0 0 1</bind_shape_matrix>{}{}{}
<joints><input semantic="JOINT" source="#joints"/><input semantic="INV_BIND_MATRIX" source="#binds"/></joints>
<vertex_weights><input semantic="WEIGHT" source="#weights" offset="1"/><input semantic="JOINT" source="#joints" offset="0"/>
<vcount>1 2 1 1</vcount><v>0 0 1 1 0 2 1 0 0 0</v></vertex_weights></skin></controller></library_controllers>"##,
        name_source("joints", "s0 s2"),
        source("binds", 16, inverse_binds),
        source("weights", 1, "1 0.75 0.25"),
    )
}

/// One target, which moves the second corner by 3 along X.
fn morph() -> String {
    format!(
        r##"{}<library_controllers><controller id="morph"><morph source="#shape" method="NORMALIZED">{}{}
<targets><input semantic="MORPH_TARGET" source="#targets"/><input semantic="MORPH_WEIGHT" source="#shares"/></targets>
</morph></controller></library_controllers>{}"##,
        geometry("smile", "0 0 0 4 0 0 1 1 0 0 1 0", ""),
        name_source("targets", "smile"),
        source("shares", 1, "0.5"),
        library(&linear("shares(0)", "0 1", "0 0.75")),
    )
}

/// `image` is what the `image` element holds.
fn paint(settings: &str, image: &str) -> String {
    format!(
        r##"<library_images><image id="picture">{image}</image></library_images>
<library_materials><material id="paint"><instance_effect url="#effect"/></material></library_materials>
<library_effects><effect id="effect"><profile_COMMON>
<newparam sid="surface"><surface><init_from>picture</init_from></surface></newparam>
<newparam sid="sampler"><sampler2D><source>surface</source></sampler2D></newparam>
<technique><phong>{settings}</phong></technique></profile_COMMON></effect></library_effects>"##
    )
}

const TEXTURED: &str = r#"<diffuse><texture texture="sampler" texcoord="uv"/></diffuse>"#;

fn skinned_square(more: &str) -> String {
    file(&(square() + &skin() + more), &(chain(AS_STEPS) + SKINNED))
}

pub fn with_everything() -> String {
    let text = skinned_square(&(morph() + &paint(TEXTURED, "<init_from>a.png</init_from>")));
    changed(&text, r##"<skin source="#shape">"##, r##"<skin source="#morph">"##)
}

/// The area of each triangle as seen from +Z, which is negative if it faces away.
fn facing_areas(text: String) -> Vec<f32> {
    let corners = Skin::of(&Folder::with(&[("a", text.into())]), "a").corners();
    let points = Vec::from_iter(corners.iter().map(|corner| Vec3::from(corner.position)));
    points.as_chunks().0.iter().map(|&[a, b, c]| (b - a).cross(c - a).z / 2.0).collect()
}

#[test]
fn a_skin_has_its_bind_shape_and_weights_and_ignores_its_node() {
    let by_ids = skinned_square("").replace("Name_array", "IDREF_array").replace("s0 s2", "n0 n2");
    let not_shares = changed(&skinned_square(""), "0.75 0.25", "3 1");
    let interleaved = changed(
        &skinned_square(""),
        &source("weights", 1, "1 0.75 0.25"),
        &source("weights", 2, "1 9 0.75 9 0.25 9"),
    );
    for text in [skinned_square(""), by_ids, not_shares, interleaved] {
        let exported = Exported::of(text.as_bytes());
        assert_eq!(exported.warnings, "");
        assert_close(
            &exported.attribute("POSITION"),
            &[0., 0., 2., 1., 0., 2., 1., 1., 2., 0., 1., 2.],
        );
        assert_close(&exported.attribute("WEIGHTS_0")[4..8], &[0.75, 0.25, 0., 0.]);
        assert_close(&exported.floats("/skins/0/inverseBindMatrices")[44..47], &[-2., -1., 0.]);
    }
}

#[test]
fn an_inverse_bind_matrix_that_is_stored_by_columns_is_reported() {
    let by_rows = "1 0 0 -2 0 1 0 -1 0 0 1 0 0 0 0 1";
    let text = changed(&skinned_square(""), by_rows, "1 0 0 0 0 1 0 0 0 0 1 0 -2 -1 0 1");
    let codes = checked_codes(&Folder::with(&[("a", text.into())]), "a");
    assert!(codes.iter().any(|code| code == "matrix-not-affine"), "{codes:?}");
}

#[test]
fn joints_are_looked_up_below_the_skins_own_skeleton() {
    let other = chain("").replace("\"n", "\"other").replace("name=\"b", "name=\"c");
    let text = file(&(square() + &skin()), &(other + &chain("") + SKINNED));
    let inverse_binds = Exported::of(text.as_bytes()).floats("/skins/0/inverseBindMatrices");
    // Only the skin's matrices lower the mesh, and `b2` is the last bone.
    assert_close(&inverse_binds[inverse_binds.len() - 4..], &[-2., -1., 0., 1.]);
}

#[test]
fn a_rigid_mesh_hangs_on_the_bone_above_it() {
    let hat = format!("{AS_STEPS}<node><translate>0 0 5</translate>{RIGID}</node>");
    let exported = Exported::of(file(&square(), &chain(&hat)).as_bytes());
    assert_close(&exported.attribute("POSITION")[..6], &[0., 1., 5., 1., 1., 5.]);
}

#[test]
fn each_kind_of_faces_covers_its_area_and_faces_out() {
    let dart = "0 0 0 2 1 0 4 0 0 2 3 0";
    for (positions, kind, lists, area) in [
        (SQUARE, "triangles", "<p>0 1 2 0 2 3</p>", 1.0),
        (SQUARE, "polygons", "<p>0 1 2</p><p>0 2 3</p>", 1.0),
        (SQUARE, "tristrips", "<p>0 1 3 2</p>", 1.0),
        (SQUARE, "trifans", "<p>0 1 2 3</p>", 1.0),
        (dart, "polylist", "<vcount>4</vcount><p>0 1 2 3</p>", 4.0),
    ] {
        let shape = geometry("shape", positions, &format!("<{kind}>{VERTEX}{lists}</{kind}>"));
        assert_eq!(facing_areas(file(&shape, &chain(RIGID))), [area / 2.0; 2], "{kind}");
    }
}

#[test]
fn a_colour_is_that_of_the_screen_and_may_be_transparent() {
    let settings = r#"<diffuse><color>0.5 1 0 1</color></diffuse>
        <transparent opaque="RGB_ZERO"><color>1 1 1 1</color></transparent><transparency><float>0.25</float></transparency>"#;
    let exported = Exported::of(skinned_square(&paint(settings, "")).as_bytes());
    let material = &exported.json["materials"][0];
    let color: Vec<f32> =
        serde_json::from_value(material["pbrMetallicRoughness"]["baseColorFactor"].clone())
            .unwrap();
    assert_close(&color, &[0.21404, 1., 0., 0.75]);
    assert_eq!(material["alphaMode"], "BLEND");
}

#[test]
fn an_embedded_image_is_read_and_its_uvs_count_from_the_bottom() {
    let digits = String::from_iter(red_over_blue().iter().map(|byte| format!("{byte:02X} ")));
    let image = format!("<init_from><hex>{digits}</hex></init_from>");
    let exported = Exported::of(skinned_square(&paint(TEXTURED, &image)).as_bytes());
    assert_eq!(exported.view(&exported.json["images"][0]["bufferView"]), red_over_blue());
    assert_close(&exported.attribute("TEXCOORD_0")[..4], &[0., 1., 0.5, 0.75]);
}

#[test]
fn an_image_file_is_found_by_its_name() {
    for uri in
        ["my%20skin.png", "file:///C:/Users/someone/my%20skin.png", "<ref>./my skin.tif</ref>"]
    {
        let text = skinned_square(&paint(TEXTURED, &format!("<init_from>{uri}</init_from>")));
        let folder = Folder::with(&[("a.dae", text.into())]);
        assert_eq!(checked_codes(&folder, "a.dae"), ["texture-skipped"]);
        folder.write("my skin.png", red_over_blue());
        assert_eq!(checked_codes(&folder, "a.dae"), [""; 0]);
    }
}

#[test]
fn a_morph_target_has_its_name_shape_and_keys() {
    for text in [
        with_everything(),
        skinned_square(&morph()),
        file(&(square() + &morph()), &format!("<node>{RIGID}</node>")),
    ] {
        let exported = Exported::of(text.as_bytes());
        let mesh = &exported.json["meshes"][0];
        assert_eq!(
            (&mesh["extras"]["targetNames"][0], &mesh["weights"][0]),
            (&"smile".into(), &0.5.into())
        );
        let shifts = exported.floats("/meshes/0/primitives/0/targets/0/POSITION");
        assert_eq!(Vec::from_iter(shifts.into_iter().filter(|&shift| shift != 0.0)), [3.0]);
        assert_close(&exported.floats("/animations/0/samplers/0/output"), &[0., 0.75]);
    }
}

#[test]
fn a_fault_in_a_mesh_leaves_the_skeleton() {
    for (from, to, code) in [
        ("<vcount>4<", "<vcount>5<", "mesh-skipped"),
        ("<vcount>1 2", "<vcount>9 2", "mesh-skipped"),
        ("\"#skin\"", "\"other.dae#skin\"", "mesh-skipped"),
        ("source=\"#shape\"", "source=\"#skin\"", "mesh-skipped"),
        ("2 1 3 0</p>", "2 1 9 0</p>", "index-out-of-range"),
        ("2 1 3 0</p>", "2 1 3 9</p>", "index-out-of-range"),
        (">s0 s2<", ">s0 gone<", "index-out-of-range"),
        ("0.75 0.25", "1.25 -0.25", "weight-sum"),
    ] {
        let folder = Folder::with(&[("a.dae", changed(&skinned_square(""), from, to).into())]);
        assert_eq!(checked_codes(&folder, "a.dae")[0], code, "{to}");
        assert_eq!(names(&folder.open("a.dae")), ["b0", "b1", "b2"]);
    }
}
