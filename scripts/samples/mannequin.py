"""A humanoid in DMF 1.5, with a skinned body and three clips. It faces +Z, in metres."""

import struct
from collections.abc import Callable

import body
from maths import IDENTITY, X, Y, Z, Quat, Vec, add, compose, floats, loop, rotate, sub, turn, wave

FPS: int = 30
Pose = tuple[Vec, dict[str, Quat]]

# Name, parent, and position in the rest pose.
JOINTS: list[tuple[str, str, Vec]] = [
    ("hips", "", (0, 0.97, 0)),
    ("spine", "hips", (0, 1.08, -0.005)),
    ("chest", "spine", (0, 1.25, -0.01)),
    ("neck", "chest", (0, 1.49, -0.015)),
    ("head", "neck", (0, 1.58, 0)),
    ("head_top", "head", (0, 1.77, 0.005)),
]
LEFT_JOINTS: list[tuple[str, str, Vec]] = [
    ("clavicle", "chest", (0.03, 1.44, 0)),
    ("upper_arm", "clavicle", (0.18, 1.43, -0.01)),
    ("forearm", "upper_arm", (0.28, 1.16, -0.02)),
    ("hand", "forearm", (0.365, 0.925, 0)),
    ("fingers", "hand", (0.415, 0.78, 0.005)),
    ("thigh", "hips", (0.09, 0.92, 0)),
    ("shin", "thigh", (0.095, 0.50, 0.015)),
    ("foot", "shin", (0.10, 0.085, -0.015)),
    ("toes", "foot", (0.10, 0.025, 0.11)),
    ("toes_tip", "toes", (0.10, 0.02, 0.18)),
]
SIDES: dict[str, int] = {".L": 1, ".R": -1}
for suffix, sign in SIDES.items():
    for joint, above, (x, y, z) in LEFT_JOINTS:
        JOINTS.append((joint + suffix, above if above in ("chest", "hips") else above + suffix, (x * sign, y, z)))
INDEX: dict[str, int] = {name: index for index, (name, _, _) in enumerate(JOINTS)}
REST: dict[str, Vec] = {name: position for name, _, position in JOINTS}


def lowest_point(rotations: dict[str, Quat]) -> float:
    """The height of the lowest heel or toe while the hips are at rest height."""
    world: dict[str, tuple[Quat, Vec]] = {"": (IDENTITY, (0, 0, 0))}
    for name, parent, position in JOINTS:
        rotation, origin = world[parent]
        offset = sub(position, REST.get(parent, (0, 0, 0)))
        world[name] = (compose(rotation, rotations.get(name, IDENTITY)), add(origin, rotate(rotation, offset)))
    soles = [("foot", (0, -0.085, -0.04)), ("toes", (0, -0.025, 0)), ("toes_tip", (0, -0.02, 0))]
    return min(add(world[name + side][1], rotate(world[name + side][0], sole))[1] for name, sole in soles for side in SIDES)


def gait(phase: float, leg: list[list[float]], swing: float, elbow: float, lean: float) -> dict[str, Quat]:
    """`leg` holds the degrees of hip, knee, ankle and toes through one stride, from the heel's landing."""
    twist = swing * 0.25 * wave(phase + 0.25)
    rotations = {
        "hips": compose(turn(Y, -twist), turn(Z, 2.5 * wave(phase + 0.05))),
        "spine": compose(turn(X, lean), turn(Y, twist), turn(Z, -2 * wave(phase + 0.05))),
        "chest": compose(turn(X, 1 + wave(2 * phase)), turn(Y, twist), turn(Z, -wave(phase + 0.05))),
        "neck": compose(turn(X, -lean * 0.4), turn(Y, -twist * 0.6)),
        "head": compose(turn(X, -lean * 0.3 - wave(2 * phase)), turn(Y, -twist * 0.4)),
    }
    for side, sign in SIDES.items():
        own = phase + (0 if sign > 0 else 0.5)
        hip, knee, ankle, toes = (loop(curve, own) for curve in leg)
        rotations |= {
            "thigh" + side: compose(turn(Z, -2.5 * wave(phase + 0.05) - 2 * sign), turn(Y, twist), turn(X, -hip)),
            "shin" + side: turn(X, knee),
            "foot" + side: compose(turn(Y, 5 * sign), turn(X, -ankle)),
            "toes" + side: turn(X, -toes),
            "upper_arm" + side: compose(turn(X, swing * (0.15 + wave(own + 0.23))), turn(Z, -12 * sign)),
            "forearm" + side: turn(X, -elbow + 11 * wave(own + 0.17)),
            "hand" + side: turn(X, -4 + 5 * wave(own + 0.1)),
        }
    return rotations


