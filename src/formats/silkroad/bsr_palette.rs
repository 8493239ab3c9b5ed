//! The end of a `.bsr` resource: its palette of modifiers, and how it is worn.
//!
//! A modifier adds an effect, such as a sound or a glow. None is played. One matters all the same:
//! with an environment map, a texture's alpha says how much it shines, and cuts nothing out.

use std::collections::BTreeSet;

use super::{Header, counted_list};
use crate::formats::io::{Cursor, Scoped};
use crate::formats::{FieldKind, ShinyMaterials};
use crate::rig::{Code, Fallible, Severity, limits};

const HAS_CURVE: u32 = 0x4;

#[derive(Default)]
pub(super) struct Palette {
    pub shiny: ShinyMaterials,
    /// What the modifiers do, in plain words.
    pub effects: BTreeSet<&'static str>,
}

/// Reads to the end of the file.
pub(super) fn read(cursor: &mut Cursor, header: Header) -> Fallible<Palette> {
    let mut palette = Palette::default();
    match palette.read_sets(cursor, header) {
        Ok(()) => read_attachment(cursor)?,
        // A modifier states no length, so an unknown one hides the rest. The file may be sound.
        Err(fault) if fault.code == Code::UnknownValue => {
            cursor.reading().report(fault.with_severity(Severity::Note));
        }
        Err(fault) => return Err(fault),
    }
    Ok(palette)
}

impl Palette {
    fn read_sets(&mut self, cursor: &mut Cursor, header: Header) -> Fallible<()> {
        let lists =
            [["system_set_count", "system_sets"], ["animation_set_count", "animation_sets"]];
        let is_oldest = header.version == 107;
        for &names in &lists[..if is_oldest { 1 } else { 2 }] {
            counted_list(cursor, names, |cursor| {
                if !is_oldest {
                    cursor.u32("kind")?;
                    cursor.i32("animation_type")?;
                }
                header.string(cursor, ["name_length", "name"])?;
                let read = |cursor: &mut Cursor| self.read_modifier(cursor, header);
                counted_list(cursor, ["modifier_count", "modifiers"], read).map(drop)
            })?;
        }
        Ok(())
    }

    fn read_modifier(&mut self, cursor: &mut Cursor, header: Header) -> Fallible<()> {
        let tag = cursor.u32("tag")?;
        let Some(effect) = effect_of(tag) else {
            let message = format!("modifier 0x{tag:X} is not known, so the rest is not read");
            return Err(cursor.fault(Code::UnknownValue, message));
        };
        self.effects.insert(effect);
        cursor.f32("unknown_1")?;
        cursor.array::<2, 4>("unknown_2", FieldKind::U32)?;
        let material = cursor.i32("material")?;
        cursor.array::<2, 4>("unknown_3", FieldKind::U32)?;
        cursor.bytes("unknown_4", 4)?;

        match tag {
            0x0_0000 => read_material_animation(cursor)?,
            0x1_0000 => {
                cursor.array::<5, 4>("settings", FieldKind::U32)?;
                cursor.floats::<16>("uv_matrix")?;
            }
            0x1_0001 | 0x1_0002 => {
                cursor.u32("unknown_5")?;
                header.string(cursor, ["path_length", "path"])?;
                cursor.u32("unknown_6")?;
            }
            0x3_0000 => read_particles(cursor, header)?,
            0x4_0000 => {
                cursor.array::<4, 4>("settings", FieldKind::U32)?;
                self.mark_shiny(material);
            }
            0x4_0001 => {
                read_bump_environment(cursor, header)?;
                self.mark_shiny(material);
            }
            0x5_0000 => read_sounds(cursor, header)?,
            _ => {}
        }
        Ok(())
    }

    fn mark_shiny(&mut self, material: i32) {
        match usize::try_from(material) {
            Ok(index) if index < limits::PARTS.most => _ = self.shiny.indices.insert(index),
            Ok(_) => {}
            Err(_) => self.shiny.are_all = true,
        }
    }
}

