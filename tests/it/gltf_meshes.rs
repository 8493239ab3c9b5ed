//! What is read of glTF meshes and materials, judged by what an export holds.

use serde_json::{Value, json};

use crate::fixtures::*;
use crate::support::*;

/// A glTF file that `convert` wrote, with its warnings.
pub struct Exported {
    pub json: Value,
    buffer: Vec<u8>,
    pub warnings: String,
}

impl Exported {
    pub fn of(source: &[u8]) -> Self {
        let folder = Folder::with(&[("a", source.to_vec())]);
        let warnings = folder.run(&["convert", "a", "-o", "b.glb"]).ok().err;
        let file = folder.read("b.glb");
        let json_len = u32::from_le_bytes(*file[12..].first_chunk().unwrap()) as usize;
        let json = serde_json::from_slice(&file[20..][..json_len]).unwrap();
        Self { json, buffer: file[28 + json_len..].to_vec(), warnings }
    }

    pub fn view(&self, index: &Value) -> &[u8] {
        let view = &self.json["bufferViews"][index.as_u64().unwrap() as usize];
        let [offset, len] =
            ["byteOffset", "byteLength"].map(|key| view[key].as_u64().unwrap() as usize);
        &self.buffer[offset..][..len]
    }

    /// The stored numbers of the accessor whose index is at `pointer`; if it is sparse, its values.
    pub fn floats(&self, pointer: &str) -> Vec<f32> {
        let index = self.json.pointer(pointer).unwrap().as_u64().unwrap();
        let accessor = &self.json["accessors"][index as usize];
        let view =
            accessor.get("bufferView").unwrap_or(&accessor["sparse"]["values"]["bufferView"]);
        self.view(view).as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect()
    }

    pub fn attribute(&self, name: &str) -> Vec<f32> {
        self.floats(&format!("/meshes/0/primitives/0/attributes/{name}"))
    }
}

#[track_caller]
pub fn assert_close(found: &[f32], wanted: &[f32]) {
    let is_close = found.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-5);
    assert!(is_close && found.len() == wanted.len(), "{found:?} is not {wanted:?}");
}

fn square() -> Gltf {
    Gltf::chain(3).with_square()
}

fn with_attribute(mut gltf: Gltf, name: &str, accessor: usize) -> Gltf {
    gltf.json["meshes"][0]["primitives"][0]["attributes"][name] = accessor.into();
    gltf
}

pub fn findings(source: &[u8]) -> Value {
    let report = Folder::with(&[("a", source.to_vec())]).run(&["check", "a", "--json"]).json();
    column(&report["files"][0]["findings"], "code").into_iter().cloned().collect()
}

/// `smile` moves the second corner by 3 along X and rests at 0.5; `blink` moves the third along Z.
fn morphing_square() -> Gltf {
    let mut gltf = square();
    let smile = gltf.floats(&[0., 0., 0., 3., 0., 0., 0., 0., 0., 0., 0., 0.], 3);
    let blink = gltf.floats(&[0., 0., 0., 0., 0., 0., 0., 0., 7., 0., 0., 0.], 3);
    let sampler = json!({"input": gltf.floats(&[0., 2.], 1), "output": gltf.floats(&[0., 1., 0.25, 0.75], 1)});
    gltf.with(|json| {
        json["meshes"][0]["primitives"][0]["targets"] =
            json!([{"POSITION": smile}, {"POSITION": blink}]);
        json["meshes"][0]["weights"] = json!([0.5, 0]);
        json["meshes"][0]["extras"] = json!({"targetNames": ["smile", "blink"]});
        let channel = json!({"sampler": 1, "target": {"node": 3, "path": "weights"}});
        json["animations"][0]["samplers"].as_array_mut().unwrap().push(sampler);
        json["animations"][0]["channels"].as_array_mut().unwrap().push(channel);
    })
}

#[test]
fn morph_targets_keep_their_shapes_names_weights_and_keys() {
    let source = morphing_square().binary();
    assert_eq!((findings(&source), open(&source).clips()[0].duration_secs()), (json!([]), 2.0));

    let exported = Exported::of(&source);
    let mesh = &exported.json["meshes"][0];
    assert_eq!(
        (&mesh["weights"], &mesh["extras"]["targetNames"]),
        (&json!([0.5, 0.0]), &json!(["smile", "blink"]))
    );
    assert_close(&exported.floats("/meshes/0/primitives/0/targets/0/POSITION"), &[3., 0., 0.]);
    assert_close(&exported.floats("/meshes/0/primitives/0/targets/1/POSITION"), &[0., 0., 7.]);
    assert_eq!(exported.json["animations"][0]["channels"][1]["target"]["path"], "weights");
    assert_close(&exported.floats("/animations/0/samplers/1/output"), &[0., 1., 0.25, 0.75]);
}

