"""Times Bonescope beside its peers, and prints the tables of docs/performance.md."""

import argparse
from pathlib import Path

import archives
import character
import fbx
import flipping
import game_formats
import growth
import large_files
import readers
import retargeting
import scene_formats
import window
from tools import PROJECT, Tools, heading

PARTS: list[str] = ["bvh", "pose", "dmf", "fbx", "smd", "dae-md5", "retarget", "large", "window", "archives", "growth"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, help="the parts to run")
    sample = PROJECT / "assets" / "samples" / "mannequin.dmf"
    parser.add_argument("--rig", type=Path, default=sample, help="what the window plays")
    parser.add_argument("--flip", type=Path, nargs="+", default=[], help="the animated rigs that it flips through")
    arguments = parser.parse_args()
    tools = Tools()
    heading("Work", "Bonescope", "Beside", "Ratio", "Spread", "Target")
    for part in (readers.bvh, readers.pose, readers.dmf):
        if part.__name__ in arguments.only:
            part(tools)
    if "fbx" in arguments.only:
        fbx.speed(tools)
    if "smd" in arguments.only:
        game_formats.speed(tools)
    if "dae-md5" in arguments.only:
        scene_formats.speed(tools)
    if "large" in arguments.only:
        large_files.run(tools)
    if "retarget" in arguments.only:
        retargeting.run(tools)
    if "window" in arguments.only:
        window.run(tools, arguments.rig.resolve())
        flipping.run(tools, arguments.flip)
        character.run(tools, arguments.rig.resolve())
    if "archives" in arguments.only:
        archives.run(tools)
    if "growth" in arguments.only:
        growth.run(tools)


main()
