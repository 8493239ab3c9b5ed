"""The mannequin's body: tubes of elliptical rings, each ring weighted to one or two bones."""

import math
import struct

from maths import X, Vec, add, cross, floats, scale, sub, unit

SEGMENTS: int = 14
# Linear RGBA.
SKIN, SHIRT, TROUSERS, SHOES = (205, 160, 122, 255), (38, 104, 128, 255), (22, 27, 38, 255), (190, 190, 186, 255)
# Centre, half width, half depth, the colour from here on, and bones: "a", or "a b" and b's share.
Ring = tuple[Vec, float, float, tuple[int, ...], str, float]

TORSO: list[Ring] = [
    ((0, 0.835, 0), 0, 0, TROUSERS, "hips", 0),
    ((0, 0.86, -0.004), 0.10, 0.07, TROUSERS, "hips", 0),
    ((0, 0.92, -0.008), 0.160, 0.104, TROUSERS, "hips", 0),
    ((0, 0.99, -0.004), 0.154, 0.102, SHIRT, "hips", 0),
    ((0, 1.08, 0), 0.134, 0.092, SHIRT, "hips spine", 0.6),
    ((0, 1.18, 0), 0.140, 0.097, SHIRT, "spine chest", 0.3),
    ((0, 1.28, 0.004), 0.158, 0.110, SHIRT, "spine chest", 0.8),
    ((0, 1.37, 0), 0.170, 0.108, SHIRT, "chest", 0),
    ((0, 1.44, -0.01), 0.168, 0.080, SHIRT, "chest", 0),
    ((0, 1.475, -0.014), 0.11, 0.060, SHIRT, "chest", 0),
    ((0, 1.497, -0.013), 0.052, 0.050, SKIN, "chest neck", 0.5),
    ((0, 1.545, -0.004), 0.044, 0.047, SKIN, "neck head", 0.3),
    ((0, 1.565, 0.012), 0.054, 0.068, SKIN, "head", 0),
    ((0, 1.60, 0.014), 0.068, 0.084, SKIN, "head", 0),
    ((0, 1.66, 0.008), 0.079, 0.096, SKIN, "head", 0),
    ((0, 1.715, 0.003), 0.076, 0.092, SKIN, "head", 0),
    ((0, 1.755, 0), 0.056, 0.068, SKIN, "head", 0),
    ((0, 1.776, 0), 0.028, 0.034, SKIN, "head", 0),
    ((0, 1.782, 0), 0, 0, SKIN, "head", 0),
]
ARM: list[Ring] = [
    ((0.160, 1.468, -0.01), 0, 0, SHIRT, "clavicle* upper_arm*", 0.6),
    ((0.168, 1.455, -0.01), 0.038, 0.042, SHIRT, "clavicle* upper_arm*", 0.7),
    ((0.182, 1.42, -0.01), 0.054, 0.057, SHIRT, "upper_arm*", 0),
    ((0.205, 1.36, -0.012), 0.051, 0.055, SHIRT, "upper_arm*", 0),
    ((0.232, 1.29, -0.015), 0.045, 0.049, SKIN, "upper_arm*", 0),
    ((0.265, 1.20, -0.018), 0.037, 0.040, SKIN, "upper_arm* forearm*", 0.1),
    ((0.28, 1.16, -0.02), 0.035, 0.038, SKIN, "upper_arm* forearm*", 0.5),
    ((0.30, 1.105, -0.015), 0.039, 0.041, SKIN, "forearm*", 0),
    ((0.34, 0.995, -0.006), 0.028, 0.031, SKIN, "forearm*", 0),
    ((0.365, 0.925, 0), 0.020, 0.026, SKIN, "forearm* hand*", 0.5),
    ((0.382, 0.878, 0.003), 0.020, 0.043, SKIN, "hand*", 0),
    ((0.402, 0.82, 0.005), 0.015, 0.040, SKIN, "hand*", 0),
    ((0.414, 0.782, 0.005), 0.009, 0.024, SKIN, "hand*", 0),
    ((0.418, 0.77, 0.005), 0, 0, SKIN, "hand*", 0),
]
LEG: list[Ring] = [
    ((0.07, 0.985, -0.004), 0, 0, TROUSERS, "hips", 0),
    ((0.078, 0.96, -0.004), 0.066, 0.078, TROUSERS, "hips thigh*", 0.4),
    ((0.087, 0.88, 0), 0.083, 0.092, TROUSERS, "hips thigh*", 0.85),
    ((0.092, 0.76, 0.008), 0.078, 0.084, TROUSERS, "thigh*", 0),
    ((0.095, 0.58, 0.014), 0.058, 0.062, TROUSERS, "thigh* shin*", 0.05),
    ((0.095, 0.50, 0.015), 0.052, 0.056, TROUSERS, "thigh* shin*", 0.5),
    ((0.096, 0.42, 0.002), 0.054, 0.059, TROUSERS, "thigh* shin*", 0.95),
    ((0.097, 0.33, -0.008), 0.053, 0.058, TROUSERS, "shin*", 0),
    ((0.10, 0.14, -0.013), 0.035, 0.038, SKIN, "shin*", 0),
    ((0.10, 0.08, -0.015), 0.029, 0.034, SKIN, "shin* foot*", 0.6),
    ((0.10, 0.05, -0.015), 0, 0, SKIN, "foot*", 0),
]
SHOE: list[Ring] = [
    ((0.10, 0.04, -0.068), 0, 0, SHOES, "foot*", 0),
    ((0.10, 0.042, -0.056), 0.028, 0.036, SHOES, "foot*", 0),
    ((0.10, 0.048, -0.015), 0.040, 0.048, SHOES, "foot*", 0),
    ((0.10, 0.042, 0.045), 0.043, 0.042, SHOES, "foot*", 0),
    ((0.10, 0.028, 0.11), 0.047, 0.028, SHOES, "foot* toes*", 0.5),
    ((0.10, 0.022, 0.165), 0.037, 0.021, SHOES, "toes*", 0),
    ((0.10, 0.02, 0.19), 0, 0, SHOES, "toes*", 0),
]


