//! The sets in a document's material files, with their images.

use std::collections::{HashMap, HashSet};

use crate::open::member::Member;
use crate::rig::mesh::{Material, Texture, Variant};

/// One set of a material file. Its textures are indices into the figure's.
pub(super) struct Set {
    pub file: usize,
    pub name: String,
    pub materials: Vec<Material>,
    /// The materials by their names in lower case.
    pub index_of: HashMap<String, usize>,
    /// The materials whose image is missing or broken.
    pub lacking_image: HashSet<usize>,
}

impl Set {
    fn new(
        file: usize,
        name: String,
        mut materials: Vec<Material>,
        texture_in_figure: impl Fn(usize) -> Option<usize>,
    ) -> Self {
        let (mut index_of, mut lacking_image) = (HashMap::new(), HashSet::new());
        for (index, material) in materials.iter_mut().enumerate() {
            index_of.entry(material.name.to_lowercase()).or_insert(index);
            let wants_image = material.texture.is_some();
            material.renumber_textures(&texture_in_figure);
            if wants_image && material.texture.is_none() {
                lacking_image.insert(index);
            }
            material.mend_colors();
        }
        Self { file, name, materials, index_of, lacking_image }
    }
}

/// Empties the members of their materials and images. The images are added to `textures`.
pub(super) fn take_from(members: &mut [Member], textures: &mut Vec<Texture>) -> Vec<Set> {
    // For each link to an image, as its file and its place in that file's links.
    let mut linked_texture = HashMap::new();
    for member in members.iter_mut() {
        let Some(image) = member.file.content.image.take() else { continue };
        for mention in &member.mentions {
            linked_texture.insert((mention.by, mention.order), textures.len());
        }
        textures.push(image);
    }

    let mut sets = Vec::new();
    for (file, member) in members.iter_mut().enumerate() {
        let Some(stored) = member.file.content.materials.take() else { continue };
        let (first_own, own_count) = (textures.len(), stored.textures.len());
        textures.extend(stored.textures);
        let in_figure = |texture: usize| match texture.checked_sub(own_count) {
            None => Some(first_own + texture),
            Some(order) => linked_texture.get(&(file, order)).copied(),
        };

        let (stem, is_only_set) = (member.file.location.stem(), stored.sets.len() == 1);
        for (number, materials) in stored.sets.into_iter().enumerate() {
            let name =
                if is_only_set { stem.to_string() } else { Variant::numbered_name(&stem, number) };
            sets.push(Set::new(file, name, materials, in_figure));
        }
    }
    sets
}
