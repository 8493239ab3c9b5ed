//! Unreal ActorX.

use std::f32::consts::FRAC_1_SQRT_2;

use bonescope::{Document, Pose, Severity};

use crate::fixtures::*;
use crate::reader_checks::*;
use crate::robustness::assert_survives_damage;
use crate::support::*;

const HEADER_LEN: usize = 32;
const CHAIN: [&str; 3] = ["b0", "b1", "b2"];

fn padded(name: &str, len: usize) -> Bytes {
    bytes(name).raw(vec![0; len - name.len()])
}

/// A file's chunks, each as its name and its records.
#[derive(Clone)]
struct Chunks(Vec<(&'static str, Vec<Bytes>)>);

impl Chunks {
    /// Replaces the chunk of that name, or adds it at the end.
    fn with(mut self, name: &'static str, records: impl IntoIterator<Item = Bytes>) -> Self {
        let records = records.into_iter().collect();
        match self.0.iter_mut().find(|(own, _)| *own == name) {
            Some(chunk) => chunk.1 = records,
            None => self.0.push((name, records)),
        }
        self
    }

    fn without(mut self, name: &str) -> Self {
        self.0.retain(|(own, _)| *own != name);
        self
    }

    fn file(&self) -> Vec<u8> {
        let mut file = Vec::new();
        for (name, records) in &self.0 {
            let record_len = records.first().map_or(0, |record| record.0.len());
            file.extend(padded(name, 20).u32s(&[1_999_801, record_len, records.len()]).0);
            file.extend(records.iter().flat_map(|record| &record.0));
        }
        file
    }

    /// Where the chunk's first record is.
    fn offset_of(&self, name: &str) -> usize {
        let earlier = self.0.iter().take_while(|(own, _)| *own != name);
        Self(earlier.cloned().collect()).file().len() + HEADER_LEN
    }

    fn in_folder(&self) -> Folder {
        Folder::with(&[("a.psk", self.file())])
    }
}

fn bone(name: &str, parent: usize, rotation: [f32; 4], position: [f32; 3]) -> Bytes {
    padded(name, 64).u32s(&[0, 0, parent]).f32s(&rotation).f32s(&position).raw([0; 16])
}

fn offset_in_chain(bone: usize) -> [f32; 3] {
    if bone == 0 { [0.0, 1.0, 0.0] } else { [1.0, 0.0, 0.0] }
}

fn chain(names: &[&str]) -> Vec<Bytes> {
    let link = |(nth, name): (usize, &&str)| {
        bone(name, nth.saturating_sub(1), STILL, offset_in_chain(nth))
    };
    names.iter().enumerate().map(link).collect()
}

fn wedge(point: usize, uv: [f32; 2]) -> Bytes {
    bytes("").u32s(&[point]).f32s(&uv).raw([0; 4])
}

fn weight(share: f32, point: usize, bone: usize) -> Bytes {
    bytes("").f32s(&[share]).u32s(&[point, bone])
}

/// The chain, and one triangle that faces +Z.
fn mesh() -> Chunks {
    let points = [[0.0; 3], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0]];
    Chunks(vec![("ACTRHEAD", vec![])])
        .with("PNTS0000", points.map(|point| bytes("").f32s(&point)))
        .with("VTXW0000", [wedge(0, [0.0; 2]), wedge(1, [1.0, 0.25]), wedge(2, [0.0, 1.0])])
        .with("FACE0000", [bytes("").i16s(&[0, 1, 2]).raw([0; 6])])
        .with("MATT0000", [padded("skin", 88)])
        .with("REFSKELT", chain(&CHAIN))
        .with("RAWWEIGHTS", [weight(0.25, 1, 2), weight(1.0, 2, 2), weight(0.75, 1, 1)])
}

/// Its first-frame field is wrong, as some exporters write it.
fn clip_info(name: &str, rate: f32, frames: usize) -> Bytes {
    padded(name, 128).raw([0; 24]).f32s(&[rate]).u32s(&[0, frames, frames])
}

/// A frame of a chain of `bones`, in which one has a rotation.
fn frame(bones: usize, turned_bone: usize, rotation: [f32; 4]) -> Vec<Bytes> {
    let key = |bone| {
        let rotation = if bone == turned_bone { rotation } else { STILL };
        bytes("").f32s(&offset_in_chain(bone)).f32s(&rotation).f32s(&[1.0])
    };
    (0..bones).map(key).collect()
}

/// The chain's clip, with tracks of these names.
fn clips(names: &[&str]) -> Chunks {
    Chunks(vec![("ANIMHEAD", vec![])])
        .with("BONENAMES", chain(names))
        .with("ANIMINFO", [clip_info("turn", 1.0, 2)])
        .with("ANIMKEYS", [STILL, TURNED].map(|turn| frame(names.len(), 0, turn)).concat())
}

fn played(clips: &Chunks) -> Document {
    try_open(&[("a", mesh().file()), ("b", clips.file())]).unwrap()
}

#[test]
fn a_mesh_and_its_clips_open_together() {
    let document = played(&clips(&CHAIN));
    assert_is_the_chain(&document);
    assert_eq!((document.clips()[0].name(), codes(&document)), ("turn", vec![]));
    assert_eq!(placed_findings(&mesh().in_folder(), "a.psk"), [""; 0]);
}

#[test]
fn every_rotation_but_the_roots_is_stored_inverted() {
    for root_parent in [0, u32::MAX as usize] {
        let x = [1.0, 0.0, 0.0];
        let bones = [
            bone("b0", root_parent, TURNED, x),
            bone("b1", 0, TURNED, x),
            bone("b2  ", 1, STILL, x),
        ];
        let document = open(mesh().with("REFSKELT", bones).file());
        assert_at(&document, "b1", None, [1.0, 1.0, 0.0]);
        assert_at(&document, "b2", None, [2.0, 1.0, 0.0]);
    }
    let keys = [STILL, TURNED].map(|turn| frame(3, 1, turn)).concat();
    assert_at(&played(&clips(&CHAIN).with("ANIMKEYS", keys)), "b2", Some(1.0), [1.0, 0.0, 0.0]);
}

#[test]
fn clips_follow_one_another_each_at_its_rate() {
    let back = [0.0, 0.0, -FRAC_1_SQRT_2, FRAC_1_SQRT_2];
    let keys = [STILL, TURNED, STILL, STILL, back].map(|turn| frame(3, 0, turn)).concat();
    let infos = [clip_info("turn", 1.0, 2), clip_info("back", 8.0, 3)];
    let document = played(&clips(&CHAIN).with("ANIMINFO", infos).with("ANIMKEYS", keys));
    assert_is_the_chain(&document);

    let (second, mut pose) = (&document.clips()[1], Pose::new(document.skeleton()));
    pose.sample(document.skeleton(), second, 0.25);
    assert_eq!((second.name(), second.duration_secs()), ("back", 0.25));
    assert!((pose.world_from_bone()[2].translation.y + 1.0).abs() < 1e-5);
}

#[test]
fn scale_keys_play_and_a_wrong_number_of_them_costs_only_the_scales() {
    let scales = [1.0, 1.0, 1.0, 1.0, 3.0, 1.0].map(|scale| bytes("").f32s(&[scale; 4]));
    let document = played(&clips(&CHAIN).with("SCALEKEYS", scales.clone()));
    assert_at(&document, "b2", Some(1.0), [0.0, 5.0, 0.0]);

    let document = played(&clips(&CHAIN).with("SCALEKEYS", scales[1..].to_vec()));
    assert_is_the_chain(&document);
    assert_eq!(codes(&document), ["channel-skipped"]);
}

#[test]
fn tracks_bind_by_name_and_a_few_may_have_no_bone() {
    for (names, severity) in [
        (["B0", "b1", "cape", "b2"], Severity::Note),
        (["b0", "tail", "cape", "wing"], Severity::Warning),
    ] {
        let document = played(&clips(&names));
        assert_is_the_chain(&document);
        let findings: Vec<_> =
            document.findings().map(|one| (one.code(), one.severity())).collect();
        assert_eq!(findings, [("track-without-bone", severity)]);
    }
}

#[test]
fn repeated_names_pair_up_in_order() {
    let names = ["b0", "b0", "b2"];
    let files = [("a", mesh().with("REFSKELT", chain(&names)).file()), ("b", clips(&names).file())];
    assert_is_the_chain(&try_open(&files).unwrap());
}

#[test]
fn a_lone_clip_finds_its_mesh() {
    let folder = mesh().in_folder();
    folder.write("other.psk", mesh().with("REFSKELT", chain(&["x", "y", "z"])).file());
    folder.write("turn.psa", clips(&CHAIN).file());
    assert_is_the_chain(&folder.open("turn.psa"));
    assert_eq!(refusal("a.psa", clips(&CHAIN).file()).finding().code(), "no-skeleton");
}

#[test]
fn a_config_file_removes_filler_keys() {
    let file = clips(&CHAIN);
    let folder = mesh().in_folder();
    folder.write("turn.psa", patched(&file.file(), file.offset_of("ANIMKEYS") + 32, [0; 12]));
    assert_at(&folder.open("turn.psa"), "b2", Some(0.0), [1.0, 1.0, 0.0]);
    folder.write("turn.config", "[RemoveTracks]\r\nturn.1=trans\r\n");
    assert_is_the_chain(&folder.open("turn.psa"));
}

#[test]
fn a_wrong_rate_or_frame_count_is_reported() {
    for (rate, frames, code, duration_secs) in
        [(0.0, 2, "frame-time", 1.0 / 30.0), (1.0, 4_000_000_000, "frame-count", 1.0)]
    {
        let document = played(&clips(&CHAIN).with("ANIMINFO", [clip_info("turn", rate, frames)]));
        assert_eq!(codes(&document), [code]);
        assert_eq!(document.clips()[0].duration_secs(), duration_secs);
    }
}

#[test]
fn faces_are_turned_anticlockwise_and_a_point_without_weights_is_on_the_root() {
    let wide =
        mesh().without("FACE0000").with("FACE3200", [bytes("").u32s(&[0, 1, 2]).raw([0; 6])]);
    let with_padding =
        mesh().with("VTXW0000", [0, 1, 2].map(|at| wedge(0xCDCD_0000 + at, [0.0; 2])));
    let mut reordered = mesh().with("SOCKETS", [bytes("unknown")]);
    reordered.0[1..].reverse();
    for chunks in [mesh(), wide, with_padding, reordered] {
        let skin = Skin::of(&chunks.in_folder(), "a.psk");
        let positions: Vec<_> = skin.corners().iter().map(|corner| corner.position).collect();
        assert_eq!(positions, [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0; 3]]);
        assert_eq!(skin.weights(), ["b2 100", "b1 75, b2 25", "b0 100"]);
    }
}

