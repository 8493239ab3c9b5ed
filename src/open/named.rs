//! Reads the files that the user has named.

use std::collections::HashSet;

use super::OpenError;
use super::file::{FileReader, ReadFile, attachment_identities, identify};
use crate::formats::registry::Holds;
use crate::formats::{Content, Link};
use crate::rig::{Code, Space};
use crate::store::{Location, Resolver, Search};

/// What it means that a file was named.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Naming {
    /// It is wanted for itself, even if another file links to it as well.
    #[default]
    Wanted,
    /// It is on offer: if another file links to it, it serves only that link.
    Offered,
}

/// Reads the named files, and leaves out those that another of them fetches for itself.
pub(super) fn read_named(
    reader: &FileReader,
    named: &[Location],
    naming: Naming,
) -> Result<Vec<ReadFile>, OpenError> {
    if let [only] = named {
        return Ok(vec![reader.read(only)?]);
    }
    let results: Vec<_> = named.iter().map(|location| reader.read(location)).collect();

    let mut fetched = HashSet::new();
    for file in results.iter().filter_map(|result| result.as_ref().ok()) {
        // A file that is fetched is not asked, so that two which name each other do not both drop out.
        if !fetched.contains(&file.location.identity()) {
            fetched.extend(files_fetched_by(file, naming));
        }
    }

    let mut files = Vec::new();
    for (location, result) in named.iter().zip(results) {
        if !fetched.contains(&location.identity()) {
            files.push(result.or_else(as_skipped_mesh)?);
        }
    }
    Ok(files)
}

/// The identities of the other files that `file` will fetch for itself.
fn files_fetched_by(file: &ReadFile, naming: Naming) -> Vec<Location> {
    let mut fetched = attachment_identities(&file.location, &file.content.attachments);
    if naming == Naming::Offered {
        let mut resolver = Resolver::default();
        for link in &file.content.links {
            let found = resolver.find(&search_for(link, &file.location));
            fetched.extend(found.map(|location| location.identity()));
        }
    }
    let own_identity = file.location.identity();
    fetched.retain(|identity| *identity != own_identity);
    fetched
}

/// A mesh file that cannot be read costs only the mesh; any other error stands.
fn as_skipped_mesh(error: OpenError) -> Result<ReadFile, OpenError> {
    let format = identify(&error.location).map(|identified| identified.format);
    match format {
        Some(format) if format.holds == Holds::Mesh && error.finding.code != Code::OverLimit => {
            Ok(ReadFile {
                location: error.location,
                format,
                content: Content::new(format.name, Space::UNSTATED),
                findings: vec![
                    error.finding.into_warning(Code::MeshSkipped, "the mesh is left out"),
                ],
                outside_files: Vec::new(),
            })
        }
        _ => Err(error),
    }
}

pub(super) fn search_for(link: &Link, owner: &Location) -> Search {
    Search { folder: owner.folder(), paths: link.paths.clone(), climbs: true }
}
