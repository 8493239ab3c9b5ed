//! Base colours and their textures.

use std::collections::HashMap;

use glam::{DAffine3, DVec3, Vec3};
use ufbx::{Scene, VertexVec2, WrapMode};

use super::maths::matrix;
use super::records::Outline;
use super::skin::Instance;
use crate::formats::Reading;
use crate::formats::io::PictureFiles;
use crate::rig::mesh::{Alpha, Material, Wrap};
use crate::rig::{Fallible, Mesh, Span};

/// In place of a texture that is missing.
const STAND_IN_COLOR: Vec3 = Vec3::splat(0.6);

/// How one of an instance's materials is laid on its faces.
pub(super) struct Surface<'a> {
    /// An index into the mesh's materials.
    pub material: usize,
    pub uvs: &'a VertexVec2,
    pub picture_from_uv: DAffine3,
    pub has_vertex_colors: bool,
}

/// Adds each material and each image to the mesh when it is first used.
pub(super) struct Materials<'a> {
    reading: &'a Reading<'a>,
    scene: &'a Scene,
    outline: &'a Outline,
    /// By ufbx's number; `None` is for the meshes that have no material.
    known: HashMap<Option<u32>, usize>,
    /// By the address of their bytes, which the textures with one image share.
    embedded: HashMap<*const u8, Option<usize>>,
}

impl<'a> Materials<'a> {
    pub fn new(reading: &'a Reading<'a>, scene: &'a Scene, outline: &'a Outline) -> Self {
        Self { reading, scene, outline, known: HashMap::new(), embedded: HashMap::new() }
    }

    /// One for each of the instance's materials, and a plain one if it has none.
    pub fn surfaces<'i>(
        &mut self,
        instance: Instance<'i>,
        pictures: &mut PictureFiles,
        mesh: &mut Mesh,
    ) -> Fallible<Vec<Surface<'i>>> {
        let geometry = instance.geometry;
        let mut sources: Vec<_> = (&instance.node.materials).into_iter().map(Some).collect();
        if sources.is_empty() {
            sources.push(None);
        }
        self.reading.claim(sources.len() * (size_of::<Surface>() + geometry.uv_sets.len()))?;

        let mut surfaces = Vec::new();
        for source in sources {
            let texture = source.and_then(base_texture);
            let named_set = texture.and_then(|texture| {
                geometry.uv_sets.iter().find(|set| *set.name == *texture.uv_set)
            });
            surfaces.push(Surface {
                material: self.index_of(source, pictures, mesh)?,
                uvs: named_set.map_or(&geometry.vertex_uv, |set| &set.vertex_uv),
                picture_from_uv: texture.map_or(DAffine3::IDENTITY, picture_from_uv),
                has_vertex_colors: shows_vertex_colors(geometry, source),
            });
        }
        Ok(surfaces)
    }

    fn index_of(
        &mut self,
        source: Option<&ufbx::Material>,
        pictures: &mut PictureFiles,
        mesh: &mut Mesh,
    ) -> Fallible<usize> {
        let key = source.map(|source| source.element.typed_id);
        if let Some(&index) = self.known.get(&key) {
            return Ok(index);
        }
        let material = match source {
            Some(source) => self.material(source, pictures, mesh)?,
            None => Material::default(),
        };
        // The programs that write FBX draw both sides of a face unless told otherwise.
        mesh.materials.push(Material { double_sided: true, ..material });
        self.known.insert(key, mesh.materials.len() - 1);
        Ok(mesh.materials.len() - 1)
    }

    fn material(
        &mut self,
        source: &ufbx::Material,
        pictures: &mut PictureFiles,
        mesh: &mut Mesh,
    ) -> Fallible<Material> {
        let base = base_texture(source);
        let texture = match base {
            Some(base) => self.texture(base, pictures, mesh)?,
            None => None,
        };
        // A texture takes the place of the colour, which is then often black.
        let color = match (texture, base_color(source)) {
            (Some(_), _) => Vec3::ONE,
            (None, Vec3::ZERO) if base.is_some() => STAND_IN_COLOR,
            (None, color) => color,
        };

        let stated_opacity = ufbx::find_prop(&source.element.props, "Opacity");
        // Some exporters write 0 for what they mean to be opaque.
        let opacity = stated_opacity
            .map(|stored| stored.value_vec4.x as f32)
            .filter(|share| (0.01..0.99).contains(share));
        let transparency_maps =
            [&source.fbx.transparency_color, &source.fbx.transparency_factor, &source.pbr.opacity];
        let alpha =
            if texture.is_some() && transparency_maps.iter().any(|map| map.texture.is_some()) {
                Alpha::Mask(0.5)
            } else if opacity.is_some() {
                Alpha::Blend
            } else {
                Alpha::Opaque
            };

        Ok(Material {
            name: format!("{:.200}", &*source.element.name),
            color: color.extend(opacity.filter(|_| alpha == Alpha::Blend).unwrap_or(1.0)),
            texture,
            alpha,
            unused_settings: unused_settings(source),
            ..Material::default()
        })
    }

    /// Older programs write paths in their system's code page, which ufbx does not decode.
    fn path_of(&self, source: &ufbx::Texture, span: Span) -> String {
        let paths = [&source.raw_relative_filename, &source.raw_absolute_filename];
        match paths.into_iter().find(|path| !path.is_empty()) {
            Some(path) if self.scene.metadata.ascii => String::from_utf8_lossy(path).into_owned(),
            Some(path) => self.reading.decode_name(path, span),
            None => source.element.name.to_string(),
        }
    }

    fn texture(
        &mut self,
        source: &ufbx::Texture,
        pictures: &mut PictureFiles,
        mesh: &mut Mesh,
    ) -> Fallible<Option<usize>> {
        let span = self.outline.span_of(self.scene, &source.element);
        let path = &self.path_of(source, span.unwrap_or_default());
        let wrap = [source.wrap_u, source.wrap_v].map(|mode| match mode {
            WrapMode::Repeat => Wrap::Repeat,
            WrapMode::Clamp => Wrap::Clamp,
        });

        if source.content.is_empty() {
            let found = pictures.texture(path, span, mesh)?;
            if let Some(index) = found {
                mesh.textures[index].wrap = wrap;
            }
            return Ok(found);
        }
        if let Some(&known) = self.embedded.get(&source.content.as_ptr()) {
            return Ok(known);
        }
        let name = format!("{:.200}", path.rsplit(['/', '\\']).next().unwrap_or_default());
        let texture = self.reading.texture(
            name,
            wrap,
            span.unwrap_or_default(),
            Ok(source.content.to_vec()),
        )?;
        let index = texture.is_some().then_some(mesh.textures.len());
        mesh.textures.extend(texture);
        self.embedded.insert(source.content.as_ptr(), index);
        Ok(index)
    }
}

