//! Collada: nodes, the file as a whole, and its faults. Clips and meshes have modules of their own.

mod clips;
mod meshes;

use crate::fixtures::*;
use crate::reader_checks::dumped_field;
use crate::robustness::assert_survives_damage;
use crate::support::*;

const AT_REST: &str = "1 0 0 0 0 1 0 1 0 0 1 0 0 0 0 1";
const TURNED_ROWS: &str = "0 -1 0 0 1 0 0 1 0 0 1 0 0 0 0 1";
const AS_MATRIX: &str = r#"<matrix sid="transform">1 0 0 0 0 1 0 1 0 0 1 0 0 0 0 1</matrix>"#;
const AS_STEPS: &str =
    r#"<translate sid="move">0 1 0</translate><rotate sid="turn">0 0 1 0</rotate>"#;

fn file(libraries: &str, nodes: &str) -> String {
    format!(
        r##"<?xml version="1.0" encoding="utf-8"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><unit name="meter" meter="1"/><up_axis>Y_UP</up_axis></asset>
{libraries}
<library_visual_scenes><visual_scene id="scene">
{nodes}
</visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#scene"/></scene>
</COLLADA>
"##
    )
}

/// The chain of the fixtures, whose nodes have ids, sids and names that all differ.
fn chain(root_transform: &str) -> String {
    format!(
        r#"<node id="n0" sid="s0" name="b0" type="JOINT">{root_transform}
<node id="n1" sid="s1" name="b1" type="JOINT"><translate>1 0 0</translate>
<node id="n2" sid="s2" name="b2" type="JOINT"><translate>1 0 0</translate></node></node></node>"#
    )
}

fn source(id: &str, stride: usize, numbers: &str) -> String {
    let count = numbers.split_whitespace().count() / stride;
    format!(
        r##"<source id="{id}"><float_array id="{id}-array">{numbers}</float_array>
<technique_common><accessor source="#{id}-array" count="{count}" stride="{stride}"/></technique_common></source>"##
    )
}