def records(index_of: dict[str, int]) -> tuple[list[bytes], list[bytes]]:
    """DMF 1.5 vertex and face records."""
    points: list[Vec] = []
    vertices: list[bytes] = []
    faces: list[tuple[tuple[int, ...], tuple[int, ...]]] = []
    limbs = [(tube, side, sign) for tube in (ARM, LEG, SHOE) for side, sign in ((".L", 1), (".R", -1))]
    for tube, side, sign in [(TORSO, "", 1), *limbs]:
        centres = [(ring[0][0] * sign, *ring[0][1:]) for ring in tube]
        along = unit(sub(centres[-1], centres[0]))
        depth_axis = unit(cross(along, X))
        width_axis = cross(depth_axis, along)
        rings: list[list[int]] = []
        for centre, (_, width, depth, _, names, share) in zip(centres, tube):
            bones = [index_of[name.replace("*", side)] for name in names.split()] + [0]
            count = SEGMENTS if width else 1
            rings.append([len(points) + step % count for step in range(SEGMENTS + 1)])
            for step in range(count):
                angle = 2 * math.pi * step / SEGMENTS
                points.append(add(centre, scale(width_axis, width * math.cos(angle)), scale(depth_axis, depth * math.sin(angle))))
                vertices.append(floats(points[-1]) + struct.pack("<4h", *bones[:2], 0, 0) + floats((1 - share, share, 0, 0)))
        for ring, near, far in zip(tube, rings, rings[1:]):
            for step in range(SEGMENTS):
                quad = [(near[step], near[step + 1], far[step + 1]), (near[step], far[step + 1], far[step])]
                faces += [(corners, ring[3]) for corners in quad if len(set(corners)) == 3]

    normals: list[Vec] = [(0, 0, 0)] * len(points)
    for corners, _ in faces:
        a, b, c = (points[corner] for corner in corners)
        for corner in corners:
            normals[corner] = add(normals[corner], unit(cross(sub(b, a), sub(c, a))))
    return vertices, [
        struct.pack("<HH3I", 0, 0, *corners) + bytes(colour * 3) + b"".join(floats(unit(normals[n])) for n in corners) + bytes(24)
        for corners, colour in faces
    ]
