//! A format that can be written.

use std::collections::BTreeSet;

use super::{Export, Source, skin};
use crate::rig::{Code, Fallible, Finding, Mesh, UpAxis, limits};

/// One way to write a format. Its row in the registry lists it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Writer {
    /// As `--format` takes it.
    pub id: &'static str,
    pub name: &'static str,
    pub extension: &'static str,
    /// The format has no vertices that stay put, so those need a bone that does.
    pub(in crate::formats) weights_every_vertex: bool,
    /// Otherwise it gets only the variant that is shown.
    pub(in crate::formats) holds_variants: bool,
    pub(in crate::formats) encode: fn(&mut Export) -> Fallible<Vec<u8>>,
}

impl PartialEq for Writer {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

/// A finished file.
pub(crate) struct Written {
    pub bytes: Vec<u8>,
    /// What the format could not hold as it was, and what became of it.
    pub changes: Vec<String>,
}

impl Writer {
    pub fn write(self, source: Source) -> Fallible<Written> {
        // Moving keys to start at 0, or apart, must not take a time to infinity.
        if let Some(clip) = source.clips.iter().find(|clip| clip.end_secs - clip.start_secs > 1e30)
        {
            let message = format!("clip \"{}\" is past the limit of 1e30 seconds", clip.name);
            return Err(Finding::new(Code::OverLimit, message).into());
        }
        let mut changes = privacy_notes(source);
        let private_mesh = source.mesh.filter(|mesh| private_paths(mesh).next().is_some());
        let public_mesh = private_mesh.map(Mesh::without_private_textures);
        let source = Source { mesh: public_mesh.as_ref().or(source.mesh), ..source };

        let figure = source.mesh.and_then(|mesh| self.pruned_figure(mesh, &mut changes));
        let mesh = figure.as_ref().or(source.mesh).filter(|mesh| !mesh.triangles.is_empty());
        let source = Source { mesh, ..source };

        let needs_still_bone =
            self.weights_every_vertex && source.mesh.is_some_and(skin::has_still_vertices);
        let mut export = Export::new(source, needs_still_bone);

        // The limits are those of reading, since what is written must open again.
        limits::BONES.check(export.bones.len())?;
        let bytes = (self.encode)(&mut export)?;
        limits::FILE_BYTES.check(bytes.len())?;

        changes.append(&mut export.changes);
        if !source.unshown.is_empty() {
            changes
                .push(format!("what is not shown is left out too: {}", source.unshown.join(", ")));
        }
        if let Some(up) = source.guessed_up.filter(|&up| up != UpAxis::Y) {
            let up = up.letter();
            changes.push(format!(
                "the source states no axes, so they are kept, although {up} seems to be up"
            ));
        }
        Ok(Written { bytes, changes })
    }

    /// A figure without the materials of its hidden parts, and of variants that cannot be written.
    /// `None` for a mesh that came whole from one file.
    fn pruned_figure(self, mesh: &Mesh, changes: &mut Vec<String>) -> Option<Mesh> {
        let mut figure = (!mesh.submeshes.is_empty()).then(|| mesh.clone())?;
        if !self.holds_variants && !std::mem::take(&mut figure.variants).is_empty() {
            changes.push("all variants but the chosen one are left out".to_owned());
        }
        figure.drop_unused_materials();
        Some(figure)
    }
}

fn private_paths(mesh: &Mesh) -> impl Iterator<Item = &String> {
    mesh.textures.iter().filter_map(|texture| texture.private_path.as_ref())
}

/// A model can name any file on the machine, and an export is made to be passed on.
fn privacy_notes(source: Source) -> Vec<String> {
    let withheld: BTreeSet<&String> = source.mesh.into_iter().flat_map(private_paths).collect();
    let mut notes = Vec::new();
    for path in &withheld {
        notes.push(format!(
            "the image in \"{path}\" is left out, because an absolute path names it"
        ));
    }
    for path in source.outside_files.iter().filter(|path| !withheld.contains(path)) {
        notes
            .push(format!("it may hold data from \"{path}\", which is outside the model's folder"));
    }
    notes
}
