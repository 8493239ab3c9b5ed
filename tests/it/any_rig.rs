//! Rigs for property tests: any tree, with mirrors, uneven scales, every kind of key, and a skin.

use bonescope::glam::{Affine3A, Mat4, Quat, Vec3};
use proptest::prelude::*;
use proptest::sample::Index;
use serde_json::{Value, json};

use crate::fixtures::Gltf;
use crate::property::{any_rotation, any_vector};

#[derive(Clone, Debug)]
pub struct Rig {
    /// They are named `b0`, `b1`…
    pub bones: Vec<Bone>,
    triangles: Vec<[Vertex; 3]>,
}

#[derive(Clone, Debug)]
pub struct Bone {
    pub parent: Option<usize>,
    translation: Vec3,
    rotation: Quat,
    pub scale: Vec3,
    pub translation_keys: Option<Curve>,
    rotation_keys: Option<Curve>,
    pub scale_keys: Option<Curve>,
}

/// Its keys lie on tenths of a second, which every format can hold.
#[derive(Clone, Debug)]
pub struct Curve {
    interpolation: &'static str,
    start_tenths: u32,
    keys: Vec<Key>,
}

#[derive(Clone, Debug)]
struct Key {
    tenths_to_next: u32,
    /// Each channel makes its own kind of value from this.
    value: Vec3,
    /// In and out.
    tangents: [Vec3; 2],
}

#[derive(Clone, Debug)]
struct Vertex {
    position: Vec3,
    bones: [Index; 2],
    second_weight: f32,
}

fn any_curve() -> impl Strategy<Value = Curve> {
    let key = (3..6_u32, any_vector(0.8), prop::array::uniform2(any_vector(0.3)))
        .prop_map(|(tenths_to_next, value, tangents)| Key { tenths_to_next, value, tangents });
    let interpolation = prop::sample::select(vec!["LINEAR", "STEP", "CUBICSPLINE"]);
    (interpolation, 0..3_u32, prop::collection::vec(key, 1..4))
        .prop_map(|(interpolation, start_tenths, keys)| Curve { interpolation, start_tenths, keys })
}

/// Its parent is yet to be chosen.
fn any_bone() -> impl Strategy<Value = Bone> {
    let sign = prop::sample::select(vec![1.0, -1.0]);
    let uneven =
        (prop_oneof![1 => Just(Vec3::ZERO), 3 => any_vector(0.3)], prop::array::uniform3(sign))
            .prop_map(|(stretch, signs)| (1.0 + stretch) * Vec3::from_array(signs));
    let rest = (any_vector(1.0), any_rotation(6.2), prop_oneof![Just(Vec3::ONE), uneven]);
    let keys = [0.3, 0.6, 0.15].map(|chance| prop::option::weighted(chance, any_curve()));
    (rest, keys).prop_map(|((translation, rotation, scale), keys)| {
        let [translation_keys, rotation_keys, scale_keys] = keys;
        Bone {
            parent: None,
            translation,
            rotation,
            scale,
            translation_keys,
            rotation_keys,
            scale_keys,
        }
    })
}

pub fn any_rig() -> impl Strategy<Value = Rig> {
    let steps_back_to_parent = prop::option::weighted(0.85, 1..3_usize);
    let bones = prop::collection::vec((steps_back_to_parent, any_bone()), 1..7);
    let vertex = (any_vector(1.0), any::<[Index; 2]>(), 0.0..1.0_f32)
        .prop_map(|(position, bones, second_weight)| Vertex { position, bones, second_weight });
    let triangles = prop::collection::vec(prop::array::uniform3(vertex), 0..3);

    let rig = (bones, triangles).prop_map(|(unlinked, triangles)| {
        let mut bones = Vec::new();
        for (index, (steps_back, bone)) in unlinked.into_iter().enumerate() {
            let parent = steps_back.filter(|_| index > 0).map(|steps| index.saturating_sub(steps));
            bones.push(Bone { parent, ..bone });
        }
        Rig { bones, triangles }
    });
    rig.prop_filter("a bone turns", |rig| {
        let mut rotations = rig.bones.iter().filter_map(|bone| bone.rotation_keys.as_ref());
        rotations.any(|curve| curve.keys.len() > 1)
    })
}

impl Rig {
    pub fn root_count(&self) -> usize {
        self.bones.iter().filter(|bone| bone.parent.is_none()).count()
    }

