//! Which side of a face is drawn, and how it is lit.

use glam::Affine3A;

use super::*;
use crate::rig::Space;
use crate::rig::draft::{Keys, TrackDraft};
use crate::rig::mesh::{Binding, Vertex};

const MIRROR_X: Vec3 = Vec3::new(-1.0, 1.0, 1.0);
const MIRROR_Z: Vec3 = Vec3::new(1.0, 1.0, -1.0);

/// Makes a square face away from the camera.
fn turn_away(set: &mut Set, square: usize) {
    for triangle in &mut set.mesh().triangles[2 * square..][..2] {
        triangle.reverse();
    }
}

/// Hangs a square on a matrix of its own.
fn transform(set: &mut Set, square: usize, bone_from_mesh: Affine3A) {
    let mesh = set.mesh();
    let binding = mesh.bindings.len() as u32;
    mesh.bindings.push(Binding { bone_from_mesh, ..Binding::STILL });
    for vertex in &mut mesh.vertices[4 * square..][..4] {
        *vertex = Vertex::rigid(vertex.position, binding);
    }
}

#[test]
fn a_back_face_shows_only_if_double_sided_and_is_then_lit_as_a_front() {
    let faces = [
        (MeshMode::Textured, RED * LIT),
        (MeshMode::Clay, CLAY * LIT),
        (MeshMode::SeeThrough, BACKGROUND.lerp(CLAY * LIT, 0.4)),
    ];
    for (mode, face) in faces {
        let mut set = Set::of(&[Square::opaque(0.0, RED)]);
        set.look.mesh = mode;
        turn_away(&mut set, 0);
        set.shot().assert_color(INSIDE, BACKGROUND);
        set.mesh().materials[0].double_sided = true;
        set.shot().assert_color(INSIDE, face);
    }
}

#[test]
fn an_outline_shell_does_not_hide_a_double_sided_figure() {
    let mut set = Set::of(&[Square::opaque(0.0, RED), Square::opaque(0.2, Vec3::ZERO)]);
    set.mesh().materials[0].double_sided = true;
    turn_away(&mut set, 1);
    transform(&mut set, 1, Affine3A::from_scale(Vec3::splat(1.5)));
    for (mode, color) in [(MeshMode::Textured, RED), (MeshMode::Clay, CLAY)] {
        set.look.mesh = mode;
        let shot = set.shot();
        shot.assert_color(INSIDE, color * LIT);
        shot.assert_color(OUTSIDE, BACKGROUND);
    }
}

#[test]
fn a_face_that_is_turned_away_keeps_its_edges_and_its_shadow() {
    for is_turned in [false, true] {
        let mut set = Set::of(&[Square::opaque(0.0, RED)]);
        if is_turned {
            turn_away(&mut set, 0);
        }
        set.look.mesh = MeshMode::Wireframe;
        let shot = set.shot();
        let red_across: f32 = (-3..=3).map(|step| shot.color([1.0, 0.3], step).x).sum();
        assert!((red_across - 0.35).abs() < 0.05, "{red_across}");

        set.look.mesh = MeshMode::Textured;
        set.look_down();
        let shot = set.shot();
        assert!(shot.has_shadow_of(0.0) && !shot.has_shadow_of(-1.3));
    }
}

#[test]
fn a_mirrored_square_keeps_its_front_beside_one_that_is_not_mirrored() {
    // A mirror in x leaves the square facing the camera, and one in z turns it away.
    for (mirror, is_double_sided, wanted) in
        [(MIRROR_X, false, RED * LIT), (MIRROR_Z, false, BACKGROUND), (MIRROR_Z, true, RED * LIT)]
    {
        let mut set = Set::of(&[Square::opaque(0.0, RED), Square::opaque(0.0, GREEN)]);
        set.mesh().materials[0].double_sided = is_double_sided;
        transform(&mut set, 0, Affine3A::from_scale(mirror));
        transform(&mut set, 1, Affine3A::from_translation(Vec3::X * 2.2));
        let shot = set.shot();
        shot.assert_color(INSIDE, wanted);
        shot.assert_color(OUTSIDE, GREEN * LIT);
    }
}

#[test]
fn the_front_follows_a_bone_that_a_clip_mirrors() {
    let mut set = Set::of(&[Square::opaque(0.0, RED)]);
    let scale = Keys::linear(vec![0.0, 1.0, 2.0], vec![Vec3::ONE, MIRROR_X, MIRROR_Z]);
    let track = TrackDraft { scale, ..TrackDraft::on_index(0, None) };
    set.play(ClipDraft { tracks: vec![track], ..ClipDraft::default() });
    let mut headless = headless();
    for (time_secs, wanted) in [(0.0, RED * LIT), (1.0, RED * LIT), (2.0, BACKGROUND)] {
        set.time_secs = time_secs;
        set.shot_by(&mut headless).assert_color(INSIDE, wanted);
    }
}

#[test]
fn in_a_left_handed_space_the_camera_sees_what_faces_minus_z() {
    let mut set = Set::of(&[Square::opaque(0.0, RED)]);
    let space = Space { left_handed: true, ..Space::GLTF };
    set.stage = Stage::new(set.document.skeleton(), &[], set.document.mesh.as_deref(), space);
    set.shot().assert_color(INSIDE, BACKGROUND);
    turn_away(&mut set, 0);
    set.shot().assert_color(INSIDE, RED * LIT);
    transform(&mut set, 0, Affine3A::from_scale(MIRROR_X));
    set.shot().assert_color(INSIDE, RED * LIT);
}

#[test]
fn a_normal_stays_square_to_a_surface_that_is_sheared() {
    // This slides each layer of z along y, so the square's plane stays where it is.
    let shear = Affine3A::from_mat3(glam::Mat3::from_cols(Vec3::X, Vec3::Y, Vec3::Z - Vec3::Y));
    let mut set = Set::of(&[Square::opaque(0.0, RED)]);
    transform(&mut set, 0, shear);
    set.shot().assert_color(INSIDE, RED * LIT);
}