#[test]
fn a_format_without_morphs_gets_their_default_shape_and_says_so() {
    let folder = Folder::with(&[("a", morphing_square().binary())]);
    let run = folder.run(&["convert", "a", "-o", "b", "--format", "dmf-1.5-json"]).ok();
    assert!(run.err.contains("morph targets are left out"), "{}", run.err);
    let written: Value = serde_json::from_slice(&folder.read("b")).unwrap();
    assert_eq!(written["vertices"][1]["pos"][0], 3.5);
}

#[test]
fn morphs_alone_make_no_skeleton() {
    let gltf = morphing_square().with(|json| {
        json["skins"] = json!([]);
        json["animations"][0]["channels"].as_array_mut().unwrap().remove(0);
    });
    assert_eq!(refusal("a", gltf.binary()).finding().code(), "nothing-to-show");
}

#[test]
fn eight_influences_are_kept_and_a_ninth_is_reported() {
    for (third_set, codes) in
        [([0.; 4], json!([])), ([0.001, 0., 0., 0.], json!(["influences-dropped"]))]
    {
        let mut gltf = Gltf::chain(12).with_square();
        for (set, weights) in [[0.2; 4], [0.05; 4], third_set].into_iter().enumerate() {
            let joints = [0, 1, 2, 3].map(|nth| 4 * set as u8 + nth).repeat(4);
            let (joints, weights) =
                (gltf.accessor(&joints, 5121, "VEC4", 4), gltf.floats(&weights.repeat(4), 4));
            gltf = with_attribute(gltf, &format!("JOINTS_{set}"), joints);
            gltf = with_attribute(gltf, &format!("WEIGHTS_{set}"), weights);
        }
        assert_eq!(findings(&gltf.binary()), codes);
        assert_close(&Exported::of(&gltf.binary()).attribute("WEIGHTS_1"), &[0.05; 16]);
    }
}

#[test]
fn a_vertex_whose_weights_are_all_zero_follows_its_first_joint() {
    let mut gltf = square();
    let weights = gltf.floats(&[0.; 16], 4);
    let source = with_attribute(gltf, "WEIGHTS_0", weights).binary();
    assert_eq!(findings(&source), json!(["weight-sum"]));
    let exported = Exported::of(&source);
    let joints =
        exported.json["meshes"][0]["primitives"][0]["attributes"]["JOINTS_0"].as_u64().unwrap();
    assert_eq!(
        exported.view(&exported.json["accessors"][joints as usize]["bufferView"])[..2],
        [2, 0]
    );
}

#[test]
fn each_texture_has_its_own_uv_set_and_transform() {
    let mut gltf = square();
    let second_set = gltf.floats(&[1., 0.].repeat(4), 2);
    let gltf = with_attribute(gltf, "TEXCOORD_1", second_set).with(|json| {
        // By the extension's matrix, a quarter turn takes (2, 0) to (0, -2).
        let moved =
            json!({"scale": [2, 1], "rotation": std::f32::consts::FRAC_PI_2, "offset": [0.5, 0]});
        json["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"] =
            json!({"index": 0, "texCoord": 1, "extensions": {"KHR_texture_transform": moved}});
        json["materials"][0]["emissiveTexture"] = json!({"index": 0});
        json["materials"][0]["emissiveFactor"] = json!([1, 0.5, 0]);
        json["materials"][0]["extensions"] =
            json!({"KHR_materials_emissive_strength": {"emissiveStrength": 4}});
    });
    let exported = Exported::of(&gltf.binary());
    assert_close(&exported.attribute("TEXCOORD_0"), &[0.5, -2.].repeat(4));
    assert_close(&exported.attribute("TEXCOORD_1"), &[0., 1., 1., 1., 1., 0., 0., 0.]);
    let material = &exported.json["materials"][0];
    assert_eq!(material["emissiveFactor"], json!([1.0, 0.5, 0.0]));
    assert_eq!(material["extensions"]["KHR_materials_emissive_strength"]["emissiveStrength"], 4.0);
}

#[test]
fn webp_is_decoded_and_any_image_that_is_not_gets_a_warning() {
    let mut webp = std::io::Cursor::new(Vec::new());
    image::RgbImage::from_pixel(2, 2, [9, 200, 7].into())
        .write_to(&mut webp, image::ImageFormat::WebP)
        .unwrap();
    let with_image = |extension: &str, bytes: &[u8]| {
        let gltf = square().with(|json| {
            json["images"] = json!([{"uri": data_uri(bytes)}]);
            json["textures"] = json!([{"extensions": {extension: {"source": 0}}}]);
        });
        gltf.binary()
    };
    let exported = Exported::of(&with_image("EXT_texture_webp", webp.get_ref()));
    let image =
        image::load_from_memory(exported.view(&exported.json["images"][0]["bufferView"])).unwrap();
    assert_eq!(image.into_rgb8().get_pixel(1, 1).0, [9, 200, 7]);

    for extension in ["KHR_texture_basisu", "ACME_texture"] {
        assert_eq!(
            findings(&with_image(extension, b"\xABKTX 20\xBB\r\n")),
            json!(["texture-skipped"])
        );
    }
}

