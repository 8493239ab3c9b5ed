//! Runs ufbx within our limits, and turns its errors into findings.

use std::borrow::Cow;

use ufbx::{AllocatorOpts, ErrorType, FileFormat, LoadOpts, ProgressCb, ProgressResult, SceneRoot};

use super::records::{self, Encoding, Object};
use super::threads;
use crate::formats::Reading;
use crate::rig::{Code, Fallible, Finding, limits};

/// ufbx may take this much memory, and `MEMORY_PER_BYTE` times the file's size on top. Real files
/// need less than 15 times their size.
const LEAST_MEMORY_BYTES: usize = 256 << 20;
const MEMORY_PER_BYTE: usize = 40;

/// Below this, starting threads costs more than it saves. A fuzzer's inputs are all far smaller.
const LEAST_BYTES_FOR_THREADS: usize = if cfg!(fuzzing) { 4 << 10 } else { 256 << 10 };

/// Each broken object costs another load of the whole file.
const MOST_OBJECTS_LEFT_OUT: usize = 8;

/// Which parts of the file to decode. The nodes always are.
#[derive(Clone, Copy)]
struct Wanted {
    geometry: bool,
    keys: bool,
}

pub(super) struct Loaded {
    pub scene: SceneRoot,
    /// The broken objects that the scene comes without.
    pub left_out: Vec<Object>,
}

/// ufbx stops at the first fault. If it does, this tries again without the broken objects, then
/// without all geometry, and then without all keys.
pub(super) fn load(reading: &Reading, encoding: Encoding) -> Fallible<Loaded> {
    let bytes = match encoding {
        Encoding::Binary => Cow::Borrowed(reading.bytes),
        Encoding::Text => plain_text(reading.text().as_str()),
    };
    let wanted = Wanted { geometry: reading.wants_mesh, keys: true };
    let loaded = if encoding == Encoding::Binary && bytes.len() >= LEAST_BYTES_FOR_THREADS {
        threads::load(&bytes, options(&bytes, wanted))
    } else {
        ufbx::load_memory(&bytes, options(&bytes, wanted)).ok()
    };
    if let Some(scene) = loaded {
        return Ok(Loaded { scene, left_out: Vec::new() });
    }

    let watcher =
        Watcher { reading, encoding, wanted, objects: records::objects(reading.bytes, encoding) };
    let failure = match watcher.load(&bytes) {
        // Only memory can have been short the first time.
        Ok(scene) => return Ok(Loaded { scene, left_out: Vec::new() }),
        Err(failure) => failure,
    };
    if failure.fault.code != Code::OverLimit {
        if let Some(loaded) = watcher.load_without_broken_objects(bytes.to_vec(), failure.clone()) {
            return Ok(loaded);
        }
        let lesser_loads = [
            (Wanted { geometry: false, ..wanted }, Code::MeshSkipped, "all meshes are left out"),
            (Wanted { keys: false, ..wanted }, Code::ChannelSkipped, "all keys are left out"),
        ];
        for (less, code, cost) in lesser_loads {
            if let Ok(scene) = ufbx::load_memory(&bytes, options(&bytes, less)) {
                reading.report(failure.fault.into_warning(code, cost));
                return Ok(Loaded { scene, left_out: Vec::new() });
            }
        }
    }

    // Where the records themselves are broken, the walker can say more than ufbx does.
    records::check(reading, encoding)?;
    Err(failure.fault)
}

#[derive(Clone)]
struct Failure {
    fault: Box<Finding>,
    /// The one that ufbx was reading.
    object: Option<Object>,
}

/// Loads a file that is known to be broken. ufbx's errors have no place, so this watches how far
/// it gets, which is slow.
struct Watcher<'a> {
    reading: &'a Reading<'a>,
    encoding: Encoding,
    wanted: Wanted,
    objects: Vec<Object>,
}

