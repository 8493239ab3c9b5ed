//! Options that several subcommands share.

use crate::open::Choices;

/// How files are read. The window and every subcommand take these.
#[derive(clap::Args)]
pub(super) struct ReadOptions {}

impl ReadOptions {
    pub fn choices(&self) -> Choices {
        Choices::default()
    }
}
