//! Reading one file with the reader that its content calls for.

use std::cell::RefCell;
use std::collections::HashSet;

use bytes::Bytes;

use super::{Choices, OpenError};
use crate::formats::registry::{self, Format};
use crate::formats::{CodePage, Content, Fetched, FieldMap, NotedCurve, Reach, Reading};
use crate::rig::{Fallible, Finding, Property};
use crate::store::{Dependency, Location, Progress, Resolver, Search};

/// A file that its reader has understood.
pub(super) struct ReadFile {
    pub location: Location,
    pub format: &'static Format,
    pub content: Content,
    pub findings: Vec<Finding>,
    /// The data files that it took from outside its own folder, as it names them.
    pub outside_files: Vec<String>,
}

impl ReadFile {
    pub fn error(&self, finding: impl Into<Box<Finding>>) -> OpenError {
        OpenError { format: Some(self.format.name), ..OpenError::new(&self.location, finding) }
    }
}

/// How much of a file is read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Depth {
    WithoutMesh,
    WithMesh,
    /// With the mesh, recording every field.
    Fields,
    /// Without the mesh, recording every field and noting every curve.
    Keys,
}

/// All that came of running a reader, whether or not it got to the end.
pub(super) struct Attempt {
    pub format: Option<&'static Format>,
    pub content: Fallible<Content>,
    pub findings: Vec<Finding>,
    pub fields: Option<FieldMap>,
    pub noted_curves: Vec<NotedCurve>,
    /// The code page in which any of it was read.
    pub code_page: Option<CodePage>,
    outside_files: Vec<String>,
}

/// Reads files, and keeps a record of all that it read or looked for in vain.
pub(super) struct FileReader<'a> {
    pub depth: Depth,
    pub progress: &'a Progress,
    /// The user's choice for all that is not Unicode.
    pub code_page: Option<CodePage>,
    /// See [`Choices::adds_to_offsets`](super::Choices::adds_to_offsets).
    pub adds_to_offsets: bool,
    resolver: RefCell<Resolver>,
    read: RefCell<Vec<Dependency>>,
    not_found: RefCell<HashSet<Search>>,
}

/// The data files, such as buffers and images, that one file has asked for so far.
#[derive(Default)]
struct DataFiles {
    identities: HashSet<Location>,
    outside: Vec<String>,
}

impl<'a> FileReader<'a> {
    pub fn new(depth: Depth, progress: &'a Progress) -> Self {
        Self {
            depth,
            progress,
            code_page: None,
            adds_to_offsets: false,
            resolver: RefCell::default(),
            read: RefCell::default(),
            not_found: RefCell::default(),
        }
    }

    pub fn into_dependencies(self) -> Vec<Dependency> {
        let not_found = self.not_found.into_inner().into_iter();
        let mut dependencies = self.read.into_inner();
        dependencies
            .extend(not_found.map(|search| Dependency::Search { search, was_found: false }));
        dependencies
    }

    /// Makes the result depend on which files a folder holds.
    pub fn depend_on_listing(&self, folder: &Location) {
        self.read.borrow_mut().push(Dependency::unread(folder));
    }

    pub fn find(&self, search: Search) -> Option<Location> {
        let found = self.resolver.borrow_mut().find(&search);
        match &found {
            Some(location) => log::debug!(
                "looked for {:?} from {}: found {location}",
                search.paths,
                search.folder
            ),
            None => {
                log::info!("looked for {:?} from {}: found nothing", search.paths, search.folder)
            }
        }
        if found.is_none() {
            self.not_found.borrow_mut().insert(search);
        }
        found
    }

    pub fn read(&self, location: &Location) -> Result<ReadFile, OpenError> {
        let bytes = self.read_bytes(location).map_err(|fault| OpenError::new(location, fault))?;
        let Attempt { format, content, findings, outside_files, .. } =
            self.attempt(location, &bytes);
        let content = content.map_err(|fault| OpenError {
            format: format.map(|format| format.name),
            ..OpenError::new(location, fault)
        })?;
        log::info!("opened {location} as {}", content.format);
        let format = format.expect("content comes only from a format's reader");
        Ok(ReadFile { location: location.clone(), format, content, findings, outside_files })
    }

    /// Without a code page, that of each file is detected.
    pub fn in_code_page(self, code_page: Option<CodePage>) -> Self {
        Self { code_page, ..self }
    }

    pub fn with_choices(self, choices: &Choices) -> Self {
        Self { code_page: choices.encoding, adds_to_offsets: choices.adds_to_offsets, ..self }
    }

    /// Runs the right reader on the bytes of the file at `location`.
    pub fn attempt(&self, location: &Location, bytes: &[u8]) -> Attempt {
        self.attempt_in(self.code_page, location, bytes)
    }

