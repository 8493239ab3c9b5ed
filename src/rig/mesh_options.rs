//! The ways in which a mesh can be shown: in one of its variants, and without some of its parts.

use glam::{Vec2, Vec3};

use super::mesh::{Material, Mesh, Part, srgb_from_linear};

/// How many colours stand for a variant.
const SWATCH_LEN: usize = 4;

/// What the user wants of a mesh. It goes by names, so that it outlasts changes to the files.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct MeshChoice {
    /// A name, or a number from 0. Without one that exists, the first variant is shown.
    pub variant: Option<String>,
    pub hidden_submeshes: Vec<String>,
}

/// What a mesh has to choose from, and what is chosen.
#[derive(Clone, Debug, Default)]
pub(crate) struct MeshOptions {
    pub variants: Vec<VariantOption>,
    pub shown_variant: usize,
    pub submeshes: Vec<SubmeshOption>,
}

#[derive(Clone, Debug)]
pub(crate) struct VariantOption {
    pub name: String,
    /// Its typical colours in sRGB, the lightest first.
    pub swatch: [Vec3; SWATCH_LEN],
}

#[derive(Clone, Debug)]
pub(crate) struct SubmeshOption {
    pub name: String,
    pub triangle_count: usize,
    pub is_hidden: bool,
}

impl MeshOptions {
    /// A name wins over a number.
    pub fn find_variant(&self, wanted: &str) -> Option<usize> {
        let named = self.variants.iter().position(|variant| variant.name == wanted);
        named.or_else(|| wanted.parse().ok().filter(|&index| index < self.variants.len()))
    }

    /// Whether there is anything to choose.
    pub fn has_choice(&self) -> bool {
        self.variants.len() > 1
            || self.submeshes.len() > 1
            || self.submeshes.iter().any(|submesh| submesh.is_hidden)
    }

    /// What the choice has taken out of the mesh, in words.
    pub fn left_out(&self) -> Vec<String> {
        let mut left_out = Vec::new();
        if self.variants.len() > 1 {
            left_out.push(format!("every variant but \"{}\"", self.variants[self.shown_variant].name));
        }
        for submesh in self.submeshes.iter().filter(|submesh| submesh.is_hidden) {
            left_out.push(format!("the hidden part \"{}\"", submesh.name));
        }
        left_out
    }
}

impl Mesh {
    /// Reduces a bound mesh to what is chosen, so that drawing and export need know of no choice.
    /// Hidden vertices stay, which keeps the view framed as it was.
    pub fn apply_choice(&mut self, choice: &MeshChoice) -> MeshOptions {
        let mut options = MeshOptions { variants: self.variant_options(), ..MeshOptions::default() };
        let wanted = choice.variant.as_ref().and_then(|wanted| options.find_variant(wanted));
        options.shown_variant = wanted.unwrap_or(0);
        if let Some(variant) = std::mem::take(&mut self.variants).into_iter().nth(options.shown_variant) {
            for (index, material) in variant.materials {
                self.materials[index] = material;
            }
        }

        for submesh in &self.submeshes {
            options.submeshes.push(SubmeshOption {
                name: submesh.name.clone(),
                triangle_count: 0,
                is_hidden: choice.hidden_submeshes.contains(&submesh.name),
            });
        }
        if !options.submeshes.is_empty() {
            self.drop_hidden_triangles(&mut options.submeshes);
        }
        if !options.submeshes.is_empty() || !options.variants.is_empty() {
            self.drop_unused_textures();
        }
        options
    }

    /// It also counts the triangles of each submesh.
    fn drop_hidden_triangles(&mut self, submeshes: &mut [SubmeshOption]) {
        let triangles = std::mem::take(&mut self.triangles);
        for Part { triangles: range, material } in std::mem::take(&mut self.parts) {
            for &triangle in &triangles[range] {
                let mut is_hidden = false;
                if let Some(submesh) = self.submesh_of(triangle) {
                    submeshes[submesh].triangle_count += 1;
                    is_hidden = submeshes[submesh].is_hidden;
                }
                if !is_hidden {
                    self.push_triangle(triangle, material);
                }
            }
        }
    }

    fn drop_unused_textures(&mut self) {
        let mut is_used = vec![false; self.textures.len()];
        for part in &self.parts {
            let Material { texture, emissive_texture, .. } = self.materials[part.material];
            for texture in texture.into_iter().chain(emissive_texture) {
                is_used[texture] = true;
            }
        }

        let mut new_index = Vec::new();
        for (texture, is_used) in std::mem::take(&mut self.textures).into_iter().zip(is_used) {
            new_index.push(is_used.then_some(self.textures.len()));
            if is_used {
                self.textures.push(texture);
            }
        }
        for material in &mut self.materials {
            material.renumber_textures(|texture| new_index[texture]);
        }
    }

    fn variant_options(&self) -> Vec<VariantOption> {
        if self.variants.is_empty() {
            return Vec::new();
        }
        let spots = self.spots();
        let mut options = Vec::new();
        for variant in &self.variants {
            let color_at = |spot: &Spot| {
                let material = variant.materials.get(&spot.material);
                self.color_at(material.unwrap_or(&self.materials[spot.material]), spot.uv)
            };
            let swatch = swatch_of(spots.iter().map(color_at).collect());
            options.push(VariantOption { name: variant.name.clone(), swatch });
        }
        options
    }

    /// The middles of a few hundred triangles, evenly spread.
    fn spots(&self) -> Vec<Spot> {
        let with_material = |part: &Part| {
            let material = part.material;
            part.triangles.clone().map(move |triangle| (triangle, material))
        };
        let step = self.triangles.len().div_ceil(400).max(1);
        let mut spots = Vec::new();
        for (triangle, material) in self.parts.iter().flat_map(with_material).step_by(step) {
            let uvs = self.triangles[triangle].map(|corner| self.corners[corner as usize].uv);
            spots.push(Spot { material, uv: uvs.into_iter().sum::<Vec2>() / 3.0 });
        }
        spots
    }

    /// In sRGB.
    fn color_at(&self, material: &Material, uv: Vec2) -> Vec3 {
        let color = srgb_from_linear(material.color.truncate());
        let Some(texture) = material.texture.map(|texture| &self.textures[texture]) else {
            return color;
        };
        let texel = |share: f32, side: u32| ((share.rem_euclid(1.0) * side as f32) as u32).min(side - 1);
        let (x, y) = (texel(uv.x, texture.width), texel(uv.y, texture.height));
        let [red, green, blue, _] = texture.rgba.as_chunks().0[(y * texture.width + x) as usize];
        color * Vec3::new(red.into(), green.into(), blue.into()) / 255.0
    }
}

/// A place on a mesh's surface.
struct Spot {
    material: usize,
    uv: Vec2,
}

/// Sorts the colours by lightness, and takes the middle one of each equal share.
fn swatch_of(mut colors: Vec<Vec3>) -> [Vec3; SWATCH_LEN] {
    colors.sort_by(|a, b| b.element_sum().total_cmp(&a.element_sum()));
    std::array::from_fn(|share| {
        let middle = (2 * share + 1) * colors.len() / (2 * SWATCH_LEN);
        colors.get(middle).copied().unwrap_or_default()
    })
}
