//! What the targets in `fuzz/` run. It is compiled only for them, since it reaches past the public interface.

use crate::formats::FieldKind;
use crate::formats::export::WRITERS;
use crate::inspect::inspect;
use crate::open::{Explained, Input, Opener, Progress};
use crate::{Document, Pose};

/// Parts the fuzzer's bytes into a skeleton file and a second file for it.
const SEPARATOR: &[u8] = b"<next file>";

/// Reads `data` as files with these names, and puts whatever opens through all that needs no OpenGL.
pub fn exercise(names: [&str; 2], data: &[u8]) {
    let parts = match memchr::memmem::find(data, SEPARATOR) {
        Some(at) => vec![&data[..at], &data[at + SEPARATOR.len()..]],
        None => vec![data],
    };
    let inputs: Vec<Input> =
        names.into_iter().zip(parts).map(|(name, bytes)| Input::memory(name, bytes)).collect();
    inputs.iter().for_each(explain);
    let opener = Opener { with_mesh: true, ..Opener::default() };
    if let Ok(document) = opener.open(&inputs).or_else(|_| opener.open_alone(&inputs[0])) {
        use_document(&document, data.len());
    }
}

fn explain(input: &Input) {
    let file = Explained::read(input, &Progress::default()).expect("the bytes are in memory");
    let has_json = file.fields.fields().iter().any(|field| field.kind == FieldKind::Syntax);
    let (mut end, has_text) = (0, file.encoding.is_some() || has_json);
    for (range, field) in file.leaves() {
        assert!(range.start == end || (has_text && range.start > end));
        end = range.end;
        std::hint::black_box(field.map(|field| file.fields.path(field)));
    }
    assert!(end == file.bytes.len() || (has_text && end < file.bytes.len()));
}

fn use_document(document: &Document, choice: usize) {
    let (skeleton, clips) = (document.skeleton(), document.clips());
    inspect(skeleton, clips);
    let mut pose = Pose::new(skeleton);
    for clip in clips {
        pose.sample(skeleton, clip, clip.duration_secs() * 0.37);
    }
    let writer = WRITERS[choice % WRITERS.len()];
    if let Ok(written) = writer.write(document.source(Some(document.space))) {
        let inputs = [Input::memory("written", &written.bytes)];
        let opener = Opener { with_mesh: true, ..Opener::default() };
        let reread = opener.open(&inputs).expect("what was written opens");
        assert!(reread.skeleton().len() >= skeleton.len());
    }
}