/// The image that gives the base colour: of a layered texture or a shader graph, the first.
fn base_texture(material: &ufbx::Material) -> Option<&ufbx::Texture> {
    let texture =
        material.pbr.base_color.texture.as_ref().or(material.fbx.diffuse_color.texture.as_ref())?;
    texture.file_textures.first().map(|file| &**file)
}

/// ufbx's `texture_to_uv` scales coordinates by the number of repeats, which is what is needed.
fn picture_from_uv(texture: &ufbx::Texture) -> DAffine3 {
    if texture.has_uv_transform { matrix(&texture.texture_to_uv) } else { DAffine3::IDENTITY }
}

/// The properties that have another image than that of the base colour.
fn unused_settings(material: &ufbx::Material) -> Vec<String> {
    let shown = base_texture(material).map(|texture| texture.file_index);
    let others = material.textures.iter().filter(|entry| {
        entry.texture.file_textures.iter().any(|file| Some(file.file_index) != shown)
    });
    others.map(|entry| format!("{:.200}", &*entry.material_prop)).collect()
}

/// FBX does not say whether it is linear. It is in what Blender, Maya and Unreal write.
fn base_color(material: &ufbx::Material) -> Vec3 {
    let (color, factor) = (&material.pbr.base_color, &material.pbr.base_factor);
    if !color.has_value {
        return STAND_IN_COLOR;
    }
    let factor = Some(factor.value_vec4.x).filter(|&share| factor.has_value && share > 0.0);
    let ufbx::Vec4 { x, y, z, .. } = color.value_vec4;
    (DVec3::new(x, y, z) * factor.unwrap_or(1.0)).as_vec3()
}

/// Vertex colours are nearly always masks for a game's shaders if they are all black, or if there
/// is a texture too. Those are not shown.
pub(super) fn shows_vertex_colors(
    geometry: &ufbx::Mesh,
    material: Option<&ufbx::Material>,
) -> bool {
    let is_black = |color: &ufbx::Vec4| [color.x, color.y, color.z] == [0.0; 3];
    material.and_then(base_texture).is_none() && !geometry.vertex_color.values.iter().all(is_black)
}
