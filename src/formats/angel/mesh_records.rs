//! The records that follow the header of a `.mod` mesh, as the file has them.

use glam::{Vec2, Vec3};

use crate::formats::io::{Scoped, Tokens};
use crate::rig::mesh::{Material, linear_from_srgb};
use crate::rig::{Fallible, Span, limits};

/// A triangle, a strip, and a strip that starts with the opposite winding.
const PRIMITIVE_KINDS: [&str; 3] = ["tri", "str", "stp"];

/// The format's word for a corner. Each index is into a pool, and is negative if that is empty.
pub(super) struct Adjunct {
    pub position: i64,
    pub normal: i64,
    pub color: i64,
    pub uv: i64,
    /// Known only in a packet; otherwise `mtxv` tells.
    pub bone: Option<u32>,
    pub span: Span,
}

/// A material, and how much of the geometry it takes.
pub(super) struct MaterialRecord {
    pub material: Material,
    /// The name of its image, and where that stands.
    pub texture: Option<(String, Span)>,
    pub packet_count: usize,
    pub primitive_count: usize,
}

/// A triangle by itself, or one of a strip.
pub(super) struct Triangle {
    pub adjuncts: [u32; 3],
    /// The number of its packet, or of its primitive if there are no packets.
    pub group: usize,
}

/// All the records of a mesh. A *primitive* is a triangle or a strip. A *packet* is a block of
/// adjuncts and primitives with its own list of bones.
#[derive(Default)]
pub(super) struct Records {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub colors: Vec<[f32; 4]>,
    pub uvs: Vec<Vec2>,
    pub materials: Vec<MaterialRecord>,
    pub adjuncts: Vec<Adjunct>,
    pub triangles: Vec<Triangle>,
    pub packet_count: usize,
    /// Of the primitives outside packets.
    pub primitive_count: usize,
    /// The numbers of the `mtxv` record.
    pub positions_per_bone: Vec<usize>,
    pub first_position: Option<Span>,
    pub first_reskin: Option<Span>,
}

impl Records {
    /// Reads to the end of the file.
    pub fn read(tokens: &mut Tokens) -> Fallible<Self> {
        let mut records = Self::default();
        while !tokens.rest().is_empty() {
            records.read_record(tokens)?;
        }
        Ok(records)
    }