fn name_source(id: &str, names: &str) -> String {
    format!(r#"<source id="{id}"><Name_array>{names}</Name_array></source>"#)
}

/// Every animation gives its sources the same ids, as some exporters do.
fn eased(target: &str, times: &str, values: &str, ease: &str, tangents: &[&str]) -> String {
    let key_count = times.split_whitespace().count();
    let per_key =
        |id, numbers: &str| source(id, numbers.split_whitespace().count() / key_count, numbers);
    let mut sources = per_key("INPUT", times) + &per_key("OUTPUT", values);
    sources += &name_source("INTERPOLATION", &format!("{ease} ").repeat(key_count));
    let mut semantics = vec!["INPUT", "OUTPUT", "INTERPOLATION"];
    for (semantic, numbers) in ["IN_TANGENT", "OUT_TANGENT"].into_iter().zip(tangents) {
        sources += &per_key(semantic, numbers);
        semantics.push(semantic);
    }
    let inputs = semantics.iter().map(|it| format!(r##"<input semantic="{it}" source="#{it}"/>"##));
    format!(
        r##"<animation>{sources}<sampler id="sampler">{}</sampler>
<channel source="#sampler" target="{target}"/></animation>"##,
        String::from_iter(inputs)
    )
}

fn linear(target: &str, times: &str, values: &str) -> String {
    eased(target, times, values, "LINEAR", &[])
}

fn library(animations: &str) -> String {
    format!("<library_animations>{animations}</library_animations>")
}

fn animated(root_transform: &str, animations: &str) -> String {
    file(&library(animations), &chain(root_transform))
}

fn turn_by_matrices() -> String {
    linear("n0/transform", "0 1", &format!("{AT_REST} {TURNED_ROWS}"))
}

fn turning_chain() -> String {
    animated(AS_MATRIX, &turn_by_matrices())
}

#[track_caller]
fn changed(text: &str, from: &str, to: &str) -> String {
    String::from_utf8(edited(text.as_bytes(), from, to)).unwrap()
}

#[test]
fn a_chain_of_matrices() {
    let document = open(turning_chain());
    assert_is_the_chain(&document);
    assert_eq!(document.format(), "Collada 1.4.1");
    assert_eq!(names(&document), ["b0", "b1", "b2"]);
    assert_eq!(codes(&document), [""; 0]);
}

#[test]
fn steps_multiply_in_the_files_order() {
    let (turn, stretch) = ("<rotate>0 0 1 90</rotate>", "<scale>2 1 1</scale>");
    for (transform, wanted) in [
        (format!("<translate>5 0 0</translate>{turn}"), [5., 2., 0.]),
        (format!("{turn}<translate>5 0 0</translate>"), [0., 7., 0.]),
        (format!("{turn}{stretch}"), [0., 4., 0.]),
        (format!("{stretch}{turn}"), [0., 2., 0.]),
        (format!("{stretch}<translate>1 0 0</translate>{AS_MATRIX}"), [6., 1., 0.]),
        ("<rotate>0 0 0 0</rotate><rotate>0 0 5 180</rotate>".to_owned(), [-2., 0., 0.]),
        // Looking along +X puts +Z on the right.
        ("<lookat>1 2 3 9 2 3 0 1 0</lookat>".to_owned(), [1., 2., 5.]),
        ("<skew>45 1 0 0 0 1 0</skew>".to_owned(), [2., 2., 0.]),
    ] {
        assert_at(&open(file("", &chain(&transform))), "b2", None, wanted);
    }
}

#[test]
fn plain_nodes_are_bones_only_where_they_carry_or_hang_on_joints() {
    let socket = r#"<node id="socket"/><node id="lamp"><instance_light url="x"/></node>"#;
    let nodes = format!(
        r#"<node id="prop"/><node id="rig"><translate>0 0 3</translate>{}<node id="aside"/></node>"#,
        chain(socket)
    );
    let document = open(file("", &nodes));
    assert_eq!(names(&document), ["rig", "b0", "socket", "b1", "b2"]);
    assert_at(&document, "b2", None, [2., 0., 3.]);
}

#[test]
fn an_instanced_node_appears_and_moves_in_each_place() {
    let libraries = format!("<library_nodes>{}</library_nodes>", chain(AS_MATRIX));
    let nodes = r##"<node id="left"><instance_node url="#n0"/></node>
        <node id="right"><translate>0 0 4</translate><instance_node url="#n0"/></node>"##;
    let folder =
        Folder::with(&[("a", file(&(libraries + &library(&turn_by_matrices())), nodes).into())]);
    let pose = folder.run(&["pose", "a", "--clip", "0", "--time", "1", "--json"]).ok().json();
    let coordinate =
        |bone: usize, at: usize| pose["bones"][bone]["world"][at].as_f64().unwrap().round();
    assert_eq!([3, 7].map(|bone| [13, 14].map(|at| coordinate(bone, at))), [[3., 0.], [3., 4.]]);
}

#[test]
fn an_instance_of_an_ancestor_is_left_out() {
    let text = file("", &chain(r##"<instance_node url="#n0"/>"##));
    let document = open(&text);
    assert_eq!((names(&document).len(), codes(&document)), (3, vec!["parent-cycle"]));
    let finding = document.findings().next().unwrap();
    assert_eq!(finding.severity(), bonescope::Severity::Warning);
    assert_eq!(finding.offset(), text.find(r##"url="#n0""##));
}

#[test]
fn the_up_axis_and_unit_count_only_in_an_export() {
    let text =
        changed(&changed(&turning_chain(), "Y_UP", "Z_UP"), r#"meter="1""#, r#"meter="0.5""#);
    assert_is_the_chain(&open(&text));
    let folder = Folder::with(&[("a", text.into())]);
    folder.run(&["convert", "a", "-o", "b.glb"]).ok();
    assert_at(&folder.open("b.glb"), "b2", None, [1., 0., -0.5]);
}

#[test]
fn text_as_people_save_it() {
    let text = turning_chain();
    let utf16 = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let prefixed = text.replace('<', "<c:").replace("<c:/", "</c:").replace("<c:?", "<?");
    let versions: [Vec<u8>; 8] = [
        utf16,
        text.replace(' ', "\r\n\t").into(),
        format!("\n  {text}\0\0").into(),
        changed(&prefixed, "xmlns=", "xmlns:c=").into(),
        changed(&text, "<COLLADA", "<!-- a > b --><!DOCTYPE COLLADA><COLLADA").into(),
        changed(&text, ">0 1<", "><![CDATA[0]]> <!-- end -->&#49;<").into(),
        changed(&text, ">0 1<", ">0,0 1,000<").into(),
        changed(&changed(&text, "#scene", "#"), r#"id="scene""#, r#"id="""#).into(),
    ];
    for bytes in versions {
        assert_is_the_chain(&open(bytes));
    }
}

#[test]
fn errors_have_their_cause_and_place() {
    let text = turning_chain();
    let unmatched = changed(&text, "</asset>", "</assets>");
    let with_entity = changed(&text, "<COLLADA", r#"<!DOCTYPE a [<!ENTITY x "y">]><COLLADA"#);
    for (broken, code, words, offset) in [
        (&text[..700], "cut-short", "ends too soon", Some(text[..700].trim_end().len())),
        (&unmatched, "malformed", "'assets'", unmatched.find("</assets>")),
        (&with_entity, "unsupported", "entities", with_entity.find("<!ENTITY")),
        ("<svg></svg>", "unknown-format", "<svg>", Some(0)),
        ("<COLLADA></COLLADA>", "nothing-to-show", "no joint", Some(0)),
    ] {
        let error = refusal("a.dae", broken);
        assert_eq!((error.finding().code(), error.finding().offset()), (code, offset), "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_bad_transform_costs_only_itself() {
    for (transform, code, marker) in [
        ("<scale>2 two 2</scale>", "value-ignored", "two"),
        ("<scale>2 2</scale>", "value-ignored", "<scale>"),
        ("<scale>2 1,250 2</scale>", "value-ignored", "1,250"),
        ("<scale>2 -1.#IND 2</scale>", "not-finite", "<scale>"),
        ("<matrix>1 0 0 0 0 1 0 0 0 0 1 0 7 0 0 1</matrix>", "matrix-not-affine", "<matrix>"),
    ] {
        let text = file("", &chain(&format!("{AS_STEPS}{transform}")));
        let document = open(&text);
        assert_at(&document, "b2", None, [2., 1., 0.]);
        let finding = document.findings().next().unwrap();
        assert_eq!((finding.code(), finding.offset()), (code, text.find(marker)));
    }
}

#[test]
fn the_field_map_has_attributes_and_each_key() {
    let text = turning_chain();
    let name = dumped_field(&text, "library_visual_scenes.visual_scene.node[1].name");
    assert_eq!((&name["value"], &name["offset"]), (&"b1".into(), &text.find("b1").into()));
    let key = dumped_field(&text, "library_animations.animation.source[1].float_array[1]");
    assert_eq!(
        (&key["value"], &key["offset"]),
        (&TURNED_ROWS.into(), &text.find(TURNED_ROWS).into())
    );
}

#[test]
fn a_cut_file_has_fields_up_to_its_end() {
    let text = turning_chain();
    let up_axis = dumped_field(&text[..700], "COLLADA.asset.up_axis");
    assert_eq!(
        (&up_axis["value"], &up_axis["offset"]),
        (&"Y_UP".into(), &text.find("Y_UP").into())
    );
}

#[test]
fn places_are_right_in_and_after_long_lists() {
    let padding = " \r\n".repeat(100);
    let text = turning_chain().replace(AT_REST, &format!("{padding}{AT_REST}"));
    assert_is_the_chain(&open(&text));
    let key = dumped_field(&text, "library_animations.animation.source[1].float_array[1]");
    assert_eq!(key["offset"], text.find(TURNED_ROWS).unwrap());

    let bad_number = changed(&text, "0 -1 0", "0 oops 0");
    assert_eq!(open(&bad_number).findings().next().unwrap().offset(), bad_number.find("oops"));
    let unmatched = changed(&text, "</scene>", "</oops>");
    assert_eq!(refusal("a", &unmatched).finding().offset(), unmatched.find("</oops>"));

    for split in [format!("0 <!-- <a> -->{padding}1"), format!("<![CDATA[0{padding}]]>{padding}1")]
    {
        assert_is_the_chain(&open(changed(&text, ">0 1<", &format!(">{split}<"))));
    }
}

fn deep_chain(bones: usize) -> Vec<u8> {
    file("", &(r#"<node type="JOINT">"#.repeat(bones) + &"</node>".repeat(bones))).into()
}

#[test]
fn the_most_bones_may_be_one_chain() {
    assert_eq!(open(deep_chain(100_000)).skeleton().bones().len(), 100_000);
    assert!(refusal("a", deep_chain(100_001)).to_string().contains("100,000 bones"));
}

#[test]
fn small_files_cannot_take_much_memory_or_time() {
    let doubling = (0..40).map(|nth| {
        let instance = format!(r##"<instance_node url="#{}"/>"##, nth + 1);
        format!(r#"<node id="{nth}">{}</node>"#, instance.repeat(2) + &"<extra/>".repeat(30))
    });
    let attributes = String::from_iter((0..300).map(|nth| format!(r#" a{nth}="""#)));
    for (nodes, limit) in [
        (String::from_iter(doubling), "256 MiB"),
        (format!("<node{attributes}/>"), "256 attributes"),
    ] {
        let folder = Folder::with(&[("a", file("", &nodes).into())]);
        capped(&folder, 600, &["info", "a"]).fails_with(1, limit);
    }
}

#[test]
fn damage() {
    let curved = eased("n0/turn.ANGLE", "0 1", "0 90", "BEZIER", &["0 0 0.5 90", "0.5 0 1 90"]);
    assert_survives_damage(&[("a.dae", animated(AS_STEPS, &curved).into())]);
    assert_survives_damage(&[("a.dae", meshes::with_everything().into())]);
}
