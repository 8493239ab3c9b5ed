//! The shaders in `shaders/`, each compiled when it is first needed.

use std::cell::OnceCell;

use three_d::core::{Context, CoreError, Program};

macro_rules! shader {
    ($name:literal) => {
        include_str!(concat!("../../shaders/", $name))
    };
}

#[derive(Clone, Copy)]
pub(super) enum Shader {
    Gradient,
    Picture,
    Line,
    Joint,
    Bone,
    BoneShadow,
    Skin,
    TexturedSkin,
    SkinShadow,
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
            Self::Skin => ("PLAIN", shader!("skin.vert"), shader!("skin.frag")),
            Self::TexturedSkin => ("TEXTURED", shader!("skin.vert"), shader!("skin.frag")),
            Self::SkinShadow => ("SHADOW", shader!("skin.vert"), shader!("shadow.frag")),
        };
        Source { define, vertex, fragment }
    }
}

/// Every program that has been compiled so far.
#[derive(Default)]
pub(super) struct Programs([OnceCell<Program>; Shader::SkinShadow as usize + 1]);

impl Programs {
    pub fn get(&self, context: &Context, shader: Shader) -> Result<&Program, CoreError> {
        let cell = &self.0[shader as usize];
        if let Some(program) = cell.get() {
            return Ok(program);
        }
        let Source { define, vertex, fragment } = shader.source();
        let [vertex, fragment] = [vertex, fragment]
            .map(|body| format!("#define {define}\n{}{body}", shader!("light.glsl")));
        let program = Program::from_source(context, &vertex, &fragment)?;
        Ok(cell.get_or_init(|| program))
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
