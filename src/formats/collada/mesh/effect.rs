//! The settings in the common profile of an `effect`.

use glam::{Vec3, Vec4};

use super::images::parameter;
use crate::formats::collada::links::{Links, number_in};
use crate::formats::io::Element;
use crate::rig::{Code, Fallible};

#[derive(Clone, Copy)]
pub(super) struct Effect<'a> {
    pub element: Element<'a>,
    /// Its `phong`, `blinn`, `lambert` or `constant`.
    pub shading: Element<'a>,
}

impl<'a> Effect<'a> {
    /// That of a material. `None` if it has only shaders of its own.
    pub fn of(links: &Links<'a>, material: Element) -> Fallible<Option<Self>> {
        let element = links.follow(material.need("instance_effect")?, "url", "effect")?;
        // Many materials may share one effect.
        element.reading().claim(element.extent().len())?;
        let technique =
            element.child("profile_COMMON").and_then(|profile| profile.child("technique"));
        let is_shading =
            |it: &Element| matches!(it.name(), "phong" | "blinn" | "lambert" | "constant");
        let shading = technique.and_then(|technique| technique.children().find(is_shading));
        if shading.is_none() {
            element.report(Code::NotShown, "an effect has no common profile, and is drawn plain");
        }
        Ok(shading.map(|shading| Self { element, shading }))
    }

    /// What a setting holds, or the parameter that it refers to.
    fn value(self, setting: &'static str) -> Option<Element<'a>> {
        let value = self.shading.child(setting)?.children().find(|it| it.name() != "texture")?;
        match value.attribute("ref") {
            Some(sid) => parameter(self.element, sid)?.children().next_back(),
            None => Some(value),
        }
    }

    pub fn color(self, setting: &'static str) -> Option<Vec4> {
        match *self.value(setting)?.numbers().ok()? {
            [red, green, blue] => Some(Vec4::new(red, green, blue, 1.0)),
            [red, green, blue, alpha] => Some(Vec4::new(red, green, blue, alpha)),
            _ => None,
        }
    }

    pub fn texture(self, setting: &'static str) -> Option<Element<'a>> {
        self.shading.child(setting)?.child("texture")
    }

    /// `None` if it is opaque. Exporters disagree on which end of the scale is which, so a
    /// material that would be invisible is taken to be opaque too.
    pub fn opacity(self) -> Option<f32> {
        const LUMINANCE: Vec3 = Vec3::new(0.2127, 0.7152, 0.0721);
        let factor = self.value("transparency").and_then(number_in).unwrap_or(1.0);
        let color = self.color("transparent").unwrap_or(Vec4::ONE);
        let luminance = color.truncate().dot(LUMINANCE);
        let opacity = match self.shading.child("transparent").and_then(|it| it.attribute("opaque"))
        {
            Some("RGB_ZERO") => 1.0 - luminance * factor,
            Some("RGB_ONE") => luminance * factor,
            Some("A_ZERO") => 1.0 - color.w * factor,
            _ => color.w * factor,
        };
        (0.01..0.99).contains(&opacity).then_some(opacity)
    }

    /// The settings whose textures are not drawn.
    pub fn unused_settings(self) -> Vec<String> {
        let textures = self.element.descendants().filter(|it| it.name() == "texture");
        let settings = textures.filter_map(Element::parent).map(Element::name);
        let unused =
            settings.filter(|name| !matches!(*name, "diffuse" | "emission" | "transparent"));
        unused.map(|name| format!("{name:.40} texture")).collect()
    }
}