#[test]
fn a_material_finds_its_image_by_name_or_through_its_mat_file() {
    for files in [
        vec![("Mesh/skin.png", red_over_blue())],
        vec![("Mesh/skin.mat", "Normal=n\nDiffuse=d\n".into()), ("Mesh/d.png", red_over_blue())],
        vec![
            ("MaterialInstanceConstant/skin.mat", "Diffuse=d\r\n".into()),
            ("Texture2D/d.png", red_over_blue()),
        ],
    ] {
        let folder = Folder::with(&files);
        folder.write("Mesh/a.psk", mesh().file());
        assert_eq!(Skin::of(&folder, "Mesh/a.psk").corners()[1].uv, Some([1.0, 0.25]));
    }
}

#[test]
fn normals_and_morphs_are_read() {
    let chunks = mesh()
        .with("VTXNORMS", vec![bytes("").f32s(&[0.0, 0.6, 0.8]); 3])
        .with("MRPHINFO", [padded("smile", 64).u32s(&[1])])
        .with("MRPHDATA", [bytes("").f32s(&[0.0, 0.0, 2.0, 0.0, 0.0, 0.0]).u32s(&[1])]);
    let skin = Skin::of(&chunks.in_folder(), "a.psk");
    let (mesh, accessors) = (&skin.json["meshes"][0], &skin.json["accessors"]);
    let normals = skin.values(&mesh["primitives"][0]["attributes"]["NORMAL"], f32::from_le_bytes);
    assert!((normals[1] - 0.6).abs() < 1e-6, "{normals:?}");
    assert_eq!(mesh["extras"]["targetNames"][0], "smile");
    let shifts = mesh["primitives"][0]["targets"][0]["POSITION"].as_u64().unwrap();
    assert_eq!(accessors[shifts as usize]["max"][2], 2.0);
}

