//! The window. [`state`] holds what is open and reacts to [`command`]s without painting;
//! [`panels`] paint it and send commands.

mod command;
mod keyboard;
mod menus;
mod native;
mod panels;
mod pictures;
mod samples;
mod settings;
mod state;
mod task;
#[cfg(test)]
mod tests;
mod theme;
mod widgets;
mod window;

pub(crate) use native::{show_error, with_hidden_window};
pub(crate) use window::run;
