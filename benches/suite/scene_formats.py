"""Collada and MD5: files of any size, and each beside assimp."""

import math
from collections.abc import Callable
from pathlib import Path

from game_formats import SKIN_BONES, decimals, strip_point
from rigs import FRAMES_PER_SEC, Rig, radians
from tools import Command, Tools, assimp_row

IDENTITY: str = "1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1"


def source(name: str, rows: list[str], columns: str, kind: str = "float") -> str:
    """`columns` has the name of each, and `kind` is the type of their values."""
    array = "Name_array" if kind == "name" else "float_array"
    stride = len(rows[0].split())
    params = "".join(f'<param name="{column}" type="{kind}"/>' for column in columns.split())
    return (
        f'<source id="{name}"><{array} id="{name}-array" count="{len(rows) * stride}">'
        f"{' '.join(rows)}</{array}>\n<technique_common>"
        f'<accessor source="#{name}-array" count="{len(rows)}" stride="{stride}">{params}'
        "</accessor></technique_common></source>\n"
    )


def inputs(sources: dict[str, str], has_offsets: bool = False) -> str:
    """`sources` has the id for each semantic."""
    tags = []
    for nth, (semantic, name) in enumerate(sources.items()):
        offset = f' offset="{nth}"' if has_offsets else ""
        tags.append(f'<input semantic="{semantic}" source="#{name}"{offset}/>')
    return "".join(tags)


def matrix(bone: int, frame: int) -> str:
    """Row by row: a turn about X, then one about Z, one unit above the parent."""
    about_x, _, about_z = radians(bone, frame)
    sin_x, cos_x, sin_z, cos_z = math.sin(about_x), math.cos(about_x), math.sin(about_z), math.cos(about_z)
    top = [cos_z, -sin_z * cos_x, sin_z * sin_x, 0]
    middle = [sin_z, cos_z * cos_x, -cos_z * sin_x, 1]
    return decimals([*top, *middle, 0, sin_x, cos_x, 0, 0, 0, 0, 1])


def dae_animation(rig: Rig, bone: int) -> str:
    frames = range(rig.frames)
    names = {semantic: f"b{bone}-{semantic}" for semantic in ("INPUT", "OUTPUT", "INTERPOLATION")}
    return (
        "<animation>"
        + source(names["INPUT"], [decimals([frame / FRAMES_PER_SEC]) for frame in frames], "TIME")
        + source(names["OUTPUT"], [matrix(bone, frame) for frame in frames], "TRANSFORM", "float4x4")
        + source(names["INTERPOLATION"], ["LINEAR"] * rig.frames, "INTERPOLATION", "name")
        + f'<sampler id="b{bone}-sampler">{inputs(names)}</sampler>'
        + f'<channel source="#b{bone}-sampler" target="b{bone}/transform"/></animation>\n'
    )


def dae_skin(rig: Rig, triangles: int) -> str:
    points = range(triangles + 2)
    corners = (f"{point} {point} {point}" for first in range(triangles) for point in range(first, first + 3))
    face_inputs = inputs({"VERTEX": "vertices", "NORMAL": "normals", "TEXCOORD": "uvs"}, has_offsets=True)
    weights = (f"{point % rig.bones} 0 {(point + 1) % rig.bones} 1" for point in points)
    return (
        '<library_geometries><geometry id="strip"><mesh>'
        + source("positions", [decimals(strip_point(point)) for point in points], "X Y Z")
        + source("normals", [decimals([0, 1, 0])] * len(points), "X Y Z")
        + source("uvs", [decimals([point % 2, point % 100 / 100]) for point in points], "S T")
        + f'<vertices id="vertices">{inputs({"POSITION": "positions"})}</vertices>'
        + f'<triangles count="{triangles}">{face_inputs}<p>{" ".join(corners)}</p></triangles>'
        + "</mesh></geometry></library_geometries>\n"
        + '<library_controllers><controller id="skin"><skin source="#strip">'
        + source("joints", [f"b{bone}" for bone in range(rig.bones)], "JOINT", "name")
        + source("binds", [IDENTITY] * rig.bones, "TRANSFORM", "float4x4")
        + source("weights", ["0.75", "0.25"], "WEIGHT")
        + f"<joints>{inputs({'JOINT': 'joints', 'INV_BIND_MATRIX': 'binds'})}</joints>"
        + f'<vertex_weights count="{len(points)}">'
        + inputs({"JOINT": "joints", "WEIGHT": "weights"}, has_offsets=True)
        + f"<vcount>{'2 ' * len(points)}</vcount><v>{' '.join(weights)}</v></vertex_weights>"
        + "</skin></controller></library_controllers>\n"
    )


