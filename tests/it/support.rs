//! Opening, posing, and running the binary.

use std::path::{Path, PathBuf};
use std::process::Command;

use bonescope::glam::Vec3;
use bonescope::{Document, OpenError, Pose};
use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_bonescope");

pub type Files = Vec<(&'static str, Vec<u8>)>;

pub fn try_open(files: &[(&str, Vec<u8>)]) -> Result<Document, OpenError> {
    Document::from_bytes(files.iter().map(|(name, bytes)| (*name, bytes.as_slice())))
}

/// With no extension, so that only the content can tell the format.
pub fn open(bytes: impl AsRef<[u8]>) -> Document {
    Document::from_bytes([("rig", bytes.as_ref())]).unwrap()
}

pub fn refusal(name: &str, bytes: impl AsRef<[u8]>) -> OpenError {
    Document::from_bytes([(name, bytes.as_ref())]).unwrap_err()
}

pub fn codes(document: &Document) -> Vec<&'static str> {
    document.findings().map(|finding| finding.code()).collect()
}

pub fn names(document: &Document) -> Vec<&str> {
    document.skeleton().bones().iter().map(|bone| bone.name()).collect()
}

/// At rest, or at a time of the first clip.
pub fn world(document: &Document, bone: &str, time_secs: Option<f32>) -> bonescope::glam::Affine3A {
    let mut pose = Pose::new(document.skeleton());
    time_secs
        .into_iter()
        .for_each(|secs| pose.sample(document.skeleton(), &document.clips()[0], secs));
    pose.world_from_bone()[names(document).iter().position(|&name| name == bone).unwrap()]
}

#[track_caller]
pub fn assert_at(document: &Document, bone: &str, time_secs: Option<f32>, wanted: [f32; 3]) {
    let found = Vec3::from(world(document, bone, time_secs).translation);
    assert!(
        found.abs_diff_eq(wanted.into(), 2e-4),
        "{}: {bone} at {time_secs:?} is at {found}, not {wanted:?}",
        document.format()
    );
}

pub fn sample(name: &str) -> String {
    format!("{}/assets/samples/{name}", env!("CARGO_MANIFEST_DIR"))
}

pub struct Run {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        Self::with_its_display(command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY"))
    }

    pub fn with_its_display(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }

    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.code, Some(0), "{}", self.err);
        self
    }

    #[track_caller]
    pub fn fails_with(self, code: i32, words: &str) -> Self {
        assert!(
            self.code == Some(code) && self.err.contains(words),
            "wanted exit {code} and {words:?}, got {:?}: {}",
            self.code,
            self.err
        );
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out)
            .unwrap_or_else(|_| panic!("no JSON; the error was {}", self.err))
    }
}

/// A temporary folder to run the binary in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, Vec<u8>)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, bytes)| _ = folder.write(name, bytes));
        folder
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn open(&self, name: &str) -> Document {
        Document::open([self.path(name)]).unwrap()
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        Run::of(Command::new(BINARY).args(arguments).current_dir(self.root()))
    }
}

/// One member of every object in an array.
pub fn column<'a>(array: &'a Value, member: &str) -> Vec<&'a Value> {
    array.as_array().unwrap().iter().map(|item| &item[member]).collect()
}

/// Replaces text that must be there.
#[track_caller]
pub fn edited(bytes: &[u8], from: &str, to: &str) -> Vec<u8> {
    let at = bytes
        .windows(from.len())
        .position(|window| window == from.as_bytes())
        .unwrap_or_else(|| panic!("no {from:?}"));
    [&bytes[..at], to.as_bytes(), &bytes[at + from.len()..]].concat()
}

pub fn patched(bytes: &[u8], offset: usize, patch: impl AsRef<[u8]>) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    bytes[offset..][..patch.as_ref().len()].copy_from_slice(patch.as_ref());
    bytes
}

/// Runs the program under caps on memory and processor time, where the system has such caps.
pub fn capped(folder: &Folder, mebibytes: usize, arguments: &[&str]) -> Run {
    if !cfg!(target_os = "linux") {
        return folder.run(arguments);
    }
    let script = format!("ulimit -v {}; ulimit -t 30; exec \"$0\" \"$@\"", mebibytes * 1024);
    Run::of(
        Command::new("sh").args(["-c", &script, BINARY]).args(arguments).current_dir(folder.root()),
    )
}
