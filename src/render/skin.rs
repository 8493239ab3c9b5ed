//! A mesh on the GPU.

use std::cell::OnceCell;
use std::sync::{Arc, Weak};

use glam::{Vec3, Vec4};
use three_d::Viewport;
use three_d::context::{HasContext, LINES, UNSIGNED_INT};
use three_d::core::{
    Blend, Context, CoreError, DepthTest, ElementBuffer, Interpolation, Program, RenderStates,
    Texture2D, VertexBuffer, Wrapping, WriteMask,
};

use super::programs::{Programs, Shader, use_matrices};
use super::scene::Skin;
use super::texture::upload;
use super::{MeshMode, Scene};
use crate::rig::Mesh;
use crate::rig::mesh::Alpha;

/// 256 bindings of four texels.
const PALETTE_WIDTH: usize = 1024;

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
    palette: Texture2D,
}

/// How one draw is coloured; the fields are the uniforms of the skin shaders.
struct Paint<'a> {
    base_color: Vec4,
    mixes: [f32; 3],
    alpha_range: [f32; 2],
    texture: Option<&'a Texture2D>,
}

impl GpuSkin {
    pub fn new(context: &Context, mesh: &Arc<Mesh>, most_texture_side: u32) -> Self {
        let vertices = || mesh.corners.iter().map(|corner| mesh.vertices[corner.vertex as usize]);
        let rows = (4 * mesh.bindings.len()).div_ceil(PALETTE_WIDTH).min(most_texture_side as usize)
            as u32;
        let (nearest, clamp) = (Interpolation::Nearest, Wrapping::ClampToEdge);
        Self {
            context: context.clone(),
            source: Arc::downgrade(mesh),
            positions: VertexBuffer::new_with_data(
                context,
                &vertices().map(|vertex| vertex.position.to_array()).collect::<Vec<_>>(),
            ),
            normals: VertexBuffer::new_with_data(context, &normals(mesh)),
            uvs: VertexBuffer::new_with_data(
                context,
                &mesh.corners.iter().map(|corner| corner.uv.to_array()).collect::<Vec<_>>(),
            ),
            colors: VertexBuffer::new_with_data(
                context,
                &mesh
                    .corners
                    .iter()
                    .map(|corner| corner.color.map(|value| f32::from(value) / 255.0))
                    .collect::<Vec<_>>(),
            ),
            bindings: VertexBuffer::new_with_data(
                context,
                &vertices().map(|vertex| vertex.bindings).collect::<Vec<_>>(),
            ),
            weights: VertexBuffer::new_with_data(
                context,
                &vertices().map(|vertex| vertex.weights).collect::<Vec<_>>(),
            ),
            triangles: ElementBuffer::new_with_data(context, mesh.triangles.as_flattened()),
            edges: OnceCell::new(),
            textures: mesh
                .textures
                .iter()
                .map(|texture| upload(context, texture, most_texture_side))
                .collect(),
            palette: Texture2D::new_empty::<[f32; 4]>(
                context,
                PALETTE_WIDTH as u32,
                rows,
                nearest,
                nearest,
                None,
                clamp,
                clamp,
            ),
        }
    }

    pub fn is_of(&self, mesh: &Arc<Mesh>) -> bool {
        std::ptr::eq(self.source.as_ptr(), Arc::as_ptr(mesh))
    }

    pub fn set_pose(&self, skin: &Skin) {
        let mut texels = skin.palette.clone();
        texels.resize(PALETTE_WIDTH * self.palette.height() as usize, [0.0; 4]);
        self.palette.fill(&texels);
    }

