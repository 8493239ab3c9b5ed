//! What the meshes of all DMF dialects have in common.

use glam::{Vec2, Vec3};

use crate::formats::Reading;
use crate::formats::io::Cursor;
use crate::rig::mesh::{
    Alpha, Binding, BindingKind, Corner, Influence, Material, Texture, Vertex, Wrap,
};
use crate::rig::{Code, Fallible, Finding, Mesh, Span};

/// A mesh in DMF's terms.
#[derive(Default)]
pub(super) struct MeshParts {
    pub textures: Vec<TextureSlot>,
    pub materials: Vec<MaterialSlot>,
    pub vertices: Vec<Vertex>,
    pub faces: Vec<Face>,
    pub vertex_place: Option<(Span, usize)>,
}

pub(super) struct MaterialSlot {
    pub material: Material,
    /// Whether the corners' colours count.
    pub shows_colors: bool,
    /// Its faces are not to be drawn.
    pub is_hidden: bool,
    pub side: Side,
}

/// Which side of a face is drawn.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Front,
    Back,
    Both,
}

impl Side {
    /// All dialects number the sides as three.js does. For any other number, nothing is hidden.
    pub fn numbered(reading: &Reading, number: i64, span: Span) -> Self {
        match number {
            0 => Self::Front,
            1 => Self::Back,
            2 => Self::Both,
            _ => {
                let message = "a material's side is none of front (0), back (1) and double (2); \
                               both sides are drawn";
                reading.report(Finding::new(Code::UnknownValue, message).at(span));
                Self::Both
            }
        }
    }
}

pub(super) struct TextureSlot {
    /// `None` if the image is broken.
    pub texture: Option<Texture>,
    /// v = 0 is the bottom row.
    pub flip_y: bool,
}

/// What became of a [`TextureSlot`].
struct PlacedTexture {
    /// Its index in the mesh; `None` if the image is broken.
    index: Option<usize>,
    flip_y: bool,
}

pub(super) struct Face {
    /// `usize::MAX` for none.
    pub material: usize,
    pub corners: [Corner; 3],
}

/// Binding 0 is the bone index -1, which stays put; the bones follow it.
pub(super) fn vertex(position: Vec3, bones: [i64; 4], weights: [f32; 4]) -> Vertex {
    let mut influences: [Influence; 4] = std::array::from_fn(|slot| Influence {
        binding: u32::try_from(bones[slot].saturating_add(1)).unwrap_or(u32::MAX),
        weight: weights[slot],
    });
    Vertex::weighted(position, &mut influences)
}

/// From either numbering: the order of the JSON names, or three.js's constants.
pub(super) fn wrap(value: i64) -> Wrap {
    match value {
        2 | 1000 => Wrap::Repeat,
        1 | 1002 => Wrap::Mirror,
        _ => Wrap::Clamp,
    }
}

pub(super) fn alpha(blends: bool, cutoff: f32) -> Alpha {
    if blends {
        Alpha::Blend
    } else if cutoff > 0.0 {
        // One above 1 hides the whole material, and is kept as long as it is finite.
        Alpha::Mask(cutoff.min(f32::MAX))
    } else {
        Alpha::Opaque
    }
}

/// The light that a material gives off. The basic shader has none.
pub(super) fn emissive(is_basic: bool, color: Vec3, intensity: f32) -> Vec3 {
    let light = color * intensity;
    if is_basic || !light.is_finite() { Vec3::ZERO } else { light.max(Vec3::ZERO) }
}

/// What a material states that is neither drawn nor exported.
pub(super) fn unused_settings(is_phong: bool, blends_specially: bool) -> Vec<String> {
    let settings = [("specular colour", is_phong), ("blending mode", blends_specially)];
    settings.into_iter().filter(|&(_, is_set)| is_set).map(|(name, _)| name.to_owned()).collect()
}

/// An image that a texture record points to.
pub(super) fn image_at(cursor: &Cursor, offset: usize, len: usize) -> Fallible<Vec<u8>> {
    cursor.at(offset).bytes("image", len).map(<[u8]>::to_vec)
}

impl MeshParts {
    /// `None` if there are no faces.
    pub fn into_mesh(self, reading: &Reading, bone_count: usize) -> Option<Mesh> {
        let bones = (0..bone_count).map(|bone| Binding::new(Some(bone), BindingKind::RestPose));
        let mut mesh = Mesh {
            vertices: self.vertices,
            bindings: [Binding::STILL].into_iter().chain(bones).collect(),
            vertex_place: self.vertex_place,
            ..Mesh::default()
        };

        let mut slots = Vec::new();
        for TextureSlot { texture, flip_y } in self.textures {
            let index = texture.is_some().then_some(mesh.textures.len());
            mesh.textures.extend(texture);
            slots.push(PlacedTexture { index, flip_y });
        }
        let slot_of = |material: &Material| slots.get(material.texture?);

        for Face { material, mut corners } in self.faces {
            let used = self.materials.get(material);
            if used.is_some_and(|used| used.is_hidden) {
                continue;
            }
            // A face that shows only its back is the front of the same face turned over.
            if used.is_some_and(|used| used.side == Side::Back) {
                corners.swap(1, 2);
                corners = corners.map(|corner| Corner { normal: -corner.normal, ..corner });
            }
            let flip_y =
                used.and_then(|used| slot_of(&used.material)).is_some_and(|slot| slot.flip_y);
            let shows_colors = used.is_none_or(|used| used.shows_colors);
            let first = mesh.corners.len() as u32;
            mesh.corners.extend(corners.map(|corner| Corner {
                uv: if flip_y { Vec2::new(corner.uv.x, 1.0 - corner.uv.y) } else { corner.uv },
                color: if shows_colors { corner.color } else { [255; 4] },
                ..corner
            }));
            mesh.push_triangle([first, first + 1, first + 2], material);
        }

        for MaterialSlot { material, side, .. } in self.materials {
            if let (Some(texture), None) = (material.texture, slot_of(&material)) {
                let message = format!(
                    "material \"{}\" uses texture {texture}, which does not exist",
                    material.name
                );
                reading.report(Finding::new(Code::IndexOutOfRange, message));
            }
            mesh.materials.push(Material {
                texture: slot_of(&material).and_then(|slot| slot.index),
                double_sided: side == Side::Both,
                ..material
            });
        }
        (!mesh.triangles.is_empty()).then_some(mesh)
    }
}