#[test]
fn faults_in_the_mesh_are_found_at_their_bytes() {
    let nine = 9_u16.to_le_bytes();
    for (chunk, field, patch, finding, place) in [
        ("VTXW0000", 16, nine, "index-out-of-range", 16),
        ("FACE0000", 2, nine, "index-out-of-range", 2),
        ("FACE0000", 6, nine, "index-out-of-range", 6),
        ("RAWWEIGHTS", 16, nine, "index-out-of-range", 12),
        ("RAWWEIGHTS", 20, nine, "index-out-of-range", 12),
        ("RAWWEIGHTS", 14, [0x80, 0xBF], "weight-sum", 12),
        ("PNTS0000", 14, [0xC0, 0x7F], "not-finite", 12),
        ("REFSKELT", 120 + 72, nine, "parent-missing", 120 + 72),
        ("REFSKELT", 72, [2, 0], "value-ignored", 72),
    ] {
        let start = mesh().offset_of(chunk);
        let folder = Folder::with(&[("a.psk", patched(&mesh().file(), start + field, patch))]);
        let wanted = format!("warning {finding} at {}", start + place);
        assert_eq!(placed_findings(&folder, "a.psk"), [wanted], "{chunk} + {field}");
    }
}

#[test]
fn a_cycle_is_refused_at_its_parent_field() {
    let parent_offset = mesh().offset_of("REFSKELT") + 120 + 72;
    let error = refusal("a.psk", patched(&mesh().file(), parent_offset, [2]));
    let finding = error.finding();
    assert_eq!((finding.code(), finding.offset()), ("parent-cycle", Some(parent_offset)));
}

