//! The tree of records that an FBX file is, in either encoding.
//!
//! A record has a name, some values, and perhaps further records. The walk gives the field map,
//! the places of the objects, and the place of a fault in the tree. When only the objects are
//! wanted, it jumps over the inside of each.

mod binary;
mod connections;
mod outline;
mod text;

pub(super) use outline::{Object, Outline, Subjects};

use crate::formats::Reading;
use crate::rig::{Code, Fallible, Severity};
use connections::Connections;
use outline::Walk;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Binary,
    Text,
}

fn run(reading: &Reading, encoding: Encoding, walk: &mut Walk) -> Fallible<()> {
    match encoding {
        Encoding::Binary => binary::walk(reading, walk),
        Encoding::Text => text::walk(reading, walk),
    }
}

/// The outline of a file that ufbx has read. A fault that ufbx got past is reported.
pub(super) fn outline(
    reading: &Reading,
    encoding: Encoding,
    subjects: Subjects,
    left_out: Vec<Object>,
) -> Outline {
    let mut walk = if reading.is_recording() { Walk::thorough() } else { Walk::default() };
    walk.subjects = subjects;
    walk.left_out = left_out;
    if let Err(fault) = run(reading, encoding, &mut walk) {
        reading.report(match fault.code {
            Code::CutShort | Code::TrailingBytes => fault.with_severity(Severity::Warning),
            _ => fault.into_warning(Code::LooseSyntax, "from here on, the places are not known"),
        });
        // The walk stopped early, so it cannot tell that they are missing.
        walk.outline.has_connections = true;
    }
    walk.outline
}

/// Goes through every record, and fails at the first that is broken.
pub(super) fn check(reading: &Reading, encoding: Encoding) -> Fallible<()> {
    run(reading, encoding, &mut Walk::thorough())
}

/// As many of a file's objects as can be found, whatever is wrong with it. No field is recorded.
pub(super) fn objects(file: &[u8], encoding: Encoding) -> Vec<Object> {
    let mut walk = Walk::default();
    run(&Reading::new(file), encoding, &mut walk).ok();
    walk.outline.objects
}

/// As many of a file's connections as can be found. Only a faulty file needs them, so this is a walk
/// of its own, which records no field.
pub(super) fn connections(reading: &Reading, encoding: Encoding) -> Connections {
    let mut plain = Reading::new(reading.bytes);
    plain.code_page = reading.code_page;
    let mut walk = Walk::default();
    walk.connections = Some(Connections::default());
    run(&plain, encoding, &mut walk).ok();
    walk.connections.unwrap_or_default()
}
