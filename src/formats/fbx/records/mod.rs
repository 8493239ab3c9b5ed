//! The tree of records that an FBX file is, in either encoding.
//!
//! A record has a name, some values, and perhaps further records. The walk gives the field map,
//! the places of the objects, and the place of a fault in the tree. Unless it is after the first
//! or the last of these, it jumps over the inside of every object.

mod binary;
mod outline;
mod text;

pub(super) use outline::{Outline, Subjects};

use crate::formats::Reading;
use crate::rig::{Code, Fallible, Severity, Span};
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
pub(super) fn outline(reading: &Reading, encoding: Encoding, subjects: Subjects) -> Outline {
    let mut walk = Walk::new(subjects, reading.is_recording());
    if let Err(fault) = run(reading, encoding, &mut walk) {
        reading.report(match fault.code {
            Code::CutShort => fault.with_severity(Severity::Warning),
            _ => fault.into_warning(Code::LooseSyntax, "from here on, the places are not known"),
        });
        // The walk stopped early, so it cannot tell that they are missing.
        walk.outline.has_connections = true;
    }
    walk.outline
}

/// Goes through every record, and fails at the first that is broken.
pub(super) fn check(reading: &Reading, encoding: Encoding) -> Fallible<()> {
    run(reading, encoding, &mut Walk::new(Subjects::default(), true))
}

/// The object that a reader has just taken in when it has got to `offset`, looking a little ahead.
pub(super) fn object_read_last(
    reading: &Reading,
    encoding: Encoding,
    offset: usize,
) -> Option<Span> {
    const LOOK_AHEAD_BYTES: usize = 32;
    let unrecorded = Reading::new(reading.bytes);
    let mut walk = Walk::new(Subjects::default(), false);
    // What was found before a fault is enough.
    run(&unrecorded, encoding, &mut walk).ok();

    let reached = offset.saturating_sub(LOOK_AHEAD_BYTES);
    let object = walk.outline.objects.iter().rfind(|object| object.offset <= reached);
    object.filter(|object| reached <= object.end()).copied()
}
