//! Silkroad Online: skeletons, clips, meshes, materials, textures, and the resources that name them.

pub(super) mod ban;
pub(super) mod bms;
mod bms_extras;
pub(super) mod bmt;
pub(super) mod bsk;
pub(super) mod bsr;
mod bsr_clips;
mod bsr_palette;
mod clip_types;
pub(super) mod cpd;
pub(super) mod ddj;
mod paths;
pub(super) mod write;

use super::io::{Cursor, Scoped};
use super::{Content, FieldKind, Reading};
use crate::rig::{Code, Fallible, Finding, Space, Span, Transform, limits};

/// One unit is about 10 cm, by the height of the player's mesh.
const SPACE: Space = Space { left_handed: true, metres_per_unit: Some(0.1), ..Space::GLTF };

/// The error for the game's maps, effects and other files.
pub(super) fn other_kind(reading: &Reading) -> Option<Box<Finding>> {
    let tag = reading.bytes.strip_prefix(b"JMXV")?.get(..3)?.escape_ascii();
    let supported = "BSK, BAN, BSR, CPD, BMS, BMT and DDJ are";
    let message = format!("this is a Silkroad {tag} file, which is not supported; {supported}");
    Some(Finding::new(Code::Unsupported, message).at(Span::bytes(0, 7)).into())
}

/// What a file's first bytes say.
#[derive(Clone, Copy)]
struct Header {
    version: u32,
    /// The short header from before `JMXV`, whose strings end in a NUL.
    is_legacy: bool,
}

impl Header {
    fn opens(bytes: &[u8], tag: &str) -> bool {
        let tag = tag.as_bytes();
        match bytes.strip_prefix(b"JMXV") {
            Some(rest) => rest.starts_with(tag),
            // The legacy header has a space after the tag, then the version 101 as a number.
            None => bytes.strip_prefix(tag).is_some_and(|rest| rest.starts_with(b" e\0\0\0")),
        }
    }

    fn read(cursor: &mut Cursor, tag: &str, versions: &[u32]) -> Fallible<Self> {
        if !Self::opens(cursor.rest(), tag) {
            return Err(cursor
                .reading()
                .not_a(&format!("the signature \"JMXV{tag}\" of Silkroad Online")));
        }
        let is_legacy = !cursor.rest().starts_with(b"JMXV");
        let signature = cursor.name("signature", if is_legacy { 4 } else { 12 })?;
        let version = if is_legacy {
            Some(cursor.u32("version")?)
        } else {
            signature.get(8..).and_then(|digits| digits.parse().ok())
        };
        match version.filter(|version| versions.contains(version)) {
            Some(version) => Ok(Self { version, is_legacy }),
            None => {
                let known: Vec<String> =
                    versions.iter().map(|version| format!("{version:04}")).collect();
                Err(cursor.fault(
                    Code::Unsupported,
                    format!("expected version {}, found \"{signature}\"", known.join(" or ")),
                ))
            }
        }
    }

    fn content(self, what: &str) -> Content {
        let version =
            if self.is_legacy { "legacy".to_owned() } else { format!("{:04}", self.version) };
        Content::new(format!("Silkroad {what} {version}"), SPACE)
    }

    /// A length and that many bytes. `names` are those of the two fields.
    fn string(self, cursor: &mut Cursor, names: [&'static str; 2]) -> Fallible<String> {
        let len = cursor.usize(names[0])?;
        let len_span = cursor.last();
        let text =
            cursor.reading().decode_korean(cursor.take(names[1], FieldKind::KoreanName, len)?);
        limits::NAME_BYTES.check(text.len()).map_err(|fault| fault.at(len_span))?;
        if self.is_legacy && len > 0 {
            cursor.u8("terminator")?;
        }
        Ok(text)
    }
}

/// `names` are those of the rotation and the translation.
#[inline]
fn transform(cursor: &mut Cursor, names: [&'static str; 2]) -> Fallible<Transform> {
    Ok(Transform::rigid(cursor.quat(names[0])?, cursor.vec3(names[1])?))
}

/// Reads a count and that many records, and gives the count. `names` are those of the two.
fn counted_list(
    cursor: &mut Cursor,
    names: [&'static str; 2],
    mut read: impl FnMut(&mut Cursor) -> Fallible<()>,
) -> Fallible<usize> {
    let count = cursor.usize(names[0])?;
    cursor.list(names[1], count, |cursor, _| read(cursor))?;
    Ok(count)
}
