//! Saving the view as a PNG and the clip as a GIF. Frames are drawn here, where OpenGL is, and
//! compressed on another thread.

use std::io::{self, Cursor};
use std::sync::mpsc::{self, SyncSender, TrySendError};

use image::RgbaImage;

use super::state::{PictureOrder, State, Tab};
use super::task::Task;
use crate::open::export::PictureFormat;
use crate::render::{Actor, Film, GifWriter, Look, Palette, Renderer, Scene};
use crate::rig::Pose;

/// A GIF grows with every pixel of every frame.
const MOST_FILM_SIDE: f32 = 800.0;

/// What the viewport last looked like.
#[derive(Clone, Copy)]
pub(super) struct ViewShape {
    pub size_points: glam::Vec2,
    pub pixels_per_point: f32,
    pub palette: Palette,
}

/// A GIF being made. Dropping it cancels that, and writes nothing.
pub(super) struct Filming {
    shot: Shot,
    film: Film,
    done: usize,
    /// A frame that the encoder had no room for yet.
    pending: Option<RgbaImage>,
    frames: SyncSender<RgbaImage>,
}

/// What stays the same from frame to frame, whatever the user does meanwhile.
struct Shot {
    tab: Tab,
    look: Look,
    view: ViewShape,
}

impl Shot {
    fn take(
        &self,
        state: &State,
        renderer: &mut Renderer,
        time_secs: f32,
    ) -> Result<RgbaImage, String> {
        let tab = &self.tab;
        let pose = Pose::at(tab.skeleton(), tab.shown_clip(), time_secs);
        let actor = Actor { time_secs, pose: &pose, ..tab.actor(&self.look) };
        let mut scene = Scene::new(
            &actor,
            tab.camera.lens(actor.camera_shift(), self.view.size_points),
            self.view.palette,
            &tab.selection,
        );
        state.add_floor_marks(&mut scene, tab, &actor);
        state.add_compared(&mut scene, tab, &actor);
        state.add_source_rig(&mut scene, tab, &actor);
        renderer.picture(
            &scene,
            (self.view.size_points * self.view.pixels_per_point)
                .round()
                .to_array()
                .map(|side| (side as u32).max(1)),
        )
    }
}

/// Starts what a dialog has asked for, and moves a GIF on by a frame.
pub(super) fn work(
    state: &mut State,
    filming: &mut Option<Filming>,
    renderer: &mut Renderer,
    view: ViewShape,
) {
    if let Err(error) =
        start(state, filming, renderer, view).and_then(|()| advance(state, filming, renderer))
    {
        *filming = None;
        state.tell(Err(format!("The picture cannot be drawn: {error}")));
    }
}

fn start(
    state: &mut State,
    filming: &mut Option<Filming>,
    renderer: &mut Renderer,
    view: ViewShape,
) -> Result<(), String> {
    // An order waits for the GIF that is being drawn, which it would else cut short.
    let order = state.picture_order.take_if(|_| filming.is_none());
    let Some(PictureOrder { tab, format, destination }) = order else {
        return Ok(());
    };
    let tab = state.tab(tab).ok_or("its tab was closed")?;
    let mut shot = Shot { tab: tab.frozen(), look: state.settings.look, view };
    let task = if format == PictureFormat::Gif {
        shot.view.pixels_per_point =
            view.pixels_per_point.min(MOST_FILM_SIDE / view.size_points.max_element());
        let [from_secs, to_secs] = tab.playback.bounds_secs();
        let (film, (frames, received)) =
            (Film::new(from_secs as f32, to_secs as f32), mpsc::sync_channel(2));
        *filming = Some(Filming { shot, film, done: 0, pending: None, frames });
        Task::spawn(&state.waker, destination.activity(), move |_| {
            destination.save(|out| {
                let mut gif = GifWriter::new(out, film)?;
                for _ in 0..film.frames {
                    gif.add(received.recv().map_err(|_| io::Error::other("it was cancelled"))?)?;
                }
                Ok(())
            })
        })
    } else {
        let picture = shot.take(state, renderer, tab.time_secs())?;
        Task::spawn(&state.waker, destination.activity(), move |_| {
            destination.save(|out| {
                let mut png = Cursor::new(Vec::new());
                picture.write_to(&mut png, image::ImageFormat::Png).map_err(io::Error::other)?;
                out.write_all(png.get_ref())
            })
        })
    };
    state.writes.push(Some(task));
    Ok(())
}

fn advance(
    state: &State,
    slot: &mut Option<Filming>,
    renderer: &mut Renderer,
) -> Result<(), String> {
    let Some(filming) = slot else { return Ok(()) };
    let picture = match filming.pending.take() {
        Some(picture) => picture,
        None => filming.shot.take(state, renderer, filming.film.time_secs(filming.done))?,
    };
    match filming.frames.try_send(picture) {
        Ok(()) if filming.done + 1 < filming.film.frames => filming.done += 1,
        Err(TrySendError::Full(picture)) => filming.pending = Some(picture),
        // Either way the encoder has the last word.
        Ok(()) | Err(TrySendError::Disconnected(_)) => *slot = None,
    }
    Ok(())
}

impl Filming {
    pub fn share(&self) -> f32 {
        self.done as f32 / self.film.frames as f32
    }
}
