//! Everything that one picture shows.

use std::sync::Arc;

use glam::{Affine3A, Mat4, Vec4};

use super::actor::Actor;
use super::camera::Lens;
use super::floor::Shadow;
use super::grid::Grid;
use super::look::{BoneStyle, MeshMode, Palette};
use super::overlays;
use super::shapes::{Figure, Lines};
use crate::rig::Mesh;

/// A mesh, with its pose and the way to draw it.
pub(super) struct Skin {
    pub mesh: Arc<Mesh>,
    /// Four texels for each binding: three rows of `stage_from_mesh`, then the marks that
    /// skin.vert describes.
    pub binding_texels: Vec<[f32; 4]>,
    pub mirrored: Mirrored,
    /// One for each of the mesh's morphs.
    pub morph_weights: Vec<f32>,
    pub mode: MeshMode,
    pub shows_weights: bool,
}

/// Which of a mesh's bindings turn it into its mirror image, and so reverse its winding.
#[derive(Clone, Copy)]
pub(super) enum Mirrored {
    Nowhere,
    Partly,
    Everywhere,
}

/// Plain data, in stage space, for the renderer to draw.
pub(crate) struct Scene {
    pub(super) lens: Lens,
    pub(super) palette: Palette,
    pub(super) bone_style: BoneStyle,
    pub(super) grid: Option<Grid>,
    pub(super) shadow: Option<Shadow>,
    /// Drawn over the shadow, and under everything that stands on the floor.
    pub(super) floor_marks: Lines,
    pub(super) skin: Option<Skin>,
    pub(super) figure: Figure,
    /// See-through, and drawn after the figure.
    pub(super) ghosts: Figure,
}

impl Scene {
    /// `trail_bones` get trails if the actor's look has them.
    pub fn new(actor: &Actor, lens: Lens, palette: Palette, trail_bones: &[usize]) -> Self {
        let look = actor.look;
        Self {
            lens,
            palette,
            bone_style: look.bone_style,
            grid: look.grid.then(|| Grid::new(actor.stage, &lens, &palette)),
            floor_marks: Lines::default(),
            shadow: (look.shadow && lens.camera.pitch > 0.0).then(|| Shadow::of(actor)),
            skin: actor.shown_mesh().map(|mesh| skin(actor, mesh)),
            figure: figure(actor, &palette),
            ghosts: overlays::figure(actor, &palette, trail_bones),
        }
    }

    /// Adds a second rig in the colours of its sides, with its bones placed by `stage_from_file`.
    pub fn add_beside(&mut self, other: &Actor, stage_from_file: Affine3A) {
        let palette = self.palette;
        let color = |_, end: usize| palette.of_side(other.stage.bones[end].side);
        self.figure.add_skeleton(other, other.pose.world_from_bone(), stage_from_file, color);
    }
}

/// The actor's own bones, coloured by side, selection and hovering.
fn figure(actor: &Actor, palette: &Palette) -> Figure {
    let mut is_selected = vec![false; actor.skeleton.len()];
    let mut leads_to_selection = vec![false; actor.skeleton.len()];
    for &bone in actor.selected {
        is_selected[bone] = true;
        for above in actor.skeleton.chain_to_root(bone) {
            leads_to_selection[above] = true;
        }
    }

    // A link is selected and hovered with the bone that it starts from. The bone that it ends at
    // decides the rest, so that the link from the hips to the left leg is coloured as left.
    let color = |owner: usize, end: usize| {
        let color = if is_selected[owner] {
            palette.selected
        } else if leads_to_selection[end] {
            palette.middle.lerp(palette.selected, 0.5)
        } else {
            palette.of_side(actor.stage.bones[end].side)
        };
        if actor.hovered == Some(owner) { color.lerp(Vec4::ONE, 0.45) } else { color }
    };
    let mut figure = Figure::default();
    figure.add_skeleton(actor, actor.pose.world_from_bone(), actor.stage_from_file(), color);
    figure
}

fn skin(actor: &Actor, mesh: &Arc<Mesh>) -> Skin {
    let stage_from_file = actor.stage_from_file();
    let is_space_mirrored = mirrors(stage_from_file);
    let mut binding_texels = Vec::with_capacity(4 * mesh.bindings.len());
    let mut mirrored_count = 0;
    for binding in &mesh.bindings {
        let world_from_mesh = binding.world_from_mesh(actor.pose);
        let rows = Mat4::from(stage_from_file * world_from_mesh).transpose().to_cols_array_2d();
        let is_selected = binding.bone.is_some_and(|bone| actor.selected.contains(&bone));
        let is_mirrored = mirrors(world_from_mesh) != is_space_mirrored;
        let marks = [f32::from(is_selected), if is_mirrored { -1.0 } else { 1.0 }, 0.0, 0.0];
        binding_texels.extend([rows[0], rows[1], rows[2], marks]);
        mirrored_count += usize::from(is_mirrored);
    }

    let mirrored = match mirrored_count {
        0 => Mirrored::Nowhere,
        count if count < mesh.bindings.len() => Mirrored::Partly,
        _ => Mirrored::Everywhere,
    };
    Skin {
        mesh: mesh.clone(),
        binding_texels,
        mirrored,
        morph_weights: mesh.morph_weights(actor.clip, actor.time_secs),
        mode: actor.look.mesh,
        shows_weights: actor.look.weights && !actor.selected.is_empty(),
    }
}

/// In double precision, because the determinant is the cube of a scale that may be tiny.
fn mirrors(matrix: Affine3A) -> bool {
    matrix.matrix3.as_dmat3().determinant() < 0.0
}