    /// three-d forgets attributes after each draw.
    fn use_skinning(&self, program: &Program) {
        program.use_texture("palette", &self.palette);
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
        program.use_uniform("mixes", three_d::Vec3::from(paint.mixes));
        program.use_uniform("alpha_range", three_d::Vec2::from(paint.alpha_range));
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
        let plain = |alpha: f32, lighting: f32| Paint {
            base_color: if lighting > 0.0 { scene.palette.clay } else { scene.palette.middle }
                .with_w(alpha),
            mixes: [0.0, lighting, skin.shows_weights.into()],
            alpha_range: [0.0; 2],
            texture: None,
        };
        let solid = RenderStates::default();
        let blended = RenderStates {
            blend: Blend::TRANSPARENCY,
            depth_test: DepthTest::LessOrEqual,
            write_mask: WriteMask::COLOR,
            ..solid
        };
        let draw_all = |paint: Paint, states| {
            self.prepare(programs, scene, &paint)
                .map(|program| program.draw_elements(states, viewport, &self.triangles))
        };
        match skin.mode {
            MeshMode::Textured if !skin.shows_weights => {
                // What blends comes after what does not.
                for blends in [false, true] {
                    for part in &skin.mesh.parts {
                        let material = &skin.mesh.materials[part.material];
                        let alpha_range = match material.alpha {
                            Alpha::Opaque if !blends => [0.0, 1.0],
                            Alpha::Mask(cutoff) if !blends => [cutoff, 1.0],
                            Alpha::Blend if blends => [0.02, 0.0],
                            _ => continue,
                        };
                        let base_color =
                            material.color.truncate().powf(1.0 / 2.2).extend(material.color.w);
                        let paint = Paint {
                            base_color,
                            mixes: [1.0, 1.0, 0.0],
                            alpha_range,
                            texture: material.texture.map(|texture| &self.textures[texture]),
                        };
                        let states = if blends {
                            RenderStates { blend: Blend::TRANSPARENCY, ..solid }
                        } else {
                            solid
                        };
                        // three-d passes `first` on to OpenGL as it is, where it counts bytes.
                        let (first, count) =
                            (12 * part.triangles.start as u32, 3 * part.triangles.len() as u32);
                        self.prepare(programs, scene, &paint)?.draw_subset_of_elements(
                            states,
                            viewport,
                            &self.triangles,
                            first,
                            count,
                        );
                    }
                }
                Ok(())
            }
            // Depth first, so that only the nearest surface tints the view.
            MeshMode::SeeThrough => {
                draw_all(plain(1.0, 1.0), RenderStates { write_mask: WriteMask::DEPTH, ..solid })
                    .and_then(|()| draw_all(plain(0.4, 1.0), blended))
            }
            MeshMode::Wireframe => {
                let paint = plain(if skin.shows_weights { 0.9 } else { 0.35 }, 0.0);
                self.prepare(programs, scene, &paint)
                    .map(|program| self.draw_edges(program, &skin.mesh, blended, viewport))
            }
            _ => draw_all(plain(1.0, 1.0), solid),
        }
    }

    #[allow(unsafe_code)]
    fn draw_edges(&self, program: &Program, mesh: &Mesh, states: RenderStates, viewport: Viewport) {
        let edges = self.edges.get_or_init(|| {
            let mut edges: Vec<[u32; 2]> =
                mesh.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
            let ends = |edge: &[u32; 2]| {
                let [a, b] = edge.map(|corner| mesh.corners[corner as usize].vertex);
                (a.min(b), a.max(b))
            };
            edges.sort_unstable_by_key(ends);
            edges.dedup_by_key(|edge| ends(edge));
            ElementBuffer::new_with_data(&self.context, edges.as_flattened())
        });
        // SAFETY: three-d draws only triangles. It has bound the program and this element buffer,
        // whose length is the count and whose indices are corners of the mesh.
        program.draw_elements_with(states, viewport, edges, || unsafe {
            self.context.draw_elements(LINES, edges.count() as i32, UNSIGNED_INT, 0)
        });
    }
}

/// A corner without a normal gets that of the triangles around it.
fn normals(mesh: &Mesh) -> Vec<[f32; 3]> {
    let mut sums = vec![Vec3::ZERO; mesh.corners.len()];
    for triangle in &mesh.triangles {
        let [a, b, c] = triangle
            .map(|corner| mesh.vertices[mesh.corners[corner as usize].vertex as usize].position);
        triangle
            .iter()
            .for_each(|&corner| sums[corner as usize] += (b - a).cross(c - a).normalize_or_zero());
    }
    mesh.corners
        .iter()
        .zip(sums)
        .map(|(corner, sum)| corner.normal.normalize_or(sum).to_array())
        .collect()
}
