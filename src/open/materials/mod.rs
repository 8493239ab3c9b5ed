//! Gives the meshes of a figure their materials, from the material files and images that came with
//! them. Where a mesh has several sets to choose from, each becomes a variant.

mod sets;

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::ops::Range;

use sets::Set;

use super::member::{Member, Mention};
use crate::formats::{Role, ShinyMaterials};
use crate::rig::mesh::{Alpha, Material, Texture, Variant};
use crate::rig::{Code, Finding, Findings, Mesh, Severity, counted, limits};

/// A mesh file that has become part of the figure.
pub(super) struct Wearer {
    pub file: usize,
    /// Its own among the figure's materials.
    pub materials: Range<usize>,
}

/// A set that a mesh may use, and the link that says so. A set that the user named may have none.
#[derive(Clone, Copy)]
struct Offer<'a> {
    set: usize,
    mention: Option<&'a Mention>,
    /// The materials whose alpha is shine, which only a resource can say.
    shiny: Option<&'a ShinyMaterials>,
}

/// The sets of all of a document's material files.
pub(super) struct MaterialFiles {
    sets: Vec<Set>,
}

impl MaterialFiles {
    /// See [`sets::take_from`].
    pub fn take_from(members: &mut [Member], textures: &mut Vec<Texture>) -> Self {
        Self { sets: sets::take_from(members, textures) }
    }

    /// Each mesh gets the first set that suits it.
    pub fn dress(
        &self,
        figure: &mut Mesh,
        wearers: &[Wearer],
        members: &[Member],
        findings: &mut Findings,
    ) {
        let offers = Offers::new(&self.sets, members);
        let mut fitting = Fitting { sets: &self.sets, members, findings };
        let mut used_files = HashSet::new();
        let mut variants = Variants::default();

        for wearer in wearers {
            let mut outfits = Vec::new();
            for offer in offers.to(wearer, members) {
                if let Some(materials) = fitting.materials_for(wearer, offer) {
                    used_files.insert(self.sets[offer.set].file);
                    outfits.push(Outfit { set: offer.set, materials });
                }
            }
            let Some(usual) = outfits.first() else {
                fitting.report_undressed(wearer);
                continue;
            };
            for (&index, material) in &usual.materials {
                figure.materials[index] = renamed_as(material, &figure.materials[index]);
            }
            if outfits.len() > 1 {
                for outfit in &outfits {
                    variants.add(outfit, &self.sets[outfit.set], figure, fitting.findings);
                }
            }
        }
        fitting.report_unused(&used_files);
    }
}

/// What one set has for one mesh.
struct Outfit {
    set: usize,
    /// By the indices of those that they replace in the figure.
    materials: BTreeMap<usize, Material>,
}

/// Which of the figure's variants each set has become.
#[derive(Default)]
struct Variants {
    by_set: HashMap<usize, usize>,
}

impl Variants {
    fn add(&mut self, outfit: &Outfit, set: &Set, figure: &mut Mesh, findings: &mut Findings) {
        if let Entry::Vacant(entry) = self.by_set.entry(outfit.set) {
            if let Err(fault) = limits::VARIANTS.check(figure.variants.len() + 1) {
                let warning = fault.into_warning(Code::ValueIgnored, "a variant is left out");
                return findings.push(warning.in_file(set.file));
            }
            entry.insert(figure.variants.len());
            figure.variants.push(Variant { name: set.name.clone(), replacements: BTreeMap::new() });
        }
        let variant = &mut figure.variants[self.by_set[&outfit.set]];
        for (&replaced, material) in &outfit.materials {
            variant.replacements.insert(replaced, figure.materials.len());
            figure.materials.push(renamed_as(material, &figure.materials[replaced]));
        }
    }
}

/// A material that goes by its place has no name of its own.
fn renamed_as(material: &Material, replaced: &Material) -> Material {
    let name = if material.name.is_empty() { &replaced.name } else { &material.name };
    Material { name: name.clone(), ..material.clone() }
}

/// Which sets are on offer to which mesh.
#[derive(Default)]
struct Offers<'a> {
    named: Vec<Offer<'a>>,
    /// By the file that links to them, and in the order of its links.
    linked: BTreeMap<usize, Vec<Offer<'a>>>,
}

impl<'a> Offers<'a> {
    fn new(sets: &[Set], members: &'a [Member]) -> Self {
        let mut offers = Self::default();
        for (index, set) in sets.iter().enumerate() {
            let Member { file, mentions, is_named } = &members[set.file];
            if *is_named && file.format.family == members[0].file.format.family {
                offers.named.push(Offer::new(index, mentions.first()));
            }
            for mention in mentions {
                let offer = Offer::new(index, Some(mention));
                offers.linked.entry(mention.by).or_default().push(offer);
            }
        }
        for linked in offers.linked.values_mut() {
            linked.sort_by_key(|offer| offer.mention.map(|mention| mention.order));
        }
        offers
    }

