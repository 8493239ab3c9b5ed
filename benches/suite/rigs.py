"""Writes rigs of any size and shape, in the formats that `bonescope convert` does not write."""

import math
import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

Shape = Literal["limbs", "deep", "wide"]
FRAMES_PER_SEC: int = 30
MATRIX: bytes = struct.pack("<16f", 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 1, 0, 1)


@dataclass(frozen=True)
class Rig:
    """Bones in depth-first order, each one unit above its parent, and each keyed on every frame."""

    shape: Shape
    bones: int
    frames: int

    def parent(self, bone: int) -> int:
        """-1 for the root. Limbs are chains of eight bones on the root."""
        starts_limb = self.shape == "wide" or (self.shape == "limbs" and bone % 8 == 1)
        return 0 if bone and starts_limb else bone - 1

    def walk(self) -> Iterator[int | None]:
        """Each bone as it opens, and None as one closes."""
        path: list[int] = []
        for bone in range(self.bones):
            while path and path[-1] != self.parent(bone):
                path.pop()
                yield None
            path.append(bone)
            yield bone
        yield from [None] * len(path)


def radians(bone: int, frame: int) -> tuple[float, float, float]:
    phase = frame / FRAMES_PER_SEC * (2 + bone % 5) + bone
    return 0.5 * math.sin(phase), 0.3 * math.cos(1.3 * phase), 0.4 * math.sin(0.7 * phase)


def quaternion(bone: int, frame: int) -> bytes:
    x, y, z = (angle / 2 for angle in radians(bone, frame))
    return struct.pack("<4f", x, y, z, math.sqrt(1 - x * x - y * y - z * z))


def bvh(rig: Rig, all_positions: bool = True) -> bytes:
    """Without `all_positions` only the root has position channels, as in most motion capture."""

    def heading(bone: int) -> str:
        channels = "6 Xposition Yposition Zposition" if all_positions or not bone else "3"
        opening = f"{'JOINT' if bone else 'ROOT'} b{bone}\n{{\nOFFSET 0 1 0"
        return f"{opening}\nCHANNELS {channels} Zrotation Xrotation Yrotation"

    def numbers(bone: int, frame: int) -> str:
        angles = radians(bone, frame)
        position = [angles[0] / 9, 1, angles[1] / 9] if all_positions or not bone else []
        return " ".join(f"{value:.4f}" for value in [*position, *map(math.degrees, angles)])

    tree = ["}" if bone is None else heading(bone) for bone in rig.walk()]
    if not all_positions:
        # assimp wants a joint to have children or an End Site.
        for line in range(1, len(tree)):
            if tree[line] == "}" and tree[line - 1].endswith("rotation"):
                tree[line] = "End Site\n{\nOFFSET 0 1 0\n}\n}"
    rows = [" ".join(numbers(b, frame) for b in range(rig.bones)) for frame in range(rig.frames)]
    motion = f"MOTION\nFrames: {rig.frames}\nFrame Time: {1 / FRAMES_PER_SEC:.9f}"
    return "\n".join(["HIERARCHY", *tree, motion, *rows, ""]).encode()


def skel(rig: Rig) -> bytes:
    tree = ["}" if bone is None else f"bone b{bone} {{\noffset 0 1 0" for bone in rig.walk()]
    return "\n".join([f"NumBones {rig.bones}", *tree]).encode()


def anim(rig: Rig) -> bytes:
    def frame_bytes(frame: int) -> bytes:
        turns = (struct.pack("<3f", *radians(bone, frame)) for bone in range(rig.bones))
        return struct.pack("<3f", 0, 1, 0) + b"".join(turns)

    header = struct.pack("<3IfB", 0, rig.frames, 3 + 3 * rig.bones, 0, 1)
    return header + b"".join(map(frame_bytes, range(rig.frames)))


def silkroad_name(bone: int) -> bytes:
    name = b"b%d" % bone if bone >= 0 else b""
    return struct.pack("<I", len(name)) + name


def bsk(rig: Rig) -> bytes:
    children: dict[int, list[int]] = {}
    for bone in range(rig.bones):
        children.setdefault(rig.parent(bone), []).append(bone)

    def record(bone: int) -> bytes:
        below = children.get(bone, [])
        names = b"\0" + silkroad_name(bone) + silkroad_name(rig.parent(bone))
        transforms = struct.pack("<7f", 0, 0, 0, 1, 0, 1, 0) * 3
        return names + transforms + struct.pack("<I", len(below)) + b"".join(map(silkroad_name, below))

    records = b"".join(map(record, range(rig.bones)))
    return b"JMXVBSK 0101" + struct.pack("<I", rig.bones) + records + bytes(8)


def ban(rig: Rig) -> bytes:
    def track(bone: int) -> bytes:
        keys = (quaternion(bone, frame) + struct.pack("<3f", 0, 1, 0) for frame in range(rig.frames))
        return silkroad_name(bone) + struct.pack("<I", rig.frames) + b"".join(keys)

    millis = [frame * 1000 // FRAMES_PER_SEC for frame in range(rig.frames)]
    timing = [millis[-1], FRAMES_PER_SEC, 0, rig.frames, *millis, rig.bones]
    header = b"JMXVBAN 0102" + bytes(8) + silkroad_name(0) + struct.pack(f"<{len(timing)}I", *timing)
    return header + b"".join(map(track, range(rig.bones)))


def rev1(rig: Rig) -> bytes:
    def track(bone: int) -> bytes:
        keys = (
            struct.pack("<f4s", frame / FRAMES_PER_SEC, b"r") + quaternion(bone, frame)
            for frame in range(rig.frames)
        )
        return struct.pack("<2I", bone, rig.frames) + b"".join(keys)

    bones = range(rig.bones)
    blocks = {
        b"NAME": b"BONE" + b"".join(b"b%d\0" % bone for bone in bones),
        b"BONE": b"".join(struct.pack("<2h", bone, rig.parent(bone)) + MATRIX for bone in bones),
        b"ANIM": struct.pack("<f", rig.frames / FRAMES_PER_SEC) + b"".join(map(track, bones)),
    }
    table, body = b"DMF\0" + struct.pack("<3I", 16, 1, len(blocks)), b""
    for tag, payload in blocks.items():
        table += tag + struct.pack("<3I", 16 + 16 * len(blocks) + len(body), 0, rig.bones)
        body += tag + struct.pack("<I", len(payload)) + payload
    return table + body


WRITERS: dict[str, Callable[[Rig], bytes]] = {
    "bvh": bvh,
    "mocap": lambda rig: bvh(rig, all_positions=False),
    "skel": skel,
    "anim": anim,
    "bsk": bsk,
    "ban": ban,
    "rev1": rev1,
}
