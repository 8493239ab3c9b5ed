//! What both layouts of DMF are written from.

use glam::Vec3;
use image::ImageFormat;

use crate::formats::dmf::Version;
use crate::formats::dmf::keys::Key;
use crate::formats::export::{BakedMesh, ExportBone};
use crate::formats::io::encode_picture;
use crate::rig::Fallible;
use crate::rig::mesh::{Alpha, Corner, Material, Texture, Vertex};

/// A rig that DMF can hold as it is.
#[derive(Default)]
pub(super) struct Model<'a> {
    pub bones: &'a [ExportBone],
    pub clips: Vec<ModelClip>,
    /// Each with its name and its image file.
    pub textures: Vec<(&'a Texture, String, Vec<u8>)>,
    pub materials: Vec<Material>,
    pub vertices: Vec<Vertex>,
    /// Each with its material.
    pub faces: Vec<([Corner; 3], usize)>,
}

pub(super) struct ModelClip {
    pub name: String,
    pub duration_secs: f32,
    pub frames_per_sec: u16,
    /// In 2.0, each has one channel.
    pub keys: Vec<Key>,
}

impl<'a> Model<'a> {
    pub fn add_mesh(&mut self, mesh: &BakedMesh<'a>, version: Version) -> Fallible<()> {
        for texture in &mesh.source.textures {
            let (bytes, _) = encode_picture(
                texture,
                &[if version == Version::V15 { ImageFormat::Png } else { ImageFormat::Qoi }],
            )?;
            self.textures.push((texture, texture.name.clone(), bytes));
        }
        let named = |(index, material): (usize, &Material)| Material {
            name: if material.name.is_empty() {
                format!("material_{index}")
            } else {
                material.name.clone()
            },
            ..material.clone()
        };
        self.materials = mesh.source.materials.iter().enumerate().map(named).collect();
        self.vertices = mesh.vertices.clone();
        if version == Version::V20 {
            for vertex in &mut self.vertices {
                drop_still_share(vertex);
            }
        }
        for part in &mesh.source.parts {
            for triangle in &mesh.triangles[part.triangles.clone()] {
                let corners = triangle.map(|corner| mesh.corners[corner as usize]);
                // DMF has no way to leave a normal out.
                let [a, b, c] =
                    corners.map(|corner| mesh.vertices[corner.vertex as usize].position);
                let flat = (b - a).cross(c - a).normalize_or(Vec3::Y);
                self.faces.push((
                    corners.map(|corner| Corner {
                        normal: corner.normal.normalize_or(flat),
                        ..corner
                    }),
                    part.material,
                ));
            }
        }
        Ok(())
    }
}

/// 2.0 has no index for "stays put": only a vertex with no weights at all does.
fn drop_still_share(vertex: &mut Vertex) {
    if let Some(slot) = vertex.bindings.iter().position(|&bone| bone == BakedMesh::STILL) {
        (vertex.bindings[slot], vertex.weights[slot]) = (0, 0.0);
        let sum = vertex.weights.iter().sum::<f32>().max(f32::MIN_POSITIVE);
        vertex.weights = vertex.weights.map(|weight| weight / sum);
    }
}

/// The bones of a vertex that has no more than DMF's four.
pub(super) fn four_bones(vertex: &Vertex) -> [u32; 4] {
    std::array::from_fn(|slot| vertex.bindings[slot])
}

/// Whether it blends, and its cut-off.
pub(super) fn alpha_fields(material: &Material) -> (bool, f32) {
    (
        material.alpha == Alpha::Blend,
        if let Alpha::Mask(cutoff) = material.alpha { cutoff } else { 0.0 },
    )
}

/// The type number and value of a 2.0 key.
pub(super) fn single_channel(key: &Key) -> (usize, [f32; 4]) {
    match (key.position, key.rotation) {
        (Some(position), _) => (1, position.extend(0.0).to_array()),
        (_, Some(rotation)) => (2, rotation.to_array()),
        _ => (3, key.scale.unwrap_or(Vec3::ONE).extend(0.0).to_array()),
    }
}
