//! Builds FBX scenes: objects, and the connections between them.

use super::records::{Record, Value, binary_file, integers, numbers, record, text_file};

/// An object's number.
pub type Id = i64;
/// The parent of the models at the top.
pub const TOP: Id = 0;

const TICKS_PER_SEC: f64 = 46_186_158_000.0;

/// How a curve goes from key to key. The numbers are FBX's flags.
#[derive(Clone, Copy)]
pub enum Blend {
    Step = 0x2,
    Linear = 0x4,
    /// Cubic, with level tangents.
    Ease = 0x408,
}

pub fn property(name: &str, kind: &str, values: impl IntoIterator<Item = Value>) -> Record {
    let head = [name, kind, "", "A"].map(Value::from);
    record("P", Vec::from_iter(head.into_iter().chain(values)))
}

pub fn vector(name: &str, parts: [f64; 3]) -> Record {
    property(name, "Vector3D", parts.map(Value::Number))
}

pub fn integer(name: &str, value: i64) -> Record {
    property(name, "int", [Value::Integer(value)])
}

pub fn number(name: &str, value: f64) -> Record {
    property(name, "Number", [Value::Number(value)])
}

pub fn at(translation: [f64; 3]) -> Record {
    vector("Lcl Translation", translation)
}

pub fn properties(list: &[Record]) -> Record {
    record("Properties70", []).with(list)
}

fn ticks(secs: f64) -> i64 {
    (secs * TICKS_PER_SEC).round() as i64
}

/// A scene at 24 frames a second.
#[derive(Clone, Default)]
pub struct Fbx {
    pub settings: Vec<Record>,
    objects: Vec<Record>,
    connections: Vec<Record>,
}

/// A take and its first layer.
#[derive(Clone, Copy)]
pub struct Take {
    pub stack: Id,
    pub layer: Id,
}

impl Fbx {
    /// `class` names the record, and `kind` is the variety within that class.
    pub fn add(&mut self, class: &'static str, name: &str, kind: &str, children: &[Record]) -> Id {
        let id = 1000 + self.objects.len() as Id;
        let name = Value::ObjectName { class, name: name.to_owned() };
        self.objects.push(record(class, [Value::Integer(id), name, kind.into()]).with(children));
        id
    }

    pub fn connect(&mut self, child: Id, parent: Id) {
        let values = ["OO".into(), Value::Integer(child), Value::Integer(parent)];
        self.connections.push(record("C", values));
    }

    pub fn connect_to_property(&mut self, child: Id, parent: Id, name: &str) {
        let values = ["OP".into(), Value::Integer(child), Value::Integer(parent), name.into()];
        self.connections.push(record("C", values));
    }

    /// A model with an attribute of its kind, such as `LimbNode`, `Null` or `Camera`.
    pub fn model(&mut self, name: &str, kind: &str, parent: Id, list: &[Record]) -> Id {
        let model = self.add("Model", name, kind, &[properties(list)]);
        self.connect(model, parent);
        if kind != "Mesh" {
            let attribute = self.add("NodeAttribute", "", kind, &[]);
            self.connect(attribute, model);
        }
        model
    }

    pub fn joint(&mut self, name: &str, parent: Id, list: &[Record]) -> Id {
        self.model(name, "LimbNode", parent, list)
    }

    pub fn take(&mut self, name: &str, start_secs: f64, end_secs: f64) -> Take {
        let time = |name, secs| property(name, "KTime", [Value::Integer(ticks(secs))]);
        let span = properties(&[time("LocalStart", start_secs), time("LocalStop", end_secs)]);
        let stack = self.add("AnimationStack", name, "", &[span]);
        Take { stack, layer: self.layer(stack, &[]) }
    }

    pub fn layer(&mut self, stack: Id, list: &[Record]) -> Id {
        let layer = self.add("AnimationLayer", "layer", "", &[properties(list)]);
        self.connect(layer, stack);
        layer
    }

    /// Keys one number of an object, such as `Lcl Rotation|Z`. Each key is seconds and a value. The
    /// property's other numbers are 0, or 1 for a scale.
    pub fn animate(&mut self, layer: Id, object: Id, path: &str, blend: Blend, keys: &[[f64; 2]]) {
        let (name, part) = path.split_once('|').unwrap_or((path, path));
        let usual = if name == "Lcl Scaling" { 1.0 } else { 0.0 };
        let parts = if name == part { vec![part] } else { vec!["X", "Y", "Z"] };
        let defaults = Vec::from_iter(parts.iter().map(|part| number(&format!("d|{part}"), usual)));
        let curve_node = self.add("AnimationCurveNode", "", "", &[properties(&defaults)]);
        self.connect(curve_node, layer);
        self.connect_to_property(curve_node, object, name);

        let children = [
            integers("KeyTime", Vec::from_iter(keys.iter().map(|&[secs, _]| ticks(secs)))),
            numbers("KeyValueFloat", Vec::from_iter(keys.iter().map(|&[_, value]| value))),
            integers("KeyAttrFlags", [blend as i64]),
            numbers("KeyAttrDataFloat", [0.0; 4]),
            integers("KeyAttrRefCount", [keys.len() as i64]),
        ];
        let curve = self.add("AnimationCurve", "", "", &children);
        self.connect_to_property(curve, curve_node, &format!("d|{part}"));
    }

    fn records(&self) -> [Record; 6] {
        let settings = [self.settings.as_slice(), &[integer("TimeMode", 11)]].concat();
        [
            record("FBXHeaderExtension", []).with([record("FBXVersion", [Value::Integer(7400)])]),
            record("GlobalSettings", []).with([properties(&settings)]),
            record("Documents", []),
            record("Definitions", []),
            record("Objects", []).with(self.objects.clone()),
            record("Connections", []).with(self.connections.clone()),
        ]
    }

    pub fn text(&self) -> Vec<u8> {
        text_file(&self.records())
    }

    pub fn binary(&self) -> Vec<u8> {
        binary_file(&self.records(), 7400)
    }

    /// As text, and as binary with counts of 32 and of 64 bits.
    pub fn encodings(&self) -> [Vec<u8>; 3] {
        [self.text(), self.binary(), binary_file(&self.records(), 7500)]
    }
}

/// Three joints, each 1 above its parent.
pub struct Arm {
    pub fbx: Fbx,
    pub shoulder: Id,
    pub elbow: Id,
    pub hand: Id,
}

impl Arm {
    pub fn at_rest() -> Self {
        let mut fbx = Fbx::default();
        let shoulder = fbx.joint("shoulder", TOP, &[at([0., 1., 0.])]);
        let elbow = fbx.joint("elbow", shoulder, &[at([0., 1., 0.])]);
        let hand = fbx.joint("hand", elbow, &[at([0., 1., 0.])]);
        Self { fbx, shoulder, elbow, hand }
    }

    /// In one second, the elbow turns by 90° about Z.
    pub fn bending() -> Self {
        let mut arm = Self::at_rest();
        let layer = arm.fbx.take("bend", 0.0, 1.0).layer;
        arm.fbx.animate(layer, arm.elbow, "Lcl Rotation|Z", Blend::Linear, &[[0., 0.], [1., 90.]]);
        arm
    }
}
