//! Options that several subcommands share.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::formats::CodePage;
use crate::open::Choices;
use crate::store;

/// How files are read. The window and every subcommand take these.
#[derive(clap::Args)]
pub(super) struct ReadOptions {
    /// The code page of text and names that are not Unicode [default: detected]
    #[arg(long, global = true, ignore_case = true, value_name = "NAME")]
    encoding: Option<CodePage>,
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
        Choices { encoding: self.encoding, ..Choices::default() }
    }
}

impl ValueEnum for CodePage {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, aliases) = self.labels().split_first()?;
        Some(PossibleValue::new(name).aliases(aliases))
    }
}