#[test]
fn a_broken_attribute_or_material_value_costs_only_itself() {
    let mut gltf = square();
    let too_few_normals = gltf.floats(&[0., 0., 1.], 3);
    let gltf = with_attribute(gltf, "NORMAL", too_few_normals).with(|json| {
        json["materials"][0]["pbrMetallicRoughness"]["baseColorFactor"] = json!("red")
    });
    assert_eq!(findings(&gltf.binary()), json!(["value-ignored", "value-ignored"]));
    let exported = Exported::of(&gltf.binary());
    assert_eq!(
        (exported.attribute("POSITION").len(), exported.json["images"].is_array()),
        (12, true)
    );
}

#[test]
fn what_is_not_shown_has_a_finding_or_an_export_note() {
    let lines = square().with(|json| json["meshes"][0]["primitives"][0]["mode"] = 1.into());
    let stray = square().with(|json| json["scenes"] = json!([{"nodes": [0]}]));
    let sliding = square()
        .with(|json| json["meshes"][0]["primitives"][0]["targets"] = json!([{"TEXCOORD_0": 3}]));
    for gltf in [lines, stray, sliding] {
        assert_eq!(findings(&gltf.binary()), json!(["not-shown"]));
    }

    let gltf = square().with(|json| {
        json["materials"][0]["normalTexture"] = json!({"index": 0});
        json["materials"][0]["extensions"] =
            json!({"KHR_materials_sheen": {}, "KHR_materials_unlit": {}});
        json["cameras"] = json!([{}]);
        json["extensionsUsed"] = json!(["KHR_lights_punctual"]);
    });
    assert_eq!(findings(&gltf.binary()), json!([]));
    let Exported { warnings, json, .. } = Exported::of(&gltf.binary());
    for lost in ["normalTexture", "KHR_materials_sheen", "cameras", "KHR_lights_punctual"] {
        assert!(warnings.contains(lost), "{lost}: {warnings}");
    }
    assert_eq!(json["extensionsUsed"], json!(["KHR_materials_unlit"]));
}

/// Draco's simplest encoding, written by hand from its specification: plain indices and raw floats.
#[test]
fn a_draco_mesh_is_decoded() {
    let points = [0., 0., 0., 2., 0., 0., 0., 5., 0.];
    let header = bytes("DRACO").raw([2, 2, 1, 0, 0, 0]);
    let one_face_of_three_points = [1, 3, 1, 0, 1, 2];
    let one_attribute_of_three_floats = [1, 1, 0, 9, 3, 0, 0, 0];
    let packed =
        header.raw(one_face_of_three_points).raw(one_attribute_of_three_floats).f32s(&points);

    let mut gltf = Gltf::chain(3);
    let view = gltf.view(&packed.0);
    let gltf = gltf.with(|json| {
        let draco = json!({"bufferView": view, "attributes": {"POSITION": 0}});
        json["accessors"]
            .as_array_mut()
            .unwrap()
            .push(json!({"componentType": 5126, "type": "VEC3", "count": 3}));
        json["meshes"] = json!([{"primitives": [
            {"attributes": {"POSITION": 2}, "extensions": {"KHR_draco_mesh_compression": draco}},
        ]}]);
        json["nodes"].as_array_mut().unwrap().push(json!({"mesh": 0}));
    });
    assert_close(&Exported::of(&gltf.binary()).attribute("POSITION"), &points);
}

#[test]
fn figures_that_face_backwards_are_exported_facing_plus_z() {
    let vrm = Gltf::chain(3).with(|json| json["extensions"] = json!({"VRM": {}})).binary();
    let folder = Folder::with(&[("vrm", vrm), ("skel", skel(3))]);
    for name in ["vrm", "skel"] {
        folder.run(&["convert", name, "-o", "turned.glb", "--force"]).ok();
        assert_at(&folder.open("turned.glb"), "b2", None, [-2.0, 1.0, 0.0]);
        folder.run(&["diff", name, "turned.glb"]).ok();
        folder.run(&["convert", name, "-o", "raw.glb", "--force", "--raw"]).ok();
        assert_at(&folder.open("raw.glb"), "b2", None, [2.0, 1.0, 0.0]);
    }
}

#[test]
fn an_export_says_that_it_loses_the_default_metal_and_sharp_pixels() {
    assert_eq!(Exported::of(&square().binary()).warnings, "");
    let gltf = square().with(|json| {
        json["materials"][0]["pbrMetallicRoughness"] = json!({"baseColorTexture": {"index": 0}});
        json["samplers"] = json!([{"magFilter": 9728}]);
        json["textures"][0]["sampler"] = 0.into();
    });
    let warnings = Exported::of(&gltf.binary()).warnings;
    assert!(warnings.contains("left out: magFilter, metallicFactor"), "{warnings}");
}
