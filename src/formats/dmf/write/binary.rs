//! The binary layouts of DMF 1.5 and 2.0.

use glam::{Mat4, Quat, Vec3};

use super::model::{Model, alpha_fields, four_bones, single_channel};
use crate::formats::dmf::{NAME_LEN, Version};
use crate::rig::mesh::Wrap;

const HEADER_LEN: usize = 112;

#[derive(Default)]
struct Out(Vec<u8>);

impl Out {
    fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.0.extend_from_slice(bytes);
        self
    }

    fn text(&mut self, text: &str, field_len: usize) -> &mut Self {
        self.bytes(text.as_bytes()).bytes(&[0; NAME_LEN][..field_len - text.len()])
    }

    /// `usize::MAX` comes out as -1, here and in [`Self::words`].
    fn halves(&mut self, values: &[usize]) -> &mut Self {
        self.0.extend(values.iter().flat_map(|&value| (value as u16).to_le_bytes()));
        self
    }

    fn words(&mut self, values: &[usize]) -> &mut Self {
        self.0.extend(values.iter().flat_map(|&value| (value as u32).to_le_bytes()));
        self
    }

    fn floats(&mut self, values: &[f32]) -> &mut Self {
        self.0.extend(values.iter().flat_map(|value| value.to_le_bytes()));
        self
    }

    /// Writes a record for each item, from a 16-byte boundary on.
    fn array<T>(&mut self, items: &[T], mut record: impl FnMut(&mut Self, usize, &T)) -> Array {
        self.0.resize(self.0.len().next_multiple_of(16), 0);
        let offset = self.0.len();
        for (index, item) in items.iter().enumerate() {
            record(self, index, item);
        }
        Array { offset, count: items.len(), len: self.0.len() - offset }
    }
}

struct Array {
    offset: usize,
    count: usize,
    len: usize,
}

pub(super) fn write(model: &Model, version: Version) -> Vec<u8> {
    let mut out = Out(vec![0; HEADER_LEN]);
    // What the records point to comes first, so that its place is known.
    let images: Vec<Array> = model
        .textures
        .iter()
        .map(|(_, _, image)| out.array(&[image], |out, _, image| _ = out.bytes(image)))
        .collect();
    let mut header = Out::default();
    if version == Version::V15 {
        header.bytes(b"DASH").halves(&[1, 5]).words(&[16, 6]);
        for (label, array) in ["tex", "mat", "vert", "face", "bone", "anim"]
            .into_iter()
            .zip(old_sections(&mut out, model, &images))
        {
            header.text(label, 4).words(&[0, array.offset, array.count]);
        }
    } else {
        header.bytes(b"DMX\0").words(&[2, 0, 1]);
        for (label, array) in ["TEX", "MAT", "VERT", "FACE", "SKEL", "ANIM"]
            .into_iter()
            .zip(new_sections(&mut out, model, &images))
        {
            header.text(label, 4).words(&[array.count, array.offset, array.len]);
        }
    }
    out.0[..HEADER_LEN].copy_from_slice(&header.0);
    out.0
}

