//! A mesh on the GPU.

use std::cell::OnceCell;
use std::sync::{Arc, Weak};

use three_d::Viewport;
use three_d::core::{
    Context, ElementBuffer, Interpolation, Program, RenderStates, Texture2D, Wrapping,
};

use super::canvas::DrawError;
use super::corners::{Corners, edges};
use super::morphs::GpuMorphs;
use super::programs::{Shader, SkinFeatures};
use super::scene::Skin;
use super::texture::upload;
use crate::rig::Mesh;

/// A row of the binding texture holds 256 bindings of four texels, as skin.vert expects.
const BINDING_TEXTURE_WIDTH: usize = 1024;

/// The buffers and textures of one mesh.
pub(super) struct GpuSkin {
    pub context: Context,
    source: Weak<Mesh>,
    most_texture_side: u32,
    corners: Corners,
    pub triangles: ElementBuffer<u32>,
    edges: OnceCell<ElementBuffer<u32>>,
    pub textures: Vec<Texture2D>,
    /// The skinning matrices of the current pose.
    binding_texture: Texture2D,
    /// Uploaded when a morph first has any weight. Those of many avatars never do.
    morphs: Option<GpuMorphs>,
    /// Whether a morph has any weight in the current pose.
    is_morphed: bool,
}

impl GpuSkin {
    pub fn new(context: &Context, mesh: &Arc<Mesh>, most_texture_side: u32) -> Self {
        let textures = mesh.textures.iter();
        Self {
            context: context.clone(),
            source: Arc::downgrade(mesh),
            most_texture_side,
            corners: Corners::new(context, mesh),
            triangles: ElementBuffer::new_with_data(context, mesh.triangles.as_flattened()),
            edges: OnceCell::new(),
            textures: textures.map(|texture| upload(context, texture, most_texture_side)).collect(),
            binding_texture: binding_texture(context, mesh, most_texture_side),
            morphs: None,
            is_morphed: false,
        }
    }

    pub fn is_of(&self, mesh: &Arc<Mesh>) -> bool {
        std::ptr::eq(self.source.as_ptr(), Arc::as_ptr(mesh))
    }

    /// Sends the matrices and the morph weights.
    pub fn set_pose(&mut self, skin: &Skin) -> Result<(), DrawError> {
        let mut texels = skin.binding_texels.clone();
        texels.resize(BINDING_TEXTURE_WIDTH * self.binding_texture.height() as usize, [0.0; 4]);
        self.binding_texture.fill(&texels);

        self.is_morphed = skin.morph_weights.iter().any(|&weight| weight != 0.0);
        if self.is_morphed && self.morphs.is_none() {
            self.morphs = Some(GpuMorphs::new(&self.context, &skin.mesh, self.most_texture_side)?);
        }
        if let Some(morphs) = self.morphs_in_use() {
            morphs.set_weights(&skin.morph_weights);
        }
        Ok(())
    }

    /// Pairs of corners, which are uploaded when first asked for. `mesh` must be its own.
    pub fn edges(&self, mesh: &Mesh) -> &ElementBuffer<u32> {
        let upload = || ElementBuffer::new_with_data(&self.context, edges(mesh).as_flattened());
        self.edges.get_or_init(upload)
    }

    fn morphs_in_use(&self) -> Option<&GpuMorphs> {
        self.morphs.as_ref().filter(|_| self.is_morphed)
    }

    /// What a shader needs to put the vertices in their places.
    pub fn shape_features(&self) -> SkinFeatures {
        SkinFeatures {
            eight_influences: self.corners.has_eight_influences(),
            morphs: self.morphs_in_use().is_some(),
            ..SkinFeatures::default()
        }
    }

    /// The program must have the [`Self::shape_features`].
    pub fn send_shape_to(&self, program: &Program) {
        program.use_texture("binding_texture", &self.binding_texture);
        self.corners.send_to(program);
        if let Some(morphs) = self.morphs_in_use() {
            morphs.send_to(program);
        }
    }

    /// The shader for [`Self::draw_shadow`].
    pub fn shadow_shader(&self) -> Shader {
        Shader::SkinShadow(self.shape_features())
    }

    /// Both sides of a face stop the light, so that a cape or a leaf always has its shadow.
    pub fn draw_shadow(&self, program: &Program, states: RenderStates, viewport: Viewport) {
        self.send_shape_to(program);
        program.draw_elements(states, viewport, &self.triangles);
    }
}

fn binding_texture(context: &Context, mesh: &Mesh, most_rows: u32) -> Texture2D {
    let rows = (4 * mesh.bindings.len()).div_ceil(BINDING_TEXTURE_WIDTH);
    let (width, height) = (BINDING_TEXTURE_WIDTH as u32, rows.min(most_rows as usize) as u32);
    let (nearest, clamp) = (Interpolation::Nearest, Wrapping::ClampToEdge);
    Texture2D::new_empty::<[f32; 4]>(context, width, height, nearest, nearest, None, clamp, clamp)
}
