//! A walk, written as BVH, in which the feet are placed first and the legs are bent to reach them.
//!
//! A stride takes a second. The left foot is down from each whole second for 0.6 s, and the right
//! foot half a second later. Lengths are in centimetres, and the walk goes along +Z.

use std::f32::consts::PI;
use std::fmt::Write;

pub(crate) const SPEED: f32 = 80.0;
pub(crate) const STANCE_SECS: f32 = 0.6;
const HIPS_HEIGHT: f32 = 90.0;
const ANKLE_HEIGHT: f32 = 8.0;
/// The thigh and the shin are equally long.
pub(crate) const SHIN: f32 = 45.0;

#[derive(Clone, Copy)]
pub(crate) struct Walk {
    pub length_secs: f32,
    pub frames_per_sec: f32,
    /// The file's units in a centimetre.
    pub size: f32,
    pub step_height: f32,
    /// How far the whole figure is shifted at a time: sideways, up and forwards.
    pub shift: fn(f32) -> [f32; 3],
    /// How far the left ankle alone is shifted forwards.
    pub left_foot_shift: fn(f32) -> f32,
    /// In degrees, on top of what the walk needs.
    pub left_knee_bend: fn(f32) -> f32,
    /// The walk's own time at a time of the file.
    pub clock: fn(f32) -> f32,
    pub heading_degrees: f32,
    /// How far the arms hang down in the rest pose, in degrees. They are level in the walk.
    pub arm_drop_degrees: f32,
}

impl Default for Walk {
    fn default() -> Self {
        Self {
            length_secs: 4.0,
            frames_per_sec: 60.0,
            size: 1.0,
            step_height: 10.0,
            shift: |_| [0.0; 3],
            left_foot_shift: |_| 0.0,
            left_knee_bend: |_| 0.0,
            clock: |secs| secs,
            heading_degrees: 0.0,
            arm_drop_degrees: 0.0,
        }
    }
}

/// Goes evenly from 0 to 1 between two times.
pub(crate) fn ramp(secs: f32, from_secs: f32, to_secs: f32) -> f32 {
    ((secs - from_secs) / (to_secs - from_secs)).clamp(0.0, 1.0)
}

/// 45° at 2.25 s, and nothing before 2 s or after 2.5 s.
pub(crate) fn passing_bend(secs: f32) -> f32 {
    45.0 * (ramp(secs, 2.0, 2.25) - ramp(secs, 2.25, 2.5))
}

impl Walk {
    pub fn bvh(self) -> String {
        let frame_count = (self.length_secs * self.frames_per_sec).round() as usize + 1;
        let frame_secs = self.frames_per_sec.recip();
        let mut text = self.hierarchy();
        writeln!(text, "MOTION\nFrames: {frame_count}\nFrame Time: {frame_secs}").unwrap();
        for frame in 0..frame_count {
            let row = self.row((self.clock)(frame as f32 * frame_secs));
            writeln!(text, "{}", row.iter().map(f32::to_string).collect::<Vec<_>>().join(" "))
                .unwrap();
        }
        text
    }

    fn hierarchy(self) -> String {
        let offset = |link: [f32; 3]| {
            let [x, y, z] = link.map(|length| length * self.size);
            format!("OFFSET {x} {y} {z}")
        };
        let joint = |name: &str, link, channel: &str, below: String| {
            let channels =
                if channel.is_empty() { String::new() } else { format!("CHANNELS 1 {channel}") };
            format!("JOINT {name}\n{{\n{}\n{channels}\n{below}}}\n", offset(link))
        };
        let end = |link| format!("End Site\n{{\n{}\n}}\n", offset(link));
        let (drop, reach) = self.arm_drop_degrees.to_radians().sin_cos();

        let (mut arms, mut legs) = (String::new(), String::new());
        for (side, x) in [("Left", 1.0), ("Right", -1.0)] {
            let along = |length: f32| [x * reach * length, -drop * length, 0.0];
            let hand = joint(&format!("{side}Hand"), along(25.0), "", end(along(10.0)));
            let forearm = joint(&format!("{side}ForeArm"), along(28.0), "", hand);
            arms += &joint(&format!("{side}Arm"), [x * 18.0, 20.0, 0.0], "Zrotation", forearm);
            let down = [0.0, -SHIN, 0.0];
            let foot = joint(&format!("{side}Foot"), down, "Xrotation", end([0.0, -6.0, 15.0]));
            let shin = joint(&format!("{side}Leg"), down, "Xrotation", foot);
            legs += &joint(&format!("{side}UpLeg"), [x * 10.0, 0.0, 0.0], "Xrotation", shin);
        }
        let head = joint("Head", [0.0, 30.0, 0.0], "", end([0.0, 20.0, 0.0]));
        let chest = joint("Chest", [0.0, 30.0, 0.0], "", head + &arms);
        format!(
            "HIERARCHY\nROOT Hips\n{{\nOFFSET 0 0 0\n\
             CHANNELS 4 Xposition Yposition Zposition Yrotation\n{chest}{legs}}}\n"
        )
    }

    fn row(self, secs: f32) -> Vec<f32> {
        let [x, y, z] = (self.shift)(secs);
        let (sine, cosine) = self.heading_degrees.to_radians().sin_cos();
        let forwards = z + SPEED * secs;
        let place = [x * cosine + forwards * sine, y + HIPS_HEIGHT, forwards * cosine - x * sine];
        let mut left = self.leg(secs, (self.left_foot_shift)(secs));
        left[1] += (self.left_knee_bend)(secs);

        let mut row = place.map(|length| length * self.size).to_vec();
        row.extend([self.heading_degrees, self.arm_drop_degrees, -self.arm_drop_degrees]);
        row.extend(left.into_iter().chain(self.leg(secs + 0.5, 0.0)));
        row
    }

    /// The angles of the hip, the knee and the ankle, which keep the sole level.
    fn leg(self, secs: f32, foot_shift: f32) -> [f32; 3] {
        let phase = secs.rem_euclid(1.0);
        let swing = ramp(phase, STANCE_SECS, 1.0);
        let ahead = SPEED * (STANCE_SECS / 2.0 - phase + swing) + foot_shift;
        let below = HIPS_HEIGHT - ANKLE_HEIGHT - self.step_height * (PI * swing).sin();
        let half_bend = (ahead.hypot(below) / (2.0 * SHIN)).min(1.0).acos();
        let hip = -ahead.atan2(below) - half_bend;
        [hip, 2.0 * half_bend, -hip - 2.0 * half_bend].map(f32::to_degrees)
    }
}
