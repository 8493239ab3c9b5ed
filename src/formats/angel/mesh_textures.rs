//! Finds the images that materials name. A name has neither folder nor extension.

use crate::formats::io::PictureFiles;
use crate::rig::{Fallible, Mesh, Span};

/// Where the games keep their images, seen from the folder of a mesh.
const GAME_PLACES: [[&str; 2]; 3] = [["../texture", "tga"], ["../tex16o", "dds"], ["../tex16a", "dds"]];

/// Adds the image to the mesh and gives its index there. If it is missing, a note says so.
pub(super) fn find_texture(
    pictures: &mut PictureFiles,
    name: &str,
    span: Span,
    mesh: &mut Mesh,
) -> Fallible<Option<usize>> {
    if name.is_empty() || name.eq_ignore_ascii_case("none") {
        return Ok(None);
    }
    for [folder, extension] in GAME_PLACES {
        let path = format!("{folder}/{name}.{extension}");
        if let Some(texture) = pictures.texture_if_there(&path, Some(span), mesh)? {
            return Ok(Some(texture));
        }
    }
    pictures.texture(name, Some(span), mesh)
}
