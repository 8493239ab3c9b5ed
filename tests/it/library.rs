//! The library, beyond opening and posing.

use bonescope::glam::{Quat, Vec3};
use bonescope::{Document, ExportError, Interpolation, OpenOptions, Pose, UpAxis};

use crate::fixtures::*;
use crate::support::*;

const WALKER: &str = include_str!("walker.bvh");

#[test]
fn the_space_is_the_formats_or_the_one_that_was_stated() {
    let silkroad = open(bsk(3)).space();
    assert_eq!(
        (silkroad.up, silkroad.is_left_handed, silkroad.metres_per_unit),
        (UpAxis::Y, true, Some(0.1))
    );
    assert_eq!(silkroad.standard_from_file * Vec3::Z, Vec3::NEG_Z);

    let folder = Folder::with(&[("a.bvh", WALKER.into())]);
    assert!(folder.open("a.bvh").space().is_up_guessed);
    let options = OpenOptions::new().up(UpAxis::NegativeZ).metres_per_unit(0.01);
    let stated = options.open([folder.path("a.bvh")]).unwrap().space();
    assert_eq!(
        (stated.up, stated.is_up_guessed, stated.metres_per_unit),
        (UpAxis::NegativeZ, false, Some(0.01))
    );
    assert_eq!(stated.standard_from_file * stated.up.direction(), Vec3::Y);
    assert_eq!(stated.up.direction(), Vec3::NEG_Z);
}

#[test]
fn keys_and_local_transforms_are_the_files() {
    let document = open(WALKER);
    let clip = &document.clips()[0];
    assert_eq!((clip.start_secs(), clip.frames_per_sec()), (0.0, 1.0));
    let hips = clip.tracks().next().unwrap();
    let keys = hips.translation.unwrap();
    assert_eq!(
        (hips.bone, keys.times_secs, keys.interpolation),
        (0, &[0.0, 1.0][..], Interpolation::Linear)
    );
    assert_eq!(keys.values, [Vec3::new(0.0, 95.0, 0.0), Vec3::new(0.0, 95.0, 90.0)]);

    let shoulder = names(&document).iter().position(|&name| name == "LeftShoulder").unwrap();
    let halfway = document.skeleton().local_transforms(Some(clip), 0.5)[shoulder];
    assert!(halfway.rotation.abs_diff_eq(Quat::from_rotation_z(45f32.to_radians()), 1e-4));
    assert_eq!(halfway.translation, Vec3::new(18.0, 20.0, 0.0));
    assert_eq!(document.skeleton().local_transforms(None, 0.5)[shoulder].rotation, Quat::IDENTITY);
}

#[test]
fn a_mesh_is_there_when_asked_for_and_follows_its_bones() {
    assert!(Document::open([sample("scorpion.bsr")]).unwrap().mesh().is_none());
    let document = OpenOptions::new().with_mesh(true).open([sample("scorpion.bsr")]).unwrap();
    let (skeleton, mesh) = (document.skeleton(), document.mesh().unwrap());
    assert_eq!(
        mesh.parts().map(|part| part.triangles.len()).sum::<usize>(),
        mesh.triangles().len()
    );
    let texture = mesh.parts().find_map(|part| part.texture).unwrap();
    assert_eq!(texture.rgba.len() as u32, 4 * texture.width * texture.height);

    let (rest, mut pose) = (Pose::new(skeleton), Pose::new(skeleton));
    pose.sample(skeleton, &document.clips()[0], 0.3);
    let (at_rest, posed) = (mesh.positions(&rest), mesh.positions(&pose));
    assert!(at_rest.len() == mesh.vertices().len() && at_rest != posed);
    for vertex in 0..at_rest.len() {
        let share = |influence: bonescope::Influence| {
            let bone = influence.bone.unwrap();
            let moved = pose.world_from_bone()[bone] * rest.world_from_bone()[bone].inverse();
            moved.transform_point3(at_rest[vertex]) * influence.weight
        };
        assert!(mesh.influences(vertex).map(share).sum::<Vec3>().distance(posed[vertex]) < 1e-3);
    }
}

#[test]
fn check_adds_what_needs_the_whole_rig_and_names_its_place() {
    let popping = "HIERARCHY ROOT a { OFFSET 0 0 0 JOINT b { OFFSET 0 1 0 CHANNELS 1 Zrotation } }\n\
                   MOTION\nFrames: 5\nFrame Time: 0.25\n0\n0\n90\n0\n0\n";
    let document = try_open(&[("pop.bvh", popping.into())]).unwrap();
    assert_eq!(document.findings().count(), 0);
    let [pop] = &document.check()[..] else { panic!("{:?}", document.check()) };
    assert_eq!(
        (pop.code(), pop.bone(), pop.clip(), pop.time_secs()),
        ("one-frame-pop", Some(1), Some(0), Some(0.5))
    );
    assert_eq!(document.files().nth(pop.file()).unwrap().to_str(), Some("pop.bvh"));
}

#[test]
fn a_retargeted_clip_is_exported() {
    let mut document = Document::open([sample("mannequin.dmf")]).unwrap();
    let own = document.clips().len();
    assert_eq!(document.retarget(open(bvh(2))).unwrap_err().finding().code(), "does-not-fit");
    assert_eq!(document.retarget(open(WALKER)).unwrap(), own..own + 1);
    assert_eq!(open(document.export_to_bytes("glb").unwrap().bytes).clips().len(), own + 1);
    assert!(matches!(document.export_to_bytes("fbx"), Err(ExportError::UnknownFormat(_))));
}

#[test]
fn an_export_never_replaces_its_source() {
    let folder = Folder::with(&[("a.bvh", WALKER.into())]);
    folder.open("a.bvh").export_to_file(folder.path("a.glb")).unwrap();
    let (before, document) = (folder.read("a.glb"), folder.open("a.glb"));
    assert!(matches!(document.export_to_file(folder.path("a.glb")), Err(ExportError::Refused(_))));
    assert!(matches!(
        document.export_to_file(folder.path("no/a.glb")),
        Err(ExportError::Io { .. })
    ));
    assert_eq!(folder.read("a.glb"), before);
}
