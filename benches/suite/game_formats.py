"""ActorX, SMD and Acclaim: files of any size, and SMD beside assimp."""

import math
import struct
from collections.abc import Callable, Iterable
from pathlib import Path

from rigs import FRAMES_PER_SEC, Rig, quaternion, radians
from tools import Command, Tools, assimp_row

SKIN_BONES: int = 64


def decimals(values: Iterable[float]) -> str:
    return " ".join(f"{value:.6f}" for value in values)


def strip_point(point: int) -> tuple[float, float, float]:
    """The skin is one strip, in which triangle n has the points n, n + 1 and n + 2."""
    return point % 2, math.sin(point / 50), point // 2 / 100


def smd(rig: Rig, triangles: int = 0) -> bytes:
    def corner(point: int) -> str:
        numbers = decimals([*strip_point(point), 0, 1, 0, point % 2, point % 100 / 100])
        return f"0 {numbers} 2 {point % rig.bones} 0.750000 {(point + 1) % rig.bones} 0.250000"

    bones = range(rig.bones)
    nodes = (f'{bone} "b{bone}" {rig.parent(bone)}' for bone in bones)
    lines = ["version 1", "nodes", *nodes, "end", "skeleton"]
    for frame in range(rig.frames):
        lines.append(f"time {frame}")
        lines.extend(f"{bone} {decimals([0, 1, 0, *radians(bone, frame)])}" for bone in bones)
    if triangles:
        lines.extend(["end", "triangles"])
    for first in range(triangles):
        lines.extend(["skin", *map(corner, range(first, first + 3))])
    return "\n".join([*lines, "end", ""]).encode()


def chunk(name: str, records: list[bytes]) -> bytes:
    record_len = len(records[0]) if records else 0
    return struct.pack("<20s3i", name.encode(), 0, record_len, len(records)) + b"".join(records)


def actorx_bones(rig: Rig) -> list[bytes]:
    layout, rest = struct.Struct("<64s3i7f16x"), (0, 0, 0, 1, 0, 1, 0)
    return [layout.pack(b"b%d" % bone, 0, 0, rig.parent(bone), *rest) for bone in range(rig.bones)]


def psk(rig: Rig, triangles: int = 1) -> bytes:
    points = range(triangles + 2)
    faces = [struct.pack("<3I6x", first, first + 1, first + 2) for first in range(triangles)]
    weights = [struct.pack("<f2i", 1, point, point % rig.bones) for point in points]
    chunks = [
        chunk("ACTRHEAD", []),
        chunk("PNTS0000", [struct.pack("<3f", *strip_point(point)) for point in points]),
        chunk("VTXW0000", [struct.pack("<I12x", point) for point in points]),
        chunk("FACE3200", faces),
        chunk("REFSKELT", actorx_bones(rig)),
        chunk("RAWWEIGHTS", weights),
    ]
    return b"".join(chunks)


def psa(rig: Rig) -> bytes:
    info = struct.pack("<128si20xf8xi", b"clip", rig.bones, FRAMES_PER_SEC, rig.frames)
    keys = [
        struct.pack("<3f", 0, 1, 0) + quaternion(bone, frame) + struct.pack("<f", 1)
        for frame in range(rig.frames)
        for bone in range(rig.bones)
    ]
    names = chunk("BONENAMES", actorx_bones(rig))
    return chunk("ANIMHEAD", []) + names + chunk("ANIMINFO", [info]) + chunk("ANIMKEYS", keys)


def acclaim_name(bone: int) -> str:
    return f"b{bone}" if bone else "root"


def asf(rig: Rig) -> bytes:
    below_root = range(1, rig.bones)
    shape = "direction 0 1 0\nlength 1\naxis 0 0 0 XYZ\ndof rx ry rz"
    bones = (f"begin\nname {acclaim_name(bone)}\n{shape}\nend" for bone in below_root)
    joints = (f"{acclaim_name(rig.parent(bone))} {acclaim_name(bone)}" for bone in below_root)
    lines = [":root", "order RX RY RZ", ":bonedata", *bones, ":hierarchy", "begin", *joints, "end"]
    return "\n".join(lines).encode()


def amc(rig: Rig) -> bytes:
    lines = [":FULLY-SPECIFIED", ":DEGREES"]
    for frame in range(rig.frames):
        lines.append(str(frame + 1))
        for bone in range(rig.bones):
            degrees = map(math.degrees, radians(bone, frame))
            lines.append(f"{acclaim_name(bone)} {decimals(degrees)}")
    return "\n".join(lines).encode()


RIG_WRITERS: dict[str, Callable[[Rig], bytes]] = {
    "psk": psk,
    "psa": psa,
    "smd": smd,
    "asf": asf,
    "amc": amc,
}
SKIN_WRITERS: dict[str, Callable[[Rig, int], bytes]] = {"psk": psk, "smd": smd}


def rig_file(tools: Tools, rig: Rig, extension: str) -> Path:
    path = tools.folder / f"{extension}-{rig.shape}-{rig.bones}x{rig.frames}.{extension}"
    if not path.exists():
        path.write_bytes(RIG_WRITERS[extension](rig))
    return path


def skin_file(tools: Tools, triangles: int, extension: str) -> Path:
    path = tools.folder / f"skin-{triangles}.{extension}"
    if not path.exists():
        path.write_bytes(SKIN_WRITERS[extension](Rig("limbs", SKIN_BONES, 1), triangles))
    return path


def speed(tools: Tools) -> None:
    clip = rig_file(tools, Rig("limbs", 64, 1000), "smd")
    pose: Command = [tools.bonescope, "pose", clip, "--clip", "0", "--time", "10"]
    assimp_row("Open and pose an SMD animation", pose, clip, least=3)
    # `pose` would not read the triangles.
    skin = skin_file(tools, 20_000, "smd")
    assimp_row("Check an SMD mesh", [tools.bonescope, "check", skin], skin)
