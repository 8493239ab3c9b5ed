"""The window's CPU time with a large skinned character whose morphs are moving."""

import json
import math
import struct
from array import array
from pathlib import Path
from statistics import median
from typing import Any

from tools import Tools, cost_row
from window import own_display, window

BONES: int = 64
MORPHS: int = 16
# A tube of these rings and sides has 100,000 triangles.
RINGS: int = 501
SIDES: int = 100
HEIGHT: float = 2.0
COMPONENT_TYPES: dict[str, int] = {"B": 5121, "I": 5125, "f": 5126}
WIDTHS: dict[str, int] = {"SCALAR": 1, "VEC3": 3, "VEC4": 4, "MAT4": 16}


class Glb:
    def __init__(self) -> None:
        self.data: bytearray = bytearray()
        self.views: list[dict[str, int]] = []
        self.accessors: list[dict[str, Any]] = []

    def add(self, kind: str, values: list[Any], code: str = "f") -> int:
        """Gives the index of the new accessor. `code` is a type code of `array`."""
        width, packed = WIDTHS[kind], array(code, values)
        self.views.append({"buffer": 0, "byteOffset": len(self.data), "byteLength": len(packed) * packed.itemsize})
        self.data += packed.tobytes()
        accessor = {"bufferView": len(self.accessors), "componentType": COMPONENT_TYPES[code], "type": kind}
        columns = [packed[column::width] for column in range(width)]
        bounds = {"min": [*map(min, columns)], "max": [*map(max, columns)]}
        self.accessors.append(accessor | bounds | {"count": len(packed) // width})
        return len(self.accessors) - 1

    def finish(self, content: dict[str, Any]) -> bytes:
        tables = {"buffers": [{"byteLength": len(self.data)}], "bufferViews": self.views, "accessors": self.accessors}
        text = json.dumps({"asset": {"version": "2.0"}} | content | tables).encode()
        text += b" " * (-len(text) % 4)
        chunks = struct.pack("<I4s", len(text), b"JSON") + text
        chunks += struct.pack("<I4s", len(self.data), b"BIN") + self.data
        return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks


def tube(glb: Glb, rings: int, sides: int) -> dict[str, Any]:
    """Each morph swells one band of it."""
    positions: list[float] = []
    normals: list[float] = []
    joints: list[int] = []
    weights: list[float] = []
    corners: list[int] = []
    swellings = [[0.0] * (3 * rings * sides) for _ in range(MORPHS)]
    for vertex in range(rings * sides):
        ring, side = divmod(vertex, sides)
        x, z = math.cos(math.tau * side / sides), math.sin(math.tau * side / sides)
        bone, share = divmod((BONES - 1) * ring / rings, 1)
        positions += [0.2 * x, HEIGHT * ring / rings, 0.2 * z]
        normals += [x, 0, z]
        joints += [int(bone), int(bone) + 1, 0, 0]
        weights += [1 - share, share, 0, 0]
        swellings[MORPHS * ring // rings][3 * vertex : 3 * vertex + 3] = [0.1 * x, 0, 0.1 * z]
        if ring + 1 < rings:
            beside = ring * sides + (side + 1) % sides
            corners += [vertex, vertex + sides, beside, beside, vertex + sides, beside + sides]

    attributes = {"POSITION": glb.add("VEC3", positions), "NORMAL": glb.add("VEC3", normals)}
    attributes |= {"JOINTS_0": glb.add("VEC4", joints, "B"), "WEIGHTS_0": glb.add("VEC4", weights)}
    targets = [{"POSITION": glb.add("VEC3", swelling)} for swelling in swellings]
    return {"attributes": attributes, "indices": glb.add("SCALAR", corners, "I"), "targets": targets}


def sway(glb: Glb) -> dict[str, Any]:
    """A clip that turns every bone and moves every morph. The mesh's node follows the bones."""
    phases = [math.tau * frame / 60 for frame in range(61)]
    times = glb.add("SCALAR", [frame / 30 for frame in range(61)])
    half_angles = [0.005 * math.sin(phase) for phase in phases]
    turns = glb.add("VEC4", [part for half in half_angles for part in (0, 0, math.sin(half), math.cos(half))])
    swells = glb.add("SCALAR", [0.5 + 0.5 * math.sin(phase + morph) for phase in phases for morph in range(MORPHS)])
    channels = [{"sampler": 0, "target": {"node": bone, "path": "rotation"}} for bone in range(BONES)]
    channels.append({"sampler": 1, "target": {"node": BONES, "path": "weights"}})
    return {"samplers": [{"input": times, "output": turns}, {"input": times, "output": swells}], "channels": channels}


def character(rings: int = RINGS, sides: int = SIDES) -> bytes:
    glb, link = Glb(), HEIGHT / (BONES - 1)
    nodes: list[dict[str, Any]] = []
    inverse_binds: list[float] = []
    for bone in range(BONES):
        nodes.append({"name": f"bone{bone}", "translation": [0, link if bone else 0, 0], "children": [bone + 1]})
        inverse_binds += [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, -link * bone, 0, 1]
    del nodes[-1]["children"]
    return glb.finish(
        {
            "scenes": [{"nodes": [0, BONES]}],
            "nodes": [*nodes, {"mesh": 0, "skin": 0}],
            "skins": [{"joints": [*range(BONES)], "inverseBindMatrices": glb.add("MAT4", inverse_binds)}],
            "meshes": [{"primitives": [tube(glb, rings, sides)]}],
            "animations": [sway(glb)],
        }
    )


def run(tools: Tools, rig: Path) -> None:
    large = tools.folder / "character.glb"
    large.write_bytes(character())
    with own_display() as display:

        def cpu_secs(path: Path) -> float:
            # Mesa then takes every call and rasterises nothing.
            with window(display, [tools.bonescope, path], GALLIUM_NOOP="1") as shown:
                return median(frame.cpu_secs for frame in shown.frames(400)[50:])

        turns = [[cpu_secs(large), cpu_secs(rig)] for _ in range(5)]
    work = f"CPU time of a frame, 100,000 skinned triangles and {MORPHS} morphs"
    large_secs, rig_secs = map(list, zip(*turns))
    cost_row(work, large_secs, rig.name, rig_secs, most=2)
