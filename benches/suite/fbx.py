"""FBX takes of any size, and opening one beside assimp."""

import math
import struct
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from rigs import FRAMES_PER_SEC, Rig, radians
from tools import Command, Tools, assimp_row

TICKS_PER_FRAME: int = 46_186_158_000 // FRAMES_PER_SEC
VERSION: int = 7400
LINEAR_KEYS: int = 0x104


@dataclass(frozen=True)
class Number:
    """`letter` is FBX's name for its type."""

    letter: str
    value: float


@dataclass(frozen=True)
class Array:
    letter: str
    values: list[int] | list[float]


@dataclass(frozen=True)
class ObjectName:
    object_class: str
    name: str


Value = str | Number | Array | ObjectName


@dataclass(frozen=True)
class Record:
    name: str
    values: list[Value]
    children: list["Record"] = field(default_factory=list)


def packed(letter: str, values: list[int] | list[float]) -> bytes:
    code = letter.lower().replace("l", "q")
    return struct.pack(f"<{len(values)}{code}", *values)


def binary_value(value: Value) -> bytes:
    if isinstance(value, Number):
        return value.letter.encode() + packed(value.letter, [value.value])
    if isinstance(value, Array):
        plain = packed(value.letter, value.values)
        # Autodesk's programs compress all but the shortest arrays.
        is_compressed = len(plain) > 128
        stored = zlib.compress(plain) if is_compressed else plain
        header = struct.pack("<3I", len(value.values), is_compressed, len(stored))
        return value.letter.encode() + header + stored
    text = value if isinstance(value, str) else f"{value.name}\0\1{value.object_class}"
    return b"S" + struct.pack("<I", len(text)) + text.encode()


def write_binary(records: list[Record], file: bytearray) -> None:
    for record in records:
        start, values = len(file), b"".join(map(binary_value, record.values))
        file += struct.pack("<3IB", 0, len(record.values), len(values), len(record.name))
        file += record.name.encode() + values
        if record.children:
            write_binary(record.children, file)
        struct.pack_into("<I", file, start, len(file))
    file += bytes(13)


def binary_file(records: list[Record]) -> bytes:
    file = bytearray(b"Kaydara FBX Binary  \0\x1a\0" + struct.pack("<I", VERSION))
    write_binary(records, file)
    return bytes(file)


def text_value(value: Value) -> str:
    if isinstance(value, Number):
        return str(value.value)
    if isinstance(value, Array):
        numbers = ",".join(str(round(number, 5)) for number in value.values)
        return f"*{len(value.values)} {{\na: {numbers}\n}}"
    return f'"{value}"' if isinstance(value, str) else f'"{value.object_class}::{value.name}"'


def text_record(record: Record) -> str:
    line = f"{record.name}: {', '.join(map(text_value, record.values))}"
    block = f" {{\n{''.join(map(text_record, record.children))}}}" if record.children else ""
    return f"{line}{block}\n"


def text_file(records: list[Record]) -> bytes:
    return f"; FBX 7.4.0 project file\n{''.join(map(text_record, records))}".encode()


ENCODINGS: dict[str, Callable[[list[Record]], bytes]] = {"binary": binary_file, "ASCII": text_file}


def setting(name: str, kind: str, *numbers: Number) -> Record:
    return Record("P", [name, kind, "", "A", *numbers])


def properties(*settings: Record) -> Record:
    return Record("Properties70", [], list(settings))


class Scene:
    """A rig with one take, in which each bone has nine curves that are keyed on every frame."""

    def __init__(self, rig: Rig) -> None:
        self.rig: Rig = rig
        self.objects: list[Record] = []
        self.connections: list[Record] = []

        stop = setting("LocalStop", "KTime", Number("L", (rig.frames - 1) * TICKS_PER_FRAME))
        stack = self.add("AnimationStack", "take", "", [properties(stop)])
        self.layer: int = self.add("AnimationLayer", "layer", "", [properties(stop)])
        self.connect(self.layer, stack)

        models: dict[int, int] = {-1: 0}
        for bone in range(rig.bones):
            models[bone] = self.add_joint(bone)
            self.connect(models[bone], models[rig.parent(bone)])

    def add(self, object_class: str, name: str, kind: str, children: list[Record]) -> int:
        number = 1000 + len(self.objects)
        values: list[Value] = [Number("L", number), ObjectName(object_class, name), kind]
        self.objects.append(Record(object_class, values, children))
        return number

    def connect(self, child: int, parent: int, *to_property: str) -> None:
        kind = "OP" if to_property else "OO"
        self.connections.append(Record("C", [kind, Number("L", child), Number("L", parent), *to_property]))

    def add_joint(self, bone: int) -> int:
        place = setting("Lcl Translation", "Lcl Translation", *(Number("D", part) for part in (0, 1, 0)))
        model = self.add("Model", f"b{bone}", "LimbNode", [properties(place)])
        self.connect(self.add("NodeAttribute", "", "LimbNode", [Record("TypeFlags", ["Skeleton"])]), model)

        turns = [radians(bone, frame) for frame in range(self.rig.frames)]
        self.animate(model, "Lcl Translation", [(x / 9, 1, y / 9) for x, y, _ in turns])
        self.animate(model, "Lcl Rotation", [tuple(map(math.degrees, turn)) for turn in turns])
        self.animate(model, "Lcl Scaling", [(1, 1, 1) for _ in turns])
        return model

    def animate(self, model: int, name: str, frames: list[tuple[float, ...]]) -> None:
        defaults = [setting(f"d|{axis}", "Number", Number("D", part)) for axis, part in zip("XYZ", frames[0])]
        curve_node = self.add("AnimationCurveNode", "", "", [properties(*defaults)])
        self.connect(curve_node, self.layer)
        self.connect(curve_node, model, name)

        for axis, values in zip("XYZ", zip(*frames)):
            arrays = {
                "KeyTime": Array("l", [frame * TICKS_PER_FRAME for frame in range(len(frames))]),
                "KeyValueFloat": Array("f", list(values)),
                "KeyAttrFlags": Array("i", [LINEAR_KEYS]),
                "KeyAttrDataFloat": Array("f", [0, 0, 0, 0]),
                "KeyAttrRefCount": Array("i", [len(frames)]),
            }
            curve = self.add("AnimationCurve", "", "", [Record(key, [array]) for key, array in arrays.items()])
            self.connect(curve, curve_node, f"d|{axis}")

    def records(self) -> list[Record]:
        thirty_a_second = setting("TimeMode", "enum", Number("I", 6))
        return [
            Record("FBXHeaderExtension", [], [Record("FBXVersion", [Number("I", VERSION)])]),
            Record("GlobalSettings", [], [properties(thirty_a_second)]),
            Record("Documents", [], [Record("Count", [Number("I", 0)])]),
            Record("Definitions", [], [Record("Count", [Number("I", 0)])]),
            Record("Objects", [], self.objects),
            Record("Connections", [], self.connections),
        ]


def rig_file(tools: Tools, rig: Rig, encoding: str) -> Path:
    path = tools.folder / f"{encoding}-{rig.shape}-{rig.bones}x{rig.frames}.fbx"
    if not path.exists():
        path.write_bytes(ENCODINGS[encoding](Scene(rig).records()))
    return path


def speed(tools: Tools) -> None:
    for encoding in ENCODINGS:
        path = rig_file(tools, Rig("limbs", 65, 600), encoding)
        pose: Command = [tools.bonescope, "pose", path, "--clip", "0", "--time", "10"]
        assimp_row(f"Open and pose an FBX take, {encoding}", pose, path, least=2)
