//! The shaders in `shaders/`, each compiled when it is first needed.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use three_d::core::{Context, CoreError, Program};

macro_rules! shader {
    ($name:literal) => {
        include_str!(concat!("../../shaders/", $name))
    };
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Shader {
    Gradient,
    Picture,
    Line,
    Joint,
    Bone,
    BoneShadow,
    Capsule,
    SoftShadow,
    Skin(SkinFeatures),
    SkinShadow(SkinFeatures),
}

/// The parts of the skin's shaders that are compiled in only where they are used. A software
/// rasteriser takes longer to start and to draw with each of them.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct SkinFeatures {
    pub eight_influences: bool,
    pub morphs: bool,
    pub texture: bool,
    pub emissive_texture: bool,
}

impl SkinFeatures {
    fn defines(self) -> String {
        let mut lines = String::new();
        for (is_used, name) in [
            (self.eight_influences, "EIGHT_INFLUENCES"),
            (self.morphs, "MORPHS"),
            (self.texture, "TEXTURED"),
            (self.emissive_texture, "EMISSIVE_TEXTURE"),
        ] {
            if is_used {
                lines += &format!("#define {name}\n");
            }
        }
        lines
    }
}

/// Several programs share their files, and are told apart by the name that is defined.
struct Source {
    define: &'static str,
    vertex: &'static str,
    fragment: &'static str,
}

impl Shader {
    fn source(self) -> Source {
        let (define, vertex, fragment) = match self {
            Self::Gradient => ("PLAIN", shader!("screen.vert"), shader!("screen.frag")),
            Self::Picture => ("PICTURE", shader!("screen.vert"), shader!("screen.frag")),
            Self::Line => ("PLAIN", shader!("line.vert"), shader!("line.frag")),
            Self::Joint => ("PLAIN", shader!("joint.vert"), shader!("joint.frag")),
            Self::Bone => ("PLAIN", shader!("bone.vert"), shader!("bone.frag")),
            Self::BoneShadow => ("SHADOW", shader!("bone.vert"), shader!("shadow.frag")),
            Self::Capsule => ("PLAIN", shader!("capsule.vert"), shader!("capsule.frag")),
            Self::SoftShadow => ("PLAIN", shader!("soft_shadow.vert"), shader!("soft_shadow.frag")),
            Self::Skin(_) => ("PLAIN", shader!("skin.vert"), shader!("skin.frag")),
            Self::SkinShadow(_) => ("SHADOW", shader!("skin.vert"), shader!("shadow.frag")),
        };
        Source { define, vertex, fragment }
    }

    fn compile(self, context: &Context) -> Result<Program, CoreError> {
        let Source { define, vertex, fragment } = self.source();
        let features = match self {
            Self::Skin(features) | Self::SkinShadow(features) => features.defines(),
            _ => String::new(),
        };
        let [vertex, fragment] = [vertex, fragment]
            .map(|body| format!("#define {define}\n{features}{}{body}", shader!("light.glsl")));
        Program::from_source(context, &vertex, &fragment)
    }
}

/// Every program that has been compiled so far.
#[derive(Default)]
pub(super) struct Programs(RefCell<HashMap<Shader, Arc<Program>>>);

impl Programs {
    pub fn get(&self, context: &Context, shader: Shader) -> Result<Arc<Program>, CoreError> {
        if let Some(program) = self.0.borrow().get(&shader) {
            return Ok(program.clone());
        }
        let program = Arc::new(shader.compile(context)?);
        self.0.borrow_mut().insert(shader, program.clone());
        Ok(program)
    }
}

/// Sets those of the matrices that the program uses.
pub(super) fn use_matrices(
    program: &Program,
    clip_from_stage: glam::Mat4,
    view_from_stage: glam::Mat4,
) {
    for (name, matrix) in
        [("clip_from_stage", clip_from_stage), ("view_from_stage", view_from_stage)]
    {
        program.use_uniform_if_required(name, three_d::Mat4::from(matrix.to_cols_array_2d()));
    }
}
