//! The ways in which a mesh can be shown: in one of its variants, and without some of its parts.

use std::collections::BTreeSet;

use glam::{Vec2, Vec3};

use super::mesh::{Material, Mesh, Part, Variant, srgb_from_linear};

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
    /// By name, in any letter case, or else by number. The name of a file that holds several
    /// variants stands for its first.
    pub fn find_variant(&self, wanted: &str) -> Option<usize> {
        let named = |name: &str| {
            let exact = self.variants.iter().position(|variant| variant.name == name);
            exact.or_else(|| {
                self.variants.iter().position(|variant| variant.name.eq_ignore_ascii_case(name))
            })
        };
        let numbered = wanted.parse().ok().filter(|&index| index < self.variants.len());
        named(wanted).or(numbered).or_else(|| named(&Variant::numbered_name(wanted, 0)))
    }

    /// Whether there is anything to choose.
    pub fn has_choice(&self) -> bool {
        self.variants.len() > 1
            || self.submeshes.len() > 1
            || self.submeshes.iter().any(|submesh| submesh.is_hidden)
    }

    pub fn hidden_names(&self) -> impl Iterator<Item = &str> {
        let hidden = self.submeshes.iter().filter(|submesh| submesh.is_hidden);
        hidden.map(|submesh| submesh.name.as_str())
    }
}

impl Variant {
    /// The name of one among several variants in a file.
    pub fn numbered_name(file_stem: &str, number: usize) -> String {
        format!("{file_stem} {number}")
    }
}

impl Mesh {
    /// Makes a bound mesh look as chosen, so that drawing and export need know of no choice.
    /// Hidden vertices stay, which keeps the view framed as it was.
    pub fn apply_choice(&mut self, choice: &MeshChoice) -> MeshOptions {
        let mut options = MeshOptions {
            variants: self.variant_options(),
            shown_variant: 0,
            submeshes: self.submesh_options(choice),
        };
        if let Some(variant) = choice.variant.as_ref().and_then(|name| options.find_variant(name)) {
            options.shown_variant = variant;
        }
        if !self.variants.is_empty() {
            self.put_on(options.shown_variant);
        }
        if options.hidden_names().next().is_some() {
            self.drop_hidden_parts(&options.submeshes);
        }
        options
    }

    /// Which submesh a part belongs to.
    pub fn submesh_of(&self, part: &Part) -> Option<usize> {
        let index =
            self.submeshes.partition_point(|submesh| submesh.materials.end <= part.material);
        self.submeshes.get(index)?.materials.contains(&part.material).then_some(index)
    }

    fn submesh_options(&self, choice: &MeshChoice) -> Vec<SubmeshOption> {
        let mut options = Vec::new();
        for submesh in &self.submeshes {
            let is_hidden = choice.hidden_submeshes.contains(&submesh.name);
            options.push(SubmeshOption {
                name: submesh.name.clone(),
                triangle_count: 0,
                is_hidden,
            });
        }
        for part in &self.parts {
            if let Some(submesh) = self.submesh_of(part) {
                options[submesh].triangle_count += part.triangles.len();
            }
        }
        options
    }

    /// Copies a variant's materials over those that the parts use.
    fn put_on(&mut self, variant: usize) {
        for (replaced, replacement) in self.variants[variant].replacements.clone() {
            // A variant that leaves this material alone must still get what it was.
            let is_needed = |other: &Variant| !other.replacements.contains_key(&replaced);
            if self.variants.iter().any(is_needed) {
                for other in &mut self.variants {
                    other.replacements.entry(replaced).or_insert(self.materials.len());
                }
                self.materials.push(self.materials[replaced].clone());
            }
            self.materials[replaced] = self.materials[replacement].clone();
        }
    }

    fn drop_hidden_parts(&mut self, submeshes: &[SubmeshOption]) {
        let triangles = std::mem::take(&mut self.triangles);
        for part in std::mem::take(&mut self.parts) {
            if self.submesh_of(&part).is_some_and(|submesh| submeshes[submesh].is_hidden) {
                continue;
            }
            for &triangle in &triangles[part.triangles] {
                self.push_triangle(triangle, part.material);
            }
        }
    }

    /// Drops the materials and textures that neither a part nor a variant of one uses. Materials
    /// keep their order, so a submesh's are still a range.
    pub fn drop_unused_materials(&mut self) {
        let mut used: BTreeSet<usize> = self.parts.iter().map(|part| part.material).collect();
        for variant in &mut self.variants {
            variant.replacements.retain(|replaced, _| used.contains(replaced));
        }
        used.extend(self.variants.iter().flat_map(|variant| variant.replacements.values()));

        let kept = Vec::from_iter(used);
        let new_index = |old: usize| kept.partition_point(|&kept| kept < old);
        self.materials = kept.iter().map(|&old| self.materials[old].clone()).collect();
        for part in &mut self.parts {
            part.material = new_index(part.material);
        }
        for submesh in &mut self.submeshes {
            submesh.materials =
                new_index(submesh.materials.start)..new_index(submesh.materials.end);
        }
        for variant in &mut self.variants {
            let pairs = variant.replacements.iter();
            variant.replacements =
                pairs.map(|(&from, &to)| (new_index(from), new_index(to))).collect();
        }
        self.drop_unused_textures();
    }

    fn drop_unused_textures(&mut self) {
        let mut is_used = vec![false; self.textures.len()];
        for material in &self.materials {
            for texture in material.texture.into_iter().chain(material.emissive_texture) {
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
                let material = variant.replacements.get(&spot.material).unwrap_or(&spot.material);
                self.color_at(&self.materials[*material], spot.uv)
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
        let texel =
            |share: f32, side: u32| ((share.rem_euclid(1.0) * side as f32) as u32).min(side - 1);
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
