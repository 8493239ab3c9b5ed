//! Writes `.skel` skeletons and `.anim` clips.

use glam::{DVec3, Vec3};

use super::{ANGLE_ORDER, FRAMES_PER_SEC, SPACE};
use crate::formats::export::{
    Capacity, Encoder, Frames, NameRules, RigidBone, RigidFormat, RigidLayout, RigidRig, TextTree,
    Writer,
};
use crate::rig::{Clip, Fallible, Transform, Value, counted};

pub(in crate::formats) const SKELETON: Writer = Writer {
    id: "skel",
    name: "Midtown Madness skeleton",
    extension: "skel",
    capacity: Capacity::Skeleton,
    encoder: encoder(write_skeleton),
};

pub(in crate::formats) const CLIP: Writer = Writer {
    id: "anim",
    name: "Midtown Madness 2 clip",
    extension: "anim",
    capacity: Capacity::Clip,
    encoder: encoder(write_mm2_clip),
};

pub(in crate::formats) const MM1_CLIP: Writer = Writer {
    id: "anim-mm1",
    name: "Midtown Madness 1 clip",
    encoder: encoder(write_mm1_clip),
    ..CLIP
};

const fn encoder(encode: fn(&mut RigidRig) -> Fallible<Vec<u8>>) -> Encoder {
    Encoder::Rigid(RigidFormat {
        layout: &LAYOUT,
        game_space: Some(SPACE),
        keeps_unchanged_files: false,
        encode,
    })
}

const LAYOUT: RigidLayout = RigidLayout {
    names: NameRules {
        allows: |letter| {
            !letter.is_whitespace() && !letter.is_control() && !"{};\"".contains(letter)
        },
        most_bytes: 63,
        must_differ: false,
        reserved: None,
    },
    root_name: "root",
    has_rest_rotations: false,
    has_tips: false,
};

/// Midtown Madness 2 refuses a clip with more.
const MM2_MOST_FRAMES: usize = 10_000;
const MM2_MOST_CHANNELS: usize = 1000;

fn write_skeleton(rig: &mut RigidRig) -> Fallible<Vec<u8>> {
    let mut tree = TextTree::new("\r\n");
    let mut loses_freedoms = false;
    tree.line(format_args!("NumBones {}", rig.bones.len()));
    for bone in &rig.bones {
        tree.close_to(bone.depth);
        tree.open(format_args!("bone {} {{", bone.name));
        let Vec3 { x, y, z } = bone.rest.translation;
        tree.line(format_args!("offset {x:.6} {y:.6} {z:.6}"));

        for property in rig.native_bone(bone).iter().flat_map(|bone| &bone.properties) {
            match (property.label, &property.value) {
                ("offset", _) => {}
                (limit, Value::Numbers(radians)) => {
                    let words = Vec::from_iter(radians.iter().map(|angle| format!("{angle:.6}")));
                    tree.line(format_args!("{limit} {}", words.join(" ")));
                }
                _ => loses_freedoms = true,
            }
        }
    }
    if loses_freedoms {
        rig.changes.push("the later games' channel words, such as rotX, are left out".to_owned());
    }
    Ok(tree.finish().into_bytes())
}

fn write_mm1_clip(rig: &mut RigidRig) -> Fallible<Vec<u8>> {
    let motion = Motion::of(rig)?;
    let header = [motion.root_positions.len(), rig.bones.len()];
    let mut bytes = header.map(|count| (count as u32).to_le_bytes()).concat();
    bytes.extend(motion.frame_bytes);
    Ok(bytes)
}

fn write_mm2_clip(rig: &mut RigidRig) -> Fallible<Vec<u8>> {
    let motion = Motion::of(rig)?;
    let (frame_count, channel_count) = (motion.root_positions.len(), 3 + 3 * rig.bones.len());
    if frame_count > MM2_MOST_FRAMES || channel_count > MM2_MOST_CHANNELS {
        let change = "Midtown Madness 2 refuses a clip of more than 10,000 frames or 332 bones";
        rig.changes.push(change.to_owned());
    }

    let own_clip = rig.clip().filter(|_| rig.source.is_native);
    let stated = |label| own_clip?.properties.iter().find(|property| property.label == label);
    let stride_metres = match stated("Stride").map(|property| &property.value) {
        Some(Value::Numbers(numbers)) => numbers[0],
        _ => motion.stride_metres(),
    };
    // Every clip of the game has 1 here.
    let flag = match stated("Flag").map(|property| &property.value) {
        Some(&Value::Integer(flag)) => flag as u8,
        _ => 1,
    };

    let header = [0, frame_count, channel_count];
    let mut bytes = header.map(|count| (count as u32).to_le_bytes()).concat();
    bytes.extend(stride_metres.to_le_bytes());
    bytes.push(flag);
    bytes.extend(motion.frame_bytes);
    Ok(bytes)
}

