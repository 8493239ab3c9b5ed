//! Text `.mod` meshes. Skinning is rigid, and positions are in their bone's own space.

use glam::{Vec2, Vec3};

use crate::formats::io::{Scoped, Tokens};
use crate::formats::{Content, Reading};
use crate::rig::mesh::{Binding, BindingKind, Corner, Material, Vertex};
use crate::rig::{Code, Fallible, Finding, Mesh, Span, limits};

const HEADER: [&str; 11] = [
    "verts:",
    "normals:",
    "colors:",
    "tex1s:",
    "tex2s:",
    "tangents:",
    "materials:",
    "adjuncts:",
    "primitives:",
    "matrices:",
    "reskins:",
];

pub(in crate::formats) fn sniff(reading: &Reading) -> bool {
    let is_count =
        |word: &str| word.split(':').next().is_some_and(|key| key.eq_ignore_ascii_case("verts"));
    is_binary(reading)
        || (reading.first_word().starts_with("version")
            && reading.opening().split_whitespace().any(is_count))
}

/// `version: 2.00` and a NUL.
fn is_binary(reading: &Reading) -> bool {
    reading.bytes.starts_with(b"version: 2.")
        && reading.bytes.iter().take(16).any(|&byte| byte == 0)
}

pub(in crate::formats) fn read(reading: &Reading) -> Fallible<Content> {
    if is_binary(reading) {
        let message = "this is a binary Angel mesh (version 2), a variant that is not supported";
        return Err(Finding::new(Code::Unsupported, message).at(Span::bytes(0, 11)).into());
    }
    let tokens = &mut reading.tokens().with_comments(b';');
    tokens.expect("version:")?;
    let version = tokens.word("version")?;
    let mut bone_count = 0;
    while let Some(key) = HEADER.into_iter().find(|&key| tokens.eat(key)) {
        let count: usize = tokens.integer(key.trim_end_matches(':'))?;
        if key == "matrices:" {
            limits::BONES.check(count).map_err(|fault| fault.at(tokens.last()))?;
            bone_count = count;
        }
    }
    let mesh = reading.mesh(|| Body::read(tokens)?.into_mesh(bone_count, reading))?;
    Ok(Content {
        mesh,
        bone_count: Some(bone_count),
        ..super::content(format!("Angel mesh {version}"))
    })
}

/// A corner as the file has it.
struct Adjunct {
    /// Position, normal, colour and first UV; negative where the pool is empty.
    indices: [i64; 4],
    /// Known only in a packet; otherwise `mtxv` tells.
    bone: Option<u32>,
}

/// How much of the geometry a material takes.
#[derive(Clone, Copy, Default)]
struct Share {
    packets: usize,
    primitives: usize,
}

#[derive(Default)]
struct Body {
    positions: Vec<Vec3>,
    normals: Vec<Vec3>,
    colors: Vec<[f32; 4]>,
    uvs: Vec<Vec2>,
    materials: Vec<(Material, Share)>,
    adjuncts: Vec<Adjunct>,
    /// Each with the number of its packet, or of its primitive if there are no packets.
    triangles: Vec<([u32; 3], usize)>,
    packets: usize,
    primitives: usize,
    positions_per_bone: Vec<usize>,
    first_position: Option<Span>,
}

impl Body {
    fn read(tokens: &mut Tokens) -> Fallible<Self> {
        let mut body = Self::default();
        while !tokens.rest().is_empty() {
            if tokens.eat("v") {
                tokens.reading().vertices.spend(1)?;
                body.first_position.get_or_insert_with(|| tokens.last());
                body.positions.push(tokens.within(
                    "positions",
                    body.positions.len(),
                    |tokens| tokens.vec3(""),
                )?);
            } else if tokens.eat("n") {
                body.normals
                    .push(tokens.within("normals", body.normals.len(), |tokens| tokens.vec3(""))?);
            } else if tokens.eat("c") {
                body.colors
                    .push(tokens.within("colors", body.colors.len(), |tokens| tokens.numbers(""))?);
            } else if tokens.eat("t1") {
                body.uvs.push(
                    tokens.within("tex1s", body.uvs.len(), |tokens| tokens.numbers(""))?.into(),
                );
            } else if let Some(name) =
                ["t2", "ts", "tt", "mtxn"].into_iter().find(|&word| tokens.eat(word))
            {
                while tokens.try_number(name).is_some() {}
            } else if tokens.eat("mtl") {
                body.materials.push(tokens.within(
                    "materials",
                    body.materials.len(),
                    read_material,
                )?);
            } else if tokens.eat("packet") {
                tokens.within("packets", body.packets, |tokens| body.read_packet(tokens))?;
                body.packets += 1;
            } else if tokens.eat("mtxv") {
                body.positions_per_bone = integers(tokens, "mtxv")?;
            } else if tokens.eat("adj") {
                body.read_adjunct(tokens)?;
            } else if body.read_primitive(tokens, 0, body.primitives)? {
                body.primitives += 1;
            } else {
                return Err(tokens.unexpected("a mesh record such as \"v\", \"adj\" or \"tri\""));
            }
        }
        Ok(body)
    }

