"""The scorpion's skin, as Silkroad Online meshes, material sets, textures and a resource."""

import random
import struct
from dataclasses import dataclass

from maths import Vec, add, floats, scale
from scorpion import string, words
from scorpion_shape import meshes
from shells import Mesh

MATERIAL = "shell"
STRIP_WIDTH, HEIGHT = 24, 48


@dataclass(frozen=True)
class Colors:
    """In sRGB, from 0 to 255."""

    back: Vec
    belly: Vec
    rim: Vec
    limb: Vec
    tip: Vec


SETS = {
    "scorpion_desert": Colors(
        back=(134, 112, 62),
        belly=(226, 210, 150),
        rim=(240, 226, 170),
        limb=(204, 186, 112),
        tip=(84, 48, 30),
    ),
    "scorpion_night": Colors(
        back=(84, 56, 124),
        belly=(146, 120, 180),
        rim=(120, 236, 190),
        limb=(116, 84, 162),
        tip=(160, 246, 206),
    ),
}


def mix(a: Vec, b: Vec, share: float) -> Vec:
    share = min(max(share, 0), 1)
    return add(scale(a, 1 - share), scale(b, share))


def paint(colors: Colors, strip: int, height: float, along: float) -> Vec:
    """`height` runs from the belly to the back, and `along` from a shell's start to its end."""
    if strip == 0:
        plate = mix(colors.belly, colors.back, (height - 0.3) * 3.5)
        keel = max(0, 1 - abs(height - 0.93) * 12, 0.6 - abs(height - 0.7) * 12)
        shaded = scale(plate, (0.72 + 0.45 * along) * (1 - 0.3 * keel))
        return mix(shaded, colors.rim, (along - 0.76) * 9)
    if strip == 1:
        limb = mix(colors.belly, colors.limb, height * 2)
        return mix(limb, scale(colors.back, 0.8), (abs(along - 0.5) - 0.3) * 6)
    if strip == 2:
        return mix(colors.limb, colors.tip, (along - 0.2) * 1.8)
    return (20, 16, 18)


def texture(colors: Colors) -> bytes:
    """Uncompressed, with 32 bits a pixel."""
    width, grain = 4 * STRIP_WIDTH, random.Random(1)
    pixels = bytearray()
    for y in range(HEIGHT):
        for x in range(width):
            strip, column = divmod(x, STRIP_WIDTH)
            color = paint(colors, strip, column / (STRIP_WIDTH - 1), y / (HEIGHT - 1))
            speckled = scale(color, 0.95 + 0.1 * grain.random())
            red, green, blue = (min(round(value), 255) for value in speckled)
            pixels += bytes([blue, green, red, 255])

    header = b"DDS " + words(124, 0x100F, HEIGHT, width, 4 * width, 0, 0) + bytes(44)
    layout = words(32, 0x40, 0, 32, 0xFF0000, 0xFF00, 0xFF, 0, 0x1000, 0, 0, 0, 0)
    dds = header + layout + pixels
    return b"JMXVDDJ 1000" + words(len(dds) + 8, 3) + dds


def material_set(texture_name: str) -> bytes:
    grey, black, is_textured = (0.6, 0.6, 0.6, 1), (0, 0, 0, 1), 0x140
    lighting = floats((*grey, *grey, *black, *black, 0))
    image = string(texture_name) + floats([1]) + bytes(3)
    return b"JMXVBMT 0102" + words(1) + string(MATERIAL) + lighting + words(is_textured) + image


def offsets_of(sections: list[bytes], header_len: int) -> list[int]:
    return [header_len + sum(map(len, sections[:nth])) for nth in range(len(sections))]


def bounds(mesh: Mesh) -> bytes:
    axes = list(zip(*(vertex.position for vertex in mesh.vertices), strict=True))
    return floats([*map(min, axes), *map(max, axes)])


def mesh_file(name: str, mesh: Mesh) -> bytes:
    bones = list(dict.fromkeys(vertex.bone for vertex in mesh.vertices))
    vertices, skin = [words(len(mesh.vertices))], [words(len(bones)), *map(string, bones)]
    for vertex in mesh.vertices:
        vertices += [floats((*vertex.position, *vertex.normal, *vertex.uv)), words(0, 2**32 - 1, 0)]
        skin.append(struct.pack("<BHBH", bones.index(vertex.bone), 0xFFFF, 0xFF, 0))
    faces = [words(len(mesh.triangles)), *(struct.pack("<3H", *face) for face in mesh.triangles)]

    # The empty lists are cloth vertices, cloth edges, portals and one of unknown purpose.
    empty = words(0)
    sections = [*map(b"".join, (vertices, skin, faces)), empty, empty, bounds(mesh), empty, empty]
    names = string(name) + string(MATERIAL) + words(0)
    *offsets, last_offset = offsets_of(sections, 0x48 + len(names))
    header = b"JMXVBMS 0110" + words(*offsets, 0, 0, last_offset, 0, 0, 1, 0, 0) + names
    return header + b"".join(sections)


def resource(mesh_names: list[str]) -> bytes:
    walk_type, count = 1, len(mesh_names)
    sets = [words(number) + string(f"{name}.bmt") for number, name in enumerate(SETS)]
    # These are in the order of the game's files, and the header has them in another.
    sections = {
        "collision": string("") + bytes(48) + words(0),
        "materials": words(len(sets)) + b"".join(sets),
        "meshes": words(count) + b"".join(map(string, mesh_names)),
        "clips": words(0x1000, 0, 1) + string("scorpion_walk.ban"),
        "skeleton": words(1) + string("scorpion.bsk") + string(""),
        "mesh groups": words(1) + string("default") + words(count, *range(count)),
        "clip groups": words(1) + string("default") + words(1, walk_type, 0, 0, 0) + floats([0]),
        "palette": words(0, 0),
    }
    listed = ["materials", "meshes", "skeleton", "clips", "mesh groups", "clip groups", "palette"]
    details = bytes(20) + struct.pack("<2H", 1, 2) + string("scorpion") + bytes(48)
    offsets = offsets_of(list(sections.values()), 0x2C + len(details))
    offset_of = dict(zip(sections, offsets, strict=True))
    header = b"JMXVRES 0109" + words(*(offset_of[name] for name in [*listed, "collision"]))
    return header + details + b"".join(sections.values())


def files() -> dict[str, bytes]:
    written = {f"scorpion_{name}.bms": mesh_file(name, mesh) for name, mesh in meshes().items()}
    written["scorpion.bsr"] = resource(list(written))
    for name, colors in SETS.items():
        written[f"{name}.bmt"] = material_set(f"{name}.ddj")
        written[f"{name}.ddj"] = texture(colors)
    return written
