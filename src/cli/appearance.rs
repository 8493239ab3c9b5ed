//! The options that choose a figure's variant and hide its parts.

use std::path::PathBuf;

use super::output::{Failure, open};
use crate::open::{Choices, Document};
use crate::rig::MeshChoice;

/// What the mesh is to look like.
#[derive(clap::Args)]
pub(super) struct Appearance {
    /// The material set or colour variant, by name or by its number from 0
    #[arg(long, value_name = "NAME|INDEX")]
    variant: Option<String>,
    /// Leave out the part that a mesh file adds, named without its extension; may be given several times
    #[arg(long, value_name = "PART")]
    hide: Vec<String>,
}

impl Appearance {
    #[cfg(feature = "window")]
    pub fn is_chosen(&self) -> bool {
        self.variant.is_some() || !self.hide.is_empty()
    }

    /// Opens one document with its mesh, and refuses a name that it does not have.
    pub fn open(&self, files: &[PathBuf], choices: Choices) -> Result<Document, Failure> {
        let mesh =
            MeshChoice { variant: self.variant.clone(), hidden_submeshes: self.hide.clone() };
        let document = open(files, true, &Choices { mesh, ..choices })?;
        let options = &document.mesh_options;

        if let Some(wanted) = &self.variant
            && options.find_variant(wanted).is_none()
        {
            let numbered = options.variants.iter().enumerate();
            let known = numbered.map(|(index, variant)| format!("{index} \"{}\"", variant.name));
            return Err(unknown(&document, "variant", wanted, known.collect()));
        }
        for wanted in &self.hide {
            if options.hidden_names().all(|name| name != wanted) {
                let known = options.submeshes.iter().map(|part| format!("\"{}\"", part.name));
                return Err(unknown(&document, "part", wanted, known.collect()));
            }
        }
        Ok(document)
    }
}

fn unknown(document: &Document, noun: &str, wanted: &str, known: Vec<String>) -> Failure {
    let known = if known.is_empty() {
        format!("it has no {noun}s")
    } else {
        format!("its {noun}s are {}", known.join(", "))
    };
    Failure::about(
        document.main_location().path(),
        format!("there is no {noun} \"{wanted}\"; {known}"),
    )
}
