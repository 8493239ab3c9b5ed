//! The table of formats, and how a file's content picks a row.

use super::{Content, Reading, angel, bvh, dmf, gltf, silkroad};
use crate::rig::{Code, Fallible, Finding, Span};

/// What a format's files are for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holds {
    Skeleton,
    Clip,
    Mesh,
    /// Only the names of other files.
    Links,
}

pub(crate) struct Format {
    pub name: &'static str,
    /// A bone's number means the same only within one family.
    pub family: &'static str,
    /// Extensions that suggest this format and few others.
    pub extensions: &'static [&'static str],
    pub holds: Holds,
    pub is_text: bool,
    /// Where else a game keeps the files that go with these, from any folder above.
    pub companion_folders: &'static [&'static str],
    sniff: fn(&Reading) -> bool,
    read: fn(&Reading) -> Fallible<Content>,
}

const fn row(
    name: &'static str,
    family: &'static str,
    extensions: &'static [&'static str],
    holds: Holds,
    sniff: fn(&Reading) -> bool,
    read: fn(&Reading) -> Fallible<Content>,
) -> Format {
    Format { name, family, extensions, holds, is_text: false, companion_folders: &[], sniff, read }
}

impl Format {
    const fn text(self) -> Self {
        Self { is_text: true, ..self }
    }

    const fn kept_with(self, companion_folders: &'static [&'static str]) -> Self {
        Self { companion_folders, ..self }
    }

    pub fn read(&self, reading: &Reading) -> Fallible<Content> {
        (self.read)(reading)
    }
}

/// Tried in order: signatures first, then text, then layouts known only by their sizes.
#[rustfmt::skip]
pub(crate) static FORMATS: &[Format] = &[
    row("DMF 1.5", "DMF", &["dmf"], Holds::Skeleton, dmf::v15::sniff, dmf::v15::read),
    row("DMF 2.0", "DMF", &["dmx"], Holds::Skeleton, dmf::v20::sniff, dmf::v20::read),
    row("DMF Rev 1", "DMF", &[], Holds::Skeleton, dmf::rev1::sniff, dmf::rev1::read),
    row("GLB", "glTF", &["glb", "vrm", "vrma"], Holds::Skeleton, gltf::sniff_binary, gltf::read_binary),
    row("Silkroad skeleton", "Silkroad", &["bsk"], Holds::Skeleton, silkroad::bsk::sniff, silkroad::bsk::read).kept_with(&["prim/ani"]),
    row("Silkroad clip", "Silkroad", &["ban"], Holds::Clip, silkroad::ban::sniff, silkroad::ban::read).kept_with(&["prim/skel"]),
    row("Silkroad resource", "Silkroad", &["bsr"], Holds::Links, silkroad::bsr::sniff, silkroad::bsr::read),
    row("BVH", "BVH", &["bvh"], Holds::Skeleton, bvh::sniff, bvh::read).text(),
    row("Angel skeleton", "Angel", &["skel"], Holds::Skeleton, angel::skel::sniff, angel::skel::read).text(),
    row("Angel mesh", "Angel", &["xmod"], Holds::Mesh, angel::mesh::sniff, angel::mesh::read).text(),
    row("DMF JSON", "DMF", &["dmf", "dmx"], Holds::Skeleton, dmf::json::sniff_document, dmf::json::read).text(),
    row("glTF", "glTF", &["gltf"], Holds::Skeleton, gltf::sniff_text, gltf::read_text).text(),
    row("DMF JSON clip", "DMF", &[], Holds::Clip, dmf::json::sniff_clips, dmf::json::read).text(),
    row("DMF JSON bones", "DMF", &[], Holds::Skeleton, dmf::json::sniff_bones, dmf::json::read).text(),
    row("Midtown Madness state table", "Angel", &[], Holds::Links, angel::states::sniff, angel::states::read).text(),
    row("DMF bone records", "DMF", &[], Holds::Skeleton, dmf::bare::sniff, dmf::bare::read),
    row("Angel clip", "Angel", &["anim"], Holds::Clip, angel::anim::sniff, angel::anim::read),
];

/// Extensions that many programs use, so that only the content can tell.
pub(crate) const SHARED_EXTENSIONS: &[&str] = &["json", "bin", "csv", "mod"];

/// The format that the content shows; failing that, the one that the extension suggests, whose
/// reader can then say best what is wrong.
pub(crate) fn identify(reading: &Reading, extension: &str) -> Option<&'static Format> {
    let by_content = FORMATS.iter().find(|format| (format.sniff)(reading));
    let fits = |format: &&Format| format.is_text == reading.opens_like_json();
    by_content.or_else(|| with_extension(extension).find(fits)).or_else(|| by_extension(extension))
}

pub(crate) fn by_extension(extension: &str) -> Option<&'static Format> {
    with_extension(extension).next()
}

fn with_extension(extension: &str) -> impl Iterator<Item = &'static Format> {
    FORMATS.iter().filter(move |format| {
        format.extensions.iter().any(|known| known.eq_ignore_ascii_case(extension))
    })
}

/// The error for a file that no row claims.
pub(crate) fn unknown(reading: &Reading) -> Box<Finding> {
    if reading.opens_like_json() {
        return match reading.json() {
            Err(error) => error,
            Ok(root) => {
                let message =
                    "expected glTF, a DMF document, DMF bones or a DMF animation, found other JSON";
                Finding::new(Code::UnknownFormat, message).at(Span { len: 1, ..root.span() }).into()
            }
        };
    }
    if let Some(error) = silkroad::other_kind(reading) {
        return error;
    }
    reading.not_a("a DMF, Angel, Silkroad, BVH or glTF file")
}