#[test]
fn a_file_cut_after_its_bones_loses_only_the_mesh() {
    let (file, weights) = (mesh().file(), mesh().offset_of("RAWWEIGHTS"));
    for (len, place) in [(weights + 5, weights - 8), (weights - HEADER_LEN, weights - HEADER_LEN)] {
        let folder = Folder::with(&[("a.psk", file[..len].to_vec())]);
        assert_eq!(placed_findings(&folder, "a.psk"), [format!("warning mesh-skipped at {place}")]);
    }
    assert_eq!(refusal("a.psk", &file[..weights - 40]).finding().code(), "cut-short");
}

#[test]
fn fields_cover_every_byte() {
    for chunks in [mesh().with("SOCKETS", [bytes("unknown")]), clips(&CHAIN)] {
        let dump = chunks.in_folder().run(&["dump", "a.psk", "--json"]).ok().json();
        assert!(column(&dump["fields"], "path").iter().all(|&path| path != "(unread)"));
    }
    let name = dumped_field(mesh().file(), "bones[1].name");
    assert_eq!(name["offset"], mesh().offset_of("REFSKELT") + 120);
    assert_eq!(name["value"], "b1");
}

#[test]
fn limits() {
    let error = refusal("a.psk", mesh().with("REFSKELT", chain(&vec!["b"; 100_001])).file());
    assert!(error.to_string().contains("100,000 bones"), "{error}");
    let many_clips = clips(&["b"; 2001]).with("ANIMINFO", vec![clip_info("c", 1.0, 0); 1000]);
    let error = refusal("a.psa", many_clips.file());
    assert!(error.to_string().contains("2 million tracks"), "{error}");

    let key_count = clips(&CHAIN).offset_of("ANIMKEYS") - 4;
    let error = refusal("a.psa", patched(&clips(&CHAIN).file(), key_count, [255; 4]));
    assert_eq!(error.finding().code(), "cut-short");
}

#[test]
fn damage_never_panics() {
    assert_survives_damage(&[("a.psk", mesh().file()), ("a.psa", clips(&CHAIN).file())]);
}
