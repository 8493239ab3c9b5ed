//! A clip as the frames of an animated GIF.

use std::io::{self, Write};

use image::codecs::gif::{GifEncoder, Repeat};
use image::{Delay, Frame, RgbaImage};

/// GIF counts in hundredths of a second. This makes 25 frames a second.
const LEAST_FRAME_CENTISECS: u16 = 4;
/// Ten minutes at that rate. A longer clip gets fewer frames a second, and so keeps its speed.
const MOST_FRAMES: usize = 15_000;

/// The times at which a stretch of a clip is drawn.
#[derive(Clone, Copy)]
pub(crate) struct Film {
    start_secs: f32,
    length_secs: f32,
    frame_centisecs: u16,
    pub frames: usize,
}

impl Film {
    pub fn new(start_secs: f32, end_secs: f32) -> Self {
        let length_secs = end_secs - start_secs;
        let length_centisecs = length_secs * 100.0;
        let fitting_centisecs = (length_centisecs / MOST_FRAMES as f32).ceil() as u16;
        let frame_centisecs = fitting_centisecs.max(LEAST_FRAME_CENTISECS);
        let frames = (length_centisecs / f32::from(frame_centisecs)).round() as usize;
        Self { start_secs, length_secs, frame_centisecs, frames: frames.clamp(1, MOST_FRAMES) }
    }

    /// The end is left out, since a loop shows it again as its start.
    pub fn time_secs(&self, frame: usize) -> f32 {
        self.start_secs + self.length_secs * frame as f32 / self.frames as f32
    }
}

/// Writes pictures as the frames of a GIF that loops.
pub(crate) struct GifWriter<W: Write> {
    encoder: GifEncoder<W>,
    delay: Delay,
}

impl<W: Write> GifWriter<W> {
    pub fn new(out: W, film: Film) -> io::Result<Self> {
        let mut encoder = GifEncoder::new_with_speed(out, 8);
        encoder.set_repeat(Repeat::Infinite).map_err(io::Error::other)?;
        let delay = Delay::from_numer_denom_ms(10 * u32::from(film.frame_centisecs), 1);
        Ok(Self { encoder, delay })
    }

    pub fn add(&mut self, picture: RgbaImage) -> io::Result<()> {
        let frame = Frame::from_parts(picture, 0, 0, self.delay);
        self.encoder.encode_frame(frame).map_err(io::Error::other)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clip_of_any_length_keeps_its_speed() {
        let timing = |length_secs| {
            let film = Film::new(0.0, length_secs);
            (film.frames, film.frame_centisecs)
        };
        assert_eq!(timing(2.0), (50, 4));
        assert_eq!(timing(600.0), (15_000, 4));
        assert_eq!(timing(700.0), (14_000, 5));
        assert_eq!(timing(3600.0), (15_000, 24));
    }
}
