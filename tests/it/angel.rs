use bonescope::glam::Vec3;

use crate::fixtures::*;
use crate::support::*;

#[test]
fn all_three_clip_headers_play_alike() {
    for header in [bytes("").u32s(&[31, 3]), bytes("").u32s(&[31, 3]).f32s(&[1.5]).raw([1])] {
        let document = try_open(&[("a", skel(3)), ("b", header.raw(anim_frames(3)).0)]).unwrap();
        assert_is_the_chain(&document);
        assert_eq!(document.clips()[0].duration_secs(), 31.0 / 30.0);
    }
}

/// The values are those of Midtown Madness 1's own routine.
#[test]
fn angles_turn_about_x_then_z_then_y_and_the_root_position_replaces_its_offset() {
    let clip = bytes("").u32s(&[1, 1]).f32s(&[5.0, 6.0, 7.0, 0.3, -0.7, 1.1]).0;
    let root = world(&try_open(&[("a", skel(1)), ("b", clip)]).unwrap(), "b0", Some(0.0));
    let wanted = [
        [0.346929, 0.891207, 0.292215],
        [-0.841568, 0.433337, -0.322462],
        [-0.414008, -0.134047, 0.900349],
        [5.0, 6.0, 7.0],
    ];
    for (column, wanted) in root.to_cols_array_2d().into_iter().zip(wanted) {
        assert!(Vec3::from(column).abs_diff_eq(wanted.into(), 2e-6), "{column:?}");
    }
}

#[test]
fn later_dialects_have_limits_channel_words_comments_and_several_roots() {
    let document = open(
        "Version: 101 ; a comment\nNumBones 3\nbone \"left arm\" { offset 1.0f 0 0 rotmin -1 -1 -1 rotmax 1 1 1\n\
         rotX rotY lock rotZ limit -1 1 transX lock 0 bone a{offset 0 2 0}} bone a { offset 0 0 3 }",
    );
    assert_eq!(names(&document), ["left arm", "a", "a"]);
    assert_eq!(
        document.skeleton().bones().iter().map(|bone| bone.parent()).collect::<Vec<_>>(),
        [None, Some(0), None]
    );
    assert_at(&document, "a", None, [1.0, 2.0, 0.0]);
}

#[test]
fn other_variants_are_named() {
    let variants: [(&[u8], &str); 6] = [
        (b"Version 107 11\nNumBones 1\n", "OpenIV"),
        (b"ani\0....", "Oni 2"),
        (b"ANI1....", "Oni 2"),
        (b"cmp\0....", "Red Dead Revolver"),
        (b"cm2\0....", "Red Dead Revolver"),
        (b"version: 2.10\0", "binary Angel mesh"),
    ];
    for (bytes, name) in variants {
        assert!(refusal("file", bytes).to_string().contains(name), "{name}");
    }
    assert_eq!(
        refusal("a.anim", "some text that was saved under the wrong name").finding().code(),
        "unknown-format"
    );
    assert_eq!(refusal("a.anim", &anim(3)[..100]).finding().code(), "cut-short");
}

#[test]
fn a_clip_for_another_number_of_bones_says_so() {
    let error = try_open(&[("a.skel", skel(4)), ("b.anim", anim(3))]).unwrap_err().to_string();
    assert!(
        error.starts_with("b.anim") && error.contains("3 bones") && error.contains("has 4"),
        "{error}"
    );
    let surplus = try_open(&[("a.skel", skel(3)), ("b.anim", anim(4))]).unwrap();
    assert_eq!(codes(&surplus), ["track-without-bone"]);
    assert_is_the_chain(&surplus);
    assert_eq!(
        try_open(&[("a.bsk", bsk(3)), ("b.anim", anim(3))]).unwrap_err().finding().code(),
        "does-not-fit"
    );
}
