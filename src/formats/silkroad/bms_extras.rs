//! The sections of a `.bms` mesh that follow its faces. None is drawn; they are read so that every
//! byte has its field, and so that damage in them is found.

use super::{Header, counted_list};
use crate::formats::FieldKind;
use crate::formats::io::Cursor;
use crate::rig::{Code, Fallible, Finding, Severity, Span};

const EDGES_HAVE_EVENTS: u32 = 0x1;
const CELLS_HAVE_EVENTS: u32 = 0x2;
const HAS_EVENT_NAMES: u32 = 0x4;

/// Where the header says that a section starts.
pub(super) struct Offset {
    field: &'static str,
    stated: usize,
    span: Span,
}

impl Offset {
    pub fn read(cursor: &mut Cursor, field: &'static str) -> Fallible<Self> {
        Ok(Self { field, stated: cursor.usize(field)?, span: cursor.last() })
    }

    /// Notes it if the section, at whose start `cursor` is, was said to be elsewhere.
    pub fn check(&self, cursor: &Cursor) {
        let (field, stated, found) = (self.field, self.stated, cursor.offset());
        if stated != found {
            let message = format!(
                "{field} is {stated}, but the section before ends at byte {found}; it is read from there"
            );
            let finding = Finding::new(Code::ValueIgnored, message).at(self.span);
            cursor.reading().report(finding.with_severity(Severity::Note));
        }
    }
}

/// What the header says about these sections.
pub(super) struct Extras {
    cloth_vertices: Offset,
    cloth_edges: Offset,
    bounds: Offset,
    portals: Offset,
    navigation: Offset,
    unknown_list: Offset,
    navigation_flags: u32,
}

impl Extras {
    pub fn read_header(cursor: &mut Cursor) -> Fallible<Self> {
        let cloth_vertices = Offset::read(cursor, "cloth_vertices_offset")?;
        let cloth_edges = Offset::read(cursor, "cloth_edges_offset")?;
        let bounds = Offset::read(cursor, "bounds_offset")?;
        let portals = Offset::read(cursor, "portals_offset")?;
        let navigation = Offset::read(cursor, "navigation_offset")?;
        cursor.u32("skinned_navigation_offset")?;
        let unknown_list = Offset::read(cursor, "unknown_list_offset")?;
        cursor.u32("unknown_1")?;
        let navigation_flags = cursor.u32("navigation_flags")?;
        Ok(Self {
            cloth_vertices,
            cloth_edges,
            bounds,
            portals,
            navigation,
            unknown_list,
            navigation_flags,
        })
    }

    /// Reads to the end of the file, and names what it found there.
    pub fn read_sections(&self, cursor: &mut Cursor, header: Header) -> Fallible<Vec<String>> {
        let mut found = Vec::new();
        self.cloth_vertices.check(cursor);
        counted_list(cursor, ["cloth_vertex_count", "cloth_vertices"], |cursor| {
            cursor.f32("reach")?;
            cursor.u32("is_pinned").map(drop)
        })?;
        self.cloth_edges.check(cursor);
        if read_cloth_edges(cursor)? > 0 {
            found.push("cloth motion".to_owned());
        }

        self.bounds.check(cursor);
        cursor.vec3("bounds_min")?;
        cursor.vec3("bounds_max")?;

        self.portals.check(cursor);
        let read = |cursor: &mut Cursor| read_portal(cursor, header);
        if counted_list(cursor, ["portal_count", "portals"], read)? > 0 {
            found.push("an occlusion portal".to_owned());
        }

        if self.unknown_list.stated != 0 {
            self.unknown_list.check(cursor);
            cursor.u32("unknown_list_count")?;
        }
        if self.navigation.stated != 0 {
            self.navigation.check(cursor);
            read_navigation(cursor, header, self.navigation_flags)?;
            found.push("a navigation mesh".to_owned());
        }
        cursor.expect_end();
        Ok(found)
    }
}

/// Gives their number.
fn read_cloth_edges(cursor: &mut Cursor) -> Fallible<usize> {
    let count = counted_list(cursor, ["cloth_edge_count", "cloth_edges"], |cursor| {
        cursor.array::<2, 4>("vertices", FieldKind::U32)?;
        cursor.f32("length").map(drop)
    })?;
    if count > 0 {
        cursor.take("cloth_edge_order", FieldKind::U32, 4 * count)?;
        cursor.bytes("cloth_parameters", 36)?;
    }
    Ok(count)
}

fn read_portal(cursor: &mut Cursor, header: Header) -> Fallible<()> {
    header.string(cursor, ["name_length", "name"])?;
    counted_list(cursor, ["vertex_count", "vertices"], |cursor| cursor.vec3("position").map(drop))?;
    counted_list(cursor, ["face_count", "faces"], |cursor| {
        cursor.array::<3, 2>("vertices", FieldKind::U16).map(drop)
    })?;
    Ok(())
}

fn read_navigation(cursor: &mut Cursor, header: Header, flags: u32) -> Fallible<()> {
    counted_list(cursor, ["navigation_vertex_count", "navigation_vertices"], |cursor| {
        cursor.vec3("position")?;
        cursor.u8("direction").map(drop)
    })?;
    counted_list(cursor, ["navigation_cell_count", "navigation_cells"], |cursor| {
        cursor.array::<3, 2>("vertices", FieldKind::U16)?;
        cursor.u16("flags")?;
        read_event_if(cursor, flags & CELLS_HAVE_EVENTS != 0)
    })?;
    for names in [["outer_edge_count", "outer_edges"], ["inner_edge_count", "inner_edges"]] {
        counted_list(cursor, names, |cursor| {
            cursor.array::<2, 2>("vertices", FieldKind::U16)?;
            cursor.array::<2, 2>("cells", FieldKind::U16)?;
            cursor.u8("flags")?;
            read_event_if(cursor, flags & EDGES_HAVE_EVENTS != 0)
        })?;
    }
    if flags & HAS_EVENT_NAMES != 0 {
        counted_list(cursor, ["event_count", "events"], |cursor| {
            header.string(cursor, ["name_length", "name"]).map(drop)
        })?;
    }

    cursor.floats::<2>("grid_origin")?;
    cursor.u32("grid_width")?;
    cursor.u32("grid_height")?;
    counted_list(cursor, ["grid_cell_count", "grid_cells"], |cursor| {
        counted_list(cursor, ["edge_count", "edges"], |cursor| cursor.u16("").map(drop)).map(drop)
    })?;
    Ok(())
}

fn read_event_if(cursor: &mut Cursor, is_stored: bool) -> Fallible<()> {
    if is_stored {
        cursor.u8("event")?;
    }
    Ok(())
}