/// A clip's frames, as both games store them.
struct Motion {
    frame_bytes: Vec<u8>,
    /// One for each frame.
    root_positions: Vec<Vec3>,
}

impl Motion {
    /// Only the root has a position. So what moves the body as a whole, such as hips that hang
    /// below a still root, moves the root instead.
    fn of(rig: &mut RigidRig) -> Fallible<Self> {
        let frames = match rig.clip() {
            Some(clip) => frames_of(clip, rig)?,
            None => Frames::ONE,
        };
        let carrier = carrier_of_body(&rig.bones);
        let mut motion = Self { frame_bytes: Vec::new(), root_positions: Vec::new() };
        let mut last_degrees: Vec<Option<DVec3>> = vec![None; rig.bones.len()];
        let mut misses = vec![0.0_f32; rig.bones.len()];

        for time_secs in frames.times_secs() {
            let locals = rig.locals_at(time_secs)?;
            let lost = lost_shifts(&rig.bones, &locals);
            let root_position = locals[0].translation + lost[carrier];
            motion.root_positions.push(root_position);
            motion.push(root_position);
            for (bone, local) in locals.iter().enumerate() {
                let degrees = ANGLE_ORDER.degrees(local.rotation, last_degrees[bone]);
                last_degrees[bone] = Some(degrees);
                motion.push(degrees.map(f64::to_radians).as_vec3());
                misses[bone] = misses[bone].max(lost[bone].distance(lost[carrier]));
            }
        }
        rig.changes.extend(misses_note(&rig.bones, &misses));
        Ok(motion)
    }

    fn push(&mut self, numbers: Vec3) {
        self.frame_bytes.extend(numbers.to_array().into_iter().flat_map(f32::to_le_bytes));
    }

    /// The way forwards in one cycle, which is a frame longer than the way to the last frame.
    fn stride_metres(&self) -> f32 {
        let [first, .., last] = self.root_positions[..] else { return 0.0 };
        let frame_count = self.root_positions.len() as f32;
        (first.z - last.z) * frame_count / (frame_count - 1.0)
    }
}

fn frames_of(clip: &Clip, rig: &mut RigidRig) -> Fallible<Frames> {
    let mut frames = Frames::of(clip, f64::from(FRAMES_PER_SEC).recip(), rig.bones.len())?;
    rig.changes.extend(frames.resampling_note(clip));
    if clip.closes_loop && frames.count > 1 {
        frames.count -= 1;
        let change = "the last frame is left out, since the game does not repeat a loop's first";
        rig.changes.push(change.to_owned());
    }
    Ok(frames)
}

/// The lowest bone below the first root that has most of the skeleton below it.
fn carrier_of_body(bones: &[RigidBone]) -> usize {
    let mut subtree_lens = vec![1; bones.len()];
    for (index, bone) in bones.iter().enumerate().rev() {
        if let Some(parent) = bone.parent {
            subtree_lens[parent] += subtree_lens[index];
        }
    }
    let first_tree = &subtree_lens[..subtree_lens[0]];
    first_tree.iter().rposition(|&len| 2 * len > first_tree.len()).unwrap_or(0)
}

/// For each joint, how far in the world it is from where it would be if only the first bone could
/// leave its offset.
fn lost_shifts(bones: &[RigidBone], locals: &[Transform]) -> Vec<Vec3> {
    let mut world_turns = Vec::with_capacity(bones.len());
    let mut shifts = Vec::with_capacity(bones.len());
    for (index, (bone, local)) in bones.iter().zip(locals).enumerate() {
        let own = if index == 0 { Vec3::ZERO } else { local.translation - bone.rest.translation };
        let (turn_above, shift_above) = match bone.parent {
            Some(parent) => (world_turns[parent], shifts[parent]),
            None => (glam::Quat::IDENTITY, Vec3::ZERO),
        };
        world_turns.push(turn_above * local.rotation.normalize());
        shifts.push(shift_above + turn_above * own);
    }
    shifts
}

/// `misses` has each joint's greatest distance from its true place.
fn misses_note(bones: &[RigidBone], misses: &[f32]) -> Option<String> {
    let offsets = bones.iter().map(|bone| bone.rest.translation.length());
    let unseen = 1e-3 * offsets.fold(0.0, f32::max);
    let missing = || (0..bones.len()).filter(|&bone| misses[bone] > unseen);
    let worst = missing().max_by(|&a, &b| misses[a].total_cmp(&misses[b]))?;
    Some(format!(
        "only the root can have position keys, so joints are out of place, such as \"{}\" by up to \
         {:.3} m ({})",
        bones[worst].name,
        misses[worst],
        counted(missing().count(), "joint")
    ))
}
