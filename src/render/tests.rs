//! Pixels of the mesh modes. The scenes are flat squares seen straight on, so each colour can be
//! worked out by hand.

mod bodies;
mod materials;
mod shapes;
mod sides;

use std::sync::Arc;

use base64::Engine;
use glam::{Vec2, Vec3, Vec4};
use image::RgbaImage;
use serde_json::{Value, json};

use super::{Actor, Camera, Headless, Lens, Look, MeshMode, Palette, Scene, Stage};
use crate::open::Opener;
use crate::rig::draft::ClipDraft;
use crate::rig::{Findings, Mesh};
use crate::store::Location;
use crate::{Clip, Document, Pose};

const SIDE: u32 = 200;
const BACKGROUND: Vec3 = Vec3::new(0.0, 0.0, 0.2);
const CLAY: Vec3 = Vec3::new(0.8, 0.6, 0.4);
const WIRE: Vec3 = Vec3::ONE;
const SHADOW: Vec3 = Vec3::new(0.3, 0.3, 0.0);
const RED: Vec3 = Vec3::X;
const GREEN: Vec3 = Vec3::Y;
/// The brightness that light.glsl gives a surface that faces the camera.
const LIT: f32 = 0.42 + 0.42 * 0.55 + 0.22;

/// From -1 to 1 in x and y. Its left edge follows bone 0, and its right edge bone 1.
struct Square {
    z: f32,
    material: Value,
}

impl Square {
    fn opaque(z: f32, color: Vec3) -> Self {
        Self::new(z, color.extend(1.0), "OPAQUE")
    }

    fn new(z: f32, color: Vec4, alpha_mode: &str) -> Self {
        let material = json!({
            "pbrMetallicRoughness": {"baseColorFactor": color.to_array()},
            "alphaMode": alpha_mode,
            "alphaCutoff": 0.7,
        });
        Self { z, material }
    }
}

/// The binary part of a glTF file.
#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl Buffer {
    /// Gives the index of the new accessor.
    fn add(&mut self, bytes: &[u8], component_type: u32, kind: &str, count: usize) -> usize {
        let index = self.views.len();
        let offset = self.bytes.len();
        self.bytes.extend(bytes);
        self.views.push(json!({"buffer": 0, "byteOffset": offset, "byteLength": bytes.len()}));
        self.accessors.push(json!({
            "bufferView": index,
            "componentType": component_type,
            "type": kind,
            "count": count,
        }));
        index
    }

    fn add_floats<const N: usize>(&mut self, corners: [[f32; N]; 4]) -> usize {
        let floats = corners.as_flattened().iter();
        let bytes: Vec<u8> = floats.flat_map(|float| float.to_le_bytes()).collect();
        self.add(&bytes, 5126, &format!("VEC{N}"), 4)
    }
}

fn document_of(squares: &[Square]) -> Document {
    let mut buffer = Buffer::default();
    let joints = buffer.add([[0, 1, 0, 0]; 4].as_flattened(), 5121, "VEC4", 4);
    let (left, right) = ([1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0]);
    let weights = buffer.add_floats([left, right, right, left]);
    let indices = buffer.add(&[0, 1, 2, 0, 2, 3, 0, 0], 5121, "SCALAR", 6);

    let mut primitives = Vec::new();
    for (material, &Square { z, .. }) in squares.iter().enumerate() {
        let positions =
            buffer.add_floats([[-1.0, -1.0, z], [1.0, -1.0, z], [1.0, 1.0, z], [-1.0, 1.0, z]]);
        let attributes = json!({"POSITION": positions, "JOINTS_0": joints, "WEIGHTS_0": weights});
        primitives
            .push(json!({"attributes": attributes, "indices": indices, "material": material}));
    }

    let data = base64::engine::general_purpose::STANDARD.encode(&buffer.bytes);
    let uri = format!("data:application/octet-stream;base64,{data}");
    let materials: Vec<&Value> = squares.iter().map(|square| &square.material).collect();
    let gltf = json!({
        "asset": {"version": "2.0"},
        "nodes": [{"name": "a", "children": [1]}, {"name": "b"}, {"mesh": 0, "skin": 0}],
        "skins": [{"joints": [0, 1]}],
        "meshes": [{"primitives": primitives}],
        "materials": materials,
        "buffers": [{"byteLength": buffer.bytes.len(), "uri": uri}],
        "bufferViews": buffer.views,
        "accessors": buffer.accessors,
    });
    let files = Location::in_memory([("squares.gltf", gltf.to_string().into())]);
    Opener { with_mesh: true, ..Opener::default() }.open(&files).unwrap()
}

