"""A scorpion, as a Silkroad Online skeleton and clip. Left-handed: it faces -Z with its left at +X."""

import struct

from maths import IDENTITY, X, Y, Z, Quat, Vec, add, compose, floats, inverse, rotate, scale, turn, wave

FRAMES: int = 36
# Name, parent, offset and rotation.
Bone = tuple[str, str, Vec, Quat]


def bones(phase: float, effort: float) -> list[Bone]:
    """With no effort, this is the bind pose."""

    def swing(degrees: float, at: float) -> float:
        return effort * degrees * wave(at)

    found: list[Bone] = [
        ("Body", "", (0, 2.6 + swing(0.06, 4 * phase), 0), turn(Y, swing(2, 2 * phase))),
        ("Thorax", "Body", (0, 0, -2.2), IDENTITY),
        ("Head", "Thorax", (0, 0, -1.9), turn(Y, swing(-3, 2 * phase))),
        ("Abdomen", "Body", (0, 0.1, 2.2), IDENTITY),
    ]
    for joint in range(1, 8):
        curl = compose(turn(Y, swing(5, phase - joint * 0.07)), turn(X, -29 - joint + swing(3, phase + 0.25 - joint * 0.06)))
        found.append((f"Tail{joint}", found[-1][0], (0, 0, 2.2 - joint * 0.1), curl))
    for side, sign in (("L", 1), ("R", -1)):
        reach = swing(7, phase + sign * 0.25)
        grip = 18 + swing(14, 2 * phase + sign * 0.2)
        found += [
            (f"{side} Arm", "Head", (0.7 * sign, 0, -0.3), compose(turn(Y, sign * (15 + reach)), turn(Z, 12 * sign))),
            (f"{side} Forearm", f"{side} Arm", (2.2 * sign, 0, 0), turn(Y, sign * (62 - reach))),
            (f"{side} Claw", f"{side} Forearm", (2.4 * sign, 0, 0), turn(Y, 30 * sign)),
        ]
        for finger, way in (("Inner", 1), ("Outer", -1)):
            found.append((f"{side} {finger}Finger", f"{side} Claw", (1.2 * sign, 0, 0), turn(Y, way * grip)))
            found.append((f"{side} {finger}Tip", found[-1][0], (1.5 * sign, 0, 0), IDENTITY))
        for leg, (parent, along) in enumerate([("Thorax", -0.7), ("Thorax", 0.7), ("Body", 0), ("Abdomen", -0.8)]):
            step = 2 * phase + (leg + (sign > 0)) % 2 / 2
            lift = max(0.0, swing(17, step + 0.25))
            hip = compose(turn(Y, sign * (20 - 21 * leg + swing(13, step))), turn(Z, sign * (28 + lift)))
            name = f"{side} Leg{leg + 1}"
            found += [
                (f"{name} Hip", parent, (0.8 * sign, -0.2, along), hip),
                (f"{name} Knee", f"{name} Hip", (2.5 * sign, 0, 0), turn(Z, -sign * (70 + lift / 2))),
                (f"{name} Ankle", f"{name} Knee", (2.7 * sign, 0, 0), turn(Z, -28 * sign)),
                (f"{name} Foot", f"{name} Ankle", (1.88 * sign, 0, 0), IDENTITY),
            ]
    return found


def words(*values: int) -> bytes:
    return struct.pack(f"<{len(values)}I", *values)


def string(text: str) -> bytes:
    return words(len(text)) + text.encode()


def skeleton() -> bytes:
    rest = bones(0, 0)
    world: dict[str, tuple[Quat, Vec]] = {"": (IDENTITY, (0, 0, 0))}
    data = b"JMXVBSK 0101" + words(len(rest))
    for name, parent, offset, rotation in rest:
        turned, moved = world[name] = compose(world[parent][0], rotation), add(world[parent][1], rotate(world[parent][0], offset))
        children = sorted(child for child, above, _, _ in rest if above == name)
        data += b"\0" + string(name) + string(parent)
        data += floats((*rotation, *offset, *turned, *moved, *inverse(turned), *rotate(inverse(turned), scale(moved, -1))))
        data += words(len(children)) + b"".join(map(string, children))
    return data + words(0, 0)


def clip() -> bytes:
    poses = [bones(frame / FRAMES, 1) for frame in range(FRAMES + 1)]
    times_ms = [frame * 1000 // 30 for frame in range(FRAMES + 1)]
    data = b"JMXVBAN 0102" + words(0, 0) + string("scorpion_walk") + words(times_ms[-1], 30, 1, len(poses), *times_ms, len(poses[0]))
    for track in zip(*poses):
        data += string(track[0][0]) + words(len(track)) + b"".join(floats((*rotation, *offset)) for _, _, offset, rotation in track)
    return data


def files() -> dict[str, bytes]:
    return {"scorpion.bsk": skeleton(), "scorpion_walk.ban": clip()}