    /// Gives the sixth number, which in a packet is a slot in its list of bones.
    fn read_adjunct(&mut self, tokens: &mut Tokens) -> Fallible<usize> {
        limits::TRIANGLES.check(self.adjuncts.len() / 3)?;
        tokens.within("adjuncts", self.adjuncts.len(), |tokens| {
            let indices = [
                tokens.integer("position")?,
                tokens.integer("normal")?,
                tokens.integer("color")?,
                tokens.integer("tex1")?,
            ];
            tokens.integer::<i64>("tex2")?;
            self.adjuncts.push(Adjunct { indices, bone: None });
            Ok(tokens.try_number("slot").unwrap_or(0.0) as usize)
        })
    }

    /// False if no triangle or strip comes next.
    fn read_primitive(
        &mut self,
        tokens: &mut Tokens,
        first_adjunct: u32,
        owner: usize,
    ) -> Fallible<bool> {
        let Some(kind) = ["tri", "str", "stp"].into_iter().find(|&word| tokens.eat(word)) else {
            return Ok(false);
        };
        let count = if kind == "tri" { 3 } else { tokens.integer("strip_length")? };
        let corners: Vec<u32> =
            (0..count).map(|_| tokens.integer(kind)).collect::<Fallible<_>>()?;
        tokens.reading().triangles.spend(corners.len().saturating_sub(2))?;
        for (nth, &[a, b, c]) in corners.array_windows().enumerate() {
            if a != b && b != c && a != c {
                let triangle =
                    if (nth % 2 == 1) != (kind == "stp") { [b, a, c] } else { [a, b, c] };
                self.triangles
                    .push((triangle.map(|corner| corner.saturating_add(first_adjunct)), owner));
            }
        }
        Ok(true)
    }

    fn read_packet(&mut self, tokens: &mut Tokens) -> Fallible<()> {
        integers::<usize>(tokens, "counts")?;
        tokens.expect("{")?;
        let first_adjunct = self.adjuncts.len();
        let (mut slots, mut bones) = (Vec::new(), vec![0]);
        while !tokens.eat("}") {
            if tokens.eat("adj") {
                slots.push(self.read_adjunct(tokens)?);
            } else if tokens.eat("mtx") {
                bones = integers(tokens, "mtx")?;
            } else if tokens.eat("reskin") {
                while tokens.try_number("reskin").is_some() {}
            } else if !self.read_primitive(tokens, first_adjunct as u32, self.packets)? {
                return Err(tokens
                    .unexpected("\"adj\", \"tri\", \"mtx\" or the \"}\" that closes the packet"));
            }
        }
        for (adjunct, slot) in self.adjuncts[first_adjunct..].iter_mut().zip(slots) {
            adjunct.bone = Some(bones.get(slot).copied().unwrap_or(u32::MAX));
        }
        Ok(())
    }