impl Watcher<'_> {
    fn load(&self, bytes: &[u8]) -> Result<SceneRoot, Failure> {
        let mut bytes_read = 0;
        let mut watch = |progress: &ufbx::Progress| {
            bytes_read = progress.bytes_read as usize;
            ProgressResult::Continue
        };
        let watched = LoadOpts {
            progress_cb: ProgressCb::Mut(&mut watch),
            progress_interval_hint: 1,
            ..options(bytes, self.wanted)
        };
        let error = match ufbx::load_memory(bytes, watched) {
            Ok(scene) => return Ok(scene),
            Err(error) => error,
        };

        let object = self.object_read_last(bytes_read);
        let fault = describe(&error).at(object.map(|object| object.span));
        Err(Failure { fault: fault.into(), object })
    }

    /// ufbx takes in a whole object, and a little of what follows, before it looks inside.
    fn object_read_last(&self, bytes_read: usize) -> Option<Object> {
        const LOOK_AHEAD_BYTES: usize = 32;
        let reached = bytes_read.saturating_sub(LOOK_AHEAD_BYTES);
        let offset = match self.encoding {
            Encoding::Binary => reached,
            Encoding::Text => self.reading.text().bytes(reached, reached).offset,
        };
        let object = self.objects.iter().rfind(|object| object.span.offset <= offset)?;
        (offset <= object.span.end()).then_some(*object)
    }

    /// ufbx passes over a record whose name it does not know, so each broken one is renamed.
    fn load_without_broken_objects(
        &self,
        mut bytes: Vec<u8>,
        mut failure: Failure,
    ) -> Option<Loaded> {
        let (mut left_out, mut warnings) = (Vec::new(), Vec::new());
        while left_out.len() < MOST_OBJECTS_LEFT_OUT && failure.fault.code != Code::OverLimit {
            let object = failure.object?;
            let name = bytes.get_mut(object.name_at..object.name_at + object.name_len)?;
            let (code, cost) = cost_of_leaving_out(name)?;
            name.fill(b'X');
            left_out.push(object);
            warnings.push(failure.fault.into_warning(code, cost));

            match self.load(&bytes) {
                Ok(scene) => {
                    for warning in warnings {
                        self.reading.report(warning);
                    }
                    return Some(Loaded { scene, left_out });
                }
                Err(next) => failure = next,
            }
        }
        None
    }
}

/// `None` for a record that the rig cannot do without.
fn cost_of_leaving_out(record_name: &[u8]) -> Option<(Code, &'static str)> {
    match record_name {
        b"AnimationCurve" => Some((Code::ChannelSkipped, "a curve is left out")),
        b"Take" => Some((Code::ChannelSkipped, "a take is left out")),
        b"Geometry" => Some((Code::MeshSkipped, "a mesh or a blend shape is left out")),
        b"Deformer" => Some((Code::MeshSkipped, "a part of a skin or a blend shape is left out")),
        b"Texture" | b"Video" => Some((Code::TextureSkipped, "a texture is left out")),
        b"Pose" => Some((Code::ValueIgnored, "a stored pose is left out")),
        _ => None,
    }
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

fn describe(error: &ufbx::Error) -> Finding {
    let (code, message) = match (error.type_, &*error.description) {
        (ErrorType::MemoryLimit | ErrorType::AllocationLimit, _) => {
            let least = LEAST_MEMORY_BYTES >> 20;
            let limit = format!("{least} MiB plus {MEMORY_PER_BYTE} times its size");
            (Code::OverLimit, format!("the file's data expands past the limit of {limit}"))
        }
        (ErrorType::OutOfMemory, _) => {
            (Code::OverLimit, "there is not enough memory for the file's data".to_owned())
        }
        (ErrorType::NodeDepthLimit, _) => {
            let most = limits::BONES.most;
            (Code::OverLimit, format!("a chain of models is past the limit of {most} bones"))
        }
        (ErrorType::TruncatedFile | ErrorType::EmptyFile, _) => {
            (Code::CutShort, "the file ends too soon".to_owned())
        }
        (ErrorType::UnsupportedVersion, _) => {
            (Code::Unsupported, "this version of FBX cannot be read".to_owned())
        }
        (_, "Cyclic node hierarchy") => {
            (Code::ParentCycle, "a model is its own ancestor: the parents form a cycle".to_owned())
        }
        (_, "Failed to load" | "") => {
            (Code::Malformed, "a record does not hold what FBX requires of it".to_owned())
        }
        (_, reason) => (Code::Malformed, format!("a record is faulty: {reason}")),
    };
    Finding::new(code, message)
}