/// Squares to be seen from the front, with no bones, grid or shadow. Tests change what they need.
struct Set {
    document: Document,
    /// It is that of the plain squares, so that the framing stays as the mesh is changed.
    stage: Stage,
    look: Look,
    selected: Vec<usize>,
    clip: Option<Clip>,
    time_secs: f32,
    pitch: f32,
}

impl Set {
    fn of(squares: &[Square]) -> Self {
        let document = document_of(squares);
        Self {
            stage: Stage::new(document.skeleton(), &[], document.mesh.as_deref(), document.space),
            document,
            look: Look { weights: true, grid: false, shadow: false, ..Look::default() },
            selected: Vec::new(),
            clip: None,
            time_secs: 0.0,
            pitch: 0.0,
        }
    }

    fn mesh(&mut self) -> &mut Mesh {
        Arc::make_mut(self.document.mesh.as_mut().unwrap())
    }

    fn play(&mut self, draft: ClipDraft) {
        let findings = &mut Findings::default();
        let mut clips = [Clip::bind(draft, self.document.skeleton(), 0, 0, findings)];
        self.mesh().bind_morph_tracks(&mut clips, findings);
        self.clip = clips.into_iter().next();
    }

    /// Turns the shadow on, and looks from above, where a square is only a line.
    fn look_down(&mut self) {
        self.look.shadow = true;
        self.pitch = 1.5;
    }

    fn shot(&self) -> Shot {
        self.shot_by(&mut headless())
    }

    fn shot_by(&self, headless: &mut Headless) -> Shot {
        let skeleton = self.document.skeleton();
        let actor = Actor {
            skeleton,
            mesh: self.document.mesh.as_ref(),
            stage: &self.stage,
            look: &self.look,
            clip: self.clip.as_ref(),
            time_secs: self.time_secs,
            pose: &Pose::at(skeleton, self.clip.as_ref(), self.time_secs),
            selected: &self.selected,
            hovered: None,
            hidden: &vec![true; skeleton.len()],
            is_followed: false,
        };
        let palette = Palette {
            sky: BACKGROUND.extend(1.0),
            ground: BACKGROUND.extend(1.0),
            clay: CLAY.extend(1.0),
            middle: WIRE.extend(1.0),
            shadow: SHADOW.extend(1.0),
            ..Palette::DARK
        };
        let camera = Camera {
            yaw: 0.0,
            pitch: self.pitch,
            distance: 2.0,
            is_orthographic: true,
            target: Vec3::ZERO,
        };
        let lens = camera.lens(Vec3::ZERO, Vec2::splat(SIDE as f32));

        let scene = Scene::new(&actor, lens, palette, &[]);
        let picture = headless.renderer.picture(&scene, [SIDE; 2]).unwrap();
        Shot { picture, stage: self.stage.clone(), lens }
    }
}

fn headless() -> Headless {
    Headless::new().expect("EGL is needed: run scripts/setup test")
}

/// A picture of a [`Set`].
struct Shot {
    picture: RgbaImage,
    stage: Stage,
    lens: Lens,
}

impl Shot {
    fn of(squares: &[Square], mesh: MeshMode) -> Self {
        Self::with_weights(squares, mesh, &[])
    }

    fn with_weights(squares: &[Square], mesh: MeshMode, selected: &[usize]) -> Self {
        let mut set = Set::of(squares);
        set.look.mesh = mesh;
        set.selected = selected.to_vec();
        set.shot()
    }

    /// Whether the floor is dark where the middle of the square's height would shade it, had that
    /// been at `x`. The light slants by 0.22 in x and -0.3 in z for each unit of height.
    fn has_shadow_of(&self, x: f32) -> bool {
        self.color_at(Vec3::new(x + 0.22, -1.0, -0.3), 0).abs_diff_eq(SHADOW, 0.02)
    }

    /// The colour at a point in the file's space, `pixels_right` further on.
    fn color(&self, [x, y]: [f32; 2], pixels_right: i32) -> Vec3 {
        self.color_at(Vec3::new(x, y, 0.0), pixels_right)
    }

    fn color_at(&self, point: Vec3, pixels_right: i32) -> Vec3 {
        let on_stage = self.stage.stage_from_file.transform_point3(point);
        let spot = self.lens.project(on_stage).unwrap();
        let pixel = self.picture.get_pixel((spot.x as i32 + pixels_right) as u32, spot.y as u32);
        Vec4::from(pixel.0.map(f32::from)).truncate() / 255.0
    }