    fn into_mesh(self, bone_count: usize, reading: &Reading) -> Fallible<Mesh> {
        fn pick<T: Copy>(pool: &[T], index: i64) -> Option<T> {
            pool.get(usize::try_from(index).ok()?).copied()
        }
        // In a mesh without packets, `mtxv` comes last.
        let lacks_bones = bone_count > 1 && self.packets == 0 && self.positions_per_bone.is_empty();
        if self.triangles.is_empty() || lacks_bones {
            let expected = if self.triangles.is_empty() { "triangles" } else { "\"mtxv\"" };
            let end = reading.text().as_str().len();
            return Err(Finding::new(
                Code::CutShort,
                format!("expected {expected}, but the file ends too soon"),
            )
            .at(reading.text().span(end, end))
            .into());
        }
        let bones = self
            .positions_per_bone
            .iter()
            .zip(0..)
            .flat_map(|(&count, bone)| std::iter::repeat_n(bone, count));
        // Positions that `mtxv` leaves over hang on no bone, unless there is only one to hang on.
        let bones = bones.chain(std::iter::repeat(if bone_count <= 1 { 0 } else { u32::MAX }));
        let mut mesh = Mesh {
            vertices: self
                .positions
                .iter()
                .zip(bones)
                .map(|(&position, bone)| Vertex::rigid(position, bone))
                .collect(),
            bindings: (0..bone_count.max(1))
                .map(|bone| Binding::new(Some(bone), BindingKind::Rigid))
                .collect(),
            vertex_place: self.first_position.map(|span| (span, 0)),
            ..Mesh::default()
        };
        let mut in_packets = std::collections::HashMap::new();
        if self.adjuncts.iter().all(|adjunct| adjunct.bone.is_some()) {
            mesh.vertices.clear();
        }
        for &Adjunct { indices: [position, normal, color, uv], bone } in &self.adjuncts {
            let vertex = match (pick(&self.positions, position), bone) {
                (None, _) => u32::MAX,
                (Some(_), None) => position as u32,
                (Some(point), Some(bone)) => {
                    *in_packets.entry((position, bone)).or_insert_with(|| {
                        mesh.vertices.push(Vertex::rigid(point, bone));
                        mesh.vertices.len() as u32 - 1
                    })
                }
            };
            // With fewer than two colours, the game ignores them.
            let color =
                pick(&self.colors, color).filter(|_| self.colors.len() > 1).unwrap_or([1.0; 4]);
            mesh.corners.push(Corner {
                vertex,
                normal: pick(&self.normals, normal).unwrap_or_default(),
                uv: pick(&self.uvs, uv).unwrap_or_default(),
                color: linear(Vec3::from_slice(&color))
                    .extend(color[3])
                    .to_array()
                    .map(|value| (value * 255.0).round() as u8),
            });
        }
        let mut taken = 0usize;
        let share_end = |(_, share): &(Material, Share)| {
            taken = taken.saturating_add(if self.packets > 0 {
                share.packets
            } else {
                share.primitives
            });
            taken
        };
        let share_ends: Vec<usize> = self.materials.iter().map(share_end).collect();
        for &(triangle, owner) in &self.triangles {
            mesh.push_triangle(triangle, share_ends.partition_point(|&end| end <= owner));
        }
        mesh.materials = self.materials.into_iter().map(|(material, _)| material).collect();
        Ok(mesh)
    }
}

/// As many whole numbers as follow.
fn integers<T: std::str::FromStr>(tokens: &mut Tokens, name: &'static str) -> Fallible<Vec<T>> {
    let mut integers = Vec::new();
    while tokens.peek().starts_with(|c: char| c.is_ascii_digit()) {
        integers.push(tokens.integer(name)?);
        limits::BONES.check(integers.len())?;
    }
    Ok(integers)
}

/// The games send these colours to the screen as they are, so they are sRGB.
fn linear(color: Vec3) -> Vec3 {
    color.map(
        |value| if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) },
    )
}

fn read_material(tokens: &mut Tokens) -> Fallible<(Material, Share)> {
    // The far-away meshes of MM1 have no back.
    let mut material = Material {
        name: tokens.word("name")?.to_owned(),
        double_sided: true,
        ..Material::default()
    };
    let mut share = Share::default();
    tokens.expect("{")?;
    while !tokens.eat("}") {
        if tokens.eat("packets:") {
            share.packets = tokens.integer("packets")?;
        } else if tokens.eat("primitives:") {
            share.primitives = tokens.integer("primitives")?;
        } else if tokens.eat("diffuse:") {
            material.color = linear(tokens.vec3("diffuse")?).extend(1.0);
        } else {
            tokens.word("other")?;
        }
    }
    Ok((material, share))
}
