//! Silkroad meshes, materials, textures and resources for the three-bone chain.

use crate::fixtures::*;
use crate::support::{Files, Folder};

pub const RED: [u8; 4] = [255, 0, 0, 255];
pub const BLUE: [u8; 4] = [0, 0, 255, 255];
pub const TEXTURED: usize = 0x140;
pub const CUT_OUT: usize = TEXTURED | 0x200;

/// Where each of `sections` starts if the first does at `start`.
fn offsets<const N: usize>(start: usize, sections: &[Bytes; N]) -> [usize; N] {
    std::array::from_fn(|nth| {
        start + sections[..nth].iter().map(|section| section.0.len()).sum::<usize>()
    })
}

fn joined(start: Bytes, sections: &[Bytes]) -> Vec<u8> {
    sections.iter().fold(start, |out, section| out.raw(&section.0)).0
}

fn strings(start: Bytes, texts: &[&str]) -> Bytes {
    texts.iter().fold(start.u32s(&[texts.len()]), Bytes::string)
}

/// One triangle that faces -Z.
#[derive(Clone, Copy)]
pub struct Bms<'a> {
    pub material: &'a str,
    pub bones: &'a [&'a str],
    /// The same for each vertex. Two make version 0110, and four 0109.
    pub influences: &'a [(u8, u16)],
    /// With a lightmap, morph data, cloth, a portal and a navigation mesh.
    pub has_extras: bool,
}

pub const MESH: Bms = Bms {
    material: "Fur",
    bones: &["b2"],
    influences: &[(0, 65535), (0xFF, 0)],
    has_extras: false,
};
pub const POSITIONS: [f32; 9] = [0., 0., 0., 0., 3., 0., 2., 0., 0.];

impl Bms<'_> {
    pub fn bytes(self) -> Vec<u8> {
        let mut skin = strings(bytes(""), self.bones);
        for &(bone, weight) in &self.influences.repeat(if self.bones.is_empty() { 0 } else { 3 }) {
            skin = skin.raw([bone]).raw(weight.to_le_bytes());
        }
        let extra = |section: Bytes| if self.has_extras { section } else { bytes("").u32s(&[0]) };
        let sections = [
            self.vertices(),
            skin,
            bytes("").u32s(&[1]).i16s(&[0, 1, 2]),
            extra(bytes("").u32s(&[3]).raw([0; 24])),
            extra(bytes("").u32s(&[1, 0, 1]).f32s(&[3.]).u32s(&[0]).raw([0; 36])),
            bytes("").f32s(&[0., 0., 0., 2., 3., 0.]),
            extra(
                bytes("")
                    .u32s(&[1])
                    .string("door")
                    .u32s(&[3])
                    .f32s(&POSITIONS)
                    .u32s(&[1])
                    .i16s(&[0, 1, 2]),
            ),
            bytes("").u32s(&[0]),
            if self.has_extras { navigation() } else { bytes("") },
        ];
        let names = bytes("").string("part").string(self.material).u32s(&[0]);
        let offsets = offsets(0x48 + names.0.len(), &sections);
        let [navigation_offset, navigation_flags, vertex_flags] =
            if self.has_extras { [offsets[8], 7, 0x1C00] } else { [0; 3] };
        let header =
            bytes(if self.influences.len() == 4 { "JMXVBMS 0109" } else { "JMXVBMS 0110" })
                .u32s(&offsets[..7])
                .u32s(&[navigation_offset, 0, offsets[7], 0, navigation_flags, 1, vertex_flags, 0]);
        joined(header.raw(names.0), &sections)
    }

    fn vertices(self) -> Bytes {
        let mut out = bytes("").u32s(&[3]);
        for (position, uv) in POSITIONS.chunks(3).zip([[0., 1.], [0., 0.], [1., 1.]]) {
            let extras = vec![0; if self.has_extras { 8 + 36 } else { 0 }];
            out = out.f32s(position).f32s(&[0., 0., -1.]).f32s(&uv).raw(extras).u32s(&[
                0,
                0xFFFF_FFFF,
                0,
            ]);
        }
        if self.has_extras { out.string("light.ddj").u32s(&[1]).raw([0; 24]) } else { out }
    }
}

