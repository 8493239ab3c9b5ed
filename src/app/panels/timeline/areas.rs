//! Where the parts of the timeline are.

use eframe::egui::Rect;

use crate::app::state::TimeAxis;

/// The height of a row of names.
pub(super) const ROW_HEIGHT: f32 = 18.0;

/// The parts of the timeline below its ruler.
#[derive(Clone, Copy)]
pub(super) struct Areas {
    /// The gutter and the plot together.
    pub body: Rect,
    /// The column of names.
    pub gutter: Rect,
    pub plot: Rect,
    pub axis: TimeAxis,
}
