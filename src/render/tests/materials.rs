//! Emissive and unlit materials.

use super::*;
use crate::rig::mesh::{Texture, Wrap};

/// In linear light, these are the sRGB values 0.5 and 0.25.
const HALF: f32 = 0.214;
const QUARTER: f32 = 0.051;

#[test]
fn an_emissive_colour_shows_on_black_and_adds_to_what_is_lit() {
    let mut set = Set::of(&[Square::opaque(0.0, Vec3::ZERO)]);
    set.mesh().materials[0].emissive = Vec3::new(5.0, HALF, QUARTER);
    set.shot().assert_color(INSIDE, Vec3::new(1.0, 0.5, 0.25));

    // In linear light, 0.214 lit is 0.159. With 0.214 more it is 0.373, which in sRGB is 0.645.
    set.mesh().materials[0].color = Vec4::new(HALF, HALF, 0.0, 1.0);
    set.mesh().materials[0].emissive = Vec3::new(HALF, 0.0, HALF);
    set.shot().assert_color(INSIDE, Vec3::new(0.645, 0.5 * LIT, 0.5));

    set.look.mesh = MeshMode::Clay;
    set.shot().assert_color(INSIDE, CLAY * LIT);
}

#[test]
fn an_emissive_texture_has_coordinates_of_its_own() {
    let mut set = Set::of(&[Square::opaque(0.0, RED)]);
    let mesh = set.mesh();
    mesh.textures.push(Texture {
        name: "red, then cyan".to_owned(),
        width: 2,
        height: 1,
        rgba: vec![255, 0, 0, 255, 0, 255, 255, 255],
        wrap: [Wrap::Clamp; 2],
        encoded: Vec::new(),
        private_path: None,
    });
    for corner in &mut mesh.corners {
        corner.uv = Vec2::ZERO;
        corner.emissive_uv = Vec2::ONE;
    }
    mesh.materials[0].emissive = Vec3::new(1.0, 1.0, HALF);
    mesh.materials[0].emissive_texture = Some(0);
    set.shot().assert_color(INSIDE, Vec3::new(LIT, 1.0, 0.5));

    set.mesh().materials[0].color = Vec4::ONE;
    set.mesh().materials[0].texture = Some(0);
    set.shot().assert_color(INSIDE, Vec3::new(LIT, 1.0, 0.5));
}

#[test]
fn an_unlit_material_is_its_colour_and_no_more() {
    let mut set = Set::of(&[Square::opaque(0.0, Vec3::new(1.0, HALF, 0.0))]);
    set.mesh().materials[0].is_unlit = true;
    set.mesh().materials[0].emissive = Vec3::Z;
    set.shot().assert_color(INSIDE, Vec3::new(1.0, 0.5, 0.0));
}