    pub fn has_keys_that_are(&self, interpolation: &str) -> bool {
        let curves = self.bones.iter();
        let curves =
            curves.flat_map(|bone| [&bone.translation_keys, &bone.rotation_keys, &bone.scale_keys]);
        curves.flatten().any(|curve| curve.interpolation == interpolation)
    }

    pub fn glb(&self) -> Vec<u8> {
        let node = |(index, bone): (usize, &Bone)| {
            let children = (0..self.bones.len()).filter(|&at| self.bones[at].parent == Some(index));
            json!({
                "name": format!("b{index}"),
                "children": Value::from_iter(children),
                "translation": bone.translation.to_array(),
                "rotation": bone.rotation.to_array(),
                "scale": bone.scale.to_array(),
            })
        };
        let mut gltf = Gltf::of_nodes(self.bones.iter().enumerate().map(node).collect());
        for (index, bone) in self.bones.iter().enumerate() {
            if let Some(curve) = &bone.translation_keys {
                gltf = curve.added_to(gltf, index, "translation", |value| value.to_array());
            }
            if let Some(curve) = &bone.rotation_keys {
                let rotation = |value| (bone.rotation * Quat::from_scaled_axis(value)).to_array();
                gltf = curve.added_to(gltf, index, "rotation", rotation);
            }
            if let Some(curve) = &bone.scale_keys {
                let scale = |value: Vec3| (bone.scale * (1.0 + 0.3 * value)).to_array();
                gltf = curve.added_to(gltf, index, "scale", scale);
            }
        }
        self.add_skin(&mut gltf);
        if !self.triangles.is_empty() {
            self.add_mesh(&mut gltf);
        }
        gltf.binary()
    }

    /// It is bound in the rest pose.
    fn add_skin(&self, gltf: &mut Gltf) {
        let mut worlds: Vec<Affine3A> = Vec::new();
        for bone in &self.bones {
            let local = Affine3A::from_scale_rotation_translation(
                bone.scale,
                bone.rotation,
                bone.translation,
            );
            worlds.push(bone.parent.map_or(local, |parent| worlds[parent] * local));
        }
        let inverses = worlds.iter().flat_map(|world| Mat4::from(world.inverse()).to_cols_array());
        let inverses = gltf.floats(&Vec::from_iter(inverses), 16);
        let joints = Value::from_iter(0..self.bones.len());
        gltf.json["skins"] = json!([{"joints": joints, "inverseBindMatrices": inverses}]);
    }

    fn add_mesh(&self, gltf: &mut Gltf) {
        let (mut positions, mut joints, mut weights) = (Vec::new(), Vec::new(), Vec::new());
        for vertex in self.triangles.as_flattened() {
            let [first, second] = vertex.bones.map(|bone| bone.index(self.bones.len()) as u8);
            positions.extend(vertex.position.to_array());
            joints.extend([first, second, 0, 0]);
            weights.extend([1.0 - vertex.second_weight, vertex.second_weight, 0.0, 0.0]);
        }
        let attributes = json!({
            "POSITION": gltf.floats(&positions, 3),
            "JOINTS_0": gltf.accessor(&joints, 5121, "VEC4", joints.len() / 4),
            "WEIGHTS_0": gltf.floats(&weights, 4),
        });
        gltf.json["meshes"] = json!([{"primitives": [{"attributes": attributes}]}]);
        gltf.json["nodes"].as_array_mut().unwrap().push(json!({"mesh": 0, "skin": 0}));
    }
}

impl Curve {
    fn added_to<const N: usize>(
        &self,
        gltf: Gltf,
        node: usize,
        path: &str,
        numbers_of: impl Fn(Vec3) -> [f32; N],
    ) -> Gltf {
        let (mut times_secs, mut numbers) = (Vec::new(), Vec::new());
        let mut tenths = self.start_tenths;
        for key in &self.keys {
            times_secs.push(tenths as f32 / 10.0);
            tenths += key.tenths_to_next;
            if self.interpolation == "CUBICSPLINE" {
                let [incoming, outgoing] =
                    key.tangents.map(|tangent| tangent.extend(0.0).to_array());
                numbers.extend([&incoming[..N], &numbers_of(key.value), &outgoing[..N]].concat());
            } else {
                numbers.extend(numbers_of(key.value));
            }
        }
        gltf.keyed(node, path, self.interpolation, &times_secs, &numbers)
    }
}
