//! The targets of `morph` controllers.
//!
//! They are taken to belong to their base geometry, since Blender writes a morph controller and
//! then shows the plain geometry.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::instances::Instance;
use super::links::{Links, label};
use super::source::{Table, needed_input, words};
use crate::formats::io::Element;
use crate::rig::{Code, Fallible};

#[derive(Default)]
pub(super) struct Morphs<'a> {
    pub targets: Vec<MorphTarget<'a>>,
    /// By the position of the base geometry.
    by_base: HashMap<usize, Vec<usize>>,
    /// By the ids that channels know a controller's weights by.
    by_weights_id: HashMap<&'a str, Range<usize>>,
    names: HashSet<String>,
}

pub(super) struct MorphTarget<'a> {
    /// Unique in the file.
    pub name: String,
    pub default_weight: f32,
    pub geometry: Element<'a>,
    /// Its positions are added to those of the base, and do not replace them.
    pub is_relative: bool,
}

impl<'a> Morphs<'a> {
    /// Those of the geometries that are shown.
    pub fn read(links: &Links<'a>, instances: &[Instance]) -> Fallible<Self> {
        let shown: HashSet<usize> =
            instances.iter().map(|instance| instance.geometry.position()).collect();
        let mut morphs = Self::default();
        let controllers = links.library("library_controllers", "controller");
        for morph in controllers.filter_map(|controller| controller.child("morph")) {
            let added = links.follow(morph, "source", "geometry").and_then(|base| {
                if shown.contains(&base.position()) {
                    morphs.add(links, morph, base)
                } else {
                    Ok(())
                }
            });
            morph.reading().or_skip(Code::ValueIgnored, "morph targets are left out", added)?;
        }
        Ok(morphs)
    }

    fn add(&mut self, links: &Links<'a>, morph: Element<'a>, base: Element) -> Fallible<()> {
        let inputs = morph.need("targets")?;
        let weights = Table::read(links, needed_input(inputs, "MORPH_WEIGHT")?)?;
        let mut geometries = Vec::new();
        for id in words(links, needed_input(inputs, "MORPH_TARGET")?)? {
            geometries.push(links.find("geometry", &id, morph).ok_or_else(|| {
                inputs.fault(Code::Malformed, format!("no geometry has the id \"{id:.80}\""))
            })?);
        }

        let first = self.targets.len();
        for (nth, geometry) in geometries.into_iter().enumerate() {
            let mut name = label(geometry)?.unwrap_or_default();
            morph.reading().claim(size_of::<MorphTarget>() + 2 * name.len())?;
            while !self.names.insert(name.clone()) {
                name += &format!(" {}", self.targets.len());
            }
            self.targets.push(MorphTarget {
                name,
                default_weight: weights.numbers.get(nth).copied().unwrap_or(0.0),
                geometry,
                is_relative: morph.attribute("method") == Some("RELATIVE"),
            });
        }

        let added = first..self.targets.len();
        self.by_base.entry(base.position()).or_default().extend(added.clone());
        let holders = [Some(weights.array), weights.array.parent(), morph.parent()];
        for id in holders.into_iter().filter_map(|holder| holder?.attribute("id")) {
            self.by_weights_id.insert(id, added.clone());
        }
        Ok(())
    }

    /// The indices of a geometry's targets.
    pub fn of(&self, base: Element) -> &[usize] {
        self.by_base.get(&base.position()).map_or(&[], Vec::as_slice)
    }

    /// The indices of the targets whose weights are in the list, source or controller with that id.
    pub fn weighted_by(&self, id: &str) -> Option<Range<usize>> {
        self.by_weights_id.get(id).cloned()
    }
}
