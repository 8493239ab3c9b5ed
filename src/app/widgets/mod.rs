//! Small parts that several panels use.

mod buttons;
mod menu;
mod rows;
mod text;

pub(super) use buttons::{
    Controls, icon_button, outlined_checkbox, primary_button, search_field, tab_button,
};
pub(super) use menu::{entries_ui, recent_label};
pub(super) use rows::{Rows, row};
pub(super) use text::{
    count_of, fixed, grouped, hint, icon, paint_icon, paint_name, paint_text, section,
};
