//! Saving never harms what is there, and never passes on what is private.

use std::os::unix::fs::{PermissionsExt, symlink};

use serde_json::json;

use crate::fixtures::*;
use crate::support::*;

#[test]
fn a_read_only_file_is_not_replaced() {
    let folder = Folder::with(&[("a.bvh", bvh(3)), ("kept.glb", b"old".to_vec())]);
    std::fs::set_permissions(folder.path("kept.glb"), PermissionsExt::from_mode(0o444)).unwrap();
    folder.run(&["convert", "a.bvh", "-o", "kept.glb", "--force"]).fails_with(1, "read-only");
    assert_eq!(folder.read("kept.glb"), b"old");
}

#[test]
fn dangling_links_are_followed_and_a_circle_of_them_is_refused() {
    let folder = Folder::with(&[("a.bvh", bvh(3)), ("out/other", Vec::new())]);
    symlink("out/next.glb", folder.path("link.glb")).unwrap();
    symlink("real.glb", folder.path("out/next.glb")).unwrap();
    folder.run(&["convert", "a.bvh", "-o", "link.glb"]).ok();
    assert!(folder.path("link.glb").is_symlink() && folder.path("out/next.glb").is_symlink());
    assert_is_the_chain(&folder.open("out/real.glb"));

    symlink("round.glb", folder.path("round.glb")).unwrap();
    folder.run(&["convert", "a.bvh", "-o", "round.glb", "--force"]).fails_with(1, "circle");
}

#[cfg(all(feature = "window", target_os = "linux"))]
#[test]
fn an_interrupt_leaves_the_old_file_and_no_other() {
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;

    let ten_minutes = "HIERARCHY ROOT a { OFFSET 0 1 0 CHANNELS 1 Zrotation }\n\
        MOTION\nFrames: 2\nFrame Time: 600\n0\n90\n";
    for (signal, number) in [("-INT", 2), ("-TERM", 15)] {
        let folder = Folder::with(&[("a.bvh", ten_minutes.into()), ("a.gif", b"old".to_vec())]);
        let entry_count = || std::fs::read_dir(folder.root()).unwrap().count();
        let mut render = Command::new(BINARY);
        render.args(["render", "a.bvh", "-o", "a.gif"]).current_dir(folder.root());
        let mut child = render.spawn().unwrap();
        crate::x11::eventually("the temporary file", || (entry_count() == 3).then_some(()));

        Command::new("kill").args([signal, &child.id().to_string()]).status().unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!((entry_count(), folder.read("a.gif")), (2, b"old".to_vec()));
    }
}

/// A folder with `model/a.gltf`, changed by `name_image`, and `private.png` outside `model`.
fn model_with_image(name_image: impl Fn(&Folder, &mut serde_json::Value)) -> Folder {
    let folder = Folder::with(&[("private.png", red_over_blue())]);
    let model = Gltf::chain(3).with_square().text();
    let mut model = serde_json::from_slice(&model).unwrap();
    name_image(&folder, &mut model);
    folder.write("model/a.gltf", text(&model));
    folder
}

/// The warnings of an export, and whether the image is in it.
fn export(folder: &Folder, name: &str) -> (String, bool) {
    let warnings = folder.run(&["convert", "model/a.gltf", "-o", name]).ok().err;
    let (image, written) = (red_over_blue(), folder.read(name));
    assert_is_the_chain(&folder.open(name));
    (warnings, written.windows(image.len()).any(|bytes| bytes == image))
}

#[test]
fn an_image_named_by_an_absolute_path_is_left_out_of_an_export() {
    let directly = model_with_image(|folder, model| {
        model["images"] = json!([{"uri": folder.path("private.png")}]);
    });
    let through_a_buffer = model_with_image(|folder, model| {
        let len = red_over_blue().len();
        let buffer = json!({"uri": folder.path("private.png"), "byteLength": len});
        model["buffers"].as_array_mut().unwrap().push(buffer);
        let view = model["images"][0]["bufferView"].as_u64().unwrap() as usize;
        model["bufferViews"][view] = json!({"buffer": 1, "byteLength": len});
    });
    for folder in [directly, through_a_buffer] {
        for name in ["a.glb", "a.dmf"] {
            let (warnings, has_image) = export(&folder, name);
            assert!(!has_image && warnings.contains("private.png\" is left out"), "{warnings}");
        }
    }
}

#[test]
fn an_image_from_outside_the_models_folder_is_named_in_a_warning() {
    for (uri, is_outside) in [("../private.png", true), ("link.png", true), ("own.png", false)] {
        let folder = model_with_image(|_, model| model["images"] = json!([{"uri": uri}]));
        folder.write("model/own.png", red_over_blue());
        symlink("../private.png", folder.path("model/link.png")).unwrap();
        let (warnings, has_image) = export(&folder, "a.glb");
        assert!(has_image && warnings.contains(uri) == is_outside, "{uri}: {warnings}");
    }
}
