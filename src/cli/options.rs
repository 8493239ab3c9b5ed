//! Options that several subcommands share.

use crate::open::Choices;
use crate::store;

/// How files are read. The window and every subcommand take these.
#[derive(clap::Args)]
pub(super) struct ReadOptions {
    /// The passphrase of a PK2 archive that does not use the usual one; may be given several times
    #[arg(long, global = true, value_name = "TEXT", allow_hyphen_values = true)]
    passphrase: Vec<String>,
}

impl ReadOptions {
    /// Passphrases are no part of [`Choices`], which a document keeps.
    pub fn offer_passphrases(&self) {
        for passphrase in &self.passphrase {
            store::offer_passphrase(passphrase);
        }
    }

    pub fn choices(&self) -> Choices {
        Choices::default()
    }
}
