"""Rounded shells, such as the segments of an insect, and the meshes that they add up to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from maths import Quat, Vec, Y, add, cross, rotate, scale, sub, unit


@dataclass(frozen=True)
class Frame:
    """Where a bone is in the bind pose."""

    rotation: Quat
    origin: Vec


@dataclass(frozen=True)
class Shell:
    """A closed tube on one bone. Points are in the bone's space."""

    bone: str
    start: Vec
    end: Vec
    half_width: float
    half_height: float
    # For each ring, how far along it is and how thick, both as shares.
    profile: Sequence[tuple[float, float]]
    # The left and right edge of its strip in the texture.
    strip: tuple[float, float]
    sides: int = 8
    # How far its end is bent aside.
    bend: Vec = (0.0, 0.0, 0.0)

    def point(self, ring: int, turns: float) -> Vec:
        """`turns` goes once around from 0 to 1, starting underneath."""
        along, thickness = self.profile[ring]
        axis = sub(self.end, self.start)
        sideways = unit(cross(Y, axis))
        upwards = unit(cross(axis, sideways))
        angle = 2 * math.pi * turns
        return add(
            self.start,
            scale(axis, along),
            scale(self.bend, along * along),
            scale(sideways, thickness * self.half_width * math.sin(angle)),
            scale(upwards, -thickness * self.half_height * math.cos(angle)),
        )

    def normal(self, ring: int, turns: float) -> Vec:
        last = len(self.profile) - 1
        if ring in (0, last):
            return unit(sub(self.start, self.end) if ring == 0 else sub(self.end, self.start))
        around = sub(self.point(ring, turns + 0.01), self.point(ring, turns - 0.01))
        along = sub(self.point(ring + 1, turns), self.point(ring - 1, turns))
        return unit(cross(around, along))


@dataclass(frozen=True)
class Vertex:
    position: Vec
    normal: Vec
    uv: tuple[float, float]
    bone: str


@dataclass
class Mesh:
    """In the bind pose. A triangle's cross product points outwards."""

    vertices: list[Vertex] = field(default_factory=list)
    triangles: list[tuple[int, int, int]] = field(default_factory=list)

    def add(self, shell: Shell, frame: Frame) -> None:
        first, ring_len = len(self.vertices), shell.sides + 1
        left, right = shell.strip
        for ring, (along, _) in enumerate(shell.profile):
            for side in range(ring_len):
                turns = side / shell.sides
                position = add(frame.origin, rotate(frame.rotation, shell.point(ring, turns)))
                normal = rotate(frame.rotation, shell.normal(ring, turns))
                # Both halves show the same strip, from the belly to the back.
                height = 1 - abs(2 * turns - 1)
                uv = (left + (right - left) * height, 0.02 + 0.96 * along)
                self.vertices.append(Vertex(position, normal, uv, shell.bone))

        for ring in range(len(shell.profile) - 1):
            for side in range(shell.sides):
                near = first + ring * ring_len + side
                far = near + ring_len
                # The first and last ring are points, where one of the two triangles has no area.
                if ring > 0:
                    self.triangles.append((near, near + 1, far))
                if ring < len(shell.profile) - 2:
                    self.triangles.append((near + 1, far + 1, far))