    /// What the user named comes first. A resource's part then has that resource's sets. A loose
    /// mesh has those of any resource, and those that were found for it.
    fn to(&self, wearer: &Wearer, members: &[Member]) -> Vec<Offer<'a>> {
        let mut offers = self.named.clone();
        let linked_by = |file: usize| self.linked.get(&file).into_iter().flatten().copied();
        match members[wearer.file].as_part() {
            Some(part) => {
                // A set that is tried in place of the resource's own shines as those do.
                let shiny = linked_by(part.by).find_map(|own| own.shiny);
                for named in &mut offers {
                    named.shiny = shiny;
                }
                offers.extend(linked_by(part.by));
            }
            None => {
                let all = self.linked.values().flatten().copied();
                offers.extend(all.filter(|offer| offer.by_resource().is_some()));
                offers.extend(linked_by(wearer.file));
            }
        }
        let mut seen = HashSet::new();
        offers.retain(|offer| seen.insert(offer.set));
        offers
    }
}

impl<'a> Offer<'a> {
    fn new(set: usize, mention: Option<&'a Mention>) -> Self {
        let shiny = match mention.map(|mention| &mention.link.role) {
            Some(Role::Materials(shiny)) => Some(shiny),
            _ => None,
        };
        Self { set, mention, shiny }
    }

    fn by_resource(&self) -> Option<&'a Mention> {
        self.mention.filter(|mention| matches!(mention.link.role, Role::Materials(_)))
    }
}

/// Tries sets on meshes, and reports what does not go together.
struct Fitting<'a> {
    sets: &'a [Set],
    members: &'a [Member],
    findings: &'a mut Findings,
}

impl Fitting<'_> {
    /// By their indices in the figure. `None` if the set has nothing for the mesh.
    fn materials_for(
        &mut self,
        wearer: &Wearer,
        offer: Offer,
    ) -> Option<BTreeMap<usize, Material>> {
        match &self.members[wearer.file].file.content.mesh_references {
            Some(references) => {
                let material = self.by_name(&references.material.name, wearer, offer)?;
                Some([(wearer.materials.start, material)].into())
            }
            None => Some(self.by_place(wearer, &self.sets[offer.set])),
        }
    }

    fn by_name(&mut self, name: &str, wearer: &Wearer, offer: Offer) -> Option<Material> {
        let (set, members) = (&self.sets[offer.set], self.members);
        let mut report = |code: Code, what: String| {
            let message = format!("{} {what}", members[set.file].file.location.name());
            let finding = match offer.by_resource() {
                Some(mention) => {
                    Finding::new(code, message).at(mention.link.span).in_file(mention.by)
                }
                None => Finding::new(code, message).in_file(wearer.file),
            };
            self.findings.push(finding);
        };

        let Some(&index) = set.index_of.get(&name.to_lowercase()) else {
            let mesh = &members[wearer.file];
            let is_own_set =
                |part: &Mention| offer.mention.is_some_and(|mention| mention.by == part.by);
            if mesh.as_part().is_some_and(is_own_set) {
                let what =
                    format!("lacks the material \"{name}\" of {}", mesh.file.location.name());
                report(Code::CompanionMissing, what);
            }
            return None;
        };
        if set.lacking_image.contains(&index) {
            report(
                Code::TextureSkipped,
                format!("has no readable image for \"{name}\", so it is plain"),
            );
        }

        let mut material = set.materials[index].clone();
        if offer.shiny.is_some_and(|shiny| shiny.contains(index)) {
            material.alpha = Alpha::Opaque;
        }
        Some(material)
    }

    fn by_place(&mut self, wearer: &Wearer, set: &Set) -> BTreeMap<usize, Material> {
        if set.materials.len() != wearer.materials.len() {
            let message = format!(
                "{} has {} in a variant, and the mesh has {}; they are paired from the first",
                self.members[set.file].file.location.name(),
                counted(set.materials.len(), "material"),
                wearer.materials.len()
            );
            self.findings.push(Finding::new(Code::CompanionMissing, message).in_file(wearer.file));
        }
        wearer.materials.clone().zip(set.materials.iter().cloned()).collect()
    }

    /// A resource's part needs no word here, since the resource has a finding on its sets.
    fn report_undressed(&mut self, wearer: &Wearer) {
        let member = &self.members[wearer.file];
        if let Some(references) = &member.file.content.mesh_references
            && member.as_part().is_none()
        {
            let message = format!(
                "it is plain, since no material set at hand has \"{}\"; open its resource or its set too",
                references.material.name
            );
            let note = Finding::new(Code::NotShown, message).at(references.material.span);
            self.findings.push(note.in_file(wearer.file));
        }
    }

    /// Tells of the material files that the user named in vain.
    fn report_unused(&mut self, used_files: &HashSet<usize>) {
        let files: BTreeSet<usize> = self.sets.iter().map(|set| set.file).collect();
        for file in files {
            if self.members[file].is_named && !used_files.contains(&file) {
                let finding =
                    Finding::new(Code::NotShown, "no mesh here uses any of its materials");
                self.findings.push(finding.with_severity(Severity::Warning).in_file(file));
            }
        }
    }
}
