//! Damaged files give a result or an error, and never a panic.

use bonescope::Pose;

use crate::export::FORMATS;
use crate::fixtures::*;
use crate::support::*;

/// Every cut, and 1,500 seeded changes of a few bytes.
pub fn damaged(file: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let mut random = fastrand::Rng::with_seed(file.len() as u64);
    let changed = (0..1500).map(move |_| {
        let mut bytes = file.to_vec();
        for _ in 0..random.usize(1..4) {
            let any = random.u8(..);
            bytes[random.usize(..file.len())] =
                random.choice([0, 1, 0x7F, 0x80, 0xFF, b'-', b'9', b'}', b' ', any]).unwrap();
        }
        bytes
    });
    (0..file.len()).map(|len| file[..len].to_vec()).chain(changed)
}

#[test]
fn skeletons_and_clips() {
    for files in every_format(3) {
        let mut refused = 0;
        for (nth, bytes) in
            (0..files.len()).flat_map(|nth| damaged(&files[nth].1).map(move |bytes| (nth, bytes)))
        {
            let mut files = files.clone();
            files[nth].1 = bytes;
            match try_open(&files) {
                Ok(document) => {
                    let mut pose = Pose::new(document.skeleton());
                    document
                        .clips()
                        .iter()
                        .for_each(|clip| pose.sample(document.skeleton(), clip, 0.4));
                    assert!(
                        document
                            .skeleton()
                            .bones()
                            .iter()
                            .enumerate()
                            .all(|(index, bone)| bone.parent().is_none_or(|parent| parent < index))
                    );
                }
                Err(error) => {
                    assert!(
                        error
                            .finding()
                            .offset()
                            .is_none_or(|offset| files.iter().any(|file| offset <= file.1.len())),
                        "{error}"
                    );
                    refused += 1;
                }
            }
        }
        assert!(refused > 100, "{}", files[0].0);
    }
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
        let folder = Folder::with(&[]);
        // Each in a folder of its own, so that none searches among the others.
        let paths: Vec<_> = damaged(&file)
            .enumerate()
            .step_by(3)
            .map(|(nth, bytes)| folder.write(&format!("{nth}/a.{extension}"), bytes))
            .collect();
        let run =
            Run::of(std::process::Command::new(BINARY).args(["check", "--json"]).args(&paths));
        assert!(
            matches!(run.code, Some(0 | 1))
                && run.json()["files"].as_array().unwrap().len() == paths.len(),
            "{extension}: {}",
            run.err
        );
    }
}

/// Cuts and changes each file of a set in turn. `check` reads the meshes and inspects the rig, and
/// must report on every version.
pub fn assert_survives_damage(files: &[(&str, Vec<u8>)]) {
    const MOST_VERSIONS: usize = 1200;
    keep_as_fuzz_seed(files);
    for (name, file) in files {
        let folder = Folder::with(&[]);
        let step = damaged(file).count().div_ceil(MOST_VERSIONS);
        let mut paths = Vec::new();
        for (nth, bytes) in damaged(file).step_by(step).enumerate() {
            for (other, whole) in files.iter().filter(|(other, _)| other != name) {
                folder.write(&format!("{nth}/{other}"), whole);
            }
            paths.push(folder.write(&format!("{nth}/{name}"), bytes));
        }
        let run =
            Run::of(std::process::Command::new(BINARY).args(["check", "--json"]).args(&paths));
        assert_eq!(run.code, Some(1), "{name}: {}", run.err);
        assert_eq!(run.json()["files"].as_array().unwrap().len(), paths.len(), "{name}");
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
