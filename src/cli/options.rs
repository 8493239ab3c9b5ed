//! Options that several subcommands share.

use std::path::PathBuf;

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::formats::CodePage;
use crate::open::{Choices, read_bone_map};
use crate::rig::{Unit, UpAxis};
use crate::store::{self, Location};

/// How files are read. The window and every subcommand take these.
#[derive(clap::Args)]
pub(super) struct ReadOptions {
    /// The code page of text and names that are not Unicode [default: detected]
    #[arg(long, global = true, ignore_case = true, value_name = "NAME")]
    encoding: Option<CodePage>,
    /// The passphrase of a PK2 archive that does not use the usual one; may be given several times
    #[arg(long, global = true, value_name = "TEXT", allow_hyphen_values = true)]
    passphrase: Vec<String>,
    /// A JSON object from a motion's bone names to the character's, or to null; it goes over the automatic map
    #[arg(long, global = true, value_name = "FILE")]
    bone_map: Option<PathBuf>,
    /// Bind the clips of further files by name and copy their keys unchanged, as a game would
    #[arg(long, global = true)]
    as_stored: bool,
    /// Add position channels to OFFSET in a BVH file whose body would collapse otherwise
    #[arg(long, global = true)]
    add_to_offsets: bool,
    /// The up axis of the first skeleton's file: x, y, z, -x, -y or -z
    #[arg(long, global = true, value_name = "AXIS", allow_hyphen_values = true, value_parser = parse_up_axis)]
    up: Option<UpAxis>,
    /// The unit of the first skeleton's file
    #[arg(long, global = true, value_name = "m|cm|mm|in|METRES", value_parser = parse_unit)]
    unit: Option<f32>,
}

impl ReadOptions {
    /// Passphrases are no part of [`Choices`], which a document keeps.
    pub fn offer_passphrases(&self) {
        for passphrase in &self.passphrase {
            store::offer_passphrase(passphrase);
        }
    }

    pub fn choices(&self) -> Result<Choices, String> {
        let bone_map = self.bone_map.as_ref().map(|path| read_bone_map(&Location::on_disk(path)));
        Ok(Choices {
            encoding: self.encoding,
            as_stored: self.as_stored,
            bone_map: bone_map.transpose()?.unwrap_or_default(),
            adds_to_offsets: self.add_to_offsets,
            up: self.up,
            metres_per_unit: self.unit,
            ..Choices::default()
        })
    }
}

fn parse_up_axis(text: &str) -> Result<UpAxis, String> {
    let letter = text.strip_prefix('+').unwrap_or(text);
    let found = UpAxis::ALL.into_iter().find(|axis| axis.letter().eq_ignore_ascii_case(letter));
    found.ok_or_else(|| "expected x, y, z, -x, -y or -z".to_owned())
}

fn parse_unit(text: &str) -> Result<f32, String> {
    let named = Unit::ALL.into_iter().find(|unit| unit.symbol.eq_ignore_ascii_case(text));
    let metres = named.map(|unit| unit.metres).or_else(|| text.parse().ok());
    metres
        .filter(|metres: &f32| (1e-9..=1e9).contains(metres))
        .ok_or_else(|| "expected m, cm, mm, in, or a positive number of metres".to_owned())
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
