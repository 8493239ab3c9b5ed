//! Writing a document in another format.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::Document;
use crate::formats::export::Writer;
use crate::formats::registry;
use crate::open::ExportPlan;
use crate::open::export::writer_for;
use crate::store::{Location, Replace, save};

/// A file that has been made from a document.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exported {
    /// All of the file.
    pub bytes: Vec<u8>,
    /// A sentence for each thing that the format could not hold as it was.
    pub changes: Vec<String>,
}

/// Why a document was not exported.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// No such format can be written. The text says which can.
    #[error("{0}")]
    UnknownFormat(String),
    /// The format cannot hold this document, or the file is one of the document's own.
    #[error("{0}")]
    Refused(String),
    /// The file could not be written. What was there before is untouched.
    #[error("{}: {cause}", path.display())]
    Io {
        /// The file that was to be written.
        path: PathBuf,
        /// What the system said.
        #[source]
        cause: io::Error,
    },
}

impl Document {
    /// The document in a format that `bonescope convert --format` knows, such as `glb`. It is
    /// converted to that format's axes and unit, if its own are known.
    pub fn export_to_bytes(&self, format: &str) -> Result<Exported, ExportError> {
        let writer = registry::writers().find(|writer| writer.id == format).ok_or_else(|| {
            let known: Vec<&str> = registry::writers().map(|writer| writer.id).collect();
            ExportError::UnknownFormat(format!(
                "\"{format}\" is none of {}",
                registry::listed(&known, "and")
            ))
        })?;
        self.exported_by(writer)
    }

    /// As [`Self::export_to_bytes`], in the format that the extension names. The file is replaced
    /// whole or not at all. It gives [`Exported::changes`].
    pub fn export_to_file(&self, path: impl AsRef<Path>) -> Result<Vec<String>, ExportError> {
        let path = path.as_ref();
        let about_path = |why: &str| format!("{}: {why}", path.display());
        let writer =
            writer_for(path, None).map_err(|why| ExportError::UnknownFormat(about_path(&why)))?;
        if self.has_read(&Location::on_disk(path)) {
            return Err(ExportError::Refused(about_path("the document was read from it")));
        }
        let exported = self.exported_by(writer)?;
        save(path, Replace::Allowed, |out| out.write_all(&exported.bytes))
            .map_err(|cause| ExportError::Io { path: path.to_owned(), cause })?;
        Ok(exported.changes)
    }

    fn exported_by(&self, writer: Writer) -> Result<Exported, ExportError> {
        let written =
            self.export(ExportPlan { writer, clip: None, range: None, space: Some(self.space) });
        let written = written.map_err(|fault| ExportError::Refused(fault.to_string()))?;
        Ok(Exported { bytes: written.bytes, changes: written.changes })
    }
}
