//! The `triangles` block: for each triangle, a line with its material and a line for each corner.

use glam::{Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::nodes::Nodes;
use super::weights::Weights;
use crate::formats::io::{Line, PictureFiles, Scoped, Tokens};
use crate::formats::{Content, Reading};
use crate::rig::mesh::{Binding, BindingKind, Corner, Material, Vertex};
use crate::rig::{Code, Fallible, Mesh, Span};

/// A corner starts with its bone, position, normal and UV.
const CORNER_NUMBERS: usize = 9;

/// Reads on from the block's keyword. `content` is told of the textures and of what is not shown.
pub(super) fn read(tokens: &mut Tokens, nodes: &Nodes, content: &mut Content) -> Fallible<Mesh> {
    let reading = tokens.reading();
    let binding = |id: u32| Binding::new(Some(id as usize), BindingKind::RestPose);
    let mesh = Mesh {
        bindings: nodes.list.iter().map(|node| binding(node.id)).collect(),
        vertex_place: Some((tokens.last(), 0)),
        ..Mesh::default()
    };
    let mut builder = Builder {
        nodes,
        mesh,
        pictures: PictureFiles::new(reading),
        material_of_name: FxHashMap::default(),
        corner_of_line: FxHashMap::default(),
        vertex_at_position: FxHashMap::default(),
        weights: Weights::default(),
        has_more_uvs: false,
    };
    while !eat_end(tokens) {
        let index = builder.mesh.triangles.len();
        tokens.within("triangles", index, |tokens| builder.read_triangle(tokens))?;
    }

    if builder.has_more_uvs {
        content.unshown.push("further UV sets".to_owned());
    }
    content.attachments = builder.pictures.into_attachments();
    Ok(builder.mesh)
}

/// Says whether the block is over. A material's name may start with the word `end`.
fn eat_end(tokens: &mut Tokens) -> bool {
    if is_at_hash_image(tokens) {
        return false;
    }
    if tokens.skip_to_line().is_empty() {
        let fault = tokens.unexpected("\"end\"");
        tokens.reading().report(fault.into_warning(Code::RowCutOff, "triangles may be missing"));
        return true;
    }
    let before_comment = tokens.line().split(['/', '#', ';']).next().unwrap_or_default();
    before_comment.trim_matches(|c| c <= ' ').eq_ignore_ascii_case("end") && tokens.eat("end")
}

struct Builder<'n, 'a> {
    nodes: &'n Nodes<'n>,
    mesh: Mesh,
    pictures: PictureFiles<'a>,
    material_of_name: FxHashMap<&'a str, usize>,
    corner_of_line: FxHashMap<&'a str, u32>,
    /// The latest vertex at each position. Corners that differ only in normal or UV share it.
    vertex_at_position: FxHashMap<[u32; 3], u32>,
    /// Those of the corner being read.
    weights: Weights,
    has_more_uvs: bool,
}

impl<'a> Builder<'_, 'a> {
    fn read_triangle(&mut self, tokens: &mut Tokens<'a>) -> Fallible<()> {
        tokens.reading().triangles.spend(1)?;
        let material = self.read_material(tokens)?;
        let mut corners = [0; 3];
        for (nth, corner) in corners.iter_mut().enumerate() {
            *corner = tokens.within("corners", nth, |tokens| self.find_or_read_corner(tokens))?;
        }
        self.mesh.push_triangle(corners, material);
        Ok(())
    }

    fn read_material(&mut self, tokens: &mut Tokens<'a>) -> Fallible<usize> {
        let name = if is_at_hash_image(tokens) {
            tokens.name("material", tokens.line().trim_end().len())?
        } else {
            let mut line = tokens.next_line();
            // Where a material has no name its line is blank, and the first corner is here.
            match line.rest() {
                text if is_corner(text) => "",
                text => line.name("material", text.len())?.trim_matches('"'),
            }
        };
        if let Some(&known) = self.material_of_name.get(name) {
            return Ok(known);
        }
        let texture = self.find_texture(name, tokens.last())?;
        let index = self.mesh.materials.len();
        self.mesh.materials.push(Material {
            name: name.to_owned(),
            texture,
            ..Material::default()
        });
        self.material_of_name.insert(name, index);
        Ok(index)
    }

    /// GoldSrc names an image file. Source names a material, whose image may have that name too.
    fn find_texture(&mut self, name: &str, span: Span) -> Fallible<Option<usize>> {
        if is_image_name(name) {
            self.pictures.texture(name, Some(span), &mut self.mesh)
        } else {
            self.pictures.texture_if_there(name, Some(span), &mut self.mesh)
        }
    }

    /// Gives the corner's index. The file repeats a corner's line for every triangle at it, about
    /// six times in a smooth mesh, and to look a line up costs much less than to parse it.
    fn find_or_read_corner(&mut self, tokens: &mut Tokens<'a>) -> Fallible<u32> {
        let reading = tokens.reading();
        let mut line = tokens.next_line();
        let new_index = self.mesh.corners.len() as u32;
        let index = *self.corner_of_line.entry(line.rest()).or_insert(new_index);
        if index == new_index || reading.is_recording() {
            self.read_corner(&mut line, reading)?;
            return Ok(new_index);
        }
        line.text("corner");
        Ok(index)
    }

    fn read_corner(&mut self, line: &mut Line, reading: &Reading) -> Fallible<()> {
        let parent = line.integer("bone")?;
        let mut position = Vec3::from_array(line.numbers("position")?);
        let normal = Vec3::from_array(line.numbers("normal")?);
        let [u, v] = line.numbers("uv")?;
        self.weights.read(line, parent, self.nodes)?;
        self.has_more_uvs |= !matches!(line.text("more_uvs"), "" | "0");

        if !position.is_finite() {
            let message = "a vertex has NaN or infinity in its position; it is put at the origin";
            line.report(Code::NotFinite, message);
            position = Vec3::ZERO;
        }
        let vertex = self.weights.vertex_at(position);
        let vertex = match self.twin_of(&vertex) {
            Some(twin) => twin,
            None => {
                reading.vertices.spend(1)?;
                self.add_vertex(vertex)
            }
        };
        let uv = Vec2::new(u, 1.0 - v);
        self.mesh.corners.push(Corner { normal, uv, ..Corner::plain(vertex) });
        Ok(())
    }

    fn twin_of(&self, vertex: &Vertex) -> Option<u32> {
        let index = *self.vertex_at_position.get(&bits_of(vertex.position))?;
        let twin = &self.mesh.vertices[index as usize];
        (twin.bindings == vertex.bindings && twin.weights == vertex.weights).then_some(index)
    }

    fn add_vertex(&mut self, vertex: Vertex) -> u32 {
        let index = self.mesh.vertices.len() as u32;
        self.vertex_at_position.insert(bits_of(vertex.position), index);
        self.mesh.vertices.push(vertex);
        index
    }
}

fn bits_of(position: Vec3) -> [u32; 3] {
    position.to_array().map(f32::to_bits)
}

fn is_corner(line: &str) -> bool {
    let numbers = line.split_whitespace().take_while(|word| word.parse::<f32>().is_ok());
    numbers.take(CORNER_NUMBERS).count() == CORNER_NUMBERS
}

fn is_image_name(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, extension)| {
        ["bmp", "tga", "png", "jpg"].iter().any(|known| extension.eq_ignore_ascii_case(known))
    })
}

/// Some GoldSrc games start an image's name with `#`, which elsewhere starts a comment.
fn is_at_hash_image(tokens: &mut Tokens) -> bool {
    tokens.rest().starts_with('#') && is_image_name(tokens.line().trim_end())
}
