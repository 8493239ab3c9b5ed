//! Ties a mesh to a skeleton, and mends its weights and indices.

use glam::{Affine3A, Vec2, Vec3};

use crate::rig::mesh::{Binding, BindingKind, Material, Mesh, Vertex};
use crate::rig::{Code, Finding, Findings, Pose, Skeleton, Span};

/// Loose enough for weights stored in eight bits.
const WEIGHT_SLACK: f32 = 0.02;
/// Low enough for the sum of a vertex's weights to be finite.
const LARGEST_WEIGHT: f32 = 1e30;

/// The first finding of one kind, which also counts the later ones.
#[derive(Default)]
struct Tally {
    first: Option<Finding>,
}

impl Tally {
    fn count(&mut self, describe: impl FnOnce() -> Finding) {
        match &mut self.first {
            Some(finding) => finding.repeats += 1,
            None => self.first = Some(describe()),
        }
    }
}

impl Mesh {
    /// Makes every index valid and every vertex's weights sum to 1. `None` if no triangle is left.
    pub(crate) fn bind(
        mut self,
        skeleton: &Skeleton,
        file: usize,
        findings: &mut Findings,
    ) -> Option<Self> {
        let is_binding_usable = self.find_bones(skeleton);
        let not_finite = self.mend_positions();
        let bad_sums = self.check_weight_sums();
        let missing_bones = self.drop_unusable_weights(&is_binding_usable);
        self.normalise_weights();
        let bad_indices = self.mend_triangles();
        self.mend_materials();
        self.mend_corners();
        let bad_morphs = self.mend_morphs();

        for tally in [not_finite, missing_bones, bad_sums, bad_indices, bad_morphs] {
            if let Some(finding) = tally.first {
                findings.push(finding.in_file(file));
            }
        }
        (!self.triangles.is_empty()).then_some(self)
    }

    /// Turns the bindings' file indices into the skeleton's. Returns, for each binding, false if it
    /// names a bone that does not exist.
    fn find_bones(&mut self, skeleton: &Skeleton) -> Vec<bool> {
        let rest = Pose::new(skeleton);
        let mut is_usable = Vec::with_capacity(self.bindings.len());
        for binding in &mut self.bindings {
            let file_index = binding.bone;
            binding.bone = file_index.and_then(|file_index| skeleton.with_file_index(file_index));
            is_usable.push(file_index.is_none() || binding.bone.is_some());

            if binding.kind == BindingKind::RestPose
                && let Some(bone) = binding.bone
            {
                binding.bone_from_mesh = rest.world_from_bone()[bone].inverse();
            }
            if !binding.bone_from_mesh.is_finite() {
                binding.bone_from_mesh = Affine3A::IDENTITY;
            }
        }
        is_usable
    }

    fn mend_positions(&mut self) -> Tally {
        let mut faults = Tally::default();
        for (index, vertex) in self.vertices.iter_mut().enumerate() {
            if !vertex.position.is_finite() {
                let what = "has NaN or infinity in its position; it is put at the origin";
                faults.count(|| vertex_finding(Code::NotFinite, index, self.vertex_place, what));
                vertex.position = Vec3::ZERO;
            }
        }
        faults
    }

    fn check_weight_sums(&self) -> Tally {
        let mut faults = Tally::default();
        for (index, Vertex { weights, .. }) in self.vertices.iter().enumerate() {
            let sum: f32 = weights.iter().sum();
            let are_shares =
                (sum - 1.0).abs() <= WEIGHT_SLACK && weights.iter().all(|&weight| weight >= 0.0);
            let is_unweighted = weights.iter().all(|&weight| weight == 0.0);
            if !are_shares && !is_unweighted {
                faults.count(|| {
                    let stated: Vec<f32> =
                        weights.iter().copied().filter(|&weight| weight != 0.0).collect();
                    let what = format!(
                        "has the weights {stated:?}, which are not shares that sum to 1; \
                         they are rescaled"
                    );
                    vertex_finding(Code::WeightSum, index, self.vertex_place, &what)
                });
            }
        }
        faults
    }

    /// Sets a weight to zero if it is negative or not finite, or if its bone does not exist.
    fn drop_unusable_weights(&mut self, is_binding_usable: &[bool]) -> Tally {
        let mut faults = Tally::default();
        let place = self.vertex_place;
        for (index, vertex) in self.vertices.iter_mut().enumerate() {
            for (binding, weight) in vertex.bindings.iter_mut().zip(&mut vertex.weights) {
                *weight = if weight.is_finite() { weight.clamp(0.0, LARGEST_WEIGHT) } else { 0.0 };
                if *weight > 0.0 && is_binding_usable.get(*binding as usize) != Some(&true) {
                    let what = "is weighted to a bone that does not exist; that weight is dropped";
                    faults.count(|| vertex_finding(Code::IndexOutOfRange, index, place, what));
                    *weight = 0.0;
                }
                if *weight == 0.0 {
                    *binding = 0;
                }
            }
        }
        faults
    }