def walk(phase: float) -> Pose:
    leg = [
        [24, 21, 11, 0, -10, -17, -9, 12, 26, 27],
        [4, 16, 13, 7, 5, 12, 38, 62, 50, 16],
        [0, -5, 3, 8, 11, 7, -15, -7, 2, 1],
        [3, 0, 0, 0, 4, 20, 38, 8, 2, 3],
    ]
    # Averaged over a few frames, so that the hips do not jolt as the weight changes feet.
    drop = sum(lowest_point(gait(phase + step * 0.02, leg, 21, 20, 2)) for step in range(-2, 3)) / 5
    return add(REST["hips"], (0.018 * wave(phase - 0.03), -drop, 0)), gait(phase, leg, 21, 20, 2)


def run(phase: float) -> Pose:
    leg = [
        [30, 26, 6, -15, -20, -4, 22, 46, 54, 42],
        [18, 42, 36, 17, 38, 82, 106, 92, 52, 20],
        [3, 18, 22, -8, -26, -16, -4, 3, 4, 2],
        [0, 0, 10, 36, 12, 0, 0, 0, 0, 0],
    ]
    mid_stance = 0.13
    drop = lowest_point(gait(mid_stance, leg, 36, 82, 9)) - 0.04 * (1 - wave(2 * (phase - mid_stance) + 0.25))
    return add(REST["hips"], (0.008 * wave(phase), -drop, 0)), gait(phase, leg, 36, 82, 9)


def greet(phase: float) -> Pose:
    rise = min(1.0, 4.5 * min(phase, 1 - phase))
    raised = rise * rise * (3 - 2 * rise)
    rotations = {
        "spine": turn(Z, -2.5 * raised),
        "chest": compose(turn(Z, -2.5 * raised), turn(X, wave(phase))),
        "head": compose(turn(Z, 7 * raised), turn(Y, -8 * raised)),
        "clavicle.R": turn(Z, -13 * raised),
        "upper_arm.R": compose(turn(Y, 22 * raised), turn(Z, 12 - 70 * raised)),
        "forearm.R": compose(turn(Z, -raised * (76 + 20 * wave(5 * phase))), turn(X, -12 * (1 - raised))),
        "hand.R": compose(turn(Z, -14 * raised * wave(5 * phase - 0.12)), turn((0.33, 0.944, 0), 70 * raised)),
        "upper_arm.L": turn(Z, -12 + 3 * raised),
        "forearm.L": turn(X, -12),
    }
    return REST["hips"], {name: tuple(v / sum(p * p for p in q) ** 0.5 for v in q) for name, q in rotations.items()}


def keys(pose_at: Callable[[float], Pose], frames: int) -> list[bytes]:
    poses = [pose_at(frame / frames) for frame in range(frames + 1)]
    return [
        struct.pack("<hh", INDEX[name], 3 if name == "hips" else 2)
        + floats((frame / FPS, *hips, *rotations.get(name, IDENTITY), 1, 1, 1))
        for name in sorted(poses[0][1], key=INDEX.__getitem__)
        for frame, (hips, rotations) in enumerate(poses)
    ]


def files() -> dict[str, bytes]:
    data = bytearray(112)

    def place(records: list[bytes]) -> bytes:
        offset = len(data)
        data.extend(b"".join(records))
        return struct.pack("<II", offset, len(records))

    bones = [
        struct.pack("<32shh12x", name.encode(), index, INDEX.get(parent, -1))
        + floats((*X, 0, *Y, 0, *Z, 0, *sub(position, REST.get(parent, (0, 0, 0))), 1))
        for index, (name, parent, position) in enumerate(JOINTS)
    ]
    material = struct.pack("<32shh12H", b"body", 0, -1, 0, 0, 4, 5, 1, 1, 0, 0, 0, 1, 0, 0)
    material += floats((0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 0, 30))
    vertices, faces = body.records(INDEX)
    sections = {"bone": place(bones), "tex": place([]), "mat": place([material]), "vert": place(vertices), "face": place(faces)}
    clips = [
        struct.pack("<32shH", name, index, FPS) + place(keys(pose_at, frames)) + floats([frames / FPS])
        for index, (name, pose_at, frames) in enumerate([(b"Walk", walk, 34), (b"Run", run, 22), (b"Wave", greet, 84)])
    ]
    sections["anim"] = place(clips)
    rows = [struct.pack("<4sI", label.encode(), 0) + sections[label] for label in ("tex", "mat", "vert", "face", "bone", "anim")]
    data[:112] = struct.pack("<4sHHII", b"DASH", 1, 5, 16, 6) + b"".join(rows)
    return {"mannequin.dmf": bytes(data)}
