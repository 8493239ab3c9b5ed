//! Numbers as messages show them.

/// The value with three significant digits.
pub(crate) fn rounded(value: f32) -> f32 {
    format!("{value:.2e}").parse().unwrap_or(value)
}
