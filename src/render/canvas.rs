//! The surface that pictures are drawn on, and the checks that the driver really drew them.
//!
//! A driver that runs out of memory does not stop. It leaves a framebuffer incomplete or sets an
//! error flag, ignores every draw, and hands back black. So each step here asks how it went.

use std::cell::OnceCell;

use image::RgbaImage;
use three_d::context::{self as gl, HasContext, PixelPackData};
use three_d::core::{
    Context, CoreError, Interpolation, RenderTargetMultisample, Texture2D, Wrapping, f24,
};

/// A software rasteriser compiles shaders as it draws, and aborts if it finds no memory for that.
const DRAWING_HEADROOM_BYTES: usize = 64 << 20;
/// OpenGL keeps one flag for each kind of error, but a lost context may report errors for ever.
const MOST_ERROR_FLAGS: usize = 16;

/// Why there is no picture.
#[derive(Debug, thiserror::Error)]
pub(super) enum DrawError {
    #[error("there is not enough memory to draw it")]
    OutOfMemory,
    #[error("the graphics driver has no memory for it, or refuses it (status {0:#06X})")]
    IncompleteFramebuffer(u32),
    #[error("the graphics driver failed, perhaps for lack of memory (error {0:#06X})")]
    OpenGl(u32),
    #[error("the graphics driver drew nothing, perhaps for lack of memory")]
    NothingDrawn,
    #[error("the mesh's morph targets do not fit in the graphics driver's largest texture")]
    MorphsTooLarge,
    #[error(transparent)]
    Shader(#[from] CoreError),
}

/// Multisampled colour and depth.
pub(super) struct Canvas {
    context: Context,
    target: RenderTargetMultisample<[u8; 4], f24>,
    /// The last drawing, with one sample to a pixel.
    resolved: OnceCell<Texture2D>,
}

impl Canvas {
    pub fn new(
        context: &Context,
        [width, height]: [u32; 2],
        samples: u32,
    ) -> Result<Self, DrawError> {
        forget_errors(context);
        let target = RenderTargetMultisample::new(context, width, height, samples);
        target.write(|| check_framebuffer(context))?;
        Ok(Self { context: context.clone(), target, resolved: OnceCell::new() })
    }

    pub fn size(&self) -> [u32; 2] {
        [self.target.width(), self.target.height()]
    }

    /// Runs `draw` on the canvas, and gives the result with one sample to a pixel.
    pub fn texture(
        &self,
        draw: impl FnOnce() -> Result<(), CoreError>,
    ) -> Result<&Texture2D, DrawError> {
        self.target.write(draw)?;
        self.target.resolve_color_to(&self.resolved().as_color_target(None));
        Ok(self.resolved())
    }

    /// Runs `draw` on the canvas, and reads the result back. All memory is claimed before drawing.
    pub fn picture(
        &self,
        draw: impl FnOnce() -> Result<(), CoreError>,
    ) -> Result<RgbaImage, DrawError> {
        let [width, height] = self.size();
        let byte_count = 4 * width as usize * height as usize;
        let mut bytes = reserve(byte_count)?;
        forget_errors(&self.context);
        let resolved = self.resolved().as_color_target(None);
        resolved.write(|| check_framebuffer(&self.context))?;
        // Without `black_box`, the compiler may leave out an allocation that nothing uses.
        drop(std::hint::black_box(reserve(DRAWING_HEADROOM_BYTES)?));

        self.target.write(draw)?;
        self.target.resolve_color_to(&resolved);
        check_errors(&self.context)?;

        bytes.resize(byte_count, 0);
        resolved.write(|| self.read_pixels(&mut bytes))?;
        // The background is opaque, so a picture with no alpha anywhere was never drawn.
        if bytes.as_chunks::<4>().0.iter().all(|&[_, _, _, alpha]| alpha == 0) {
            return Err(DrawError::NothingDrawn);
        }

        let mut picture = RgbaImage::from_raw(width, height, bytes).expect("sized above");
        // OpenGL gives the bottom row first.
        image::imageops::flip_vertical_in_place(&mut picture);
        for pixel in picture.pixels_mut() {
            pixel[3] = u8::MAX;
        }
        Ok(picture)
    }

    fn resolved(&self) -> &Texture2D {
        self.resolved.get_or_init(|| self.empty_texture())
    }

    fn empty_texture(&self) -> Texture2D {
        let [width, height] = self.size();
        let (nearest, clamp) = (Interpolation::Nearest, Wrapping::ClampToEdge);
        let context = &self.context;
        Texture2D::new_empty::<[u8; 4]>(
            context, width, height, nearest, nearest, None, clamp, clamp,
        )
    }

    /// Reads the framebuffer that is being drawn to. three-d's own reading makes two copies, and
    /// aborts if there is no memory for them.
    #[allow(unsafe_code)]
    fn read_pixels(&self, bytes: &mut [u8]) -> Result<(), DrawError> {
        let (context, [width, height]) = (&self.context, self.size());
        assert_eq!(bytes.len(), 4 * width as usize * height as usize);
        // SAFETY: `bytes` has room for every pixel, and rows of RGBA bytes need no padding.
        unsafe {
            let drawn_to = context.get_parameter_framebuffer(gl::DRAW_FRAMEBUFFER_BINDING);
            context.bind_framebuffer(gl::READ_FRAMEBUFFER, drawn_to);
            let out = PixelPackData::Slice(Some(bytes));
            context.read_pixels(
                0,
                0,
                width as i32,
                height as i32,
                gl::RGBA,
                gl::UNSIGNED_BYTE,
                out,
            );
        }
        check_errors(context)
    }
}

fn reserve(byte_count: usize) -> Result<Vec<u8>, DrawError> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(byte_count).map_err(|_| DrawError::OutOfMemory)?;
    Ok(bytes)
}

/// Clears errors that earlier work left behind, such as that of the window's other painting.
pub(super) fn forget_errors(context: &Context) {
    for _ in 0..MOST_ERROR_FLAGS {
        if check_errors(context).is_ok() {
            break;
        }
    }
}

/// Fails if any call to OpenGL has failed since [`forget_errors`].
#[allow(unsafe_code)]
pub(super) fn check_errors(context: &Context) -> Result<(), DrawError> {
    // SAFETY: this only queries the current context.
    match unsafe { context.get_error() } {
        gl::NO_ERROR => Ok(()),
        gl::OUT_OF_MEMORY => Err(DrawError::OutOfMemory),
        code => Err(DrawError::OpenGl(code)),
    }
}

#[allow(unsafe_code)]
fn check_framebuffer(context: &Context) -> Result<(), DrawError> {
    check_errors(context)?;
    // SAFETY: this only queries the current context.
    match unsafe { context.check_framebuffer_status(gl::DRAW_FRAMEBUFFER) } {
        gl::FRAMEBUFFER_COMPLETE => Ok(()),
        status => Err(DrawError::IncompleteFramebuffer(status)),
    }
}