def dae(rig: Rig, triangles: int) -> str:
    def node(bone: int) -> str:
        rest = f'<matrix sid="transform">{matrix(bone, 0)}</matrix>'
        return f'<node id="b{bone}" sid="b{bone}" name="b{bone}" type="JOINT">{rest}\n'

    nodes = ["</node>" if bone is None else node(bone) for bone in rig.walk()]
    if triangles:
        instance = '<instance_controller url="#skin"><skeleton>#b0</skeleton></instance_controller>'
        nodes.append(f'<node id="body">{instance}</node>')
    animations = "".join(dae_animation(rig, bone) for bone in range(rig.bones))
    return (
        '<?xml version="1.0"?>\n<COLLADA version="1.4.1">\n'
        + (dae_skin(rig, triangles) if triangles else "")
        + f"<library_animations>{animations}</library_animations>\n"
        + f'<library_visual_scenes><visual_scene id="scene">{"".join(nodes)}</visual_scene>'
        + '</library_visual_scenes>\n<scene><instance_visual_scene url="#scene"/></scene></COLLADA>\n'
    )


def md5_text(lines: list[str]) -> str:
    """Laid out as exporters do it, since assimp needs the indents and the empty lines."""
    text, indent = [], ""
    for line in lines:
        if line.endswith("{"):
            text.extend(["", line])
            indent = "\t"
        elif line == "}":
            text.append(line)
            indent = ""
        else:
            text.append(indent + line)
    return "\n".join([*text[:2], "", *text[2:], "", ""])


def md5mesh(rig: Rig, triangles: int) -> str:
    points = range(triangles + 2 if triangles else 0)
    lines = ["MD5Version 10", 'commandline ""', f"numJoints {rig.bones}", f"numMeshes {min(triangles, 1)}"]
    lines.append("joints {")
    lines.extend(f'"b{bone}" {rig.parent(bone)} ( 0 0 0 ) ( 0 0 0 )' for bone in range(rig.bones))
    if triangles:
        lines.extend(["}", "mesh {", 'shader ""', f"numverts {len(points)}"])
        for point in points:
            lines.append(f"vert {point} ( {decimals([point % 2, point % 100 / 100])} ) {2 * point} 2")
        lines.append(f"numtris {triangles}")
        lines.extend(f"tri {first} {first} {first + 1} {first + 2}" for first in range(triangles))
        lines.append(f"numweights {2 * len(points)}")
        for point in points:
            place = decimals(strip_point(point))
            lines.append(f"weight {2 * point} {point % rig.bones} 0.750000 ( {place} )")
            lines.append(f"weight {2 * point + 1} {(point + 1) % rig.bones} 0.250000 ( {place} )")
    return md5_text([*lines, "}"])


def md5anim(rig: Rig, _triangles: int) -> str:
    bones = range(rig.bones)
    lines = ["MD5Version 10", 'commandline ""', f"numFrames {rig.frames}", f"numJoints {rig.bones}"]
    lines.extend([f"frameRate {FRAMES_PER_SEC}", f"numAnimatedComponents {6 * rig.bones}", "hierarchy {"])
    lines.extend(f'"b{bone}" {rig.parent(bone)} 63 {6 * bone}' for bone in bones)
    lines.extend(["}", "bounds {", *["( -9 -9 -9 ) ( 9 9 9 )"] * rig.frames, "}"])
    lines.extend(["baseframe {", *["( 0 1 0 ) ( 0 0 0 )"] * rig.bones, "}"])
    for frame in range(rig.frames):
        rows = (decimals([0, 1, 0, *(angle / 2 for angle in radians(bone, frame))]) for bone in bones)
        lines.extend([f"frame {frame} {{", *rows, "}"])
    return md5_text(lines)


WRITERS: dict[str, Callable[[Rig, int], str]] = {"dae": dae, "md5mesh": md5mesh, "md5anim": md5anim}
READERS: dict[str, list[str]] = {"Collada": ["dae"], "MD5": ["md5mesh", "md5anim"]}


def files(tools: Tools, reader: str, rig: Rig, triangles: int = 0) -> list[Path]:
    """An MD5 pair shares its name, which is how assimp finds the one from the other."""
    paths = []
    for extension in READERS[reader]:
        path = tools.folder / f"scene-{rig.shape}-{rig.bones}x{rig.frames}-{triangles}.{extension}"
        if not path.exists():
            path.write_text(WRITERS[extension](rig, triangles))
        paths.append(path)
    return paths


def skin(tools: Tools, reader: str, triangles: int) -> Path:
    return files(tools, reader, Rig("limbs", SKIN_BONES, 1), triangles)[0]


def speed(tools: Tools) -> None:
    for reader in READERS:
        paths = files(tools, reader, Rig("limbs", 64, 1000), triangles=1)
        pose: Command = [tools.bonescope, "pose", *paths, "--clip", "0", "--time", "10"]
        assimp_row(f"{reader}: open and pose an animation", pose, paths[-1], least=3)
        # `pose` would not read the triangles.
        path = skin(tools, reader, 50_000)
        assimp_row(f"{reader}: check a mesh", [tools.bonescope, "check", path], path)
