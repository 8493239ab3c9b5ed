//! Skins, rigid meshes, blend shapes and materials, judged by what an export holds.

use image::ImageFormat;
use serde_json::json;

use super::records::{Record, Value, integers, numbers, record};
use super::scene::*;
use crate::fixtures::red_over_blue;
use crate::gltf_meshes::{Exported, assert_close};
use crate::support::*;

/// A square of side 1, and the model that holds it.
pub struct Square {
    model: Id,
    geometry: Id,
}

pub fn add_square(fbx: &mut Fbx, parent: Id, list: &[Record]) -> Square {
    let uvs = record("LayerElementUV", [Value::Integer(0)]).with([
        record("MappingInformationType", ["ByPolygonVertex".into()]),
        record("ReferenceInformationType", ["Direct".into()]),
        numbers("UV", [0., 0., 1., 0., 1., 1., 0., 1.]),
    ]);
    let points = numbers("Vertices", [0., 0., 0., 1., 0., 0., 1., 1., 0., 0., 1., 0.]);
    let face = integers("PolygonVertexIndex", [0, 1, 2, !3]);
    let geometry = fbx.add("Geometry", "square", "Mesh", &[points, face, uvs]);
    let model = fbx.model("square", "Mesh", parent, list);
    fbx.connect(geometry, model);
    Square { model, geometry }
}

/// The bending arm in metres, with a square that hangs on its hand.
fn arm_with_square(list: &[Record]) -> (Fbx, Square) {
    let Arm { mut fbx, hand, .. } = Arm::bending();
    fbx.settings.push(number("UnitScaleFactor", 100.0));
    let square = add_square(&mut fbx, hand, list);
    (fbx, square)
}

/// `height` is where the joint stood above the mesh when the skin was bound.
fn add_cluster(fbx: &mut Fbx, skin: Id, joint: Id, height: f64, weights: [f64; 4]) {
    let raised = |y| [1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 0., 0., y, 0., 1.];
    let children = [
        integers("Indexes", [0, 1, 2, 3]),
        numbers("Weights", weights),
        numbers("Transform", raised(-height)),
        numbers("TransformLink", raised(height)),
    ];
    let cluster = fbx.add("Deformer", "", "Cluster", &children);
    fbx.connect(cluster, skin);
    fbx.connect(joint, cluster);
}

/// Its shape moves the square's second corner by `distance` along X.
fn add_blend_shape(fbx: &mut Fbx, square: &Square, peaks_and_distances: &[[f64; 2]]) -> Id {
    let deformer = fbx.add("Deformer", "", "BlendShape", &[]);
    fbx.connect(deformer, square.geometry);
    let peaks = Vec::from_iter(peaks_and_distances.iter().map(|&[peak, _]| peak));
    let children = [properties(&[number("DeformPercent", 25.0)]), numbers("FullWeights", peaks)];
    let channel = fbx.add("Deformer", "smile", "BlendShapeChannel", &children);
    fbx.connect(channel, deformer);
    for &[_, distance] in peaks_and_distances {
        let children = [integers("Indexes", [1]), numbers("Vertices", [distance, 0., 0.])];
        let shape = fbx.add("Geometry", "", "Shape", &children);
        fbx.connect(shape, channel);
    }
    channel
}

fn add_material(fbx: &mut Fbx, square: &Square, list: &[Record]) -> Id {
    let shading = record("ShadingModel", ["lambert".into()]);
    let material = fbx.add("Material", "paint", "", &[shading, properties(list)]);
    fbx.connect(material, square.model);
    material
}

fn add_texture(fbx: &mut Fbx, square: &Square, path: &str, content: Option<Vec<u8>>) {
    let material = add_material(fbx, square, &[]);
    let name = record("RelativeFilename", [path.into()]);
    let texture = fbx.add("Texture", "skin", "", std::slice::from_ref(&name));
    fbx.connect_to_property(texture, material, "DiffuseColor");
    if let Some(content) = content {
        let video =
            fbx.add("Video", "", "Clip", &[name, record("Content", [Value::Bytes(content)])]);
        fbx.connect(video, texture);
    }
}

/// A skinned square with a blend shape and an embedded texture.
pub fn character() -> Fbx {
    let Arm { mut fbx, shoulder, elbow, .. } = Arm::bending();
    fbx.settings.push(number("UnitScaleFactor", 100.0));
    let square = add_square(&mut fbx, TOP, &[]);
    let skin = fbx.add("Deformer", "", "Skin", &[]);
    fbx.connect(skin, square.geometry);
    add_cluster(&mut fbx, skin, shoulder, 1.0, [1., 1., 0.1, 0.]);
    add_cluster(&mut fbx, skin, elbow, 5.0, [0., 0., 0.3, 1.]);
    add_blend_shape(&mut fbx, &square, &[[100., 3.]]);
    add_texture(&mut fbx, &square, "skin.png", Some(red_over_blue()));
    fbx
}

fn top_left_texel(exported: &Exported) -> [u8; 3] {
    let file = exported.view(&exported.json["images"][0]["bufferView"]);
    image::load_from_memory(file).unwrap().into_rgb8().get_pixel(0, 0).0
}

#[test]
fn a_skin_keeps_its_bind_pose_weights_and_embedded_texture() {
    for file in character().encodings() {
        let exported = Exported::of(&file);
        assert_eq!(exported.warnings, "");
        let points = [0., 0., 0., 1., 0., 0., 1., 1., 0., 0., 1., 0.];
        assert_close(&exported.attribute("POSITION"), &points);
        assert_close(&exported.attribute("TEXCOORD_0"), &[0., 1., 1., 1., 1., 0., 0., 0.]);
        assert_close(&exported.attribute("WEIGHTS_0")[8..12], &[0.75, 0.25, 0., 0.]);
        assert_eq!(exported.floats("/skins/0/inverseBindMatrices")[16 + 13], -5.0);
        assert_eq!(top_left_texel(&exported), [255, 0, 0]);
    }
}

