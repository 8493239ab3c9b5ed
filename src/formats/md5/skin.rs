//! The `mesh` blocks of a mesh file.

use glam::{DVec2, DVec3, Vec2};

use super::header::{Count, Header};
use super::joints::Joint;
use super::materials::{self, Materials};
use super::syntax::{self, bracketed, eat, expect, integer, number, string};
use crate::formats::io::{Scoped, Tokens};
use crate::formats::{Content, FieldKind, Reading};
use crate::rig::mesh::{Binding, BindingKind, Corner, Influence, MOST_INFLUENCES, Vertex};
use crate::rig::{Code, Fallible, Finding, Mesh, Span};

/// One `mesh` block as it is stored.
#[derive(Default)]
struct Block<'a> {
    shader: &'a str,
    span: Span,
    vertices: Vec<StoredVertex>,
    triangles: Vec<[u32; 3]>,
    weights: Vec<Weight>,
}

struct StoredVertex {
    uv: Vec2,
    first_weight: usize,
    weight_count: usize,
}

struct Weight {
    joint: u32,
    bias: f64,
    /// The vertex in the joint's space.
    point: DVec3,
}

/// Gives `content` its mesh. A broken block costs only itself.
pub(super) fn read(
    tokens: &mut Tokens,
    header: &Header,
    joints: &[Joint],
    content: &mut Content,
) -> Fallible<()> {
    let reading = tokens.reading();
    let bindings = (0..joints.len()).map(|joint| Binding::new(Some(joint), BindingKind::RestPose));
    let mut mesh = Mesh { bindings: bindings.collect(), ..Mesh::default() };
    let mut materials = Materials::new(reading);

    let mut block_count = 0;
    while eat(tokens, "mesh") {
        let block = tokens.within("meshes", block_count, read_block);
        block_count += 1;
        match reading.or_skip(Code::MeshSkipped, "a mesh is left out", block)? {
            None => skip_block(tokens),
            Some(block) if block.triangles.is_empty() => {}
            Some(block) if materials::is_invisible(block.shader) => {
                content.unshown = vec!["collision and shadow meshes".to_owned()];
            }
            Some(block) => {
                let material = materials.index_of(block.shader, block.span, &mut mesh)?;
                block.add_to(&mut mesh, material, joints, reading)?;
            }
        }
    }
    Count::check(header.meshes, block_count, Code::ValueIgnored, reading);
    syntax::report_trailing_text(tokens);

    content.attachments = materials.into_attachments();
    content.mesh = Some(mesh);
    Ok(())
}

fn skip_block(tokens: &mut Tokens) {
    let rest = tokens.rest();
    let len = rest.find('}').map_or(rest.len(), |brace| brace + 1);
    tokens.take("skipped", FieldKind::Bytes, len);
}

fn read_block<'a>(tokens: &mut Tokens<'a>) -> Fallible<Block<'a>> {
    let reading = tokens.reading();
    let mut block = Block { span: tokens.last(), ..Block::default() };
    expect(tokens, "{")?;
    // Doom 3 BFG and some exporters name their meshes.
    if eat(tokens, "name") {
        string(tokens, "name")?;
    }
    if eat(tokens, "shader") {
        block.shader = string(tokens, "shader")?;
        block.span = tokens.last();
    }

    block.vertices = read_records(tokens, "numverts", "vert", |tokens| {
        reading.vertices.spend(1)?;
        let uv = DVec2::from(bracketed(tokens, "uv")?).as_vec2();
        let first_weight = integer(tokens, "first_weight")?;
        Ok(StoredVertex { uv, first_weight, weight_count: integer(tokens, "weight_count")? })
    })?;
    block.triangles = read_records(tokens, "numtris", "tri", |tokens| {
        reading.triangles.spend(1)?;
        Ok([integer(tokens, "a")?, integer(tokens, "b")?, integer(tokens, "c")?])
    })?;
    block.weights = read_records(tokens, "numweights", "weight", |tokens| {
        let (joint, bias) = (integer(tokens, "joint")?, number(tokens, "bias")?);
        Ok(Weight { joint, bias, point: bracketed(tokens, "point")?.into() })
    })?;
    expect(tokens, "}")?;
    Ok(block)
}

