//! Names from before Unicode, in text files and in the name fields of binary ones.

use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252,
};

use crate::fixtures::*;
use crate::robustness::assert_survives_damage;
use crate::support::*;

/// The chain of three bones as BVH, as an Angel skeleton and as binary DMF.
fn files_named(names: [&str; 3], encoding: &'static Encoding) -> [Vec<u8>; 3] {
    let stored = |text: &str| encoding.encode(text).0.into_owned();
    let renamed = |mut file: Vec<u8>| {
        for (bone, name) in names.iter().enumerate() {
            file = edited(&file, &format!("b{bone}"), name);
        }
        stored(str::from_utf8(&file).unwrap())
    };
    let mut dmf = dmf15(3);
    for (bone, name) in names.iter().enumerate() {
        dmf = patched(&dmf, 48 + 112 * bone, [stored(name), vec![0]].concat());
    }
    [renamed(bvh(3)), renamed(skel(3)), dmf]
}

#[track_caller]
fn assert_detected(wanted: [&str; 3], encoding: &'static Encoding, called: &str) {
    for file in files_named(wanted, encoding) {
        let document = open(file);
        assert_eq!(
            (names(&document), codes(&document)),
            (wanted.to_vec(), vec!["legacy-encoding"])
        );
        let message = document.findings().next().unwrap().message();
        assert!(message.contains(called), "{message}");
    }
}

#[test]
fn the_code_page_is_detected_and_named() {
    // In Shift JIS the second bytes of ボ, マ and ソ are those of {, } and \.
    assert_detected(["センター", "ボーンマソ", "左ひじ"], SHIFT_JIS, "Shift JIS");
    assert_detected(["腰", "上半身", "首"], SHIFT_JIS, "Shift JIS");
    assert_detected(["Root", "左目", "髪"], SHIFT_JIS, "Shift JIS");
    assert_detected(["ｾﾝﾀｰ", "左目", "ﾎﾞｰﾝ"], SHIFT_JIS, "Shift JIS");
    assert_detected(["Root", "武器", "腰"], GBK, "GBK");
    assert_detected(["Root", "ЛеваяРука", "ПраваяРука"], WINDOWS_1251, "Windows-1251");
    assert_detected(["骨盆", "脊椎", "左手"], GBK, "GBK");
    assert_detected(["Bip01", "Bip01 头部", "武器"], GBK, "GBK");
    assert_detected(["골반", "척추", "왼쪽 팔"], EUC_KR, "CP949");
    assert_detected(["Bip01", "Bip01 Spine", "무기"], EUC_KR, "CP949");
    assert_detected(["Таз", "Спина", "Левая рука"], WINDOWS_1251, "Windows-1251");
    assert_detected(["Root", "Кость01", "Bone02"], WINDOWS_1251, "Windows-1251");
    assert_detected(["骨盆", "左手臂", "頭部"], BIG5, "Big5");
}

#[test]
fn a_western_file_with_a_few_accents_stays_western() {
    for name in [
        "Tête",
        "Fuß",
        "Muñeca",
        "Épaule",
        "Pé",
        "Coração",
        "Größe",
        "Ärm",
        "Tå",
        "90°",
        "Œil",
        "ÉPÉE",
        "Pää",
        "PÄÄ",
    ] {
        assert_detected(["Hips", name, "Head"], WINDOWS_1252, "Windows-1252");
    }
}

#[test]
fn the_flag_chooses_for_every_subcommand_and_leaves_unicode_alone() {
    let wanted = ["Miednica", "Łokieć", "Głowa"];
    let files = files_named(wanted, WINDOWS_1250)
        .into_iter()
        .chain(files_named(wanted, encoding_rs::UTF_8));
    for file in files {
        let folder = Folder::with(&[("a", file)]);
        for command in ["info", "pose", "dump"] {
            let run = folder.run(&[command, "a", "--json", "--encoding", "CP1250"]).ok();
            assert!(run.out.contains("Łokieć"), "{command}: {}", run.out);
        }
    }
    Folder::with(&[]).run(&["info", "a", "--encoding", "morse"]).fails_with(2, "shift-jis");
}

#[test]
fn a_lone_clip_finds_its_skeleton_in_the_chosen_code_page() {
    let name = GBK.encode("骨盆").0;
    let skeleton = bsk_of(&[bsk_bone(&name, "", [0.0; 3], [0.0; 3], &[])]);
    let clip = ban(&["name"]);
    let name_at = clip.windows(4).position(|window| window == b"name").unwrap();
    let folder = Folder::with(&[("a.bsk", skeleton), ("a.ban", patched(&clip, name_at, &name))]);
    let info = folder.run(&["info", "a.ban", "--json", "--encoding", "gbk"]).ok().json();
    assert_eq!(
        (&info["bones"][0]["name"], &info["clips"][0]["tracks"]),
        (&"骨盆".into(), &1.into())
    );
}

#[test]
fn places_count_the_bytes_of_the_code_page() {
    let text = format!("NumBones 1\nbone {} {{\noffset 0 up 0 }}", "左ひじｱ".repeat(40));
    let file = SHIFT_JIS.encode(&text).0;
    let error = refusal("a.skel", &file);
    assert_eq!(
        (error.finding().line(), error.finding().offset()),
        (Some(3), Some(file.len() - "up 0 }".len()))
    );
}

#[test]
fn names_in_byte_pairs_survive_damage() {
    for file in files_named(["センター", "ボーン", "左ひじ"], SHIFT_JIS) {
        assert_survives_damage(&[("a", file)]);
    }
}