/// One of each thing, all with events.
fn navigation() -> Bytes {
    let record = |out: Bytes, len: usize| out.u32s(&[1]).raw(vec![0; len]);
    let lists = [13, 9, 10, 10].into_iter().fold(bytes(""), record);
    strings(lists, &["gate"]).f32s(&[0., 0.]).u32s(&[1, 1, 1, 1]).i16s(&[0])
}

/// Each material is a name, flags and a texture, and is half grey.
pub fn bmt(materials: &[(&str, usize, &str)]) -> Vec<u8> {
    let mut out = bytes("JMXVBMT 0102").u32s(&[materials.len()]);
    for &(name, flags, texture) in materials {
        out = out.string(name).f32s(&[0.5, 0.5, 0.5, 1.].repeat(2)).f32s(&[0.; 9]).u32s(&[flags]);
        out = out.string(texture).f32s(&[1.]).raw([24, 0, u8::from(texture.contains('\\'))]);
        if flags & 0x2000 != 0 {
            out = out.string("bumps.ddj").u32s(&[0]);
        }
    }
    out.0
}

/// `layout` is the pixel flags, the compression, the bits of a pixel and the four masks.
pub fn dds([width, height]: [usize; 2], layout: [usize; 7], data: &[u8]) -> Vec<u8> {
    let header = bytes("DDS ").u32s(&[124, 0x1007, height, width, 0, 0, 0]).raw([0; 44]);
    header.u32s(&[32]).u32s(&layout).u32s(&[0x1000, 0, 0, 0, 0]).raw(data).0
}

pub fn ddj_of(dds: &[u8]) -> Vec<u8> {
    bytes("JMXVDDJ 1000").u32s(&[dds.len() + 8, 3]).raw(dds).0
}

pub fn one_pixel_dds(rgba: [u8; 4]) -> Vec<u8> {
    dds([1, 1], [0x41, 0, 32, 0xFF, 0xFF00, 0xFF_0000, 0xFF00_0000], &rgba)
}

pub fn ddj(rgba: [u8; 4]) -> Vec<u8> {
    ddj_of(&one_pixel_dds(rgba))
}

#[derive(Clone, Copy, Default)]
pub struct Bsr<'a> {
    pub skeleton: &'a str,
    pub carried_by: &'a str,
    pub meshes: &'a [&'a str],
    /// Each with its id.
    pub sets: &'a [(usize, &'a str)],
    pub clips: &'a [&'a str],
    /// Each is a tag and its payload, and is for all materials.
    pub modifiers: &'a [(usize, Vec<u8>)],
}