/// A count, and then records that each start with `keyword` and their number. As in the engine,
/// a record's position counts, and not that number.
fn read_records<T>(
    tokens: &mut Tokens,
    count_keyword: &'static str,
    keyword: &'static str,
    read: impl Fn(&mut Tokens) -> Fallible<T>,
) -> Fallible<Vec<T>> {
    let count = Count::eat(tokens, count_keyword)?;
    let (mut records, mut is_in_sequence) = (Vec::new(), true);
    while eat(tokens, keyword) {
        let index = records.len();
        records.push(tokens.within(keyword, index, |tokens| {
            let stated: usize = integer(tokens, "index")?;
            if stated != index && std::mem::take(&mut is_in_sequence) {
                let message =
                    format!("{keyword} {index} is numbered {stated}; its position counts");
                tokens
                    .reading()
                    .report(Finding::new(Code::IdOutOfSequence, message).at(tokens.last()));
            }
            read(tokens)
        })?);
    }
    if !syntax::rest(tokens).is_empty() {
        Count::check(count, records.len(), Code::ValueIgnored, tokens.reading());
    }
    Ok(records)
}

impl Block<'_> {
    fn add_to(
        &self,
        mesh: &mut Mesh,
        material: usize,
        joints: &[Joint],
        reading: &Reading,
    ) -> Fallible<()> {
        let first_vertex = mesh.vertices.len() as u32;
        mesh.vertex_place.get_or_insert((self.span, 0));
        let mut influences = Vec::new();
        for (index, stored) in self.vertices.iter().enumerate() {
            let weights = self.weights_of(index, reading);
            reading.claim(weights.len() * size_of::<Influence>())?;
            mesh.vertices.push(vertex_of(weights, joints, &mut influences));
            let corner = Corner::plain(first_vertex + index as u32);
            mesh.corners.push(Corner { uv: stored.uv, ..corner });
        }

        // An index past this block must not reach into the next one.
        let corner_of = |index: u32| {
            if (index as usize) < self.vertices.len() { first_vertex + index } else { u32::MAX }
        };
        for &[a, b, c] in &self.triangles {
            // Front faces are stored clockwise.
            mesh.push_triangle([a, c, b].map(corner_of), material);
        }
        Ok(())
    }

    fn weights_of(&self, vertex: usize, reading: &Reading) -> &[Weight] {
        let StoredVertex { first_weight, weight_count, .. } = self.vertices[vertex];
        let report = |code, what: &str| {
            let message = format!("vertex {vertex} of the mesh \"{}\" {what}", self.shader);
            reading.report(Finding::new(code, message).at(self.span));
        };
        let available = self.weights.get(first_weight..).unwrap_or_default();
        if weight_count > available.len() {
            report(Code::IndexOutOfRange, "uses weights that do not exist; they are dropped");
        } else if weight_count > MOST_INFLUENCES {
            report(Code::InfluencesDropped, "has over eight weights; the strongest are kept");
        }
        &available[..weight_count.min(available.len())]
    }
}

/// The vertex where its weights put it in the rest pose. `influences` is only room to work in.
fn vertex_of(weights: &[Weight], joints: &[Joint], influences: &mut Vec<Influence>) -> Vertex {
    influences.clear();
    let (mut sum, mut total_bias) = (DVec3::ZERO, 0.0);
    for weight in weights {
        influences.push(Influence { binding: weight.joint, weight: weight.bias as f32 });
        if let Some(joint) = joints.get(weight.joint as usize) {
            sum += joint.to_model(weight.point) * weight.bias;
            total_bias += weight.bias;
        }
    }
    // The builder rescales weights that do not sum to 1, so the position must follow.
    let position = if total_bias > 0.0 { sum / total_bias } else { sum };
    Vertex::weighted(position.as_vec3(), influences)
}