#[test]
fn a_weight_or_a_shift_for_a_point_that_does_not_exist_is_reported() {
    for (from, to) in [("a: 0,1,2,3\n", "a: 0,1,2,4\n"), ("*1 {\na: 1\n", "*1 {\na: 4\n")] {
        let warnings = Exported::of(&edited(&character().text(), from, to)).warnings;
        assert!(warnings.contains("1 point that it does not have"), "{to}: {warnings}");
    }
}

#[test]
fn a_rigid_mesh_hangs_on_its_joint_by_its_own_and_its_geometric_transform() {
    let (fbx, _) =
        arm_with_square(&[at([5., 0., 0.]), vector("GeometricTranslation", [0., 0., 7.])]);
    assert_eq!(names(&open(fbx.text())), ["shoulder", "elbow", "hand"]);
    assert_close(&Exported::of(&fbx.text()).attribute("POSITION")[..6], &[5., 3., 7., 6., 3., 7.]);
}

/// The first square is twice as wide as it is high, and the second is turned by a quarter.
#[test]
fn a_mesh_on_a_mesh_inherits_scale_by_its_inherit_type() {
    for (inherit_type, far_corner) in [(0, [1., 5., 0.]), (1, [0., 4., 0.]), (2, [1., 4., 0.])] {
        let (mut fbx, wide) = arm_with_square(&[vector("Lcl Scaling", [2., 1., 1.])]);
        let turned = vector("Lcl Rotation", [0., 0., 90.]);
        let list = [at([1., 0., 0.]), turned, integer("InheritType", inherit_type)];
        add_square(&mut fbx, wide.model, &list);
        assert_close(&Exported::of(&fbx.text()).attribute("POSITION")[18..21], &far_corner);
    }
}

#[test]
fn a_hidden_mesh_is_left_out_and_an_export_says_so() {
    let (mut fbx, _) = arm_with_square(&[]);
    add_square(&mut fbx, TOP, &[number("Visibility", 0.0)]);
    let exported = Exported::of(&fbx.text());
    assert_eq!(exported.attribute("POSITION").len(), 4 * 3);
    assert!(exported.warnings.contains("hidden meshes"), "{}", exported.warnings);
}

#[test]
fn a_blend_shape_leads_through_its_in_between() {
    let (mut fbx, square) = arm_with_square(&[]);
    let channel = add_blend_shape(&mut fbx, &square, &[[50., 2.], [100., 3.]]);
    let layer = fbx.take("grin", 0.0, 1.0).layer;
    fbx.animate(layer, channel, "DeformPercent", Blend::Linear, &[[0., 0.], [1., 100.]]);

    let exported = Exported::of(&fbx.binary());
    let mesh = &exported.json["meshes"][0];
    assert_eq!(mesh["extras"]["targetNames"], json!(["smile at 50%", "smile at 100%"]));
    assert_eq!(mesh["weights"], json!([0.5, 0.0]));
    assert!(exported.floats("/meshes/0/primitives/0/targets/1/POSITION").contains(&3.0));
    let weights = exported.floats("/animations/1/samplers/0/output");
    for (frame, wanted) in [(0, [0., 0.]), (12, [1., 0.]), (18, [0.5, 0.5]), (24, [0., 1.])] {
        assert_close(&weights[2 * frame..][..2], &wanted);
    }
}

#[test]
fn a_material_keeps_its_colour_and_opacity() {
    let (mut fbx, square) = arm_with_square(&[]);
    add_material(
        &mut fbx,
        &square,
        &[vector("DiffuseColor", [1., 0.5, 0.]), number("Opacity", 0.5)],
    );
    let material = &Exported::of(&fbx.text()).json["materials"][0];
    let color = material["pbrMetallicRoughness"]["baseColorFactor"].clone();
    assert_close(&serde_json::from_value::<Vec<f32>>(color).unwrap(), &[1., 0.5, 0., 0.5]);
    assert_eq!(material["alphaMode"], "BLEND");
}

#[test]
fn a_texture_from_another_machine_is_found_by_its_name() {
    let places = [
        ("C:\\Users\\ann\\Skin.tga", "skin.TGA", ImageFormat::Tga),
        ("..\\..\\art\\skin.bmp", "Textures/skin.bmp", ImageFormat::Bmp),
        ("/home/ann/skin.psd", "a.fbm/skin.png", ImageFormat::Png),
    ];
    for (stored, found_at, format) in places {
        let (mut fbx, square) = arm_with_square(&[]);
        add_texture(&mut fbx, &square, stored, None);
        let folder = Folder::with(&[("a.fbx", fbx.binary())]);
        let report = folder.run(&["check", "a.fbx", "--json", "--strict"]).ok().json();
        assert_eq!(column(&report["files"][0]["findings"], "code"), ["texture-skipped"]);

        let mut picture = std::io::Cursor::new(Vec::new());
        image::load_from_memory(&red_over_blue()).unwrap().write_to(&mut picture, format).unwrap();
        folder.write(found_at, picture.get_ref());
        folder.run(&["convert", "a.fbx", "-o", "b.glb"]).ok();
        assert_eq!(top_left_texel(&Exported::of(&folder.read("b.glb"))), [255, 0, 0], "{stored}");
    }
}