impl Bsr<'_> {
    pub fn bytes(self) -> Vec<u8> {
        self.in_version(109)
    }

    /// Before 109 there is one set. In 107, events follow a clip's path and not its entry.
    pub fn in_version(self, version: usize) -> Vec<u8> {
        let events = bytes("").u32s(&[1, 5, 2, 0, 0, 1]).f32s(&[3., 1., 1.]).0;
        let [path_events, entry_events]: [&[u8]; 2] =
            if version == 107 { [&events, &[]] } else { [&[], &events] };
        let clip = |out: Bytes, path: &&str| out.string(path).raw(path_events);
        let set = |out: Bytes, &(id, path): &(usize, &str)| out.u32s(&[id]).string(path);
        let mesh = |out: Bytes, path: &&str| out.string(path).u32s(&[0]);
        let entry = |out: Bytes, clip| out.u32s(&[1, clip]).raw(entry_events);
        let modifier = |out: Bytes, (tag, payload): &(usize, Vec<u8>)| {
            out.u32s(&[*tag, 0, 0, 0, 0xFFFF_FFFF, 0, 0, 0]).raw(payload)
        };
        let palette = bytes("").u32s(if version == 107 { &[1] } else { &[1, 2, 0] });
        let palette = palette.string("ambient").u32s(&[self.modifiers.len()]);
        let no_animation_sets: &[usize] = if version == 107 { &[] } else { &[0] };
        let clip_group = strings(bytes(""), &["default"]).u32s(&[self.clips.len()]);
        let sections = [
            bytes("")
                .string("")
                .raw(vec![0; if version == 109 { 48 } else { 24 }])
                .u32s(&[1])
                .raw([0; 64]),
            match version {
                109 => self.sets.iter().fold(bytes("").u32s(&[self.sets.len()]), set),
                _ => bytes("").string(self.sets[0].1),
            },
            self.meshes.iter().fold(bytes("").u32s(&[self.meshes.len()]), mesh),
            self.clips.iter().fold(bytes("").u32s(&[0x1000, 0, self.clips.len()]), clip),
            match self.skeleton {
                "" => bytes("").u32s(&[0]),
                path => strings(bytes(""), &[path]).string(self.carried_by),
            },
            strings(bytes(""), &["default"]).u32s(&[1, 0]),
            (0..self.clips.len()).fold(clip_group, entry),
            // One slot of attachment data ends the file.
            self.modifiers
                .iter()
                .fold(palette, modifier)
                .u32s(no_animation_sets)
                .u32s(&[0, 13, 0, 1, 2, 0, 0]),
        ];
        let [collision, sets, meshes, clips, skeleton, mesh_groups, clip_groups, palette] =
            offsets(0x44 + 7 + 48, &sections);
        let header = bytes(format!("JMXVRES 0{version}"))
            .u32s(&[sets, meshes, skeleton, clips, mesh_groups, clip_groups, palette, collision])
            .u32s(&[1, 0, 0, 0, 0]);
        joined(header.i16s(&[1, 2]).string("mob").raw([0; 48]), &sections)
    }
}

pub fn cpd(resources: &[&str]) -> Vec<u8> {
    let header = bytes("JMXVCPD 0101").u32s(&[59, 63]).raw([0; 24]).string("all").raw([0; 8]);
    strings(header.string(""), resources).0
}

pub const WOLF_PATH: &str = "res/mob/wolf.bsr";
/// Its usual set, which is red, stands second.
pub const WOLF: Bsr = Bsr {
    skeleton: "prim\\skel\\mob\\wolf.bsk",
    carried_by: "",
    meshes: &["prim\\mesh\\mob\\wolf_body.bms", "prim\\mesh\\mob\\wolf_head.bms"],
    sets: &[(1, "prim\\mtrl\\mob\\champion.bmt"), (0, "prim\\mtrl\\mob\\wolf.bmt")],
    clips: &["prim\\ani\\mob\\turn.ban"],
    modifiers: &[],
};

/// As in an unpacked game, with letter cases that differ from those in the links.
pub fn wolf_files() -> Files {
    vec![
        (WOLF_PATH, WOLF.bytes()),
        ("Prim/skel/mob/wolf.bsk", bsk(3)),
        ("Prim/ani/mob/turn.ban", ban(&["b0"])),
        ("Prim/mesh/mob/wolf_body.bms", Bms { bones: &["b1"], ..MESH }.bytes()),
        ("Prim/mesh/mob/wolf_head.BMS", MESH.bytes()),
        ("Prim/mtrl/mob/wolf.bmt", bmt(&[("other", 0x40, ""), ("fur", TEXTURED, "red.ddj")])),
        ("Prim/mtrl/mob/red.ddj", ddj(RED)),
        ("Prim/mtrl/mob/champion.bmt", bmt(&[("FUR", TEXTURED, "prim\\mtrl\\blue.ddj")])),
        ("Prim/mtrl/blue.ddj", ddj(BLUE)),
    ]
}

pub fn wolf() -> Folder {
    Folder::with(&wolf_files())
}
