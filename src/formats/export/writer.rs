//! A format that can be written.

use std::collections::BTreeSet;

use super::conversion::Conversion;
use super::{Export, RigidLayout, RigidRig, Source, skin};
use crate::rig::{Code, Fallible, Finding, Mesh, Space, limits};

/// One way to write a format. Its row in the registry lists it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Writer {
    /// As `--format` takes it.
    pub id: &'static str,
    pub name: &'static str,
    pub extension: &'static str,
    pub capacity: Capacity,
    pub(in crate::formats) encoder: Encoder,
}

/// How much of a document one file can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Capacity {
    /// The skeleton, every clip and the mesh.
    Model,
    SkeletonAndClip,
    Skeleton,
    Clip,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::formats) enum Encoder {
    Model(ModelFormat),
    Rigid(RigidFormat),
}

/// A format for whole models.
#[derive(Clone, Copy, Debug)]
pub(in crate::formats) struct ModelFormat {
    /// The format has no vertices that stay put, so those need a bone that does.
    pub weights_every_vertex: bool,
    /// Otherwise it gets only the variant that is shown.
    pub holds_variants: bool,
    pub encode: fn(&mut Export) -> Fallible<Vec<u8>>,
}

/// A format for bones that only turn and move.
#[derive(Clone, Copy, Debug)]
pub(in crate::formats) struct RigidFormat {
    pub layout: &'static RigidLayout,
    /// That of the game whose format it is.
    pub game_space: Option<Space>,
    /// The file that a document was read from is written back as it is, if nothing has changed.
    pub keeps_unchanged_files: bool,
    pub encode: fn(&mut RigidRig) -> Fallible<Vec<u8>>,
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
    /// The space that it converts to.
    pub fn space(self) -> Space {
        self.game_space().unwrap_or(Space::GLTF)
    }

    /// `None` for a format that is no game's own.
    pub fn game_space(self) -> Option<Space> {
        match self.encoder {
            Encoder::Model(_) => None,
            Encoder::Rigid(format) => format.game_space,
        }
    }

    pub fn keeps_unchanged_files(self) -> bool {
        matches!(self.encoder, Encoder::Rigid(format) if format.keeps_unchanged_files)
    }

    pub fn write(self, source: Source) -> Fallible<Written> {
        // Moving keys to start at 0, or apart, must not take a time to infinity.
        if let Some(clip) = source.clips.iter().find(|clip| clip.end_secs - clip.start_secs > 1e30)
        {
            let message = format!("clip \"{}\" is past the limit of 1e30 seconds", clip.name);
            return Err(Finding::new(Code::OverLimit, message).into());
        }

        let mut written = match self.encoder {
            Encoder::Model(format) => format.write(source)?,
            Encoder::Rigid(format) => format.write(source)?,
        };
        // The limits are those of reading, since what is written must open again.
        limits::FILE_BYTES.check(written.bytes.len())?;
        if !source.unshown.is_empty() {
            let unshown = source.unshown.join(", ");
            written.changes.push(format!("what is not shown is left out too: {unshown}"));
        }
        Ok(written)
    }
}

impl RigidFormat {
    fn write(self, source: Source) -> Fallible<Written> {
        let mut changes = Vec::new();
        let conversion = match self.game_space {
            Some(game) => Conversion::to_game(source, game, &mut changes),
            None => Conversion::to_standard(source, &mut changes),
        };
        let is_games_own = source.is_native && self.game_space.is_some();
        let mut rig = RigidRig::new(source, *self.layout, conversion, is_games_own)?;
        let bytes = (self.encode)(&mut rig)?;

        changes.append(&mut rig.changes);
        if let Some(clip) = rig.clip() {
            if clip.start_secs != 0.0 {
                changes
                    .push(format!("the clip starts at {} s, and is moved to 0", clip.start_secs));
            }
            if !clip.morph_tracks.is_empty() {
                changes.push("the keys of morph targets are left out".to_owned());
            }
        }
        Ok(Written { bytes, changes })
    }
}

impl ModelFormat {
    fn write(self, source: Source) -> Fallible<Written> {
        let mut changes = privacy_notes(source);
        let private_mesh = source.mesh.filter(|mesh| private_paths(mesh).next().is_some());
        let public_mesh = private_mesh.map(Mesh::without_private_textures);
        let source = Source { mesh: public_mesh.as_ref().or(source.mesh), ..source };

        let figure = source.mesh.and_then(|mesh| self.pruned_figure(mesh, &mut changes));
        let mesh = figure.as_ref().or(source.mesh).filter(|mesh| !mesh.triangles.is_empty());
        let source = Source { mesh, ..source };

        let needs_still_bone =
            self.weights_every_vertex && source.mesh.is_some_and(skin::has_still_vertices);
        let conversion = Conversion::to_standard(source, &mut changes);
        let mut export = Export::new(source, conversion, needs_still_bone);

        limits::BONES.check(export.bones.len())?;
        let bytes = (self.encode)(&mut export)?;
        changes.append(&mut export.changes);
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
