//! `.bsr` resources: which skeleton, clips, meshes and material sets make up a figure.

use super::bsr_palette::{self, Palette};
use super::paths::StoredPath;
use super::{Header, bsr_clips, counted_list};
use crate::formats::io::{Cursor, Scoped};
use crate::formats::{Content, Placement, Reading, Resource, Role};
use crate::rig::{Code, Fallible, Property, limits};

const MESHES_HAVE_FLAGS: u32 = 0x1;

pub(in crate::formats) fn sniff(reading: &Reading) -> bool {
    Header::opens(reading.bytes, "RES")
}

/// Where each section starts.
struct Offsets {
    materials: usize,
    meshes: usize,
    skeleton: usize,
    clips: usize,
    mesh_groups: usize,
    clip_groups: usize,
    palette: usize,
    collision: usize,
}

pub(in crate::formats) fn read(reading: &Reading) -> Fallible<Content> {
    let cursor = &mut reading.cursor();
    let header = Header::read(cursor, "RES", &[109, 108, 107])?;
    let offsets = Offsets {
        materials: cursor.usize("materials_offset")?,
        meshes: cursor.usize("meshes_offset")?,
        skeleton: cursor.usize("skeleton_offset")?,
        clips: cursor.usize("animations_offset")?,
        mesh_groups: cursor.usize("mesh_groups_offset")?,
        clip_groups: cursor.usize("animation_groups_offset")?,
        palette: cursor.usize("palette_offset")?,
        collision: cursor.usize("collision_offset")?,
    };
    let mesh_flags = cursor.u32("mesh_flags")?;
    cursor.u32("modifier_flags")?;
    cursor.bytes("reserved", 12)?;
    cursor.u16("type")?;
    cursor.u16("category")?;
    let name = header.string(cursor, ["name_length", "name"])?;
    cursor.u32("unknown_1")?;
    cursor.u32("unknown_2")?;
    cursor.bytes("reserved_2", 40)?;

    let mut content = header.content("BSR");
    content.properties.push(Property::text("Resource", name));
    let placement = add_skeleton(&mut cursor.at(offsets.skeleton), header, &mut content)?;
    add_clips(cursor, header, &offsets, &mut content)?;
    if reading.wants_mesh {
        let sections = Sections { cursor, header, offsets, mesh_flags };
        sections.add_figure(&placement, &mut content);
    }
    Ok(content)
}

/// Says how the meshes hang on it.
fn add_skeleton(cursor: &mut Cursor, header: Header, content: &mut Content) -> Fallible<Placement> {
    if cursor.u32("has_skeleton")? == 0 {
        content.resource = Some(Resource::default());
        return Ok(Placement::Skinned);
    }
    let path = StoredPath::read(cursor, header)?;
    content.links.push(path.link(Role::Skeleton));
    let bone = header.string(cursor, ["attachment_bone_length", "attachment_bone"])?;
    let skeleton_path = Some(path.text.to_lowercase());
    content.resource = Some(Resource { skeleton_path, is_carried: !bone.is_empty() });
    if bone.is_empty() {
        return Ok(Placement::Skinned);
    }
    content.properties.push(Property::text("Attaches to", &bone));
    Ok(Placement::HeldBy(bone))
}

fn add_clips(
    cursor: &Cursor,
    header: Header,
    offsets: &Offsets,
    content: &mut Content,
) -> Fallible<()> {
    let paths = bsr_clips::read_paths(&mut cursor.at(offsets.clips), header)?;
    let read_groups = |cursor: &mut Cursor| bsr_clips::read_groups(cursor, header, paths.len());
    let entries = if paths.is_empty() {
        let cost = "the animation groups are ignored";
        read_or_skip(cursor, offsets.clip_groups, Code::ValueIgnored, cost, read_groups)
    } else {
        read_groups(&mut cursor.at(offsets.clip_groups))?
    };
    content.links.extend(bsr_clips::links(cursor, &paths, entries)?);
    Ok(())
}

/// Reads a section that the rig can do without. A fault in it is a warning that states its `cost`,
/// and then the result is empty, as it is for an offset of 0.
fn read_or_skip<T: Default>(
    cursor: &Cursor,
    offset: usize,
    code: Code,
    cost: &str,
    read: impl FnOnce(&mut Cursor) -> Fallible<T>,
) -> T {
    if offset == 0 {
        return T::default();
    }
    let result = read(&mut cursor.at(offset));
    // A wrong offset makes any length, so here even a limit costs only the section.
    result.unwrap_or_else(|fault| {
        cursor.reading().report(fault.into_warning(code, cost));
        T::default()
    })
}

