//! `bonescope render`.

use std::io::{self, Cursor, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use glam::Vec2;

use super::appearance::Appearance;
use super::output::{Failure, Outcome, find_clip, open, parse_seconds, progress_bar};
use crate::app::with_hidden_window;
use crate::open::Choices;
use crate::open::export::PictureFormat;
use crate::render::{
    Actor, BoneStyle, Camera, Film, GifWriter, Headless, Look, Palette, Renderer, Scene, Stage,
    StandardView,
};
use crate::rig::Pose;
use crate::store::{Location, Replace, save};

const MOST_SIDE: u32 = 8192;

#[derive(clap::Args)]
pub(super) struct Render {
    /// A skeleton, and clips and meshes for it
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The picture to write or replace: .png for one pose, .gif for a whole clip
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The clip, by name or by its number from 0. Without it: the first clip that has keys, for
    /// a GIF or with --time, --trails or --ghosts, and otherwise the rest pose
    #[arg(long, value_name = "NAME|INDEX")]
    clip: Option<String>,
    /// The time of a PNG's pose
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true, value_parser = parse_seconds)]
    time: Option<f32>,
    /// The size in pixels
    #[arg(long, value_name = "WxH", default_value = "800x600", value_parser = parse_size)]
    size: [u32; 2],
    /// Where to look from; all but perspective are orthographic
    #[arg(long, value_enum, default_value_t = View::Perspective)]
    view: View,
    /// Draw the path of every leaf bone
    #[arg(long)]
    trails: bool,
    /// Draw the poses before and after
    #[arg(long)]
    ghosts: bool,
    /// Draw only the bones
    #[arg(long, conflicts_with_all = ["variant", "hide"])]
    no_mesh: bool,
    /// How the bones are drawn; a capsule body takes the place of the mesh
    #[arg(long, value_enum, value_name = "STYLE", default_value_t = Bones::Octahedral)]
    bones: Bones,
    #[command(flatten)]
    appearance: Appearance,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum View {
    Perspective,
    Front,
    Back,
    #[value(alias = "left")]
    Side,
    Right,
    Top,
    Bottom,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Bones {
    Octahedral,
    Stick,
    Line,
    Capsule,
}

fn parse_size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.parse().ok().filter(|side| (1..=MOST_SIDE).contains(side));
    let size = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some([side(width)?, side(height)?]));
    size.ok_or_else(|| {
        format!("expected a width and a height from 1 to {MOST_SIDE}, such as 800x600")
    })
}

