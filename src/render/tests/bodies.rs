//! Figures without a mesh: guessed ends, controls, capsules and their shadows.

use glam::{Vec2, Vec3};

use super::headless;
use crate::open::Opener;
use crate::render::links::{Link, LinkKind};
use crate::render::{Actor, BoneStyle, Camera, Lens, Look, Palette, Scene, Stage};
use crate::store::Location;
use crate::{Document, Pose};

const SIDE: u32 = 400;

/// A chain of joints in BVH's words. `inside` hangs from the last.
fn chain(joints: &[(&str, [f32; 3])], inside: &str) -> String {
    let mut text = String::new();
    for (name, [x, y, z]) in joints {
        text += &format!("JOINT {name} {{ OFFSET {x} {y} {z} ");
    }
    text + inside + &"} ".repeat(joints.len())
}

/// An adult in centimetres, facing +Z with arms out, whose chains end at head, wrists and ankles.
/// The left ankle is on the floor, and the right one `lift` above it.
fn person(lift: f32, beside_hips: &str) -> String {
    let mut on_chest = chain(&[("Neck", [0.0, 15.0, 0.0]), ("Head", [0.0, 10.0, 0.0])], "");
    let mut legs = String::new();
    for (side, x, lift) in [("Left", 1.0, 0.0), ("Right", -1.0, lift)] {
        let [arm, forearm, hand, thigh, shin, foot] =
            ["Arm", "ForeArm", "Hand", "UpLeg", "Leg", "Foot"].map(|part| format!("{side}{part}"));
        let out = [27.0 * x, 0.0, 0.0];
        on_chest += &chain(&[(&arm, [18.0 * x, 10.0, 0.0]), (&forearm, out), (&hand, out)], "");
        let (to_knee, to_ankle) = ([0.0, -43.0, 2.0], [0.0, lift - 43.0, -2.0]);
        legs += &chain(&[(&thigh, [20.0 * x, -5.0, 0.0]), (&shin, to_knee), (&foot, to_ankle)], "");
    }
    let spine = chain(&[("Spine", [0.0, 20.0, 0.0]), ("Chest", [0.0, 20.0, 0.0])], &on_chest);
    chain(&[("Hips", [0.0, 91.0, 0.0])], &(spine + &legs)) + beside_hips
}

struct Rig {
    document: Document,
    stage: Stage,
    pose: Pose,
    look: Look,
}

impl Rig {
    fn new(joints: &str) -> Self {
        let text = format!(
            "HIERARCHY ROOT root {{ OFFSET 0 0 0 {joints} }} MOTION Frames: 0 Frame Time: 1"
        );
        let files = Location::in_memory([("rig.bvh", text.into())]);
        let document = Opener::default().open(&files).unwrap();
        Self {
            stage: Stage::new(document.skeleton(), &[], None, document.space),
            pose: Pose::new(document.skeleton()),
            look: Look { grid: false, ..Look::default() },
            document,
        }
    }

    fn actor(&self) -> Actor<'_> {
        Actor {
            skeleton: self.document.skeleton(),
            mesh: None,
            stage: &self.stage,
            look: &self.look,
            clip: None,
            time_secs: 0.0,
            pose: &self.pose,
            selected: &[],
            hovered: None,
            hidden: &[],
            is_followed: false,
        }
    }

    fn bone(&self, name: &str) -> usize {
        self.document.skeleton().named(name)[0]
    }

    fn links(&self) -> Vec<Link> {
        let mut links = Vec::new();
        let worlds = self.pose.world_from_bone();
        self.actor().visit_links(worlds, self.stage.stage_from_file, |link| links.push(link));
        links
    }

    /// From the joint to the tip that is drawn, in the file's units.
    fn reach(&self, name: &str) -> Option<Vec3> {
        let bone = self.bone(name);
        let is_tip =
            |link: &Link| link.owner == bone && link.end == bone && link.kind == LinkKind::Limb;
        self.links().into_iter().find(is_tip).map(|link| (link.tail - link.head) * self.stage.size)
    }

    fn is_thread_to(&self, name: &str) -> bool {
        let bone = self.bone(name);
        self.links()
            .iter()
            .filter(|link| link.end == bone)
            .all(|link| link.kind == LinkKind::Thread)
    }

    fn lens(&self, pitch: f32) -> Lens {
        let mut camera = Camera { yaw: 0.0, pitch, ..Camera::default() };
        camera.frame(&self.actor().framing_points(false), 1.0);
        camera.lens(Vec3::ZERO, Vec2::splat(SIDE as f32))
    }

    fn on_screen(&self, lens: &Lens, point: [f32; 3]) -> Vec2 {
        lens.project(self.stage.stage_from_file.transform_point3(point.into())).unwrap()
    }

    /// The red, green and blue at each of some points of the file's space.
    fn colors<const N: usize>(
        &self,
        pitch: f32,
        palette: Palette,
        points: [[f32; 3]; N],
    ) -> [Vec3; N] {
        let lens = self.lens(pitch);
        let scene = Scene::new(&self.actor(), lens, palette, &[]);
        let picture = headless().renderer.picture(&scene, [SIDE; 2]).unwrap();
        points.map(|point| {
            let spot = self.on_screen(&lens, point);
            let [red, green, blue, _] = picture.get_pixel(spot.x as u32, spot.y as u32).0;
            Vec3::from([red, green, blue].map(f32::from))
        })
    }
}

