//! A clip as the frames of an animated GIF.

use std::io::{self, Write};

use image::codecs::gif::{GifEncoder, Repeat};
use image::{Delay, Frame, RgbaImage};

/// GIF counts in hundredths of a second, so this rate is exact.
const FRAMES_PER_SEC: f32 = 25.0;
/// Ten minutes; a longer clip is sped up to fit.
const MOST_FRAMES: usize = 15_000;

/// The times at which a stretch of a clip is drawn.
#[derive(Clone, Copy)]
pub(crate) struct Film {
    start_secs: f32,
    length_secs: f32,
    pub frames: usize,
}

impl Film {
    pub fn new(start_secs: f32, end_secs: f32) -> Self {
        let length_secs = end_secs - start_secs;
        Self {
            start_secs,
            length_secs,
            frames: ((length_secs * FRAMES_PER_SEC).round() as usize).clamp(1, MOST_FRAMES),
        }
    }

    /// The end is left out, since a loop shows it again as its start.
    pub fn time_secs(&self, frame: usize) -> f32 {
        self.start_secs + self.length_secs * frame as f32 / self.frames as f32
    }
}

/// Writes pictures as the frames of a GIF that loops.
pub(crate) struct GifWriter<W: Write>(GifEncoder<W>);

impl<W: Write> GifWriter<W> {
    pub fn new(out: W) -> io::Result<Self> {
        let mut encoder = GifEncoder::new_with_speed(out, 8);
        encoder.set_repeat(Repeat::Infinite).map_err(io::Error::other)?;
        Ok(Self(encoder))
    }

    pub fn add(&mut self, picture: RgbaImage) -> io::Result<()> {
        let delay = Delay::from_numer_denom_ms(1000, FRAMES_PER_SEC as u32);
        self.0.encode_frame(Frame::from_parts(picture, 0, 0, delay)).map_err(io::Error::other)
    }
}