impl Render {
    pub fn run(self, choices: Choices) -> Outcome {
        let format = PictureFormat::for_name(&self.output)
            .map_err(|why| Failure::Usage(format!("{}: {why}", self.output.display())))?;
        let is_film = format == PictureFormat::Gif;
        let is_body = self.bones == Bones::Capsule;
        if is_body && self.appearance.is_chosen() {
            let message = "--variant and --hide are for the mesh, which a capsule body replaces";
            return Err(Failure::Usage(message.to_owned()));
        }
        let document = if self.no_mesh || is_body {
            open(&self.files, false, &choices)?
        } else {
            self.appearance.open(&self.files, choices)?
        };
        if document.has_read(&Location::on_disk(&self.output)) {
            return Err(Failure::about(
                &self.output,
                "the figure is made from it; choose another name",
            ));
        }
        let skeleton = &document.skeleton;
        let clip = match &self.clip {
            Some(wanted) => Some(&document.clips[find_clip(&document, wanted)?]),
            None => document
                .opening_clip()
                .map(|clip| &document.clips[clip])
                .filter(|_| is_film || self.time.is_some() || self.trails || self.ghosts),
        };
        let stage = Stage::new(skeleton, &document.clips, document.mesh.as_deref(), document.space);
        let look = self.look();
        let leaves: Vec<usize> =
            (0..skeleton.len()).filter(|&bone| skeleton.is_leaf(bone)).collect();
        let time_secs =
            clip.map_or(0.0, |clip| self.time.unwrap_or(0.0).clamp(clip.start_secs, clip.end_secs));
        let pose_at = |time_secs| Pose::at(skeleton, clip, time_secs);
        let actor = Actor {
            skeleton,
            mesh: document.mesh.as_ref(),
            stage: &stage,
            look: &look,
            clip,
            time_secs,
            pose: &pose_at(time_secs),
            selected: &[],
            hovered: None,
            hidden: &[],
            is_followed: clip.is_some_and(|clip| stage.roams(skeleton, clip)),
        };
        let size = Vec2::from(self.size.map(|side| side as f32));
        let camera =
            self.camera(&actor.framing_points(is_film || self.trails || self.ghosts), size);

        let draw = |renderer: &mut Renderer| {
            let mut picture_at = |time_secs| {
                let actor = Actor { time_secs, pose: &pose_at(time_secs), ..actor };
                // Lines keep their weight in a large picture.
                let lens = camera.lens(actor.camera_shift(), size / (size.y / 700.0).max(1.0));
                renderer
                    .picture(&Scene::new(&actor, lens, Palette::DARK, &leaves), self.size)
                    .map_err(io::Error::other)
            };
            let film =
                clip.map_or(Film::new(0.0, 0.0), |clip| Film::new(clip.start_secs, clip.end_secs));
            save(&self.output, Replace::Allowed, |out| {
                if is_film {
                    write_gif(out, film, picture_at)
                } else {
                    write_png(out, &picture_at(time_secs)?)
                }
            })
        };
        let saved = match Headless::new() {
            Ok(mut headless) => draw(&mut headless.renderer),
            Err(why_not_egl) => with_hidden_window(draw).map_err(|why_no_window| {
                let need = "drawing needs a display or EGL (on Debian: libegl1)";
                Failure::Other(format!("{need}, but {why_no_window}; EGL: {why_not_egl}"))
            })?,
        };
        saved
            .map(|()| ExitCode::SUCCESS)
            .map_err(|error| Failure::about(&self.output, format!("cannot be written: {error}")))
    }

    fn look(&self) -> Look {
        let bone_style = match self.bones {
            Bones::Octahedral => BoneStyle::Octahedral,
            Bones::Stick => BoneStyle::Stick,
            Bones::Line => BoneStyle::Line,
            Bones::Capsule => BoneStyle::Capsule,
        };
        Look { bone_style, trails: self.trails, ghosts: self.ghosts, ..Look::default() }
    }

    fn camera(&self, points: &[glam::Vec3], size: Vec2) -> Camera {
        let mut camera =
            Camera { is_orthographic: self.view != View::Perspective, ..Camera::default() };
        camera.set_view(match self.view {
            View::Perspective => StandardView::Perspective,
            View::Front => StandardView::Front,
            View::Back => StandardView::Back,
            View::Side => StandardView::Side,
            View::Right => StandardView::OtherSide,
            View::Top => StandardView::Top,
            View::Bottom => StandardView::Bottom,
        });
        camera.frame(points, size.x / size.y);
        camera
    }
}

fn write_png(out: &mut impl Write, picture: &image::RgbaImage) -> io::Result<()> {
    let mut png = Cursor::new(Vec::new());
    picture.write_to(&mut png, image::ImageFormat::Png).map_err(io::Error::other)?;
    out.write_all(png.get_ref())
}

fn write_gif(
    out: impl Write,
    film: Film,
    mut picture_at: impl FnMut(f32) -> io::Result<image::RgbaImage>,
) -> io::Result<()> {
    let (mut gif, bar) = (GifWriter::new(out, film)?, progress_bar(film.frames, "frames"));
    let written = bar
        .wrap_iter(0..film.frames)
        .try_for_each(|frame| gif.add(picture_at(film.time_secs(frame))?));
    bar.finish_and_clear();
    written
}
