"""How much more time and memory ten times the input takes, for every reader."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import fbx
import figures
import game_formats
import scene_formats
from rigs import Rig
from tools import Command, Tools, heading, median_secs, row

FIRST_READERS: str = "dmf-1.5 dmf-1.5-json dmf-2.0 dmf-2.0-json rev1 skel+anim bsk+ban bvh glb gltf"
TRIANGLES: tuple[int, int] = (20_000, 200_000)


@dataclass(frozen=True)
class Reader:
    name: str
    rig_files: Callable[[Rig], list[Path]]
    # Gives a skin of that many triangles.
    skin_file: Callable[[int], Path] | None = None
    fewest_bones: int = 3200


def readers(tools: Tools) -> list[Reader]:
    def files(write: Callable[[Tools, Rig, str], Path], kinds: str, rig: Rig) -> list[Path]:
        return [write(tools, rig, kind) for kind in kinds.split("+")]

    found = [Reader(kinds, partial(files, Tools.file, kinds)) for kinds in FIRST_READERS.split()]
    for encoding in fbx.ENCODINGS:
        found.append(Reader(f"{encoding} FBX", partial(files, fbx.rig_file, encoding), fewest_bones=1000))
    for kinds, extension in (("psk+psa", "psk"), ("smd", "smd")):
        skin_file = partial(game_formats.skin_file, tools, extension=extension)
        found.append(Reader(kinds, partial(files, game_formats.rig_file, kinds), skin_file))
    found.append(Reader("asf+amc", partial(files, game_formats.rig_file, "asf+amc")))
    for name in scene_formats.READERS:
        found.append(Reader(name, partial(scene_formats.files, tools, name), partial(scene_formats.skin, tools, name)))
    return found


def ratios(tools: Tools, secs: list[float], commands: list[Command]) -> str:
    """The larger over the smaller, in time and in memory above that of an idle process."""
    idle = tools.peak_mebibytes([tools.bonescope, "--version"])
    mebibytes = [tools.peak_mebibytes(command) - idle for command in commands]
    return ", ".join(f"{large / small:.1f}×" for small, large in (secs, mebibytes))


def opening(tools: Tools, reader: Reader, small: Rig, large: Rig) -> str:
    sizes = [reader.rig_files(small), reader.rig_files(large)]
    secs = tools.library_secs([("open", paths) for paths in sizes])
    return ratios(tools, secs, [[tools.bonescope, "pose", *paths] for paths in sizes])


def checking(tools: Tools, paths: list[Path], *flags: str) -> str:
    """`pose` would read no mesh."""
    checks: list[Command] = [[tools.bonescope, "check", *flags, path] for path in paths]
    return ratios(tools, median_secs(checks, runs=11), checks)


def run(tools: Tools) -> None:
    heading("Reader", "Keys ×10", "Chain ×10", "Fan ×10", "Triangles ×10")
    for reader in readers(tools):
        cells = [opening(tools, reader, Rig("limbs", 64, 500), Rig("limbs", 64, 5000))]
        for shape in ("deep", "wide"):
            small, large = Rig(shape, reader.fewest_bones, 2), Rig(shape, 10 * reader.fewest_bones, 2)
            cells.append(opening(tools, reader, small, large))
        cells.append(checking(tools, [*map(reader.skin_file, TRIANGLES)]) if reader.skin_file else "")
        row(reader.name, *cells)

    heading("Part of a figure", "×10")
    for name in figures.CASES:
        paths = [figures.main_file(tools, name, times) for times in (1, 10)]
        # A figure with a missing part opens with a warning, and would be timed without that part.
        row(name, checking(tools, paths, "--strict"))
