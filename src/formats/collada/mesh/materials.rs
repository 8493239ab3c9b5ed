//! Materials, from the common profile of their effects.

use std::collections::HashMap;

use glam::{Vec2, Vec3};

use super::effect::Effect;
use super::images::Images;
use crate::formats::collada::asset::generator;
use crate::formats::collada::links::{Links, extra, label, number_in};
use crate::formats::io::Element;
use crate::rig::mesh::{Alpha, Material, linear_from_srgb};
use crate::rig::{Code, Fallible, Mesh};

/// For a material that states no colour, or whose texture is missing.
const STAND_IN_COLOR: Vec3 = Vec3::splat(0.6);

/// A material, and how it is laid on the faces of one instance.
#[derive(Clone, Copy)]
pub(super) struct Surface {
    /// An index into the mesh's materials.
    pub material: usize,
    /// `None` if it has no such texture.
    pub uv: Option<UvMapping>,
    pub emissive_uv: Option<UvMapping>,
}

#[derive(Clone, Copy)]
pub(super) struct UvMapping {
    /// Which of the faces' UV sets it uses.
    pub set: Option<usize>,
    repeat: Vec2,
    offset: Vec2,
}

impl Default for UvMapping {
    fn default() -> Self {
        Self { set: None, repeat: Vec2::ONE, offset: Vec2::ZERO }
    }
}

impl UvMapping {
    /// `binding` is the `instance_material`, which ties the texture's name for its UVs to a set.
    fn read(texture: Element, binding: Option<Element>) -> Self {
        let mut inputs = binding.into_iter().flat_map(|it| it.children_named("bind_vertex_input"));
        let input =
            inputs.find(|input| input.attribute("semantic") == texture.attribute("texcoord"));
        let setting = |name, usual| extra(texture, name).and_then(number_in).unwrap_or(usual);
        Self {
            set: input.and_then(|input| input.whole_attribute("input_set").ok()?),
            repeat: Vec2::new(setting("repeatU", 1.0), setting("repeatV", 1.0)),
            offset: Vec2::new(setting("offsetU", 0.0), setting("offsetV", 0.0)),
        }
    }

    /// The file counts from the bottom of a picture.
    pub fn apply(self, stored: Vec2) -> Vec2 {
        let Vec2 { x, y } = stored * self.repeat + self.offset;
        Vec2::new(x, 1.0 - y)
    }
}

/// A material that is in the mesh, and its `texture` elements.
#[derive(Clone, Copy)]
struct Added<'a> {
    index: usize,
    base_texture: Option<Element<'a>>,
    emissive_texture: Option<Element<'a>>,
}

/// Adds each material to the mesh when it is first used.
pub(super) struct Materials<'l, 'a> {
    links: &'l Links<'a>,
    pub images: Images<'l, 'a>,
    /// By the position of the `material`; `None` is for the faces that have none.
    known: HashMap<Option<usize>, Added<'a>>,
    /// Blender writes linear colours, and other programs those of the screen.
    has_linear_colors: bool,
}

impl<'l, 'a> Materials<'l, 'a> {
    pub fn new(links: &'l Links<'a>) -> Self {
        let has_linear_colors = generator(links.root).is_some_and(|name| name.contains("Blender"));
        Self { links, images: Images::new(links), known: HashMap::new(), has_linear_colors }
    }

    /// That of some faces in an `instance_geometry` or `instance_controller`.
    pub fn surface(
        &mut self,
        instance: Element<'a>,
        faces: Element,
        mesh: &mut Mesh,
    ) -> Fallible<Surface> {
        let reading = faces.reading();
        reading.claim(instance.extent().len() / 16)?;
        let symbol = faces.attribute("material");
        let is_bound =
            |it: &Element| it.name() == "instance_material" && it.attribute("symbol") == symbol;
        let binding = instance.descendants().find(is_bound);
        let material = match binding {
            Some(binding) => {
                let material = self.links.follow(binding, "target", "material");
                reading.or_skip(Code::IndexOutOfRange, "a mesh is drawn plain", material)?
            }
            None => symbol.and_then(|symbol| self.links.find("material", symbol, faces)),
        };

        let key = material.map(Element::position);
        let added = match self.known.get(&key) {
            Some(&added) => added,
            None => self.add(material, mesh)?,
        };
        self.known.insert(key, added);
        Ok(Surface {
            material: added.index,
            uv: added.base_texture.map(|texture| UvMapping::read(texture, binding)),
            emissive_uv: added.emissive_texture.map(|texture| UvMapping::read(texture, binding)),
        })
    }

    fn add(&mut self, element: Option<Element<'a>>, mesh: &mut Mesh) -> Fallible<Added<'a>> {
        // The programs that write Collada draw both sides of a face unless told otherwise.
        let mut material = Material { double_sided: true, ..Material::default() };
        let mut added =
            Added { index: mesh.materials.len(), base_texture: None, emissive_texture: None };
        if let Some(element) = element {
            material.name = label(element)?.unwrap_or_default();
            let effect = Effect::of(self.links, element);
            let cost = format!("the material \"{}\" is drawn plain", material.name);
            if let Some(Some(effect)) =
                element.reading().or_skip(Code::ValueIgnored, &cost, effect)?
            {
                self.shade(effect, &mut material, &mut added, mesh)?;
            }
        }
        mesh.materials.push(material);
        Ok(added)
    }

    fn shade(
        &mut self,
        effect: Effect<'a>,
        material: &mut Material,
        added: &mut Added<'a>,
        mesh: &mut Mesh,
    ) -> Fallible<()> {
        let color_of = |name| {
            let stored = effect.color(name)?.truncate();
            Some(if self.has_linear_colors { stored } else { linear_from_srgb(stored) })
        };
        material.is_unlit = effect.shading.name() == "constant";
        let base_name = if material.is_unlit { "emission" } else { "diffuse" };
        let mut color = color_of(base_name).unwrap_or(STAND_IN_COLOR);
        if !material.is_unlit {
            material.emissive = color_of("emission").unwrap_or_default();
            added.emissive_texture = effect.texture("emission");
        }
        added.base_texture = effect.texture(base_name);

        if let Some(texture) = added.base_texture {
            material.texture = self.images.texture(effect.element, texture, mesh)?;
        }
        if let Some(texture) = added.emissive_texture {
            material.emissive_texture = self.images.texture(effect.element, texture, mesh)?;
        }
        // A texture takes the place of a colour.
        if material.texture.is_some() {
            color = Vec3::ONE;
        }
        if material.emissive_texture.is_some() {
            material.emissive = Vec3::ONE;
        }

        let opacity = effect.opacity();
        material.color = color.extend(opacity.unwrap_or(1.0));
        if opacity.is_some() {
            material.alpha = Alpha::Blend;
        } else if material.texture.is_some() && effect.texture("transparent").is_some() {
            material.alpha = Alpha::Mask(0.5);
        }
        let sides = effect.element.descendant("double_sided").and_then(number_in);
        material.double_sided = sides != Some(0.0);
        material.unused_settings = effect.unused_settings();
        Ok(())
    }
}