    fn read_record(&mut self, tokens: &mut Tokens) -> Fallible<()> {
        if tokens.eat("v") {
            tokens.reading().vertices.spend(1)?;
            self.first_position.get_or_insert_with(|| tokens.last());
            append(tokens, "positions", &mut self.positions, |tokens| tokens.vec3(""))?;
        } else if tokens.eat("n") {
            append(tokens, "normals", &mut self.normals, |tokens| tokens.vec3(""))?;
        } else if tokens.eat("c") {
            append(tokens, "colors", &mut self.colors, |tokens| tokens.numbers(""))?;
        } else if tokens.eat("t1") {
            append(tokens, "tex1s", &mut self.uvs, |tokens| {
                tokens.numbers("").map(Vec2::from_array)
            })?;
        } else if let Some(unused) = tokens.eat_any(&["t2", "ts", "tt", "mtxn"]) {
            skip_numbers(tokens, unused);
        } else if tokens.eat("mtl") {
            append(tokens, "materials", &mut self.materials, read_material)?;
        } else if tokens.eat("packet") {
            tokens.within("packets", self.packet_count, |tokens| self.read_packet(tokens))?;
            self.packet_count += 1;
        } else if tokens.eat("mtxv") {
            self.positions_per_bone = integers(tokens, "mtxv")?;
        } else if tokens.eat("adj") {
            self.read_adjunct(tokens)?;
        } else if let Some(kind) = tokens.eat_any(&PRIMITIVE_KINDS) {
            self.read_primitive(tokens, kind, 0, self.primitive_count)?;
            self.primitive_count += 1;
        } else {
            return Err(tokens.unexpected(r#"a mesh record such as "v", "adj" or "tri""#));
        }
        Ok(())
    }

    /// Gives the sixth number, which in a packet is a slot in its list of bones.
    fn read_adjunct(&mut self, tokens: &mut Tokens) -> Fallible<usize> {
        limits::TRIANGLES.check(self.adjuncts.len() / 3)?;
        tokens.within("adjuncts", self.adjuncts.len(), |tokens| {
            let start = tokens.mark();
            self.adjuncts.push(Adjunct {
                position: tokens.integer("position")?,
                normal: tokens.integer("normal")?,
                color: tokens.integer("color")?,
                uv: tokens.integer("tex1")?,
                bone: None,
                span: tokens.since(start),
            });
            tokens.integer::<i64>("tex2")?;
            Ok(tokens.try_number("slot").unwrap_or(0.0) as usize)
        })
    }

    /// Reads what follows the keyword `kind`. Its indices count from `first_adjunct`.
    fn read_primitive(
        &mut self,
        tokens: &mut Tokens,
        kind: &'static str,
        first_adjunct: u32,
        group: usize,
    ) -> Fallible<()> {
        let count = if kind == "tri" { 3 } else { tokens.integer("strip_length")? };
        let corners: Vec<u32> =
            (0..count).map(|_| tokens.integer(kind)).collect::<Fallible<_>>()?;
        tokens.reading().triangles.spend(corners.len().saturating_sub(2))?;

        // Every other triangle of a strip is listed the wrong way round.
        let mut is_reversed = kind == "stp";
        for &[a, b, c] in corners.array_windows() {
            let has_area = a != b && b != c && a != c;
            if has_area {
                let corners = if is_reversed { [b, a, c] } else { [a, b, c] };
                let adjuncts = corners.map(|corner| corner.saturating_add(first_adjunct));
                self.triangles.push(Triangle { adjuncts, group });
            }
            is_reversed = !is_reversed;
        }
        Ok(())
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
                self.first_reskin.get_or_insert_with(|| tokens.last());
                skip_numbers(tokens, "reskin");
            } else if let Some(kind) = tokens.eat_any(&PRIMITIVE_KINDS) {
                self.read_primitive(tokens, kind, first_adjunct as u32, self.packet_count)?;
            } else {
                let expected = r#""adj", "tri", "mtx" or the "}" that closes the packet"#;
                return Err(tokens.unexpected(expected));
            }
        }

        for (adjunct, slot) in self.adjuncts[first_adjunct..].iter_mut().zip(slots) {
            adjunct.bone = Some(bones.get(slot).copied().unwrap_or(u32::MAX));
        }
        Ok(())
    }
}

/// Reads one more record of the list `name` into `pool`.
fn append<'a, T>(
    tokens: &mut Tokens<'a>,
    name: &'static str,
    pool: &mut Vec<T>,
    read: impl FnOnce(&mut Tokens<'a>) -> Fallible<T>,
) -> Fallible<()> {
    let record = tokens.within(name, pool.len(), read)?;
    pool.push(record);
    Ok(())
}

fn skip_numbers(tokens: &mut Tokens, name: &'static str) {
    while tokens.try_number(name).is_some() {}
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

fn read_material(tokens: &mut Tokens) -> Fallible<MaterialRecord> {
    // The far-away meshes of MM1 have no back faces, so both sides are drawn.
    let mut material = Material {
        name: tokens.name_before_brace("name")?.to_owned(),
        double_sided: true,
        ..Material::default()
    };
    let (mut packet_count, mut primitive_count) = (0, 0);
    let mut texture = None;

    tokens.expect("{")?;
    while !tokens.eat("}") {
        if tokens.eat("packets:") {
            packet_count = tokens.integer("packets")?;
        } else if tokens.eat("primitives:") {
            primitive_count = tokens.integer("primitives")?;
        } else if tokens.eat("diffuse:") {
            material.color = linear_from_srgb(tokens.vec3("diffuse")?).extend(1.0);
        } else if tokens.eat("illum:") {
            if tokens.word("illum")?.eq_ignore_ascii_case("emit") {
                material.unused_settings.push("emissive".to_owned());
            }
        } else if tokens.eat("texture1:") {
            texture = Some((tokens.word("texture1")?.to_owned(), tokens.last()));
        } else if let Some(key) = tokens.eat_any(&["texture:", "texture2:"]) {
            let is_first =
                key == "texture:" && tokens.try_number("texture_layer").unwrap_or(0.0) == 0.0;
            let name = tokens.word("texture")?;
            if is_first {
                texture = Some((name.to_owned(), tokens.last()));
            } else if !name.is_empty() && !name.eq_ignore_ascii_case("none") {
                material.unused_settings.push("second texture".to_owned());
            }
        } else {
            tokens.word("other")?;
        }
    }
    Ok(MaterialRecord { material, texture, packet_count, primitive_count })
}
