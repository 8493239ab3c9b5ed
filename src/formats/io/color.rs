//! Colours as files store them.

use glam::Vec3;

/// For a colour that was meant to go to the screen as it is.
pub(in crate::formats) fn linear_from_srgb(color: Vec3) -> Vec3 {
    let decode = |value: f32| {
        if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
    };
    color.map(decode)
}
