//! Everything that one picture shows.

use std::sync::Arc;

use glam::{Affine3A, Mat4, Vec3, Vec4};

use super::grid::Grid;
use super::shapes::Figure;
use super::{Actor, BoneStyle, Lens, MeshMode, Palette, overlays};
use crate::rig::Mesh;

pub(super) struct Skin {
    pub mesh: Arc<Mesh>,
    /// As skin.vert takes it.
    pub palette: Vec<[f32; 4]>,
    pub mode: MeshMode,
    pub shows_weights: bool,
}

pub(crate) struct Scene {
    pub(super) lens: Lens,
    pub(super) palette: Palette,
    pub(super) bone_style: BoneStyle,
    pub(super) grid: Option<Grid>,
    /// Flattens the stage onto the floor.
    pub(super) shadow: Option<Mat4>,
    pub(super) skin: Option<Skin>,
    pub(super) figure: Figure,
    /// See-through, and drawn after the figure.
    pub(super) ghosts: Figure,
}

impl Scene {
    /// `trail_bones` get trails if the actor's look has them.
    pub fn new(actor: &Actor, lens: Lens, palette: Palette, trail_bones: &[usize]) -> Self {
        let look = actor.look;
        let mut scene = Self {
            lens,
            palette,
            bone_style: look.bone_style,
            grid: look.grid.then(|| Grid::new(actor.stage, &lens, &palette)),
            shadow: (look.shadow && lens.camera.pitch > 0.0).then(|| onto_floor(actor.stage.floor)),
            skin: actor.shown_mesh().map(|mesh| skin(actor, mesh)),
            figure: Figure::default(),
            ghosts: Figure::default(),
        };
        scene.add_figure(actor);
        overlays::add(&mut scene, actor, trail_bones);
        scene
    }

    /// Overlays a second rig in one colour, with its bones placed by `stage_from_file`.
    pub fn add_other(&mut self, other: &Actor, stage_from_file: Affine3A) {
        let color = self.palette.other.with_w(0.7);
        self.ghosts
            .add_skeleton(other, other.pose.world_from_bone(), stage_from_file, |_, _| color);
    }

    fn add_figure(&mut self, actor: &Actor) {
        const SELECTED: u8 = 1;
        const ON_CHAIN: u8 = 2;
        let mut marks = vec![0; actor.skeleton.len()];
        for &bone in actor.selected {
            marks[bone] |= SELECTED;
            actor.skeleton.chain_to_root(bone).for_each(|above| marks[above] |= ON_CHAIN);
        }
        let palette = &self.palette;
        // A link is its owner's, but takes its side, and its place on the chain, from the bone that it leads to.
        let color = |owner: usize, end: usize| {
            let plain = palette.of_side(actor.stage.bones[end].side);
            let color = match (marks[owner] & SELECTED, marks[end] & ON_CHAIN) {
                (0, 0) => plain,
                (0, _) => palette.middle.lerp(palette.selected, 0.5),
                _ => palette.selected,
            };
            if actor.hovered == Some(owner) { color.lerp(Vec4::ONE, 0.45) } else { color }
        };
        self.figure.add_skeleton(
            actor,
            actor.pose.world_from_bone(),
            actor.stage_from_file(),
            color,
        );
    }
}

impl Figure {
    /// `color` is given the bone that owns a shape and the bone at its far end.
    pub(super) fn add_skeleton(
        &mut self,
        actor: &Actor,
        worlds: &[Affine3A],
        stage_from_file: Affine3A,
        color: impl Fn(usize, usize) -> Vec4,
    ) {
        let style = actor.look.bone_style;
        let ball_scale = if style == BoneStyle::Line { 0.5 } else { 1.0 };
        let place = |point: glam::Vec3A| Vec3::from(stage_from_file.transform_point3a(point));
        self.reserve(worlds.len());
        for (bone, (staged, world)) in actor
            .stage
            .bones
            .iter()
            .zip(worlds)
            .enumerate()
            .filter(|&(bone, _)| actor.is_shown(bone))
        {
            let joint = place(world.translation);
            self.balls.push(joint, staged.joint_radius * ball_scale, color(bone, bone));
            if let Some(parent) =
                staged.parent.map(|parent| parent as usize).filter(|&parent| actor.is_shown(parent))
            {
                let head = place(worlds[parent].translation);
                if staged.is_tethered {
                    self.lines.push(
                        head,
                        joint,
                        1.0,
                        color(parent, bone) * Vec4::new(1.0, 1.0, 1.0, 0.4),
                    );
                } else {
                    let across = stage_from_file.matrix3
                        * worlds[parent].matrix3.col(staged.across_axis.into());
                    self.push_link(style, head, joint, across.into(), color(parent, bone));
                }
            }
            for &tip in
                if staged.has_tips { actor.skeleton.bones[bone].tips.as_slice() } else { &[] }
            {
                let across = stage_from_file.matrix3 * world.matrix3.col(tip.abs().min_position());
                self.push_link(
                    style,
                    joint,
                    place(world.transform_point3a(tip.into())),
                    across.into(),
                    color(bone, bone),
                );
            }
        }
    }
}

/// Along a light that is high, and a little to the front and the left.
fn onto_floor(height: f32) -> Mat4 {
    let slant = Vec3::new(0.22, 0.0, -0.3);
    Mat4::from_cols(
        Vec4::X,
        slant.extend(0.0),
        Vec4::Z,
        (Vec3::Y * height - slant * height).extend(1.0),
    )
}

fn skin(actor: &Actor, mesh: &Arc<Mesh>) -> Skin {
    let stage_from_file = actor.stage_from_file();
    let texels = mesh.bindings.iter().flat_map(|binding| {
        let rows = Mat4::from(stage_from_file * binding.world_from_mesh(actor.pose))
            .transpose()
            .to_cols_array_2d();
        let is_selected = binding.bone.is_some_and(|bone| actor.selected.contains(&bone));
        [rows[0], rows[1], rows[2], [f32::from(is_selected); 4]]
    });
    Skin {
        mesh: mesh.clone(),
        palette: texels.collect(),
        mode: actor.look.mesh,
        shows_weights: actor.look.weights && !actor.selected.is_empty(),
    }
}
