//! Where eight influences and morphs put the vertices.

use glam::Affine3A;

use super::*;
use crate::rig::draft::{Keys, MorphTrackDraft};
use crate::rig::mesh::{Binding, Influence, Vertex};
use crate::rig::{Morph, Shift};

/// The square's vertices at x = 1.
const RIGHT_EDGE: [u32; 2] = [1, 2];

#[track_caller]
fn assert_right_edge(shot: &Shot, x: f32) {
    let is_covered = |x| !shot.color([x, -0.4], 0).abs_diff_eq(BACKGROUND, 0.02);
    assert!(is_covered(x - 0.06) && !is_covered(x + 0.06), "the edge is not at {x}");
}

#[track_caller]
fn assert_shadow_of_right_edge(set: &mut Set, x: f32) {
    set.look_down();
    let shot = set.shot();
    assert!(shot.has_shadow_of(x - 0.08) && !shot.has_shadow_of(x + 0.08));
}

/// Moves the square's right edge along x.
fn widening(name: &str, by: f32, default_weight: f32) -> Morph {
    let shift = |vertex| Shift { vertex, position: Vec3::X * by, normal: Vec3::ZERO };
    Morph { name: name.to_owned(), default_weight, shifts: RIGHT_EDGE.map(shift).into() }
}

/// Gives each vertex eight equal influences. The last four are on bone 1, and each moves it by
/// -0.1 in x, so that its right edge is at 0.6.
fn square_with_eight_influences() -> Set {
    let mut set = Set::of(&[Square::opaque(0.0, RED)]);
    let mesh = set.mesh();
    let bone_from_mesh = Affine3A::from_translation(Vec3::X * -0.8);
    let moving = Binding { bone: Some(1), bone_from_mesh, ..Binding::STILL };
    mesh.bindings = [[Binding::STILL; 4], [moving; 4]].concat();
    let mut influences: Vec<_> =
        (0..8).map(|binding| Influence { binding, weight: 0.125 }).collect();
    for vertex in &mut mesh.vertices {
        *vertex = Vertex::weighted(vertex.position, &mut influences);
    }
    set
}

#[test]
fn all_eight_influences_count_in_the_shape_the_heat_map_and_the_shadow() {
    let mut set = square_with_eight_influences();
    set.shot().assert_color(INSIDE, RED * LIT);
    assert_right_edge(&set.shot(), 0.6);

    // This is the colour of the legend for a weight of 0.5.
    set.selected = vec![1];
    set.shot().assert_color(INSIDE, Vec3::new(0.13, 0.6, 0.58) * LIT);
    assert_shadow_of_right_edge(&mut set, 0.6);
}

#[test]
fn a_few_influences_count_in_whichever_slots_they_are() {
    let mut set = square_with_eight_influences();
    for vertex in &mut set.mesh().vertices {
        vertex.weights = [0.0, 0.25, 0.0, 0.0, 0.0, 0.0, 0.0, 0.75];
    }
    assert_right_edge(&set.shot(), 0.4);
}

#[test]
fn default_weights_shape_the_mesh_in_each_mode_and_its_shadow() {
    let mut set = Set::of(&[Square::opaque(0.0, RED)]);
    set.mesh().morphs =
        vec![widening("a", -1.0, 0.5), widening("b", 9.0, 0.0), widening("c", 0.1, -2.0)];
    for mode in [MeshMode::Textured, MeshMode::Clay, MeshMode::SeeThrough] {
        set.look.mesh = mode;
        assert_right_edge(&set.shot(), 0.3);
    }
    set.shot().assert_color([-0.94, 0.0], BACKGROUND.lerp(CLAY * LIT, 0.4));
    assert_shadow_of_right_edge(&mut set, 0.3);
}

#[test]
fn a_clip_replaces_the_default_weight_from_frame_to_frame() {
    let mut set = Set::of(&[Square::opaque(0.0, RED)]);
    set.mesh().morphs = vec![widening("still", 9.0, 0.0), widening("keyed", -1.0, 0.2)];
    let keys = Keys::linear(vec![0.0, 2.0], vec![0.0, 1.0]).unwrap();
    let track = MorphTrackDraft { name: "keyed".to_owned(), span: None, keys };
    set.play(ClipDraft { morph_tracks: vec![track], ..ClipDraft::default() });
    let mut headless = headless();
    for (time_secs, edge) in [(0.0, 1.0), (1.0, 0.5), (2.0, 0.0), (0.0, 1.0)] {
        set.time_secs = time_secs;
        assert_right_edge(&set.shot_by(&mut headless), edge);
    }
}

#[test]
fn a_morph_acts_before_the_bones() {
    let mut set = square_with_eight_influences();
    for binding in &mut set.mesh().bindings {
        binding.bone_from_mesh = Affine3A::from_scale(Vec3::new(0.5, 1.0, 1.0));
    }
    set.mesh().morphs = vec![widening("a", 0.6, 1.0)];
    assert_right_edge(&set.shot(), 0.8);
}

#[test]
fn a_morph_turns_normals() {
    let mut set = Set::of(&[Square::opaque(0.0, RED)]);
    for corner in &mut set.mesh().corners {
        corner.normal = Vec3::Z;
    }
    let normal = 2.0 * (Vec3::X - Vec3::Z);
    let shifts = (0..4).map(|vertex| Shift { vertex, position: Vec3::ZERO, normal }).collect();
    set.mesh().morphs = vec![Morph { name: "aside".to_owned(), default_weight: 0.5, shifts }];
    // light.glsl gives a normal along +X only its ambient light.
    set.shot().assert_color(INSIDE, RED * 0.42);
}

#[test]
fn each_of_a_thousand_morphs_has_its_own_weight() {
    let mut set = Set::of(&[Square::opaque(0.0, RED)]);
    // Every fourth has weight, and these 250 narrow the square by 0.5 together.
    let morph = |index: usize| match index % 4 {
        3 => widening(&index.to_string(), -0.002, 1.0),
        _ => widening(&index.to_string(), 1.0, 0.0),
    };
    set.mesh().morphs = (0..1000).map(morph).collect();
    assert_right_edge(&set.shot(), 0.5);
}
