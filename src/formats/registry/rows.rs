//! The one list of formats.

use super::format::Holds::{Clip, Image, Links, Materials, Mesh, Skeleton};
use super::format::{Family, Format, GameTree};
use crate::formats::{acclaim, actorx, angel, bvh, collada, dmf, fbx, gltf, md5, silkroad, smd};
use crate::rig::EulerFrame;

const DMF: &Family = &Family { name: "DMF", title: "DMF" };
const GLTF: &Family = &Family { name: "glTF", title: "glTF" };
const SILKROAD: &Family = &Family { name: "Silkroad", title: "Silkroad Online" };
const BVH: &Family = &Family { name: "BVH", title: "BVH" };
const ANGEL: &Family = &Family { name: "Angel", title: "Midtown Madness" };
const FBX: &Family = &Family { name: "FBX", title: "FBX" };
const COLLADA: &Family = &Family { name: "Collada", title: "Collada" };
const ACTORX: &Family = &Family { name: "ActorX", title: "Unreal ActorX" };
const SMD: &Family = &Family { name: "SMD", title: "Valve SMD" };
const MD5: &Family = &Family { name: "MD5", title: "id MD5" };
const ACCLAIM: &Family = &Family { name: "Acclaim", title: "Acclaim" };

/// Tried in order: signatures first, then text, then layouts known only by their sizes.
pub(super) static FORMATS: &[Format] = &[
    Format::new("GLB", GLTF, Skeleton, gltf::sniff_binary, gltf::read_binary)
        .extensions(&["glb", "vrm", "vrma"])
        .written_by(&[gltf::write::BINARY]),
    Format::new("FBX binary", FBX, Skeleton, fbx::sniff_binary, fbx::read)
        .extensions(&["fbx"])
        .with_angles(fbx::angles::frame_of)
        .with_motion_files(),
    Format::new("DMF 1.5", DMF, Skeleton, dmf::v15::sniff, dmf::v15::read)
        .extensions(&["dmf"])
        .written_by(&[dmf::write::V15_BINARY]),
    Format::new("DMF 2.0", DMF, Skeleton, dmf::v20::sniff, dmf::v20::read)
        .extensions(&["dmx"])
        .written_by(&[dmf::write::V20_BINARY]),
    Format::new("DMF Rev 1", DMF, Skeleton, dmf::rev1::sniff, dmf::rev1::read),
    Format::new("Silkroad skeleton", SILKROAD, Skeleton, silkroad::bsk::sniff, silkroad::bsk::read)
        .extensions(&["bsk"])
        .written_by(&[silkroad::write::SKELETON])
        // Across the whole game, nearly every clip fits every biped.
        .companions_in(GameTree { path: "prim/ani", mirrors_branch: true }),
    Format::new("Silkroad clip", SILKROAD, Clip, silkroad::ban::sniff, silkroad::ban::read)
        .extensions(&["ban"])
        .written_by(&[silkroad::write::CLIP])
        .companions_in(GameTree { path: "prim/skel", mirrors_branch: false }),
    Format::new("Silkroad resource", SILKROAD, Links, silkroad::bsr::sniff, silkroad::bsr::read)
        .extensions(&["bsr"]),
    Format::new("Silkroad compound", SILKROAD, Links, silkroad::cpd::sniff, silkroad::cpd::read)
        .extensions(&["cpd"]),
    Format::new("Silkroad mesh", SILKROAD, Mesh, silkroad::bms::sniff, silkroad::bms::read)
        // Midtown Madness 1 has meshes of another kind with this extension.
        .shared_extensions(&["bms"])
        .companions_in(GameTree { path: "prim/skel", mirrors_branch: false }),
    Format::new(
        "Silkroad materials",
        SILKROAD,
        Materials,
        silkroad::bmt::sniff,
        silkroad::bmt::read,
    )
    .extensions(&["bmt"]),
    Format::new("Silkroad texture", SILKROAD, Image, silkroad::ddj::sniff, silkroad::ddj::read)
        .extensions(&["ddj"]),
    Format::new("ActorX mesh", ACTORX, Skeleton, actorx::sniff_mesh, actorx::read_mesh)
        .extensions(&["psk", "pskx"]),
    Format::new("ActorX clips", ACTORX, Clip, actorx::sniff_clips, actorx::read_clips)
        .extensions(&["psa"]),
    Format::new("FBX ASCII", FBX, Skeleton, fbx::sniff_text, fbx::read)
        .text()
        .extensions(&["fbx"])
        .with_angles(fbx::angles::frame_of)
        .with_motion_files(),
    Format::new("Collada clip", COLLADA, Clip, collada::sniff_clips, collada::read).text(),
    Format::new("Collada", COLLADA, Skeleton, collada::sniff, collada::read)
        .text()
        .extensions(&["dae"])
        .with_angles(collada::angles::frame_of)
        .with_motion_files(),
    Format::new("SMD", SMD, Skeleton, smd::sniff, smd::read)
        .text()
        .extensions(&["smd"])
        .with_motion_files()
        .playing_clips_as_stored(),
    Format::new("MD5 mesh", MD5, Skeleton, md5::sniff_mesh, md5::read_mesh)
        .text()
        .extensions(&["md5mesh"]),
    Format::new("MD5 clip", MD5, Clip, md5::sniff_clip, md5::read_clip)
        .text()
        .extensions(&["md5anim"]),
    Format::new(
        "Acclaim skeleton",
        ACCLAIM,
        Skeleton,
        acclaim::sniff_skeleton,
        acclaim::read_skeleton,
    )
    .text()
    .extensions(&["asf"])
    .with_angles(acclaim::channels::frame_of)
    .labelling_keys(acclaim::channels::words_of),
    Format::new("Acclaim motion", ACCLAIM, Clip, acclaim::sniff_clip, acclaim::read_clip)
        .text()
        .extensions(&["amc"]),
    Format::new("BVH", BVH, Skeleton, bvh::sniff, bvh::read)
        .text()
        .extensions(&["bvh"])
        .with_angles(bvh::angles::frame_of)
        .written_by(&[bvh::write::WRITER]),
    Format::new("Angel skeleton", ANGEL, Skeleton, angel::skel::sniff, angel::skel::read)
        .text()
        .extensions(&["skel"])
        .with_angles(|_| EulerFrame::plain(angel::ANGLE_ORDER))
        .written_by(&[angel::write::SKELETON]),
    Format::new("Angel mesh", ANGEL, Mesh, angel::mesh::sniff, angel::mesh::read)
        .text()
        .extensions(&["xmod"])
        .shared_extensions(&["mod"]),
    Format::new("DMF JSON", DMF, Skeleton, dmf::json::sniff_document, dmf::json::read)
        .text()
        .extensions(&["dmf", "dmx"])
        .shared_extensions(&["json"])
        .written_by(&[dmf::write::V15_JSON, dmf::write::V20_JSON]),
    Format::new("glTF", GLTF, Skeleton, gltf::sniff_text, gltf::read_text)
        .text()
        .extensions(&["gltf"])
        .shared_extensions(&["json"])
        .written_by(&[gltf::write::JSON]),
    Format::new("DMF JSON clip", DMF, Clip, dmf::json::sniff_clips, dmf::json::read)
        .text()
        .shared_extensions(&["json"]),
    Format::new("DMF JSON bones", DMF, Skeleton, dmf::json::sniff_bones, dmf::json::read)
        .text()
        .shared_extensions(&["json"]),
    Format::new(
        "Midtown Madness state table",
        ANGEL,
        Links,
        angel::states::sniff,
        angel::states::read,
    )
    .text()
    .shared_extensions(&["csv"]),
    Format::new(
        "Angel colour variants",
        ANGEL,
        Materials,
        angel::shaders::sniff,
        angel::shaders::read,
    )
    .extensions(&["shaders"]),
    Format::new("DMF bone records", DMF, Skeleton, dmf::bare::sniff, dmf::bare::read)
        .shared_extensions(&["bin"]),
    Format::new("Angel clip", ANGEL, Clip, angel::anim::sniff, angel::anim::read)
        .extensions(&["anim"])
        .written_by(&[angel::write::CLIP, angel::write::MM1_CLIP])
        .ignoring_surplus_bones(),
];
