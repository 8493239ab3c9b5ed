//! A mesh's picture on the GPU, with its mipmaps.
//!
//! They are made here because `glGenerateMipmap` has a software rasteriser compile shaders that it
//! never caches, which takes longer than all the rest of the first frame.

use std::borrow::Cow;

use three_d::context::{self as gl, HasContext, PixelUnpackData};
use three_d::core::{Context, Interpolation, Texture2D, Wrapping};

use crate::rig::mesh::{Texture, Wrap};

/// The top row comes first.
struct Level<'a> {
    width: usize,
    height: usize,
    texels: Cow<'a, [[u8; 4]]>,
}

impl Level<'_> {
    /// An odd last row or column is dropped, as OpenGL's sizes demand.
    fn halved(&self) -> Option<Self> {
        if self.width.max(self.height) == 1 {
            return None;
        }
        let (width, height) = ((self.width / 2).max(1), (self.height / 2).max(1));
        let row = |y: usize| &self.texels[y.min(self.height - 1) * self.width..][..self.width];
        let mut texels = Vec::with_capacity(width * height);
        for y in 0..height {
            let (upper, lower) = (row(2 * y), row(2 * y + 1));
            let squares = upper.as_chunks().0.iter().zip(lower.as_chunks().0);
            texels.extend(squares.map(|(&[a, b], &[c, d])| mean([a, b, c, d])));
            if self.width == 1 {
                texels.push(mean([upper[0], upper[0], lower[0], lower[0]]));
            }
        }
        Some(Self { width, height, texels: texels.into() })
    }
}

/// The rounded mean of each colour component.
fn mean([a, b, c, d]: [[u8; 4]; 4]) -> [u8; 4] {
    std::array::from_fn(|at| {
        let sum = u16::from(a[at]) + u16::from(b[at]) + u16::from(c[at]) + u16::from(d[at]);
        ((sum + 2) / 4) as u8
    })
}

/// A picture larger than the GPU takes starts from its first mipmap that fits.
#[allow(unsafe_code)]
pub(super) fn upload(context: &Context, texture: &Texture, most_side: u32) -> Texture2D {
    let whole = Level {
        width: texture.width as usize,
        height: texture.height as usize,
        texels: texture.rgba.as_chunks().0.into(),
    };
    assert_eq!(whole.texels.len(), whole.width * whole.height);
    let levels: Vec<Level> = std::iter::successors(Some(whole), Level::halved)
        .skip_while(|level| level.width.max(level.height) > most_side as usize)
        .collect();
    let (width, height) = (levels[0].width as u32, levels[0].height as u32);
    let [wrap_s, wrap_t] = texture.wrap.map(|wrap| match wrap {
        Wrap::Repeat => Wrapping::Repeat,
        Wrap::Clamp => Wrapping::ClampToEdge,
        Wrap::Mirror => Wrapping::MirroredRepeat,
    });
    let (linear, target) = (Interpolation::Linear, gl::TEXTURE_2D);
    // SAFETY: three-d binds the new texture before it calls back. Each level has as many texels as
    // its size says, and the sizes halve as the storage's do.
    unsafe {
        let fill = |_: &Texture2D| {
            context.tex_storage_2d(
                target,
                levels.len() as i32,
                gl::RGBA8,
                width as i32,
                height as i32,
            );
            for (nth, level) in (0..).zip(&levels) {
                let (width, height) = (level.width as i32, level.height as i32);
                let bytes = PixelUnpackData::Slice(Some(level.texels.as_flattened()));
                context.tex_sub_image_2d(
                    target,
                    nth,
                    0,
                    0,
                    width,
                    height,
                    gl::RGBA,
                    gl::UNSIGNED_BYTE,
                    bytes,
                );
            }
            context.tex_parameter_i32(
                target,
                gl::TEXTURE_MIN_FILTER,
                gl::LINEAR_MIPMAP_NEAREST as i32,
            );
        };
        Texture2D::new_unchecked::<[u8; 4]>(
            context, width, height, linear, linear, None, wrap_s, wrap_t, fill,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn levels(width: usize, greys: &[u8]) -> Vec<(usize, usize, Vec<u8>)> {
        let texels = greys.iter().map(|&grey| [grey; 4]).collect();
        let whole = Level { width, height: greys.len() / width, texels };
        let greys = |level: &Level| level.texels.iter().map(|texel| texel[0]).collect();
        let smaller = std::iter::successors(whole.halved(), Level::halved);
        smaller.map(|level| (level.width, level.height, greys(&level))).collect()
    }

    #[test]
    fn levels_halve_down_to_one_texel_whatever_the_shape() {
        let strip = [0, 10, 100, 200, 77];
        assert_eq!(levels(5, &strip), [(2, 1, vec![5, 150]), (1, 1, vec![78])]);
        assert_eq!(levels(1, &strip), [(1, 2, vec![5, 150]), (1, 1, vec![78])]);
        assert_eq!(levels(3, &[0, 4, 99, 8, 12, 99, 99, 99, 99]), [(1, 1, vec![6])]);
        assert_eq!(levels(1, &[9]), []);
    }

    #[test]
    fn components_do_not_carry_into_each_other() {
        let texels = [[255, 0, 255, 1], [255, 0, 255, 2], [255, 0, 0, 3], [255, 0, 0, 6]];
        assert_eq!(mean(texels), [255, 0, 128, 3]);
    }
}
