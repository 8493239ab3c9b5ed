//! Finding the files that claim the same bytes of an archive.
//!
//! Of two files that overlap, nothing tells which is right, so neither is read. But one wrong
//! length must not cost every file that it reaches across. So a file that runs into two or more
//! others takes the blame alone, and only the overlaps that remain cost both sides.
//!
//! Files with exactly the same bytes are in order, since a packer may store equal files once. A ZIP
//! is the exception: there each file has a header of its own, and only the first is believed.

use super::directory::{File, Flaw, Packing};

/// The bytes of one file, or of several that are stored once.
struct Run<'a> {
    start: u64,
    end: u64,
    files: &'a [usize],
}

pub(super) fn mark_overlaps(files: &mut [File]) {
    let extent = |file: &File| (file.data.offset, file.data.end());
    let has_bytes = |file: &File| file.flaw.is_none() && file.data.stored_len > 0;
    let mut by_place: Vec<usize> = (0..files.len()).filter(|&i| has_bytes(&files[i])).collect();
    by_place.sort_by_key(|&file| extent(&files[file]));

    let mut runs = Vec::new();
    for sharers in by_place.chunk_by(|&a, &b| extent(&files[a]) == extent(&files[b])) {
        let (start, end) = extent(&files[sharers[0]]);
        runs.push(Run { start, end, files: sharers });
    }

    let mut previous: Option<&Run> = None;
    for (index, run) in runs.iter().enumerate() {
        if matches!(files[run.files[0]].data.packing, Packing::Zip { .. }) {
            mark(files, &run.files[1..], run);
        }
        if runs.get(index + 2).is_some_and(|next_but_one| next_but_one.start < run.end) {
            mark(files, run.files, &runs[index + 1]);
            continue;
        }
        if let Some(previous) = previous.filter(|previous| previous.end > run.start) {
            mark(files, previous.files, run);
            mark(files, run.files, previous);
        }
        previous = Some(run);
    }
}

fn mark(files: &mut [File], blamed: &[usize], other: &Run) {
    for &file in blamed {
        files[file].flaw = Some(Flaw::Overlaps { other_file: other.files[0] });
    }
}
