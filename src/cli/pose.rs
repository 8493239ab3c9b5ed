//! `bonescope pose`.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use glam::Mat4;
use serde::Serialize;

use super::output::{Outcome, find_clip, open, parse_seconds, write_json_list};
use crate::open::Choices;
use crate::rig::{Pose, Transform, printable};

#[derive(clap::Args)]
pub(super) struct PoseArguments {
    /// A skeleton, and clips for it
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The clip, by name or by its number from 0; without it, the rest pose
    #[arg(long, value_name = "NAME|INDEX")]
    clip: Option<String>,
    /// The time on the file's own clock; it is clamped to the clip
    #[arg(long, value_name = "SECONDS", default_value = "0", allow_hyphen_values = true, value_parser = parse_seconds)]
    time: f32,
    /// Print JSON, with each world matrix as 16 numbers, column by column
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct PosedBone<'a> {
    name: &'a str,
    parent: Option<usize>,
    world: [f32; 16],
}

impl PoseArguments {
    pub fn run(self, choices: Choices, out: &mut impl Write) -> Outcome {
        let document = open(&self.files, false, &choices)?;
        let mut pose = Pose::new(&document.skeleton);
        if let Some(clip) = &self.clip {
            pose.sample(
                &document.skeleton,
                &document.clips[find_clip(&document, clip)?],
                self.time,
            );
        }
        let posed = || document.skeleton.bones.iter().zip(pose.world_from_bone());
        if self.json {
            write_json_list(out, "bones", || {
                posed().map(|(bone, &world)| PosedBone {
                    name: &bone.name,
                    parent: bone.parent,
                    world: Mat4::from(world).to_cols_array(),
                })
            })?;
            return Ok(ExitCode::SUCCESS);
        }
        let width = posed()
            .map(|(bone, _)| printable(&bone.name).chars().count())
            .max()
            .unwrap_or(0)
            .clamp(4, 48);
        writeln!(
            out,
            "{:width$}  {:>35}  {:>35}  {:>26}",
            "bone", "world position", "rotation (x y z w)", "scale"
        )?;
        for (bone, &world) in posed() {
            let parts = Transform::from_affine(world);
            let columns = |numbers: &[f32], width: usize| {
                numbers
                    .iter()
                    .map(|number| format!("{number:width$.4}"))
                    .collect::<Vec<_>>()
                    .join(" ")
            };
            let (position, rotation, scale) = (
                columns(&parts.translation.to_array(), 11),
                columns(&parts.rotation.to_array(), 8),
                columns(&parts.scale.to_array(), 8),
            );
            writeln!(out, "{:width$}  {position}  {rotation}  {scale}", printable(&bone.name))?;
        }
        Ok(ExitCode::SUCCESS)
    }
}
