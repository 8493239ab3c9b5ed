"""Vectors, quaternions (x, y, z, w) and looping curves."""

import math
import struct
from collections.abc import Iterable, Sequence

Vec = tuple[float, ...]
Quat = tuple[float, ...]
X, Y, Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
IDENTITY: Quat = (0.0, 0.0, 0.0, 1.0)


def add(*vectors: Vec) -> Vec:
    return tuple(map(sum, zip(*vectors)))


def scale(vector: Vec, factor: float) -> Vec:
    return tuple(value * factor for value in vector)


def sub(a: Vec, b: Vec) -> Vec:
    return add(a, scale(b, -1))


def cross(a: Vec, b: Vec) -> Vec:
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


def unit(vector: Vec) -> Vec:
    return scale(vector, 1 / (math.hypot(*vector) or 1))


def turn(axis: Vec, degrees: float) -> Quat:
    half = math.radians(degrees) / 2
    return (*scale(axis, math.sin(half)), math.cos(half))


def compose(*rotations: Quat) -> Quat:
    """The last one acts first."""
    a = IDENTITY
    for b in rotations:
        vector = add(scale(b[:3], a[3]), scale(a[:3], b[3]), cross(a, b))
        a = (*vector, a[3] * b[3] - sum(p * q for p, q in zip(a[:3], b[:3])))
    return a


def inverse(rotation: Quat) -> Quat:
    return (*scale(rotation[:3], -1), rotation[3])


def rotate(rotation: Quat, vector: Vec) -> Vec:
    return compose(rotation, (*vector, 0.0), inverse(rotation))[:3]


def wave(phase: float) -> float:
    return math.sin(2 * math.pi * phase)


def loop(values: Sequence[float], phase: float) -> float:
    """A closed Catmull-Rom curve through evenly spaced values."""
    at = phase % 1 * len(values)
    t = at % 1
    a, b, c, d = (values[(int(at) + step) % len(values)] for step in (-1, 0, 1, 2))
    return b + t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a))) / 2


def floats(values: Iterable[float]) -> bytes:
    """Rounded first, so that the files do not depend on the last bit of a sine."""
    return b"".join(struct.pack("<f", round(value, 6) + 0.0) for value in values)
