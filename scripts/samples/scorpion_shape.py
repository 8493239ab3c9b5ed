"""The scorpion's armour, as four meshes."""

import scorpion
from maths import IDENTITY, add, compose, rotate
from shells import Frame, Mesh, Shell

# The texture has four strips side by side. A margin keeps neighbours from bleeding in.
PLATE, LIMB, TIP, EYE = ((nth / 4 + 0.02, nth / 4 + 0.23) for nth in range(4))

ROUND = [(0, 0), (0.08, 0.55), (0.28, 0.92), (0.5, 1), (0.72, 0.92), (0.92, 0.55), (1, 0)]
OVERLAPPING = [(0, 0), (0.05, 0.7), (0.3, 0.9), (0.6, 0.98), (0.86, 1), (0.96, 0.85), (1, 0)]
BARREL = [(0, 0), (0.05, 0.55), (0.25, 0.88), (0.55, 1), (0.82, 0.95), (0.96, 0.62), (1, 0)]
STICK = [(0, 0), (0.06, 0.85), (0.4, 1), (0.94, 0.72), (1, 0)]
THORN = [(0, 0), (0.06, 0.9), (0.25, 1), (0.5, 0.72), (0.78, 0.38), (1, 0)]


def body() -> list[Shell]:
    shells = [Shell("Head", (0, 0, -1.2), (0, 0, 1.7), 1.3, 0.72, BARREL, PLATE, 12)]
    # Each plate's bone, its middle along that bone, and its half width.
    plates = [
        ("Thorax", -0.5, 1.38),
        ("Thorax", 0.45, 1.52),
        ("Body", -0.8, 1.62),
        ("Body", 0.15, 1.66),
        ("Abdomen", -1.1, 1.58),
        ("Abdomen", -0.15, 1.4),
        ("Abdomen", 0.75, 1.12),
        ("Abdomen", 1.5, 0.82),
    ]
    for bone, middle, half_width in plates:
        start, end = (0, 0, middle - 0.75), (0, 0, middle + 0.65)
        half_height = 0.32 + 0.33 * half_width
        shells.append(Shell(bone, start, end, half_width, half_height, OVERLAPPING, PLATE, 12))
    for sign in (1, -1):
        eye, jaw = 0.3 * sign, 0.26 * sign
        shells += [
            Shell("Head", (eye, 0.56, -0.55), (eye, 0.6, -0.19), 0.17, 0.17, ROUND, EYE, 6),
            Shell("Head", (jaw, -0.1, -0.8), (jaw / 2, -0.2, -1.75), 0.24, 0.22, THORN, TIP, 6),
        ]
    return shells


def tail() -> list[Shell]:
    shells = []
    for joint in range(1, 6):
        length, radius = 2.1 - joint * 0.1, 0.7 - joint * 0.035
        start, end = (0, 0, -0.2), (0, 0, length + 0.2)
        shells.append(Shell(f"Tail{joint}", start, end, radius, radius, BARREL, PLATE, 10))
    return [
        *shells,
        Shell("Tail6", (0, 0, -0.15), (0, 0, 1.75), 0.64, 0.68, ROUND, LIMB, 10),
        Shell("Tail7", (0, -0.15, -0.35), (0, 0.1, 1.3), 0.26, 0.26, THORN, TIP, bend=(0, 0.55, 0)),
    ]


def claws() -> list[Shell]:
    shells = []
    for side, sign in (("L", 1), ("R", -1)):
        start = (-0.2 * sign, 0, 0)
        shells += [
            Shell(f"{side} Arm", start, (2.45 * sign, 0, 0), 0.38, 0.34, BARREL, LIMB),
            Shell(f"{side} Forearm", start, (2.55 * sign, 0, 0), 0.46, 0.4, BARREL, LIMB),
            Shell(f"{side} Claw", start, (1.85 * sign, 0, 0), 0.8, 0.56, ROUND, PLATE, 10),
        ]
        for finger, way in (("Inner", 1), ("Outer", -1)):
            # Each finger starts at its own side of the hand, and curves towards the other.
            outwards = -way * sign
            base, tip = (-0.1 * sign, 0, 0.25 * outwards), (2.1 * sign, 0, 0.45 * outwards)
            bone, bend = f"{side} {finger}Finger", (0, 0, -0.8 * outwards)
            shells.append(Shell(bone, base, tip, 0.34, 0.3, THORN, TIP, bend=bend))
    return shells


def legs() -> list[Shell]:
    shells = []
    for side, sign in (("L", 1), ("R", -1)):
        for number in range(1, 5):
            leg, start = f"{side} Leg{number}", (-0.15 * sign, 0, 0)
            shells += [
                Shell(f"{leg} Hip", start, (2.68 * sign, 0, 0), 0.33, 0.4, STICK, LIMB, 6),
                Shell(f"{leg} Knee", start, (2.84 * sign, 0, 0), 0.28, 0.33, STICK, LIMB, 6),
                Shell(f"{leg} Ankle", start, (1.9 * sign, 0, 0), 0.24, 0.26, THORN, TIP, 6),
            ]
    return shells


def bind_pose() -> dict[str, Frame]:
    frames = {"": Frame(IDENTITY, (0, 0, 0))}
    for name, parent_name, offset, rotation in scorpion.bones(0, 0):
        parent = frames[parent_name]
        origin = add(parent.origin, rotate(parent.rotation, offset))
        frames[name] = Frame(compose(parent.rotation, rotation), origin)
    return frames


def meshes() -> dict[str, Mesh]:
    frames = bind_pose()
    parts = {"body": body(), "tail": tail(), "claws": claws(), "legs": legs()}
    built = {name: Mesh() for name in parts}
    for name, shells in parts.items():
        for shell in shells:
            built[name].add(shell, frames[shell.bone])
    return built