    fn attempt_in(
        &self,
        code_page: Option<CodePage>,
        location: &Location,
        bytes: &[u8],
    ) -> Attempt {
        let (folder, stem) = (location.folder(), location.stem());
        let data_files = RefCell::new(DataFiles::default());
        let fetch = |reference: &str| self.fetch(&folder, reference, &mut data_files.borrow_mut());

        let mut reading = Reading::new(bytes);
        reading.stem = &stem;
        reading.wants_mesh = matches!(self.depth, Depth::WithMesh | Depth::Fields);
        reading.wants_keys = self.depth != Depth::Fields;
        reading.fetch = &fetch;
        reading.code_page = code_page;
        reading.adds_to_offsets = self.adds_to_offsets;
        reading.noted_curves = (self.depth == Depth::Keys).then(RefCell::default);
        if matches!(self.depth, Depth::Fields | Depth::Keys) {
            reading = reading.recording();
        }

        let format = registry::identify(&reading, &location.extension());
        let mut content = match format {
            Some(format) => format.read(&reading),
            None => Err(registry::unknown(&reading)),
        };
        if let Some(better) = reading.better_code_page() {
            drop((content, reading));
            return self.attempt_in(Some(better), location, bytes);
        }

        let code_page = reading.used_code_page();
        if let (Ok(content), Some(page)) = (&mut content, code_page) {
            content.properties.push(Property::text(CodePage::PROPERTY, page.name()));
        }
        let noted_curves = reading.noted_curves.take().unwrap_or_default().into_inner();
        let (findings, fields) = reading.finish();
        Attempt {
            format,
            content,
            findings,
            fields,
            noted_curves,
            code_page,
            outside_files: data_files.into_inner().outside,
        }
    }

    fn read_bytes(&self, location: &Location) -> Fallible<Bytes> {
        let (bytes, dependency) = Dependency::read(location, self.progress);
        self.read.borrow_mut().push(dependency);
        match &bytes {
            Ok(bytes) => log::info!("read {location}: {} bytes", bytes.len()),
            Err(fault) => log::info!("cannot read {location}: {fault}"),
        }
        bytes
    }

    /// Reads a data file that a file in `folder` refers to.
    fn fetch(
        &self,
        folder: &Location,
        reference: &str,
        known: &mut DataFiles,
    ) -> Result<Fetched, String> {
        let path = reference.replace('\\', "/");
        if is_remote(&path) {
            return Err("only local files may be referred to".to_owned());
        }
        let location = if is_absolute(&path) {
            folder.join(&path)
        } else {
            let search =
                Search { folder: folder.clone(), paths: vec![path.clone()], climbs: false };
            self.find(search).ok_or("no such file")?
        };

        let is_new = known.identities.insert(location.identity());
        let bytes = if is_new { self.read_bytes(&location) } else { location.read(self.progress) };
        let bytes = bytes.map_err(|fault| fault.message)?;

        if is_new && !location.is_within(folder) {
            known.outside.push(reference.to_owned());
        }
        let reach = if is_absolute(&path) { Reach::AbsolutePath } else { Reach::Relative };
        Ok(Fetched { bytes, is_new, reach })
    }
}

/// A URL, or a path to another machine. A colon by itself may be part of a file's name.
fn is_remote(path: &str) -> bool {
    let is_scheme = |scheme: &str| {
        scheme.len() > 1 && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
    };
    path.starts_with("//") || path.split_once(":/").is_some_and(|(scheme, _)| is_scheme(scheme))
}

/// Whether it would be absolute on any system.
fn is_absolute(path: &str) -> bool {
    matches!(path.as_bytes(), [b'/', ..] | [b'A'..=b'Z' | b'a'..=b'z', b':', b'/', ..])
        || std::path::Path::new(path)
            .components()
            .any(|part| matches!(part, std::path::Component::Prefix(_)))
}

/// The identities of the data files that the file at `owner` names.
pub(super) fn attachment_identities(owner: &Location, attachments: &[String]) -> Vec<Location> {
    let (folder, mut resolver) = (owner.folder(), Resolver::default());
    let resolve = |reference: &String| resolver.resolve(&folder, &reference.replace('\\', "/"));
    attachments.iter().filter_map(resolve).map(|location| location.identity()).collect()
}

/// A file's format, as far as its start shows it.
pub(super) struct Identified {
    pub format: &'static Format,
    pub file_len: usize,
}

pub(super) fn identify(location: &Location) -> Option<Identified> {
    /// JSON may have its telling keys anywhere.
    const MOST_JSON_BYTES: usize = 8 << 20;

    let (mut start, file_len) = location.read_start(Reading::OPENING_BYTES).ok()?;
    if start.len() < file_len && Reading::new(&start).opens_like_json() {
        (start, _) = location.read_start(MOST_JSON_BYTES).ok()?;
    }
    let mut reading = Reading::new(&start);
    reading.file_len = file_len;
    let format = registry::identify(&reading, &location.extension())?;
    Some(Identified { format, file_len })
}
