//! The elements whose product is a node's local transform.

use glam::{Affine3A, Mat3, Mat4, Quat, Vec3};

use crate::formats::io::Element;
use crate::rig::draft::Rest;
use crate::rig::{Code, Fallible, Transform};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum StepKind {
    /// Sixteen numbers, row by row.
    Matrix,
    Translate,
    /// An axis, then degrees.
    Rotate,
    Scale,
    /// An eye, the point that it looks at, and its up direction.
    LookAt,
    /// Degrees, the axis that is tilted by them, and the axis that it is tilted towards.
    Skew,
}

impl StepKind {
    pub fn of(element: Element) -> Option<Self> {
        match element.name() {
            "matrix" => Some(Self::Matrix),
            "translate" => Some(Self::Translate),
            "rotate" => Some(Self::Rotate),
            "scale" => Some(Self::Scale),
            "lookat" => Some(Self::LookAt),
            "skew" => Some(Self::Skew),
            _ => None,
        }
    }

    pub fn number_count(self) -> usize {
        match self {
            Self::Matrix => 16,
            Self::Translate | Self::Scale => 3,
            Self::Rotate => 4,
            Self::LookAt => 9,
            Self::Skew => 7,
        }
    }

    /// Which of its numbers is an angle.
    pub fn angle_index(self) -> Option<usize> {
        match self {
            Self::Rotate => Some(3),
            Self::Skew => Some(0),
            _ => None,
        }
    }
}

/// One factor of a local transform.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub kind: StepKind,
    /// Only the first [`StepKind::number_count`] are used.
    pub numbers: [f32; 16],
}

impl Step {
    pub const IDENTITY: Self =
        Self { kind: StepKind::Matrix, numbers: Mat4::IDENTITY.to_cols_array() };

    pub fn read(element: Element, kind: StepKind) -> Fallible<Self> {
        let stored: &[f32] = match kind {
            StepKind::Matrix => &element.finite_numbers::<16>()?,
            StepKind::Translate | StepKind::Scale => &element.finite_numbers::<3>()?,
            StepKind::Rotate => &element.finite_numbers::<4>()?,
            StepKind::LookAt => &element.finite_numbers::<9>()?,
            StepKind::Skew => &element.finite_numbers::<7>()?,
        };
        if kind == StepKind::Matrix && !is_affine(stored) {
            element.report(Code::MatrixNotAffine, NOT_AFFINE);
        }
        let mut numbers = [0.0; 16];
        numbers[..stored.len()].copy_from_slice(stored);
        Ok(Self { kind, numbers })
    }

    fn vector(&self, start: usize) -> Vec3 {
        Vec3::from_slice(&self.numbers[start..])
    }

    fn rotation(&self) -> Quat {
        // Exporters write an axis of zeros where there is no turn.
        let Some(axis) = self.vector(0).try_normalize() else { return Quat::IDENTITY };
        Quat::from_axis_angle(axis, self.numbers[3].to_radians())
    }

    fn matrix(&self) -> Affine3A {
        match self.kind {
            StepKind::Matrix => matrix_from_rows(&self.numbers),
            StepKind::Translate => Affine3A::from_translation(self.vector(0)),
            StepKind::Rotate => Affine3A::from_quat(self.rotation()),
            StepKind::Scale => Affine3A::from_scale(self.vector(0)),
            StepKind::LookAt => look_at(self.vector(0), self.vector(3), self.vector(6)),
            StepKind::Skew => skew(self.numbers[0].to_radians(), self.vector(1), self.vector(4)),
        }
    }
}

pub(super) const NOT_AFFINE: &str =
    "a matrix's last row is not 0, 0, 0, 1, and is ignored; it may be stored column by column";

pub(super) fn is_affine(rows: &[f32]) -> bool {
    // NaN is reported by others, so it passes here.
    !rows[12..16].iter().zip([0.0, 0.0, 0.0, 1.0]).any(|(found, due)| (found - due).abs() > 1e-3)
}

pub(super) fn matrix_from_rows(rows: &[f32]) -> Affine3A {
    Affine3A::from_mat4(Mat4::from_cols_slice(rows).transpose())
}

/// Puts a node at `eye`, with its -Z axis towards `interest`.
fn look_at(eye: Vec3, interest: Vec3, up: Vec3) -> Affine3A {
    let back = (eye - interest).normalize_or(Vec3::Z);
    let right = up.cross(back).normalize_or(back.any_orthonormal_vector());
    Affine3A::from_mat3_translation(Mat3::from_cols(right, back.cross(right), back), eye)
}

/// RenderMan's skew: points slide along `towards`, by as much as turns `tilted` by the angle.
fn skew(radians: f32, tilted: Vec3, towards: Vec3) -> Affine3A {
    let towards = towards.normalize_or_zero();
    let across = tilted.reject_from_normalized(towards).normalize_or_zero();
    let lean = tilted.dot(towards).atan2(tilted.dot(across));
    let slide = towards * ((lean + radians).tan() - lean.tan());
    let added = Mat3::from_cols(slide * across.x, slide * across.y, slide * across.z);
    Affine3A::from_mat3(Mat3::IDENTITY + added)
}

/// The product of the steps. It stays in parts where it can, since a matrix forgets on which axis
/// a scale was negative.
pub(super) fn product(steps: &[Step]) -> Rest {
    let mut parts = Transform::IDENTITY;
    for (index, step) in steps.iter().enumerate() {
        let is_scale_even = parts.scale == Vec3::splat(parts.scale.x);
        match step.kind {
            StepKind::Translate => {
                parts.translation += parts.rotation * (parts.scale * step.vector(0))
            }
            StepKind::Scale => parts.scale *= step.vector(0),
            StepKind::Rotate if is_scale_even => parts.rotation *= step.rotation(),
            _ => {
                let mut matrix =
                    if index == 0 { step.matrix() } else { parts.to_affine() * step.matrix() };
                for later in &steps[index + 1..] {
                    matrix *= later.matrix();
                }
                return Rest::Matrix(matrix);
            }
        }
    }
    Rest::Parts(parts)
}

pub(super) fn product_as_matrix(steps: &[Step]) -> Affine3A {
    match product(steps) {
        Rest::Parts(parts) => parts.to_affine(),
        Rest::Matrix(matrix) => matrix,
    }
}

pub(super) fn parts_of(product: Rest) -> Transform {
    match product {
        Rest::Parts(parts) => parts,
        Rest::Matrix(matrix) => Transform::from_affine(matrix),
    }
}
