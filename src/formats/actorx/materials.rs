//! Materials. A mesh has only their names, so their images are looked for where UE Viewer puts them.

use super::bones::read_name;
use super::chunks::Chunk;
use crate::formats::io::PictureFiles;
use crate::formats::{Content, Reading};
use crate::rig::mesh::Material;
use crate::rig::{Fallible, Mesh, Span};

/// A face names its material in one byte.
const MOST_MATERIALS: usize = 256;
/// UE Viewer sorts what it exports by class, or keeps the folders of the game's project.
const MATERIAL_FOLDERS: [&str; 5] =
    ["", "Materials/", "../Materials/", "../MaterialInstanceConstant/", "../Material3/"];
const IMAGE_FOLDERS: [&str; 3] = ["../Texture2D/", "../Textures/", "../Texture/"];

pub(super) fn read(chunk: &Chunk, mesh: &mut Mesh, content: &mut Content) -> Fallible<()> {
    let names = chunk.read_all(|cursor, _| {
        let name = read_name(cursor, "name")?;
        for field in ["texture", "flags", "aux_material", "aux_flags", "lod_bias", "lod_style"] {
            cursor.i32(field)?;
        }
        Ok(name)
    })?;

    let mut pictures = PictureFiles::new(chunk.reading());
    for (index, name) in names.into_iter().enumerate().take(MOST_MATERIALS) {
        let image = diffuse_image(chunk.reading(), &name, &mut content.attachments);
        let image = image.as_deref().unwrap_or(&name);
        let texture = find_image(image, chunk.span_of(index), &mut pictures, mesh)?;
        mesh.materials.push(Material { name, texture, ..Material::default() });
    }
    content.attachments.extend(pictures.into_attachments());
    Ok(())
}

/// The image that the material's `.mat` file names. That file is added to `attachments`.
fn diffuse_image(
    reading: &Reading,
    material: &str,
    attachments: &mut Vec<String>,
) -> Option<String> {
    let mut paths = MATERIAL_FOLDERS.iter().map(|folder| format!("{folder}{material}.mat"));
    let (file, path) = paths.find_map(|path| Some((reading.fetch_data(&path).ok()?, path)))?;
    attachments.push(path);
    let mut file = Reading::new(&file.bytes);
    file.code_page = reading.code_page;
    let mut lines = file.text().as_str().lines();
    lines.find_map(|line| Some(line.strip_prefix("Diffuse=")?.trim().to_owned()))
}

fn find_image(
    name: &str,
    span: Span,
    pictures: &mut PictureFiles,
    mesh: &mut Mesh,
) -> Fallible<Option<usize>> {
    // Each of these is also tried beside the mesh, and there with any extension.
    for folder in [""].into_iter().chain(IMAGE_FOLDERS) {
        for extension in ["tga", "png"] {
            let path = format!("{folder}{name}.{extension}");
            if let Some(texture) = pictures.texture_if_there(&path, Some(span), mesh)? {
                return Ok(Some(texture));
            }
        }
    }
    Ok(None)
}
