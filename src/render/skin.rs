//! A mesh on the GPU.

use std::cell::OnceCell;
use std::sync::{Arc, Weak};

use glam::{Vec3, Vec4};
use three_d::Viewport;
use three_d::context::{HasContext, LINES, UNSIGNED_INT};
use three_d::core::{
    Blend, BufferDataType, Context, CoreError, DepthTest, ElementBuffer, Interpolation, Program,
    RenderStates, Texture2D, VertexBuffer, Wrapping, WriteMask,
};

use super::look::MeshMode;
use super::programs::{Programs, Shader, use_matrices};
use super::scene::{Scene, Skin};
use super::texture::upload;
use crate::rig::Mesh;
use crate::rig::mesh::{Alpha, Corner, Material, Part};

/// A row of the binding texture holds 256 bindings of four texels, as skin.vert expects.
const BINDING_TEXTURE_WIDTH: usize = 1024;

/// The buffers and textures of one mesh.
pub(super) struct GpuSkin {
    context: Context,
    source: Weak<Mesh>,
    positions: VertexBuffer<[f32; 3]>,
    normals: VertexBuffer<[f32; 3]>,
    uvs: VertexBuffer<[f32; 2]>,
    colors: VertexBuffer<[f32; 4]>,
    bindings: VertexBuffer<[u32; 4]>,
    weights: VertexBuffer<[f32; 4]>,
    triangles: ElementBuffer<u32>,
    edges: OnceCell<ElementBuffer<u32>>,
    textures: Vec<Texture2D>,
    /// The skinning matrices of the current pose.
    binding_texture: Texture2D,
}

/// How one draw is coloured.
struct Paint<'a> {
    /// In sRGB.
    base_color: Vec4,
    texture: Option<&'a Texture2D>,
    has_vertex_colors: bool,
    is_lit: bool,
    shows_weights: bool,
    /// A pixel with less alpha is cut out.
    alpha_cutoff: f32,
    /// A pixel that is not cut out is drawn with at least this alpha.
    least_alpha: f32,
}

impl Paint<'_> {
    fn one_color(base_color: Vec4, skin: &Skin) -> Self {
        Self {
            base_color,
            texture: None,
            has_vertex_colors: false,
            is_lit: true,
            shows_weights: skin.shows_weights,
            alpha_cutoff: 0.0,
            least_alpha: 0.0,
        }
    }
}

impl GpuSkin {
    pub fn new(context: &Context, mesh: &Arc<Mesh>, most_texture_side: u32) -> Self {
        let vertex_of = |corner: &Corner| mesh.vertices[corner.vertex as usize];
        let color_of = |corner: &Corner| corner.color.map(|value| f32::from(value) / 255.0);
        let textures = mesh.textures.iter();
        Self {
            context: context.clone(),
            source: Arc::downgrade(mesh),
            positions: per_corner(context, mesh, |corner| vertex_of(corner).position.to_array()),
            normals: VertexBuffer::new_with_data(context, &normals(mesh)),
            uvs: per_corner(context, mesh, |corner| corner.uv.to_array()),
            colors: per_corner(context, mesh, color_of),
            bindings: per_corner(context, mesh, |corner| {
                std::array::from_fn(|slot| vertex_of(corner).bindings[slot])
            }),
            weights: per_corner(context, mesh, |corner| {
                std::array::from_fn(|slot| vertex_of(corner).weights[slot])
            }),
            triangles: ElementBuffer::new_with_data(context, mesh.triangles.as_flattened()),
            edges: OnceCell::new(),
            textures: textures.map(|texture| upload(context, texture, most_texture_side)).collect(),
            binding_texture: binding_texture(context, mesh, most_texture_side),
        }
    }

    pub fn is_of(&self, mesh: &Arc<Mesh>) -> bool {
        std::ptr::eq(self.source.as_ptr(), Arc::as_ptr(mesh))
    }

    pub fn set_pose(&self, skin: &Skin) {
        let mut texels = skin.binding_texels.clone();
        texels.resize(BINDING_TEXTURE_WIDTH * self.binding_texture.height() as usize, [0.0; 4]);
        self.binding_texture.fill(&texels);
    }

