//! `bonescope info`.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use serde::Serialize;

use super::output::{Outcome, open, say, write_json};
use crate::open::{Choices, Document};
use crate::rig::counted;

/// Deeper bones are indented no further, and show their depth instead.
const MOST_INDENT: usize = 32;

#[derive(clap::Args)]
pub(super) struct Info {
    /// A skeleton, and clips for it
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Report<'a> {
    format: &'a str,
    files: Vec<String>,
    bones: Vec<BoneReport<'a>>,
    clips: Vec<ClipReport<'a>>,
}

#[derive(Serialize)]
struct BoneReport<'a> {
    name: &'a str,
    parent: Option<usize>,
}

#[derive(Serialize)]
struct ClipReport<'a> {
    name: &'a str,
    duration: f32,
    fps: f32,
    tracks: usize,
    keys: usize,
}

impl Info {
    pub fn run(self, choices: Choices, out: &mut impl Write) -> Outcome {
        let document = open(&self.files, false, &choices)?;
        if self.json { write_json(out, &report(&document)) } else { write_text(out, &document) }?;
        Ok(ExitCode::SUCCESS)
    }
}

fn report(document: &Document) -> Report<'_> {
    let clips = document.clips.iter();
    Report {
        format: document.format(),
        files: document.files.iter().map(|file| file.location.to_string()).collect(),
        bones: document
            .skeleton
            .bones
            .iter()
            .map(|bone| BoneReport { name: &bone.name, parent: bone.parent })
            .collect(),
        clips: clips
            .map(|clip| ClipReport {
                name: &clip.name,
                duration: clip.end_secs,
                fps: clip.frames_per_sec,
                tracks: clip.tracks.len(),
                keys: clip.key_count(),
            })
            .collect(),
    }
}

fn write_text(out: &mut impl Write, document: &Document) -> std::io::Result<()> {
    let skeleton = &document.skeleton;
    for file in &document.files {
        say(out, format_args!("{}: {}", file.location, file.format_name))?;
    }
    writeln!(out, "{}\n\n{}", document.space.describe(), counted(skeleton.len(), "bone"))?;
    let width = skeleton.len().to_string().len() + 2;
    for &bone in &skeleton.tree_order {
        let depth = skeleton.depth(bone);
        let deeper = if depth > MOST_INDENT { format!("(depth {depth}) ") } else { String::new() };
        say(
            out,
            format_args!(
                "{bone:width$}  {:indent$}{deeper}{}",
                "",
                skeleton.bones[bone].name,
                indent = 2 * depth.min(MOST_INDENT)
            ),
        )?;
    }
    writeln!(out, "\n{}", counted(document.clips.len(), "clip"))?;
    for (index, clip) in document.clips.iter().enumerate() {
        let rate = (clip.frames_per_sec * 100.0).round() / 100.0;
        let start = match clip.start_secs {
            0.0 => String::new(),
            secs => format!(" from {secs:.3} s"),
        };
        let (tracks, keys) =
            (counted(clip.tracks.len(), "track"), counted(clip.key_count(), "key"));
        say(
            out,
            format_args!(
                "{index:width$}  {}: {:.3} s{start} at {rate} fps, {tracks}, {keys}",
                clip.name,
                clip.length_secs()
            ),
        )?;
    }
    Ok(())
}
