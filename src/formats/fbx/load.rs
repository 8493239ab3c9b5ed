//! Runs ufbx within our limits, and turns its errors into findings.

use std::borrow::Cow;

use ufbx::{AllocatorOpts, ErrorType, FileFormat, LoadOpts, ProgressCb, ProgressResult, SceneRoot};

use super::records::{self, Encoding};
use crate::formats::Reading;
use crate::rig::{Code, Fallible, Finding, Span, limits};

/// ufbx may take this much memory, and `MEMORY_PER_BYTE` times the file's size on top. Real files
/// need less than 15 times their size.
const LEAST_MEMORY_BYTES: usize = 256 << 20;
const MEMORY_PER_BYTE: usize = 40;

/// Which parts of the file to decode. The nodes always are.
#[derive(Clone, Copy)]
struct Wanted {
    geometry: bool,
    keys: bool,
}

/// If only the geometry or only the keys cannot be read, the scene comes without them.
pub(super) fn load(reading: &Reading, encoding: Encoding) -> Fallible<SceneRoot> {
    let bytes = match encoding {
        Encoding::Binary => Cow::Borrowed(reading.bytes),
        Encoding::Text => plain_text(reading.text().as_str()),
    };
    let wanted = Wanted { geometry: reading.wants_mesh, keys: true };
    let error = match ufbx::load_memory(&bytes, options(&bytes, wanted)) {
        Ok(scene) => return Ok(scene),
        Err(error) => error,
    };
    if let Some(refusal) = past_limit(&error) {
        records::check(reading, encoding)?;
        return Err(refusal.into());
    }

    let fault = describe(&error).at(place_of_failure(reading, encoding, &bytes, wanted));
    let lesser_loads = [
        (Wanted { geometry: false, ..wanted }, Code::MeshSkipped, "the meshes are left out"),
        (Wanted { keys: false, ..wanted }, Code::ChannelSkipped, "the keys are left out"),
    ];
    for (less, code, cost) in lesser_loads {
        if let Ok(scene) = ufbx::load_memory(&bytes, options(&bytes, less)) {
            reading.report(fault.into_warning(code, cost));
            return Ok(scene);
        }
    }

    // Where the records themselves are broken, the walker can say more than ufbx does.
    records::check(reading, encoding)?;
    Err(fault.into())
}

/// The text as ufbx needs it, with every character where it was.
fn plain_text(text: &str) -> Cow<'_, [u8]> {
    let bytes = text.trim_end_matches(['\0', '\x1A']).as_bytes();
    // For ufbx, only a line feed ends a comment.
    if memchr::memchr_iter(b'\r', bytes).all(|at| bytes.get(at + 1) == Some(&b'\n')) {
        return Cow::Borrowed(bytes);
    }
    bytes.iter().map(|&byte| if byte == b'\r' { b'\n' } else { byte }).collect()
}

fn options<'a>(bytes: &[u8], wanted: Wanted) -> LoadOpts<'a> {
    let memory_limit =
        bytes.len().saturating_mul(MEMORY_PER_BYTE).saturating_add(LEAST_MEMORY_BYTES);
    let allocator = || AllocatorOpts { memory_limit, ..AllocatorOpts::default() };
    LoadOpts {
        // Left to guess, it would take OBJ too.
        file_format: FileFormat::Fbx,
        temp_allocator: allocator(),
        result_allocator: allocator(),
        node_depth_limit: limits::BONES.most as u32,
        ignore_geometry: !wanted.geometry,
        ignore_embedded: !wanted.geometry,
        ignore_animation: !wanted.keys,
        skip_mesh_parts: true,
        ..LoadOpts::default()
    }
}

fn past_limit(error: &ufbx::Error) -> Option<Finding> {
    let message = match error.type_ {
        ErrorType::MemoryLimit | ErrorType::AllocationLimit => format!(
            "the file's data expands past the limit of {} MiB plus {MEMORY_PER_BYTE} times its size",
            LEAST_MEMORY_BYTES >> 20
        ),
        ErrorType::OutOfMemory => "there is not enough memory for the file's data".to_owned(),
        ErrorType::NodeDepthLimit => {
            return limits::BONES.check(limits::BONES.most + 1).err().map(|refusal| *refusal);
        }
        _ => return None,
    };
    Some(Finding::new(Code::OverLimit, message))
}

fn describe(error: &ufbx::Error) -> Finding {
    match (error.type_, &*error.description) {
        (ErrorType::TruncatedFile, _) => Finding::new(Code::CutShort, "the file ends too soon"),
        (ErrorType::UnsupportedVersion, _) => {
            Finding::new(Code::Unsupported, "this version of FBX cannot be read")
        }
        (_, "Cyclic node hierarchy") => {
            Finding::new(Code::ParentCycle, "a model is its own ancestor: the parents form a cycle")
        }
        (_, "Failed to load" | "") => {
            Finding::new(Code::Malformed, "a record does not hold what FBX requires of it")
        }
        (_, reason) => Finding::new(Code::Malformed, format!("a record is faulty: {reason}")),
    }
}

/// ufbx's errors have no place, so this loads again and watches how far it gets. It takes in a
/// whole object before it looks inside, so the place is the object that it read last.
fn place_of_failure(
    reading: &Reading,
    encoding: Encoding,
    bytes: &[u8],
    wanted: Wanted,
) -> Option<Span> {
    let mut bytes_read = 0;
    let mut watch = |progress: &ufbx::Progress| {
        bytes_read = progress.bytes_read as usize;
        ProgressResult::Continue
    };
    let watched = LoadOpts {
        progress_cb: ProgressCb::Mut(&mut watch),
        progress_interval_hint: 1,
        ..options(bytes, wanted)
    };
    ufbx::load_memory(bytes, watched).err()?;

    let offset = match encoding {
        Encoding::Binary => bytes_read,
        Encoding::Text => reading.text().bytes(bytes_read, bytes_read).offset,
    };
    records::object_read_last(reading, encoding, offset)
}