fn effect_of(tag: u32) -> Option<&'static str> {
    Some(match tag {
        0x0_0000 => "material effects",
        0x1_0000 => "moving textures",
        0x1_0001 | 0x1_0002 => "second textures",
        0x3_0000 => "particles",
        0x4_0000 | 0x4_0001 => "reflections",
        0x5_0000 => "sounds",
        0x6_0000..=0x6_0002 => "cloth motion",
        0x7_0000 => "glow",
        _ => return None,
    })
}

fn read_material_animation(cursor: &mut Cursor) -> Fallible<()> {
    cursor.u32("duration_ms")?;
    let flags = cursor.u32("flags")?;
    cursor.u32("unknown_5")?;
    counted_list(cursor, ["color_key_count", "color_keys"], |cursor| {
        cursor.u32("time_ms")?;
        cursor.floats::<4>("color").map(drop)
    })?;
    if flags & HAS_CURVE != 0 {
        counted_list(cursor, ["curve_key_count", "curve_keys"], |cursor| {
            cursor.u32("time_ms")?;
            cursor.f32("value").map(drop)
        })?;
    }
    cursor.array::<4, 4>("unknown_6", FieldKind::U32)?;
    cursor.array::<12, 1>("render_states", FieldKind::U8)?;
    cursor.f32("unknown_7")?;
    cursor.u32("unknown_8").map(drop)
}

fn read_particles(cursor: &mut Cursor, header: Header) -> Fallible<()> {
    counted_list(cursor, ["particle_count", "particles"], |cursor| {
        cursor.u32("unknown_1")?;
        header.string(cursor, ["path_length", "path"])?;
        header.string(cursor, ["bone_length", "bone"])?;
        cursor.vec3("position")?;
        cursor.u32("start_ms")?;
        cursor.bytes("unknown_2", 3)?;
        if cursor.u8("has_vector")? == 1 {
            cursor.vec3("vector")?;
        }
        Ok(())
    })?;
    Ok(())
}

fn read_bump_environment(cursor: &mut Cursor, header: Header) -> Fallible<()> {
    cursor.array::<4, 4>("settings", FieldKind::U32)?;
    cursor.floats::<6>("factors")?;
    counted_list(cursor, ["texture_count", "textures"], |cursor| {
        if cursor.u8("is_present")? != 0 {
            header.string(cursor, ["path_length", "path"])?;
        }
        Ok(())
    })?;
    Ok(())
}

fn read_sounds(cursor: &mut Cursor, header: Header) -> Fallible<()> {
    let Ok(count @ 1..) = usize::try_from(cursor.i32("sound_set_count")?) else { return Ok(()) };
    cursor.bytes("settings", 44)?;
    cursor.list("sound_sets", count, |cursor, _| {
        header.string(cursor, ["name_length", "name"])?;
        counted_list(cursor, ["sound_count", "sounds"], |cursor| {
            if cursor.u32("is_present")? != 0 {
                header.string(cursor, ["path_length", "path"])?;
                cursor.i32("time_ms")?;
                header.string(cursor, ["event_length", "event"])?;
            }
            Ok(())
        })
        .map(drop)
    })?;
    Ok(())
}

/// Only characters, items and some others have this.
fn read_attachment(cursor: &mut Cursor) -> Fallible<()> {
    const SMALLEST: usize = 16;
    if cursor.rest().len() >= SMALLEST {
        cursor.i32("attachment_kind")?;
        cursor.i32("attachment_point")?;
        cursor.u32("attachment_method")?;
        counted_list(cursor, ["slot_count", "slots"], |cursor| {
            cursor.u32("slot")?;
            cursor.u32("mesh").map(drop)
        })?;
        if cursor.rest().len() >= 4 {
            cursor.u32("attachment_unknown")?;
        }
    }
    cursor.expect_end();
    Ok(())
}
