//! Ties a mesh to a skeleton, and mends its weights and indices.

use glam::{Affine3A, Vec2, Vec3, Vec4};

use super::mesh::{Binding, BindingKind, Material, Mesh};
use super::{Code, Finding, Findings, Pose, Skeleton, Span};

/// Loose enough for weights stored in eight bits.
const WEIGHT_SLACK: f32 = 0.02;

/// The first of a kind of fault, and how many there were.
#[derive(Default)]
struct Tally(Option<Finding>);

impl Tally {
    fn count(&mut self, first: impl FnOnce() -> Finding) {
        match &mut self.0 {
            Some(finding) => finding.repeats += 1,
            None => self.0 = Some(first()),
        }
    }
}

impl Mesh {
    /// `None` if no triangle is left.
    pub(crate) fn bind(
        mut self,
        skeleton: &Skeleton,
        file: usize,
        findings: &mut Findings,
    ) -> Option<Self> {
        let faults = [self.bind_vertices(skeleton), self.mend_triangles()];
        findings.extend(faults.into_iter().flatten().map(|finding| finding.in_file(file)));
        (!self.triangles.is_empty()).then_some(self)
    }

    fn bind_vertices(&mut self, skeleton: &Skeleton) -> Vec<Finding> {
        let rest = Pose::new(skeleton);
        let mut is_usable = Vec::with_capacity(self.bindings.len());
        for binding in &mut self.bindings {
            let wanted = binding.bone;
            binding.bone = wanted.and_then(|file_index| skeleton.with_file_index(file_index));
            is_usable.push(wanted.is_some() == binding.bone.is_some());
            if let (BindingKind::RestPose, Some(bone)) = (binding.kind, binding.bone) {
                binding.bone_from_mesh = rest.world_from_bone()[bone].inverse();
            }
            if !binding.bone_from_mesh.is_finite() {
                binding.bone_from_mesh = Affine3A::IDENTITY;
            }
        }
        let still = self.bindings.len() as u32;
        self.bindings.push(Binding::STILL);

        let [mut not_finite, mut out_of_range, mut bad_sum] =
            std::array::from_fn(|_| Tally::default());
        for (at, vertex) in self.vertices.iter_mut().enumerate() {
            let finding = |code, what: String| {
                let span = self.vertex_place.map(|(first, stride)| match stride {
                    0 => first,
                    _ => Span::bytes(first.offset + at * stride, stride),
                });
                Finding::new(code, format!("vertex {at} {what}")).at(span)
            };
            if !vertex.position.is_finite() {
                not_finite.count(|| {
                    finding(
                        Code::NotFinite,
                        "has NaN or infinity in its position; it is put at the origin".into(),
                    )
                });
                vertex.position = Vec3::ZERO;
            }
            let stated_sum: f32 = vertex.weights.iter().sum();
            let is_sound = (stated_sum - 1.0).abs() <= WEIGHT_SLACK
                && vertex.weights.iter().all(|&weight| weight >= 0.0);
            if !is_sound && vertex.weights != [0.0; 4] {
                let what = || {
                    format!(
                        "has the weights {:?}, which are not shares that sum to 1; they are rescaled",
                        vertex.weights
                    )
                };
                bad_sum.count(|| finding(Code::WeightSum, what()));
            }
            for (binding, weight) in vertex.bindings.iter_mut().zip(&mut vertex.weights) {
                *weight = if weight.is_finite() { weight.clamp(0.0, 1e30) } else { 0.0 };
                if *weight > 0.0 && is_usable.get(*binding as usize) != Some(&true) {
                    let what = "is weighted to a bone that does not exist; that weight is dropped";
                    out_of_range.count(|| finding(Code::IndexOutOfRange, what.into()));
                    *weight = 0.0;
                }
                if *weight == 0.0 {
                    *binding = 0;
                }
            }
            match vertex.weights.iter().sum::<f32>() {
                sum if sum > 1e-6 => vertex.weights = vertex.weights.map(|weight| weight / sum),
                _ => (vertex.bindings, vertex.weights) = ([still, 0, 0, 0], [1.0, 0.0, 0.0, 0.0]),
            }
        }
        [not_finite.0, out_of_range.0, bad_sum.0].into_iter().flatten().collect()
    }

    /// Drops triangles with a corner that does not exist, and gathers the rest into one part per material.
    fn mend_triangles(&mut self) -> Vec<Finding> {
        let mut out_of_range = Tally::default();
        let span = self.vertex_place.map(|(first, _)| first);
        let mut report = |message: String| {
            out_of_range.count(|| Finding::new(Code::IndexOutOfRange, message).at(span))
        };
        let (triangles, mut parts) =
            (std::mem::take(&mut self.triangles), std::mem::take(&mut self.parts));
        let plain = self.materials.len();
        parts.sort_by_key(|part| part.material.min(plain));
        for part in parts {
            if part.material >= plain && part.material != usize::MAX && plain > 0 {
                report(format!(
                    "triangle {} uses material {}, which does not exist",
                    part.triangles.start, part.material
                ));
            }
            for at in part.triangles {
                let exists = |&corner: &u32| {
                    self.corners
                        .get(corner as usize)
                        .is_some_and(|corner| (corner.vertex as usize) < self.vertices.len())
                };
                if triangles[at].iter().all(exists) {
                    self.push_triangle(triangles[at], part.material.min(plain));
                } else {
                    report(format!(
                        "triangle {at} uses a vertex that does not exist; it is left out"
                    ));
                }
            }
        }
        if self.parts.last().is_some_and(|part| part.material == plain) {
            self.materials.push(Material::default());
        }
        for material in &mut self.materials {
            material.texture = material.texture.filter(|&texture| texture < self.textures.len());
            material.color = if material.color.is_finite() {
                material.color.clamp(Vec4::ZERO, Vec4::ONE)
            } else {
                Vec4::ONE
            };
        }
        for corner in &mut self.corners {
            corner.vertex = corner.vertex.min(self.vertices.len().saturating_sub(1) as u32);
            corner.normal = corner.normal.normalize_or_zero();
            corner.uv = if corner.uv.is_finite() { corner.uv } else { Vec2::ZERO };
        }
        out_of_range.0.into_iter().collect()
    }
}
