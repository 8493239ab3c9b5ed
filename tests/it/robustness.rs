//! Damaged files give a result or an error, and never a panic.

use std::cell::RefCell;
use std::process::Command;

use bonescope::Pose;
use proptest::prelude::*;
use serde_json::Value;

use crate::export::FORMATS;
use crate::fixtures::*;
use crate::property::for_all;
use crate::support::*;

#[derive(Clone, Debug)]
enum Damage {
    CutAt(usize),
    /// Offsets, and the bytes that are put there.
    Changes(Vec<(usize, u8)>),
}

impl Damage {
    /// Most of the new bytes are ones that mean something in a count or in text.
    fn any_changes(file_len: usize) -> impl Strategy<Value = Self> {
        let telling = prop::sample::select(vec![0, 1, 0x7F, 0x80, 0xFF, b'-', b'9', b'}', b' ']);
        let byte = prop_oneof![9 => telling, 1 => any::<u8>()];
        prop::collection::vec((0..file_len, byte), 1..4).prop_map(Self::Changes)
    }

    fn any(file_len: usize) -> impl Strategy<Value = Self> {
        prop_oneof![1 => (0..file_len).prop_map(Self::CutAt), 2 => Self::any_changes(file_len)]
    }

    fn done_to(&self, file: &[u8]) -> Vec<u8> {
        match self {
            Self::CutAt(len) => file[..*len].to_vec(),
            Self::Changes(changes) => {
                let mut bytes = file.to_vec();
                for &(offset, byte) in changes {
                    bytes[offset] = byte;
                }
                bytes
            }
        }
    }
}

/// Whether the files open. A document must be sound, and an error must point into a file.
fn opens(files: &Files) -> bool {
    match try_open(files) {
        Ok(document) => {
            let mut pose = Pose::new(document.skeleton());
            for clip in document.clips() {
                pose.sample(document.skeleton(), clip, 0.4);
            }
            for (index, bone) in document.skeleton().bones().iter().enumerate() {
                assert!(bone.parent().is_none_or(|parent| parent < index));
            }
            true
        }
        Err(error) => {
            let is_in_a_file = |offset| files.iter().any(|(_, file)| offset <= file.len());
            assert!(error.finding().offset().is_none_or(is_in_a_file), "{error}");
            false
        }
    }
}

#[test]
fn skeletons_and_clips() {
    for files in every_format(3) {
        let mut refused_count = 0;
        for (nth, (_, file)) in files.iter().enumerate() {
            let opens_with = |damage: Damage| {
                let mut files = files.clone();
                files[nth].1 = damage.done_to(file);
                opens(&files)
            };
            refused_count += (0..file.len()).filter(|&len| !opens_with(Damage::CutAt(len))).count();
            for_all(1500, Damage::any_changes(file.len()), |damage| _ = opens_with(damage));
        }
        assert!(refused_count > 50, "{}", files[0].0);
    }
}

/// The name that is given to `check`.
#[derive(Clone, Copy)]
pub enum Opened<'a> {
    /// It must get exactly one report.
    File(&'a str),
    /// It gets a report for each file that is still found in it.
    Archive(&'a str),
}

/// Runs `check` on `cases` copies of a set whose file named `damaged` is cut or changed, and gives
/// the reports.
pub fn check_damaged(
    files: &[(&str, Vec<u8>)],
    damaged: &str,
    opened: Opened,
    cases: u32,
) -> Vec<Value> {
    /// More paths might not fit on a command line.
    const MOST_COPIES_IN_A_RUN: usize = 1200;

    let (Opened::File(opened_name) | Opened::Archive(opened_name)) = opened;
    let is_archive = matches!(opened, Opened::Archive(_));
    let check = |damages: &[Damage]| {
        let folder = Folder::with(&[]);
        let mut command = Command::new(BINARY);
        command.args(["check", "--json"]).current_dir(folder.root());
        // Each copy has a folder of its own, so that none searches among the others.
        for (nth, damage) in damages.iter().enumerate() {
            for (name, file) in files {
                let bytes = if *name == damaged { &damage.done_to(file) } else { file };
                folder.write(&format!("{nth}/{name}"), bytes);
            }
            command.arg(format!("{nth}/{opened_name}"));
        }
        let run = Run::of(&mut command);
        let report: Value = serde_json::from_str(&run.out).unwrap_or_default();
        match (run.code, report["files"].as_array()) {
            (Some(0 | 1), Some(reports)) if is_archive || reports.len() == damages.len() => {
                Ok(reports.clone())
            }
            _ => Err(format!("{damaged}: exit status {:?}: {}", run.code, run.err)),
        }
    };

    // A process for each copy would be slow, so the damages are gathered first and checked
    // together. Only after a failure are they tried one by one, which finds and shrinks the bad one.
    let (_, file) = files.iter().find(|(name, _)| *name == damaged).unwrap();
    let damages = RefCell::new(Vec::new());
    for_all(cases, Damage::any(file.len()), |damage| damages.borrow_mut().push(damage));
    let mut reports = Vec::new();
    for together in damages.borrow().chunks(MOST_COPIES_IN_A_RUN) {
        reports.extend(check(together).unwrap_or_else(|failure| {
            for_all(cases, Damage::any(file.len()), |damage| _ = check(&[damage]).unwrap());
            panic!("no copy fails by itself, but together they do: {failure}");
        }));
    }
    reports
}

/// `check` decodes meshes, inspects the rig and maps the fields, which the library's `open` does not.
#[test]
fn meshes_and_linking_files() {
    let source = Folder::with(&[("a", Gltf::chain(2).with_square().binary())]);
    let mut files: Files = vec![
        ("bsr", bsr("x", &["y"], &[(1, 0)])),
        ("csv", b"A,x,1,2,0,0,0,0,A\nB,x,2,1,0,0,0,0\n".to_vec()),
        ("mod", angel_mesh("packets")),
        ("mod", angel_mesh("flat")),
        ("dmf", rev1_with_square()),
    ];
    for format in FORMATS {
        source.run(&["convert", "a", "-o", "out", "--format", format, "--force"]).ok();
        files.push(("out", source.read("out")));
    }
    for (extension, file) in files {
        let name = &format!("a.{extension}");
        check_damaged(&[(name, file)], name, Opened::File(name), 900);
    }
}

/// Cuts and changes each file of a set in turn. `check` reads the meshes and inspects the rig, and
/// must report on every version.
pub fn assert_survives_damage(files: &[(&str, Vec<u8>)]) {
    keep_as_fuzz_seed(files);
    for (name, _) in files {
        let reports = check_damaged(files, name, Opened::File(name), 1000);
        let mut findings = reports.iter().map(|report| column(&report["findings"], "severity"));
        assert!(findings.any(|severities| severities.contains(&&"error".into())), "{name}");
    }
}

/// With `BONESCOPE_FUZZ_SEEDS=FOLDER`, the files go to `FOLDER/EXTENSION`, joined as the fuzzer has them.
pub fn keep_as_fuzz_seed(files: &[(&str, Vec<u8>)]) {
    let Some(folder) = std::env::var_os("BONESCOPE_FUZZ_SEEDS") else { return };
    let folder = std::path::Path::new(&folder).join(files[0].0.rsplit('.').next().unwrap());
    let seed =
        files.iter().map(|(_, bytes)| &bytes[..]).collect::<Vec<_>>().join(&b"<next file>"[..]);
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join(seed.len().to_string()), seed).unwrap();
}