    /// three-d forgets attributes after each draw.
    fn use_skinning(&self, program: &Program) {
        program.use_texture("binding_texture", &self.binding_texture);
        program.use_vertex_attribute("position", &self.positions);
        program.use_vertex_attribute("bindings", &self.bindings);
        program.use_vertex_attribute("weights", &self.weights);
    }

    pub fn draw_shadow(&self, program: &Program, states: RenderStates, viewport: Viewport) {
        self.use_skinning(program);
        program.draw_elements(states, viewport, &self.triangles);
    }

    fn prepare<'a>(
        &self,
        programs: &'a Programs,
        scene: &Scene,
        paint: &Paint,
    ) -> Result<&'a Program, CoreError> {
        let program = programs.get(
            &self.context,
            if paint.texture.is_some() { Shader::TexturedSkin } else { Shader::Skin },
        )?;
        use_matrices(program, scene.lens.clip_from_stage, scene.lens.view_from_stage);
        program.use_uniform("base_color", three_d::Vec4::from(paint.base_color.to_array()));
        program.use_uniform("has_vertex_colors", f32::from(paint.has_vertex_colors));
        program.use_uniform("is_lit", f32::from(paint.is_lit));
        program.use_uniform("shows_weights", f32::from(paint.shows_weights));
        program.use_uniform("alpha_cutoff", paint.alpha_cutoff);
        program.use_uniform("least_alpha", paint.least_alpha);

        self.use_skinning(program);
        program.use_vertex_attribute("normal", &self.normals);
        program.use_vertex_attribute("color", &self.colors);
        if let Some(texture) = paint.texture {
            program.use_texture("picture", texture);
            program.use_vertex_attribute("uv", &self.uvs);
        }
        Ok(program)
    }

    pub fn draw(
        &self,
        programs: &Programs,
        scene: &Scene,
        skin: &Skin,
        viewport: Viewport,
    ) -> Result<(), CoreError> {
        let clay = |alpha| Paint::one_color(scene.palette.clay.with_w(alpha), skin);
        let solid = RenderStates::default();
        let blended = RenderStates {
            blend: Blend::TRANSPARENCY,
            depth_test: DepthTest::LessOrEqual,
            write_mask: WriteMask::COLOR,
            ..solid
        };
        let draw_all = |paint: Paint, states| -> Result<(), CoreError> {
            let program = self.prepare(programs, scene, &paint)?;
            program.draw_elements(states, viewport, &self.triangles);
            Ok(())
        };

        match skin.mode {
            MeshMode::Textured if !skin.shows_weights => {
                self.draw_parts(programs, scene, &skin.mesh, viewport)
            }
            MeshMode::Textured | MeshMode::Clay => draw_all(clay(1.0), solid),
            MeshMode::SeeThrough => {
                // The depth is drawn first, so that only the nearest surface tints the view.
                draw_all(clay(1.0), RenderStates { write_mask: WriteMask::DEPTH, ..solid })?;
                draw_all(clay(0.4), blended)
            }
            MeshMode::Wireframe => {
                let color =
                    scene.palette.middle.with_w(if skin.shows_weights { 0.9 } else { 0.35 });
                let paint = Paint { is_lit: false, ..Paint::one_color(color, skin) };
                let program = self.prepare(programs, scene, &paint)?;
                self.draw_edges(program, &skin.mesh, blended, viewport);
                Ok(())
            }
            MeshMode::Hidden => Ok(()),
        }
    }

    /// Draws each part in its material. Parts that blend come last, over what is behind them.
    fn draw_parts(
        &self,
        programs: &Programs,
        scene: &Scene,
        mesh: &Mesh,
        viewport: Viewport,
    ) -> Result<(), CoreError> {
        let blends = |part: &&Part| mesh.materials[part.material].alpha == Alpha::Blend;
        let solid_parts = mesh.parts.iter().filter(|part| !blends(part));
        for part in solid_parts.chain(mesh.parts.iter().filter(blends)) {
            let blend = if blends(&part) { Blend::TRANSPARENCY } else { Blend::Disabled };
            let states = RenderStates { blend, ..RenderStates::default() };
            let paint = self.paint_of(&mesh.materials[part.material]);
            let program = self.prepare(programs, scene, &paint)?;

            // three-d passes the start on to OpenGL as it is, where it counts bytes.
            let first_byte = (size_of::<[u32; 3]>() * part.triangles.start) as u32;
            let count = 3 * part.triangles.len() as u32;
            program.draw_subset_of_elements(states, viewport, &self.triangles, first_byte, count);
        }
        Ok(())
    }

    fn paint_of(&self, material: &Material) -> Paint<'_> {
        let (alpha_cutoff, least_alpha) = match material.alpha {
            Alpha::Opaque => (0.0, 1.0),
            Alpha::Mask(cutoff) => (cutoff, 1.0),
            // What is all but clear must not hide later parts by writing its depth.
            Alpha::Blend => (0.02, 0.0),
        };
        Paint {
            base_color: material.color.truncate().powf(1.0 / 2.2).extend(material.color.w),
            texture: material.texture.map(|texture| &self.textures[texture]),
            has_vertex_colors: true,
            is_lit: true,
            shows_weights: false,
            alpha_cutoff,
            least_alpha,
        }
    }

    #[allow(unsafe_code)]
    fn draw_edges(&self, program: &Program, mesh: &Mesh, states: RenderStates, viewport: Viewport) {
        let upload = || ElementBuffer::new_with_data(&self.context, edges(mesh).as_flattened());
        let edges = self.edges.get_or_init(upload);
        // SAFETY: three-d draws only triangles. It has bound the program and this element buffer,
        // whose length is the count and whose indices are corners of the mesh.
        program.draw_elements_with(states, viewport, edges, || unsafe {
            self.context.draw_elements(LINES, edges.count() as i32, UNSIGNED_INT, 0)
        });
    }
}

