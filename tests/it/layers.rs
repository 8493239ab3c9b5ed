//! The rules of ARCHITECTURE.md that the compiler does not hold.

use std::path::{Path, PathBuf};

/// Each module, and those that it may import.
const LAYERS: &[(&str, &[&str])] = &[
    ("rig", &[]),
    ("store", &["rig"]),
    ("formats", &["rig"]),
    ("motion", &["rig"]),
    ("inspect", &["rig", "motion"]),
    ("render", &["rig", "motion"]),
    ("open", &["rig", "store", "formats", "motion"]),
    ("api", &["rig", "store", "formats", "motion", "inspect", "open"]),
    ("app", &["rig", "store", "formats", "motion", "inspect", "render", "open"]),
    ("cli", &["rig", "store", "formats", "motion", "inspect", "render", "open", "app"]),
];

/// The files of a module with their text, without tests.
fn sources(module: &str) -> Vec<(PathBuf, String)> {
    let mut pending = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(module)];
    let mut sources = Vec::new();
    while let Some(path) = pending.pop() {
        if path.file_stem().unwrap() == "tests" {
            continue;
        }
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned();
            sources.push((path, code));
        }
    }
    sources
}

#[test]
fn imports_run_one_way() {
    for (module, allowed) in LAYERS {
        let forbidden = LAYERS.iter().map(|(other, _)| other);
        for other in forbidden.filter(|other| *other != module && !allowed.contains(other)) {
            for (path, code) in sources(module) {
                assert!(!code.contains(&format!("crate::{other}")), "{path:?} imports {other}");
            }
        }
    }
}

#[test]
fn only_the_store_touches_the_file_system() {
    let signs = ["std::fs", "tempfile", ".exists()", ".is_dir()", ".is_file()", ".canonicalize()"];
    for (module, _) in LAYERS.iter().filter(|(module, _)| *module != "store") {
        for (path, code) in sources(module) {
            assert_eq!(signs.iter().find(|sign| code.contains(*sign)), None, "{path:?}");
        }
    }
}