    #[track_caller]
    fn assert_color(&self, point: [f32; 2], wanted: Vec3) {
        let found = self.color(point, 0);
        assert!(found.abs_diff_eq(wanted, 0.02), "{point:?} is {found}, not {wanted}");
    }
}

/// Inside the squares, and away from the edges of their triangles.
const INSIDE: [f32; 2] = [0.5, -0.4];
const OUTSIDE: [f32; 2] = [1.3, 0.0];

#[test]
fn clay_is_solid_and_a_hidden_mesh_leaves_the_background() {
    let squares = [Square::opaque(0.0, RED)];
    let clay = Shot::of(&squares, MeshMode::Clay);
    clay.assert_color(INSIDE, CLAY * LIT);
    clay.assert_color(OUTSIDE, BACKGROUND);
    Shot::of(&squares, MeshMode::Hidden).assert_color(INSIDE, BACKGROUND);
}

#[test]
fn a_wireframe_draws_each_edge_once_and_no_face() {
    let shot = Shot::of(&[Square::opaque(0.0, RED)], MeshMode::Wireframe);
    shot.assert_color(INSIDE, BACKGROUND);
    // The background has no red, so the red across a line is its width times its opacity of 0.35.
    let red_across = |point| (-3..=3).map(|step| shot.color(point, step).x).sum::<f32>();
    for side in [[-1.0, 0.3], [1.0, 0.3]] {
        assert!((red_across(side) - 0.35).abs() < 0.05, "{}", red_across(side));
    }
    // Both triangles have the diagonal. A row crosses it at 45°, over up to √2 pixels.
    assert!((0.3..0.55).contains(&red_across([0.3, 0.3])), "{}", red_across([0.3, 0.3]));
    assert_eq!(red_across([-0.5, 0.5]), 0.0);
}

#[test]
fn a_see_through_mesh_tints_once_however_many_layers_it_has() {
    let layers = [-0.2, 0.0, 0.2].map(|z| Square::opaque(z, RED));
    for squares in [&layers[..1], &layers] {
        let shot = Shot::of(squares, MeshMode::SeeThrough);
        shot.assert_color(INSIDE, BACKGROUND.lerp(CLAY * LIT, 0.4));
        shot.assert_color(OUTSIDE, BACKGROUND);
    }
}

#[test]
fn weights_run_from_blue_to_yellow_towards_the_selected_bone() {
    // These are the colours of the legend for weights of 0 and 1.
    let (none, full) = (Vec3::new(51.0, 56.0, 107.0), Vec3::new(255.0, 230.0, 51.0));
    let heat = |weight: f32| none.lerp(full, weight) / 255.0 * LIT;
    let squares = [Square::opaque(0.0, RED)];
    let (near_left, near_right) = ([-0.96, 0.0], [0.96, 0.0]);

    let of_right = Shot::with_weights(&squares, MeshMode::Textured, &[1]);
    of_right.assert_color(near_left, heat(0.02));
    of_right.assert_color(near_right, heat(0.98));
    Shot::with_weights(&squares, MeshMode::Clay, &[0]).assert_color(near_left, heat(0.98));
    Shot::with_weights(&squares, MeshMode::Clay, &[0, 1]).assert_color(INSIDE, heat(1.0));
    Shot::with_weights(&squares, MeshMode::Textured, &[]).assert_color(INSIDE, RED * LIT);
}

#[test]
fn a_mask_is_cut_out_below_its_cutoff_and_solid_above() {
    for (alpha, mode, wanted) in [(0.6, "MASK", GREEN), (0.8, "MASK", RED), (0.0, "OPAQUE", RED)] {
        let squares = [Square::new(0.2, RED.extend(alpha), mode), Square::opaque(0.0, GREEN)];
        Shot::of(&squares, MeshMode::Textured).assert_color(INSIDE, wanted * LIT);
    }
}

#[test]
fn a_blended_surface_mixes_with_what_is_behind_it_even_if_it_comes_first() {
    let glass = |z| Square::new(z, RED.extend(0.25), "BLEND");
    let color_of = |squares: &[Square], wanted| {
        Shot::of(squares, MeshMode::Textured).assert_color(INSIDE, wanted);
    };
    color_of(&[glass(0.2)], BACKGROUND.lerp(RED * LIT, 0.25));
    color_of(&[glass(0.2), Square::opaque(0.0, GREEN)], GREEN.lerp(RED, 0.25) * LIT);
    color_of(&[glass(-0.2), Square::opaque(0.0, GREEN)], GREEN * LIT);
}
