"""A figure doing jumping jacks, as a Midtown Madness 2 skeleton and clip. It faces -Z, in metres."""

import math
import struct

from maths import Vec, floats, wave

FRAMES: int = 32
# Depth in the tree, name and offset.
Bone = tuple[int, str, Vec]


def limb(depth: int, side: str, joints: list[tuple[str, Vec]]) -> list[Bone]:
    sign = 1 if side == "r" else -1
    return [(depth + step, f"{name}_{side}", (x * sign, y, z)) for step, (name, (x, y, z)) in enumerate(joints)]


ARM: list[tuple[str, Vec]] = [("collar", (0.04, 0.21, 0)), ("shoulder", (0.13, 0, 0)), ("elbow", (0.28, 0, 0)), ("wrist", (0.25, 0, 0)), ("fingers", (0.13, 0, 0))]
LEG: list[tuple[str, Vec]] = [("hip", (0.09, -0.07, 0)), ("knee", (0, -0.43, 0)), ("ankle", (0, -0.42, 0)), ("toe", (0, -0.07, -0.15))]
BONES: list[Bone] = [
    (0, "root", (0, 1.0, 0)),
    (1, "spine", (0, 0.1, 0)),
    (2, "chest", (0, 0.14, 0)),
    (3, "neck", (0, 0.25, 0)),
    (4, "head", (0, 0.08, 0)),
    (5, "crown", (0, 0.18, 0)),
    *limb(3, "r", ARM),
    *limb(3, "l", ARM),
    *limb(1, "r", LEG),
    *limb(1, "l", LEG),
]


def skeleton() -> bytes:
    lines = [f"NumBones {len(BONES)}"]
    for (depth, name, offset), next_depth in zip(BONES, [bone[0] for bone in BONES[1:]] + [0]):
        numbers = " ".join(f"{value + 0.0:.6f}" for value in offset)
        lines += ["\t" * depth + f"bone {name} {{", "\t" * (depth + 1) + f"offset {numbers}"]
        lines += ["\t" * closing + "}" for closing in range(depth, next_depth - 1, -1)]
    return "\n".join([*lines, ""]).encode()


def frame(phase: float) -> bytes:
    opening, landing = (1 - wave(phase + 0.25)) / 2, (1 + wave(2 * phase + 0.25)) / 2
    spread, crouch = math.radians(2 + 17 * opening), math.radians(4 + 20 * landing)
    angles: dict[str, Vec] = {"spine": (-0.3 * crouch, 0, 0), "head": (0.3 * crouch, 0, 0)}
    for side, sign in (("r", 1), ("l", -1)):
        angles |= {
            f"collar_{side}": (0, 0, sign * 0.3 * opening),
            f"shoulder_{side}": (0, 0, sign * (2.25 * opening - 1.4)),
            f"elbow_{side}": (0, sign * 0.2, sign * 0.5 * opening),
            f"hip_{side}": (crouch, 0, sign * spread),
            f"knee_{side}": (-2 * crouch, 0, 0),
            f"ankle_{side}": (crouch - 0.45 * (1 - landing), 0, -sign * spread),
        }
    height = 0.15 + 0.85 * math.cos(spread) * math.cos(crouch) + 0.11 * (1 - landing) ** 2
    return floats((0, height, 0)) + b"".join(floats(angles.get(name, (0, 0, 0))) for _, name, _ in BONES)


def files() -> dict[str, bytes]:
    header = struct.pack("<IIIfB", 0, FRAMES, 3 + 3 * len(BONES), 0, 1)
    return {"pedestrian.skel": skeleton(), "jumping_jacks.anim": header + b"".join(frame(n / FRAMES) for n in range(FRAMES))}
