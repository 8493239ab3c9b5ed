//! Reading one file with the reader that its content calls for.

use std::cell::RefCell;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::paths::{Resolver, is_remote};
use super::{Input, OpenError, Progress};
use crate::formats::registry::{self, Format};
use crate::formats::{Content, FieldMap, Reading};
use crate::rig::{Fallible, Finding};

pub(super) struct ReadFile {
    pub input: Input,
    pub format: &'static Format,
    pub content: Content,
    pub findings: Vec<Finding>,
    /// The buffers and images that it asked for.
    pub fetched: Vec<PathBuf>,
}

impl ReadFile {
    pub fn error(&self, finding: impl Into<Box<Finding>>) -> OpenError {
        OpenError { format: Some(self.format.name), ..OpenError::new(&self.input, finding) }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Depth {
    WithoutMesh,
    WithMesh,
    /// With the mesh, recording every field.
    Fields,
}

/// All that came of running a reader, whether or not it got to the end.
pub(super) struct Attempt {
    pub format: Option<&'static Format>,
    pub content: Fallible<Content>,
    pub findings: Vec<Finding>,
    pub fields: Option<FieldMap>,
    pub fetched: Vec<PathBuf>,
}

impl Attempt {
    pub fn run(input: &Input, bytes: &[u8], depth: Depth, progress: &Progress) -> Self {
        let (fetched, resolver) = (RefCell::new(Vec::new()), RefCell::new(Resolver::default()));
        let seen = RefCell::new(HashSet::new());
        let fetch = |reference: &str| {
            let reference = reference.replace('\\', "/");
            if is_remote(&reference) {
                return Err("only local files may be referred to".to_owned());
            }
            let folder = input.folder().ok_or("there is no folder to look in")?;
            let found = Path::new(&reference)
                .is_relative()
                .then(|| resolver.borrow_mut().resolve(folder, &reference))
                .flatten();
            let path = found.unwrap_or_else(|| folder.join(&reference));
            let is_new = seen.borrow_mut().insert(path.canonicalize().unwrap_or(path.clone()));
            fetched.borrow_mut().extend(is_new.then(|| path.clone()));
            Input::file(path)
                .read(progress)
                .map(|bytes| (bytes, is_new))
                .map_err(|fault| fault.message)
        };
        let stem = input.stem();
        let mut reading = Reading::new(bytes);
        (reading.stem, reading.wants_mesh, reading.fetch) =
            (&stem, depth != Depth::WithoutMesh, &fetch);
        if depth == Depth::Fields {
            reading = reading.recording();
        }
        let format = registry::identify(&reading, &input.extension());
        let content =
            format.map_or_else(|| Err(registry::unknown(&reading)), |format| format.read(&reading));
        let (findings, fields) = reading.finish();
        Self { format, content, findings, fields, fetched: fetched.into_inner() }
    }
}

pub(super) fn read_file(
    input: &Input,
    depth: Depth,
    progress: &Progress,
) -> Result<ReadFile, OpenError> {
    let bytes = input.read(progress).map_err(|fault| OpenError::new(input, fault))?;
    let Attempt { format, content, findings, fetched, .. } =
        Attempt::run(input, &bytes, depth, progress);
    let content = content.map_err(|fault| OpenError {
        format: format.map(|format| format.name),
        fetched: fetched.clone(),
        ..OpenError::new(input, fault)
    })?;
    let format = format.expect("content comes only from a format's reader");
    Ok(ReadFile { input: input.clone(), format, content, findings, fetched })
}

/// The format and length of a file, mostly from its start alone.
pub(super) fn identify(input: &Input) -> Option<(&'static Format, usize)> {
    /// JSON may have its telling keys anywhere.
    const MOST_JSON: usize = 8 << 20;
    let extension = input.extension();
    let mut most = Reading::OPENING_BYTES;
    loop {
        let (start, file_len) = input.read_start(most).ok()?;
        let mut reading = Reading::new(&start);
        reading.file_len = file_len;
        if !reading.opens_like_json() || start.len() == file_len || most == MOST_JSON {
            return registry::identify(&reading, &extension).map(|format| (format, file_len));
        }
        most = MOST_JSON;
    }
}
