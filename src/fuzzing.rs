//! What the targets in `fuzz/` run. It is compiled only for them, since it reaches past the public interface.

use bytes::Bytes;

use crate::formats::export::Capacity;
use crate::formats::registry;
use crate::inspect::inspect;
use crate::open::{Explained, ExportPlan, Opener};
use crate::rig::TimeRange;
use crate::store::{Location, Progress, Walk};
use crate::{Document, Pose};

/// Parts the fuzzer's bytes into files. The last that has a name takes all that is left.
const SEPARATOR: &[u8] = b"<next file>";

/// Reads `data` as files with these names, and puts whatever opens through all that needs no OpenGL.
pub fn exercise<const N: usize>(names: [&str; N], data: &[u8]) {
    let (mut parts, mut start) = (Vec::new(), 0);
    for end in memchr::memmem::find_iter(data, SEPARATOR).take(N - 1) {
        parts.push(&data[start..end]);
        start = end + SEPARATOR.len();
    }
    parts.push(&data[start..]);
    let files =
        Location::in_memory(names.into_iter().zip(parts.into_iter().map(Bytes::copy_from_slice)));
    for file in &files {
        explain(file);
    }
    let opener = Opener { with_mesh: true, ..Opener::default() };
    if let Ok(document) = opener.open(&files).or_else(|_| opener.open_alone(&files[0])) {
        use_document(&document, data.len());
    }
}

/// Reads `data` as an archive that starts with `signature`, then lists it and reads its files.
pub fn exercise_archive(signature: &[u8], data: &[u8]) {
    /// A few bytes can hold many files that each expand a long way.
    const MOST_FILES: usize = 16;

    let bytes = [signature, data.get(signature.len()..).unwrap_or_default()].concat();
    let archive = Location::in_memory([("a.ar", bytes.into())]).remove(0);
    for file in Walk::whole(&archive).filter_map(Result::ok).take(MOST_FILES) {
        assert!(file.is_within(&archive), "{file}");
        if let (Ok(bytes), Ok((start, len))) = (file.read(&Progress::default()), file.read_start(9))
        {
            assert!(bytes.len() == len && bytes.starts_with(&start));
        }
    }
}

fn explain(file: &Location) {
    let file = Explained::read(file, None, &Progress::default()).expect("the bytes are in memory");
    let has_json = file.fields.has_syntax();
    let (mut end, has_text) = (0, file.encoding.is_some() || has_json);
    for leaf in file.leaves(0..file.fields.len()) {
        let (range, field) = (leaf.range, leaf.field);
        assert!(range.start == end || (has_text && range.start > end));
        end = range.end;
        std::hint::black_box(field.map(|field| file.fields.path(&field)));
    }
    assert!(end == file.bytes.len() || (has_text && end < file.bytes.len()));
}

fn use_document(document: &Document, choice: usize) {
    let (skeleton, clips) = (document.skeleton(), document.clips());
    inspect(document.rig());
    let mut pose = Pose::new(skeleton);
    for clip in clips {
        pose.sample(skeleton, clip, clip.duration_secs() * 0.37);
    }
    let writers: Vec<_> = registry::writers().collect();
    let writer = writers[choice % writers.len()];
    let range = choice.is_multiple_of(3).then_some(TimeRange { from_secs: 0.1, to_secs: 0.9 });
    let plan = ExportPlan { writer, clip: None, range, space: Some(document.space) };
    let Ok(written) = document.export(plan) else { return };

    let name = format!("written.{}", writer.extension);
    let files = Location::in_memory([(name.as_str(), written.bytes.into())]);
    let opener = Opener { with_mesh: true, ..Opener::default() };
    if writer.capacity == Capacity::Clip {
        opener.open_alone(&files[0]).expect("the clip that was written opens");
    } else {
        let reread = opener.open(&files).expect("what was written opens");
        assert!(reread.skeleton().len() >= skeleton.len());
    }
}