/// The sections that say what a resource looks like.
struct Sections<'a, 'b> {
    cursor: &'a Cursor<'b>,
    header: Header,
    offsets: Offsets,
    mesh_flags: u32,
}

/// One of a resource's alternative sets.
struct MaterialSet {
    id: u32,
    path: StoredPath,
}

impl Sections<'_, '_> {
    fn add_figure(&self, placement: &Placement, content: &mut Content) {
        let Self { cursor, header, ref offsets, .. } = *self;
        let (skipped, ignored) = (Code::MeshSkipped, Code::ValueIgnored);

        let read = |cursor: &mut Cursor| self.read_meshes(cursor);
        let meshes = read_or_skip(cursor, offsets.meshes, skipped, "the meshes are left out", read);
        let read = |cursor: &mut Cursor| self.read_material_sets(cursor);
        let cost = "the materials are left out";
        let mut sets = read_or_skip(cursor, offsets.materials, skipped, cost, read);
        let read = |cursor: &mut Cursor| bsr_palette::read(cursor, header);
        let cost = "the modifiers are ignored";
        let Palette { shiny, effects } = read_or_skip(cursor, offsets.palette, ignored, cost, read);
        let read = |cursor: &mut Cursor| self.read_mesh_groups(cursor);
        read_or_skip(cursor, offsets.mesh_groups, ignored, "the mesh groups are ignored", read);
        let read = |cursor: &mut Cursor| self.read_collision(cursor);
        let cost = "the collision data is ignored";
        if read_or_skip(cursor, offsets.collision, ignored, cost, read) {
            content.unshown.push("a collision mesh".to_owned());
        }
        content.unshown.extend(effects.into_iter().map(str::to_owned));

        for path in meshes {
            content.links.push(path.link(Role::Part(placement.clone())));
        }
        // The game's usual set is the one with the id 0, wherever it stands.
        sets.sort_by_key(|set| set.id != 0);
        for set in sets.iter().filter(|set| !set.path.text.is_empty()) {
            content.links.push(set.path.link(Role::Materials(shiny.clone())));
        }
    }

    fn read_meshes(&self, cursor: &mut Cursor) -> Fallible<Vec<StoredPath>> {
        let count = cursor.usize("mesh_count")?;
        limits::PARTS.check(count).map_err(|fault| fault.at(cursor.last()))?;
        cursor.list("meshes", count, |cursor, _| {
            let path = StoredPath::read(cursor, self.header)?;
            if self.mesh_flags & MESHES_HAVE_FLAGS != 0 {
                cursor.u32("flags")?;
            }
            Ok(path)
        })
    }

    fn read_material_sets(&self, cursor: &mut Cursor) -> Fallible<Vec<MaterialSet>> {
        if self.header.version < 109 {
            let names = ["material_set_length", "material_set"];
            let path = StoredPath::read_as(cursor, self.header, names)?;
            return Ok(vec![MaterialSet { id: 0, path }]);
        }
        let count = cursor.usize("material_set_count")?;
        limits::VARIANTS.check(count).map_err(|fault| fault.at(cursor.last()))?;
        cursor.list("material_sets", count, |cursor, _| {
            Ok(MaterialSet { id: cursor.u32("id")?, path: StoredPath::read(cursor, self.header)? })
        })
    }

    /// Groups select nothing: every mesh is drawn.
    fn read_mesh_groups(&self, cursor: &mut Cursor) -> Fallible<()> {
        counted_list(cursor, ["mesh_group_count", "mesh_groups"], |cursor| {
            self.header.string(cursor, ["name_length", "name"])?;
            counted_list(cursor, ["mesh_count", "meshes"], |cursor| cursor.u32("").map(drop))?;
            Ok(())
        })?;
        Ok(())
    }

    /// Says whether there is a collision mesh.
    fn read_collision(&self, cursor: &mut Cursor) -> Fallible<bool> {
        let path = self.header.string(cursor, ["collision_mesh_length", "collision_mesh"])?;
        let box_count = if self.header.version < 109 { 1 } else { 2 };
        cursor.list("collision_boxes", box_count, |cursor, _| {
            cursor.vec3("min")?;
            cursor.vec3("max").map(drop)
        })?;
        if cursor.u32("has_collision_matrix")? != 0 {
            cursor.floats::<16>("collision_matrix")?;
        }
        Ok(!path.is_empty())
    }
}