    /// Scales each vertex's weights to sum to 1. A vertex with none gets a binding that stays put.
    fn normalise_weights(&mut self) {
        let still_binding = self.bindings.len() as u32;
        self.bindings.push(Binding::STILL);

        for vertex in &mut self.vertices {
            let sum: f32 = vertex.weights.iter().sum();
            if sum > 1e-6 {
                vertex.weights = vertex.weights.map(|weight| weight / sum);
            } else {
                *vertex = Vertex::rigid(vertex.position, still_binding);
            }
        }
    }

    /// Drops triangles with a corner that does not exist, and gathers the rest into one part for
    /// each material. Those without a material get a plain one, added after the file's own.
    fn mend_triangles(&mut self) -> Tally {
        let mut faults = Tally::default();
        let span = self.vertex_place.map(|(first, _)| first);
        let mut report = |message: String| {
            faults.count(|| Finding::new(Code::IndexOutOfRange, message).at(span));
        };

        let plain_material = self.materials.len();
        let triangles = std::mem::take(&mut self.triangles);
        let mut parts = std::mem::take(&mut self.parts);
        parts.sort_by_key(|part| part.material.min(plain_material));
        for part in parts {
            let names_material = part.material != usize::MAX && !self.materials.is_empty();
            if names_material && part.material >= self.materials.len() {
                report(format!(
                    "triangle {} uses material {}, which does not exist",
                    part.triangles.start, part.material
                ));
            }
            for at in part.triangles {
                if triangles[at].iter().all(|&corner| self.has_vertex_for(corner)) {
                    self.push_triangle(triangles[at], part.material.min(plain_material));
                } else {
                    report(format!(
                        "triangle {at} uses a vertex that does not exist; it is left out"
                    ));
                }
            }
        }

        if self.parts.last().is_some_and(|part| part.material == plain_material) {
            self.materials.push(Material::default());
        }
        faults
    }

    fn has_vertex_for(&self, corner: u32) -> bool {
        let corner = self.corners.get(corner as usize);
        corner.is_some_and(|corner| (corner.vertex as usize) < self.vertices.len())
    }

    fn mend_materials(&mut self) {
        for material in &mut self.materials {
            material
                .renumber_textures(|texture| (texture < self.textures.len()).then_some(texture));
            material.mend_colors();
        }
    }

    fn mend_corners(&mut self) {
        let last_vertex = self.vertices.len().saturating_sub(1) as u32;
        for corner in &mut self.corners {
            corner.vertex = corner.vertex.min(last_vertex);
            corner.normal = corner.normal.normalize_or_zero();
            for uv in [&mut corner.uv, &mut corner.emissive_uv] {
                if !uv.is_finite() {
                    *uv = Vec2::ZERO;
                }
            }
        }
    }

    /// Drops the shifts that are not finite or have no vertex.
    fn mend_morphs(&mut self) -> Tally {
        let mut faults = Tally::default();
        let span = self.vertex_place.map(|(first, _)| first);
        for morph in &mut self.morphs {
            morph.shifts.retain(|shift| (shift.vertex as usize) < self.vertices.len());
            let stated_count = morph.shifts.len();
            morph.shifts.retain(|shift| shift.position.is_finite() && shift.normal.is_finite());
            if morph.shifts.len() < stated_count || !morph.default_weight.is_finite() {
                let name = &morph.name;
                let message = format!("morph target \"{name}\" has NaN or infinity, left out");
                faults.count(|| Finding::new(Code::NotFinite, message).at(span));
            }
            if !morph.default_weight.is_finite() {
                morph.default_weight = 0.0;
            }
        }
        faults
    }
}

/// `place` is [`Mesh::vertex_place`], and `what` ends a sentence about the vertex.
fn vertex_finding(code: Code, vertex: usize, place: Option<(Span, usize)>, what: &str) -> Finding {
    let span = place.map(|(first, record_len)| match record_len {
        0 => first,
        _ => Span::bytes(first.offset + vertex * record_len, record_len),
    });
    Finding::new(code, format!("vertex {vertex} {what}")).at(span)
}
