"""Writes a first input for a fuzz target that needs several files at once: fuzz_seeds.py TARGET FOLDER"""

import struct
import sys
from pathlib import Path

import scorpion_skin
from maths import IDENTITY, floats
from scorpion import string, words
from scorpion_shape import PLATE, STICK
from shells import Frame, Mesh, Shell

SEPARATOR = b"<next file>"


def small_dds() -> bytes:
    """Two blocks of DXT5, and one of a smaller level."""
    header = b"DDS " + words(124, 0x1007, 4, 6, 0, 0, 2) + bytes(44)
    return header + words(32, 4) + b"DXT5" + bytes(40) + bytes(range(48))


def figure() -> list[bytes]:
    """In the order of the names in the target."""
    bone = b"\0" + string("Body") + string("") + floats([*IDENTITY, 0, 0, 0] * 3) + words(0)
    mesh = Mesh()
    mesh.add(Shell("Body", (0, 0, 0), (0, 0, 1), 1, 1, STICK, PLATE, 3), Frame(IDENTITY, (0, 0, 0)))
    return [
        b"JMXVCPD 0101" + words(0, 56) + bytes(36) + words(1) + string("a.bsr"),
        scorpion_skin.resource(["a.bms"]),
        b"JMXVBSK 0101" + words(1) + bone + words(0, 0),
        scorpion_skin.mesh_file("a", mesh),
        scorpion_skin.material_set("a.ddj"),
        scorpion_skin.material_set(""),
        b"JMXVDDJ 1000" + words(0, 3) + small_dds(),
    ]


def pedestrian() -> list[bytes]:
    """In the order of the names in the target."""
    header = b"version: 1.09\nverts: 3\nmatrices: 1\nv 0 0 0\nv 1 0 0\nv 0 1 0\n"
    material = b"mtl face { primitives: 1 diffuse: 1 1 1 texture: 0 a }\n"
    triangle = b"adj 0 0 0 0 0\nadj 1 0 0 0 0\nadj 2 0 0 0 0\ntri 0 1 2\n"
    return [
        b"NumBones 1\nbone root {\noffset 0 1 0\n}\n",
        header + material + triangle,
        words(0x82, 1) + b"\0" + bytes(range(16)) + b"\2b\0" + bytes(range(16)),
        small_dds(),
        struct.pack("<5HI", 2, 1, 17, 1, 0, 0) + bytes(range(6)),
    ]


def retarget() -> list[bytes]:
    """A humanoid, and the same with longer legs."""
    walker = (Path(__file__).parents[2] / "tests" / "it" / "walker.bvh").read_bytes()
    return [walker, walker.replace(b"-45", b"-60")]


def main() -> None:
    target, folder = sys.argv[1:]
    seeds = {"silkroad_figure": figure, "angel_pedestrian": pedestrian, "retarget": retarget}
    if target in seeds:
        Path(folder, "seed").write_bytes(SEPARATOR.join(seeds[target]()))


if __name__ == "__main__":
    main()