#[test]
fn a_person_gets_a_head_hands_and_feet_of_a_lifelike_size() {
    let rig = Rig::new(&person(0.0, ""));
    for (name, direction) in
        [("Head", Vec3::Y), ("LeftHand", Vec3::X), ("RightHand", -Vec3::X), ("LeftFoot", Vec3::Z)]
    {
        let reach = rig.reach(name).unwrap();
        assert!((14.0..24.0).contains(&reach.length()), "{name}: {reach}");
        assert!(reach.angle_between(direction) < 0.3, "{name}: {reach}");
    }
}

#[test]
fn a_leaf_goes_on_for_half_its_link_unless_the_file_gives_its_end() {
    let up = [0.0, 4.0, 0.0];
    let reach = |leaf: &str, inside: &str| {
        Rig::new(&chain(&[("a", up), ("b", up), (leaf, up)], inside)).reach(leaf)
    };
    assert!(reach("c", "").unwrap().abs_diff_eq(Vec3::Y * 2.0, 1e-4));
    assert!(reach("c", "End Site { OFFSET 1 0 0 } ").unwrap().abs_diff_eq(Vec3::X, 1e-4));
    assert_eq!(reach("b_end", ""), None);

    let two_trees =
        chain(&[("a", up), ("b", up), ("c", up)], "") + &chain(&[("d", up), ("e", up)], "");
    assert!(Rig::new(&two_trees).reach("e").is_some());
}

#[test]
fn controls_and_what_hangs_from_them_are_threads() {
    let aside = [30.0, 10.0, 0.0];
    let controls = chain(&[("ik_hand_root", aside), ("ik_hand_gun", aside), ("grip", aside)], "")
        + &chain(&[("LeftFootCtrl", aside), ("LeftHeelRoll", aside)], "")
        + &chain(&[("Dog", aside), ("Spike", aside)], "");
    let rig = Rig::new(&person(0.0, &controls));
    for name in ["ik_hand_gun", "grip", "LeftHeelRoll"] {
        assert!(rig.is_thread_to(name), "{name}");
    }
    for name in ["LeftHand", "Head", "Spike"] {
        assert!(!rig.is_thread_to(name), "{name}");
    }
}

#[test]
fn a_rig_with_ctrl_in_every_name_keeps_its_limbs() {
    let up = [0.0, 4.0, 0.0];
    let person = Rig::new(&person(0.0, "").replace("JOINT ", "JOINT Ctrl_"));
    assert!(!person.is_thread_to("Ctrl_LeftForeArm") && !person.is_thread_to("Ctrl_Spine"));
    let tail = Rig::new(&chain(&[("ctrl_a", up), ("ctrl_b", up), ("ctrl_c", up)], ""));
    assert!(!tail.is_thread_to("ctrl_c"));
}

#[test]
fn a_capsule_body_has_a_trunk_and_a_skull_that_can_be_picked() {
    let mut rig = Rig::new(&person(0.0, ""));
    // Beside the spine, beside the head's link, and in the air beside the waist.
    let points = [[8.0, 111.0, 0.0], [7.0, 166.0, 0.0], [30.0, 111.0, 0.0]];
    let is_body = |rig: &Rig| rig.colors(0.0, Palette::DARK, points).map(|color| color.x > 90.0);
    assert_eq!(is_body(&rig), [false; 3]);

    rig.look.bone_style = BoneStyle::Capsule;
    assert_eq!(is_body(&rig), [true, true, false]);
    let lens = rig.lens(0.0);
    let picked = points.map(|point| rig.actor().pick(&lens, rig.on_screen(&lens, point)));
    assert_eq!(picked[1..], [Some(rig.bone("Head")), None]);
}

#[test]
fn the_floor_is_darker_under_a_planted_foot_than_under_a_lifted_one() {
    let mut rig = Rig::new(&person(20.0, ""));
    rig.look = Look { bone_style: BoneStyle::Line, ..Look::default() };
    // The light slants by 0.22 in x and -0.3 in z for each unit of height.
    let points = [[21.5, 0.0, 9.0], [-18.5 + 0.22 * 18.0, 0.0, 9.0 - 0.3 * 18.0], [2.0, 0.0, 25.0]];
    for palette in [Palette::DARK, Palette::LIGHT] {
        let [planted, lifted, open] = rig.colors(0.5, palette, points).map(|color| color.y);
        assert!(planted + 15.0 < lifted && lifted < open, "{planted} {lifted} {open}");
    }
}