fn old_sections(out: &mut Out, model: &Model, images: &[Array]) -> [Array; 6] {
    let textures = out.array(&model.textures, |out, index, (texture, name, _)| {
        let wrap = texture.wrap.map(|wrap| {
            [Wrap::Clamp, Wrap::Mirror, Wrap::Repeat]
                .iter()
                .position(|&known| known == wrap)
                .unwrap_or(0)
        });
        out.text(name, NAME_LEN)
            .halves(&[index, 0])
            .words(&[images[index].offset, images[index].len]);
        out.halves(&[texture.width as usize, texture.height as usize])
            .halves(&wrap)
            .bytes(&[0; 12]);
    });
    let materials = out.array(&model.materials, |out, index, material| {
        let ((blends, cutoff), side) =
            (alpha_fields(material), 2 * usize::from(material.double_sided));
        out.text(&material.name, NAME_LEN).halves(&[index, material.texture.unwrap_or(usize::MAX)]);
        // No custom blending; skinned; Lambert; lit; vertex colours on.
        out.halves(&[0, 0, 4, 5, 1, 1, side, side, 0, 1, blends.into(), 0]).floats(&[cutoff]);
        out.floats(&material.color.to_array()).floats(&[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 30.0]);
    });
    let vertices = out.array(&model.vertices, |out, _, vertex| {
        out.floats(&vertex.position.to_array())
            .halves(&four_bones(vertex).map(|bone| bone as usize))
            .floats(&vertex.weights[..4]);
    });
    let faces = out.array(&model.faces, |out, _, (corners, material)| {
        out.halves(&[*material, 0])
            .words(&corners.map(|corner| corner.vertex as usize))
            .bytes(corners.map(|corner| corner.color).as_flattened());
        out.floats(corners.map(|corner| corner.normal.to_array()).as_flattened())
            .floats(corners.map(|corner| corner.uv.to_array()).as_flattened());
    });
    let bones = out.array(model.bones, |out, index, bone| {
        out.text(&bone.name, NAME_LEN)
            .halves(&[index, bone.parent.unwrap_or(usize::MAX)])
            .bytes(&[0; 12])
            .floats(&Mat4::from(bone.matrix).to_cols_array());
    });
    let keys = model.clips.iter().map(|clip| {
        out.array(&clip.keys, |out, _, key| {
            let flags = usize::from(key.position.is_some())
                | usize::from(key.rotation.is_some()) << 1
                | usize::from(key.scale.is_some()) << 2;
            out.halves(&[key.bone as usize, flags])
                .floats(&[key.time_secs])
                .floats(&key.position.unwrap_or(Vec3::ZERO).to_array());
            out.floats(&key.rotation.unwrap_or(Quat::IDENTITY).to_array())
                .floats(&key.scale.unwrap_or(Vec3::ONE).to_array());
        })
    });
    let keys: Vec<Array> = keys.collect();
    let clips = out.array(&model.clips, |out, index, clip| {
        out.text(&clip.name, NAME_LEN)
            .halves(&[index, clip.frames_per_sec.into()])
            .words(&[keys[index].offset, keys[index].count])
            .floats(&[clip.duration_secs]);
    });
    [textures, materials, vertices, faces, bones, clips]
}

fn new_sections(out: &mut Out, model: &Model, images: &[Array]) -> [Array; 6] {
    let textures = out.array(&model.textures, |out, index, (texture, name, _)| {
        out.text(name, NAME_LEN).words(&[
            index,
            0,
            texture.width as usize,
            texture.height as usize,
        ]);
        out.words(&texture.wrap.map(|wrap| 1000 + wrap as usize))
            .words(&[images[index].offset, images[index].len]);
    });
    let materials = out.array(&model.materials, |out, index, material| {
        let (blends, cutoff) = alpha_fields(material);
        out.text(&material.name, NAME_LEN).words(&[index]).text("lambert", 12).words(&[
            1,
            blends.into(),
            1,
            0,
            2 * usize::from(material.double_sided),
        ]);
        // The blending fields, specular and emissive hold their defaults.
        out.floats(&[cutoff]).words(&[
            material.texture.is_some().into(),
            material.texture.unwrap_or(0),
            1,
            100,
            204,
            205,
        ]);
        out.floats(&material.color.to_array())
            .floats(&[17.0 / 255.0; 3])
            .floats(&[30.0, 0.0, 0.0, 0.0, 1.0]);
    });
    let vertices = out.array(&model.vertices, |out, index, vertex| {
        out.words(&[index])
            .floats(&vertex.position.to_array())
            .words(&four_bones(vertex).map(|bone| bone as usize))
            .floats(&vertex.weights[..4]);
    });
    let faces = out.array(&model.faces, |out, index, (corners, material)| {
        out.words(&[index, *material]);
        for corner in corners {
            out.words(&[corner.vertex as usize])
                .bytes(&corner.color)
                .floats(&corner.normal.to_array())
                .floats(&corner.uv.to_array());
        }
        out.words(&[0]);
    });
    let bones = out.array(model.bones, |out, index, bone| {
        out.text(&bone.name, NAME_LEN).words(&[index, bone.parent.unwrap_or(0)]);
        out.floats(&bone.rest.translation.to_array())
            .floats(&bone.rest.rotation.to_array())
            .floats(&bone.rest.scale.to_array());
    });
    let keys = model.clips.iter().map(|clip| {
        out.array(&clip.keys, |out, index, key| {
            let (kind, value) = single_channel(key);
            out.words(&[index, key.bone as usize, kind]).floats(&[key.time_secs]).floats(&value);
        })
    });
    let keys: Vec<Array> = keys.collect();
    let clips = out.array(&model.clips, |out, index, clip| {
        out.text(&clip.name, NAME_LEN)
            .words(&[index])
            .floats(&[clip.duration_secs])
            .words(&[keys[index].offset, keys[index].count]);
    });
    [textures, materials, vertices, faces, bones, clips]
}
