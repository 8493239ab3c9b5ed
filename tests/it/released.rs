//! What the first release, commit 6ec438e, promised. These tests may grow, and must never be changed to suit new code.
//! Its settings file is tested in `src/app/settings/file.rs`.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};

use bonescope::glam::{Affine3A, Vec3A};
use bonescope::{Bone, Clip, Document, Finding, OpenError, Pose, Severity, Skeleton};

use crate::fixtures::*;
use crate::support::*;

/// It uses every public item, with the types written out.
#[test]
fn a_program_written_for_the_library_still_works() {
    let paths: Vec<PathBuf> =
        vec![sample("scorpion.bsk").into(), sample("scorpion_walk.ban").into()];
    let from_disk: Result<Document, OpenError> = Document::open(paths);
    assert_eq!(from_disk.unwrap().format(), "Silkroad BSK 0101");

    // Names in memory need not differ.
    let (skeleton_bytes, clip_bytes) = (bsk(3), ban(&["b0", "absent"]));
    let document =
        Document::from_bytes([("", &skeleton_bytes[..]), ("", &clip_bytes[..])]).unwrap();
    let (skeleton, clips): (&Skeleton, &[Clip]) = (document.skeleton(), document.clips());
    let bone: &Bone = &skeleton.bones()[1];
    let facts: (&str, Option<usize>, Affine3A) =
        (bone.name(), bone.parent(), bone.parent_from_bone());
    assert_eq!(facts, ("b1", Some(0), Affine3A::from_translation([1.0, 0.0, 0.0].into())));

    let (_name, duration_secs): (&str, f32) = (clips[0].name(), clips[0].duration_secs());
    let mut pose: Pose = Pose::new(skeleton);
    pose.sample(skeleton, &clips[0], duration_secs);
    let world: &[Affine3A] = pose.world_from_bone();
    assert!(world[2].translation.abs_diff_eq(Vec3A::new(0.0, 3.0, 0.0), 1e-4));

    let finding: &Finding = document.findings().next().unwrap();
    let (code, severity): (&'static str, Severity) = (finding.code(), finding.severity());
    assert_eq!((code, severity.as_str()), ("track-without-bone", "warning"));
    assert!(Severity::Note < severity && severity < Severity::Error);
    assert!(finding.to_string().starts_with::<&str>(finding.message()));

    let error: OpenError = Document::from_bytes([("a.bvh", &b"HIERARCHY\nx"[..])]).unwrap_err();
    let place: (&Path, Option<usize>, Option<u32>) =
        (error.path(), error.finding().offset(), error.finding().line());
    assert_eq!(place, (Path::new("a.bvh"), Some(10), Some(2)));
    assert!(error.to_string().starts_with("a.bvh: "));
}

/// This one is checked by the compiler.
const _THE_TYPES_KEEP_THEIR_TRAITS: fn() = || {
    fn shareable<T: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    fn cloneable<T: Clone>() {}
    fn error<T: Error>() {}
    fn comparable<T: Display + PartialEq>() {}
    fn key<T: Copy + Ord + Hash>() {}
    shareable::<(Document, OpenError, Bone, Clip, Finding, Pose, Severity, Skeleton)>();
    cloneable::<(OpenError, Bone, Clip, Finding, Pose, Skeleton)>();
    error::<OpenError>();
    comparable::<Finding>();
    key::<Severity>();
};

#[test]
fn every_subcommand_keeps_its_flags_and_json_fields() {
    let other = bsk_of(&[bsk_bone("b0", "", [5.0; 3], [5.0; 3], &[])]);
    let folder = Folder::with(&[("a", bvh(3)), ("b", other), ("c", bsk(3)[..50].to_vec())]);
    for (command, fields) in [
        ("info a", "format files bones/0/name bones/0/parent clips/0/name clips/0/duration"),
        ("info a", "clips/0/fps clips/0/tracks clips/0/keys"),
        ("pose a --clip 0 --time -1", "bones/0/name bones/0/parent bones/0/world/15"),
        ("check c --strict", "files/0/path files/0/format files/0/findings/0/severity"),
        ("check c", "files/0/findings/0/code files/0/findings/0/message files/0/findings/0/bone"),
        ("check c", "files/0/findings/0/offset files/0/findings/0/line"),
        ("dump a", "fields/0/path fields/0/offset fields/0/length fields/0/value"),
        ("diff a b", "same matched converted missing/0/name added reparented moved/0/name"),
        ("diff a b", "moved/0/distance moved/0/degrees moved/0/scale"),
    ] {
        let arguments: Vec<&str> = command.split(' ').chain(["--json"]).collect();
        let json = folder.run(&arguments).json();
        for field in fields.split(' ') {
            assert!(json.pointer(&format!("/{field}")).is_some(), "{command}: {field}");
        }
    }
    for format in WRITTEN_FORMATS {
        folder
            .run(&["convert", "a", "--output", "out", "--format", format, "--raw", "--force"])
            .ok();
    }
    folder.run(&["completions", "bash"]).ok();
}

const WRITTEN_FORMATS: [&str; 6] =
    ["glb", "gltf", "dmf-1.5", "dmf-1.5-json", "dmf-2.0", "dmf-2.0-json"];

/// 6ec438e wrote these from an arm of length 2, on hips at height 1 that turn by 90° in a second.
#[test]
fn its_exports_still_open_whole() {
    for format in WRITTEN_FORMATS {
        let path = format!("{}/tests/released/arm.{format}", env!("CARGO_MANIFEST_DIR"));
        let document = Document::open([path]).unwrap();
        assert_eq!((names(&document), codes(&document)), (vec!["hips", "arm"], vec![]));
        assert_at(&document, "arm", None, [2.0, 1.0, 0.0]);
        assert_at(&document, "arm", Some(1.0), [0.0, 3.0, 0.0]);
    }
}
