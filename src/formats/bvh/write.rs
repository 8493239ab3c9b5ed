//! Writes BVH: the skeleton, and one clip at its own frame rate.

use std::fmt::{self, Display, Write};

use glam::{DVec3, Vec3};

use super::angles::order_of;
use crate::formats::export::{
    Capacity, Encoder, Frames, NameRules, RigidBone, RigidFormat, RigidLayout, RigidRig, TextTree,
    Writer,
};
use crate::rig::{EulerOrder, Fallible, counted, limits};

pub(in crate::formats) const WRITER: Writer = Writer {
    id: "bvh",
    name: "BVH",
    extension: "bvh",
    capacity: Capacity::SkeletonAndClip,
    encoder: Encoder::Rigid(RigidFormat {
        layout: &LAYOUT,
        game_space: None,
        keeps_unchanged_files: false,
        encode: write,
    }),
};

/// Other programs take a name to be one word, find joints by it, and read only one root.
const LAYOUT: RigidLayout = RigidLayout {
    names: NameRules {
        allows: |letter| !letter.is_whitespace() && !letter.is_control() && !"{}#".contains(letter),
        most_bytes: limits::NAME_BYTES.most,
        must_differ: true,
        reserved: None,
    },
    root_name: "root",
    has_rest_rotations: false,
    has_tips: true,
};

/// A file lists the turn that acts last first, so this is the usual `Zrotation Xrotation Yrotation`.
const USUAL_ORDER: EulerOrder = EulerOrder::YXZ;

/// What a joint has in each row.
#[derive(Clone, Copy)]
struct Channels {
    has_position: bool,
    order: EulerOrder,
}

impl Channels {
    fn listed_axes(self) -> impl Iterator<Item = usize> {
        self.order.axes().into_iter().rev()
    }
}

impl Display for Channels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.has_position { "6 Xposition Yposition Zposition" } else { "3" })?;
        for axis in self.listed_axes() {
            write!(f, " {}rotation", ["X", "Y", "Z"][axis])?;
        }
        Ok(())
    }
}

fn write(rig: &mut RigidRig) -> Fallible<Vec<u8>> {
    let mut frames = Frames::ONE;
    if let Some(clip) = rig.clip() {
        frames = Frames::of(clip, frame_secs(clip.frames_per_sec), rig.bones.len())?;
        rig.changes.extend(frames.resampling_note(clip));
    }
    let channels = choose_channels(rig, frames)?;

    let mut text = hierarchy(rig, &channels);
    text += &format!("MOTION\nFrames: {}\nFrame Time: {}\n", frames.count, frames.frame_secs);
    let mut last_degrees: Vec<Option<DVec3>> = vec![None; rig.bones.len()];
    for time_secs in frames.times_secs() {
        for (bone, local) in rig.locals_at(time_secs)?.into_iter().enumerate() {
            // Writing to a string cannot fail.
            if channels[bone].has_position {
                _ = write!(text, "{} ", Point(local.translation));
            }
            let degrees = channels[bone].order.degrees(local.rotation, last_degrees[bone]);
            last_degrees[bone] = Some(degrees);
            for axis in channels[bone].listed_axes() {
                _ = write!(text, "{} ", (degrees[axis] * 1e4).round() / 1e4 + 0.0);
            }
        }
        text.pop();
        text.push('\n');
        limits::FILE_BYTES.check(text.len())?;
    }
    Ok(text.into_bytes())
}

/// Rounded to the digits that a rate in single precision can vouch for.
fn frame_secs(frames_per_sec: f32) -> f64 {
    let exact = f64::from(frames_per_sec).recip();
    format!("{exact:.6e}").parse().unwrap_or(exact)
}

/// The root gets position channels, and so does any joint that ever leaves its offset.
fn choose_channels(rig: &mut RigidRig, frames: Frames) -> Fallible<Vec<Channels>> {
    let at_rest = |bone: &RigidBone| Channels {
        has_position: bone.parent.is_none(),
        order: rig.native_bone(bone).and_then(order_of).unwrap_or(USUAL_ORDER),
    };
    let mut channels: Vec<Channels> = rig.bones.iter().map(at_rest).collect();

    let offsets = rig.bones.iter().skip(1).map(|bone| bone.rest.translation.length());
    let rounding = 5e-5 * offsets.fold(0.0, f32::max);
    for time_secs in frames.times_secs() {
        for (bone, local) in rig.locals_at(time_secs)?.into_iter().enumerate() {
            let shift = local.translation.distance(rig.bones[bone].rest.translation);
            channels[bone].has_position |= shift > rounding;
        }
    }

    let moving_count = channels.iter().skip(1).filter(|channels| channels.has_position).count();
    if moving_count > 0 && !rig.source.is_native {
        rig.changes.push(format!(
            "joints below the root get position channels, which some programs ignore ({})",
            counted(moving_count, "joint")
        ));
    }
    Ok(channels)
}

fn hierarchy(rig: &RigidRig, channels: &[Channels]) -> String {
    let mut tree = TextTree::new("\n");
    tree.line(format_args!("HIERARCHY"));
    for (index, bone) in rig.bones.iter().enumerate() {
        tree.close_to(bone.depth);
        let keyword = if bone.parent.is_none() { "ROOT" } else { "JOINT" };
        tree.line(format_args!("{keyword} {}", bone.name));
        tree.open(format_args!("{{"));
        tree.line(format_args!("OFFSET {}", Point(bone.rest.translation)));
        tree.line(format_args!("CHANNELS {}", channels[index]));

        // Every chain should end in an End Site. A BVH file that did without them stays so.
        let is_leaf = rig.bones.get(index + 1).is_none_or(|next| next.depth <= bone.depth);
        let lacks_end = is_leaf && bone.tips.is_empty() && !rig.source.is_native;
        for &tip in if lacks_end { &[Vec3::ZERO] } else { bone.tips.as_slice() } {
            tree.line(format_args!("End Site"));
            tree.open(format_args!("{{"));
            tree.line(format_args!("OFFSET {}", Point(tip)));
            tree.close_to(bone.depth + 1);
        }
    }
    tree.finish()
}

/// Three numbers with the fewest digits that keep them, and without an exponent.
struct Point(Vec3);

impl Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // What is left of a zero after a turn would be a long run of digits.
        let rounding = 1e-7 * self.0.abs().max_element();
        let Vec3 { x, y, z } =
            self.0.map(|number| if number.abs() > rounding { number } else { 0.0 });
        write!(f, "{x} {y} {z}")
    }
}