fn per_corner<T: BufferDataType>(
    context: &Context,
    mesh: &Mesh,
    value: impl Fn(&Corner) -> T,
) -> VertexBuffer<T> {
    let values: Vec<T> = mesh.corners.iter().map(value).collect();
    VertexBuffer::new_with_data(context, &values)
}

fn binding_texture(context: &Context, mesh: &Mesh, most_rows: u32) -> Texture2D {
    let rows = (4 * mesh.bindings.len()).div_ceil(BINDING_TEXTURE_WIDTH);
    let (width, height) = (BINDING_TEXTURE_WIDTH as u32, rows.min(most_rows as usize) as u32);
    let (nearest, clamp) = (Interpolation::Nearest, Wrapping::ClampToEdge);
    Texture2D::new_empty::<[f32; 4]>(context, width, height, nearest, nearest, None, clamp, clamp)
}

/// Pairs of corners. An edge that several triangles share is given once.
fn edges(mesh: &Mesh) -> Vec<[u32; 2]> {
    let mut edges: Vec<[u32; 2]> =
        mesh.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
    let vertices_of = |edge: &[u32; 2]| {
        let [a, b] = edge.map(|corner| mesh.corners[corner as usize].vertex);
        (a.min(b), a.max(b))
    };
    edges.sort_unstable_by_key(vertices_of);
    edges.dedup_by_key(|edge| vertices_of(edge));
    edges
}

/// A corner without a normal gets that of the triangles around it.
fn normals(mesh: &Mesh) -> Vec<[f32; 3]> {
    let position =
        |corner: u32| mesh.vertices[mesh.corners[corner as usize].vertex as usize].position;
    let mut sums = vec![Vec3::ZERO; mesh.corners.len()];
    for &triangle in &mesh.triangles {
        let [a, b, c] = triangle.map(position);
        let normal = (b - a).cross(c - a).normalize_or_zero();
        for corner in triangle {
            sums[corner as usize] += normal;
        }
    }
    let corners = mesh.corners.iter().zip(sums);
    corners.map(|(corner, sum)| corner.normal.normalize_or(sum).to_array()).collect()
}
