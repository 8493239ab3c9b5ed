"""Silkroad figures and Midtown Madness variants, with any amount of each kind of file."""

import random
import struct
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from rigs import Rig, bsk, skel
from tools import Tools

RIG: Rig = Rig("limbs", 64, 1)
Files = dict[str, bytes]


def words(*values: int) -> bytes:
    return struct.pack(f"<{len(values)}I", *values)


def string(text: str) -> bytes:
    return words(len(text)) + text.encode()


def strings(texts: list[str]) -> bytes:
    return words(len(texts)) + b"".join(map(string, texts))


def offsets(start: int, sections: list[bytes]) -> list[int]:
    return [start + sum(map(len, sections[:nth])) for nth in range(len(sections))]


def bms(vertices: int, material: str) -> bytes:
    """One strip of triangles."""
    points = (struct.pack("<8f12x", n % 2, 0, n // 2 / 100, 0, 1, 0, n % 2, 0) for n in range(vertices))
    weights = (struct.pack("<BHBH", n % RIG.bones, 40_000, 0, 25_535) for n in range(vertices))
    faces = (struct.pack("<3H", n, n + 1, n + 2) for n in range(vertices - 2))
    sections = [
        words(vertices) + b"".join(points),
        strings([f"b{bone}" for bone in range(RIG.bones)]) + b"".join(weights),
        words(vertices - 2) + b"".join(faces),
        *(bytes(length) for length in (4, 4, 24, 4)),
    ]
    names = string("part") + string(material) + words(0)
    return b"JMXVBMS 0110" + words(*offsets(0x48 + len(names), sections)) + bytes(32) + names + b"".join(sections)


def bmt(materials: int) -> bytes:
    rest = bytes(68) + words(0x140) + string("a.ddj") + bytes(7)
    return b"JMXVBMT 0102" + words(materials) + b"".join(string(f"m{nth}") + rest for nth in range(materials))


def ddj(height: int) -> bytes:
    """Noise in DXT1, 2,048 pixels wide."""
    header = b"DDS " + words(124, 0x1007, height, 2048) + bytes(56) + words(32, 4) + b"DXT1" + bytes(40)
    return b"JMXVDDJ 1000" + words(0, 3) + header + random.Random(0).randbytes(2048 * height // 2)


def bsr(meshes: list[str]) -> bytes:
    sections = [words(1, 0) + string("a.bmt"), strings(meshes), words(1) + string("a.bsk") + words(0), bytes(12)]
    header = b"JMXVRES 0109" + words(*offsets(0x78, sections))
    return header.ljust(0x78, b"\0") + b"".join(sections)


def cpd(resources: list[str]) -> bytes:
    return b"JMXVCPD 0101" + words(0, 56) + bytes(36) + strings(resources)


@dataclass(frozen=True)
class Figure:
    """A compound of resources that share one material set. Each part has a material of its own."""

    resources: int = 1
    parts_each: int = 1
    vertices_each: int = 100
    texture_height: int = 4

    def files(self) -> Files:
        files = {"main": cpd([f"{nth}.bsr" for nth in range(self.resources)]), "a.bsk": bsk(RIG)}
        files |= {"a.bmt": bmt(self.parts_each), "a.ddj": ddj(self.texture_height)}
        for resource in range(self.resources):
            parts = {f"{resource}-{nth}.bms": bms(self.vertices_each, f"m{nth}") for nth in range(self.parts_each)}
            files |= {f"{resource}.bsr": bsr(list(parts)), **parts}
        return files


def pedestrian(materials: int) -> Files:
    """In 100 variants, with one triangle for each material."""
    header = f"version: 1.09\nverts: 3\nmatrices: {RIG.bones}\nv 0 0 0\nv 1 0 0\nv 0 1 0\n"
    corners = "adj 0 0 0 0 0\nadj 1 0 0 0 0\nadj 2 0 0 0 0\n"
    mesh = header + "mtl m { primitives: 1 }\n" * materials + corners + "tri 0 1 2\n" * materials + "mtxv 3\n"
    shaders = words(100, materials) + (b"\0" + struct.pack("<17f", *[0.5] * 17)) * (100 * materials)
    return {"main": mesh.encode(), "main.shaders": shaders, "main.skel": skel(RIG)}


# Each gives the files at a multiple of its smallest size. The one to open is called `main`.
CASES: dict[str, Callable[[int], Files]] = {
    "bms vertices": lambda times: Figure(parts_each=8, vertices_each=6000 * times).files(),
    "ddj pixels": lambda times: Figure(texture_height=1024 * times).files(),
    "bsr parts and bmt materials": lambda times: Figure(parts_each=400 * times).files(),
    "cpd resources": lambda times: Figure(resources=400 * times).files(),
    "shaders materials": lambda times: pedestrian(400 * times),
}


def main_file(tools: Tools, case: str, times: int) -> Path:
    folder = tools.folder / f"figure-{case.split()[0]}-{times}"
    if not folder.exists():
        folder.mkdir()
        for name, content in CASES[case](times).items():
            (folder / name).write_bytes(content)
    return folder / "main"
