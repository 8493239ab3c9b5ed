"""Flipping to the next file of a folder and of an archive, in the real window."""

import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from rigs import Rig
from tools import Command, Tools, cost_row
from window import Window, own_display, window

# Each rig has another number of bones, by which the frame log tells which one is shown.
BONE_COUNTS: range = range(60, 76)
KEY_COUNT: int = 2000
LOOKING_SECS: float = 1.0


@dataclass(frozen=True)
class LoggedFrame:
    unix_secs: float
    bone_count: int


@dataclass(frozen=True)
class Flip:
    delay_secs: float
    frame_secs: float


def logged_frames(shown: Window) -> list[LoggedFrame]:
    lines = [line.split() for line in shown.log.read_text().split("\n")[:-1]]
    return [LoggedFrame(float(line[0]), int(line[2])) for line in lines]


def flip(shown: Window) -> Flip:
    """From the key press until the first frame of the next rig has been painted."""
    old_bone_count = logged_frames(shown)[-1].bone_count
    # The time is taken by xdotool, so that its own start is not counted.
    press = "xdotool exec --sync --args 2 date +%s.%N key Next"
    pressed_secs = float(subprocess.check_output(press.split(), env=shown.environment))
    time.sleep(LOOKING_SECS)
    times = [
        frame.unix_secs
        for frame in logged_frames(shown)
        if frame.unix_secs > pressed_secs and frame.bone_count != old_bone_count
    ]
    # A frame is logged before it is painted, so the second line marks the end of the first.
    frame_secs = median(later - earlier for earlier, later in zip(times, times[1:]))
    return Flip(times[1] - pressed_secs, frame_secs)


def measure(work: str, display: str, command: Command, flip_count: int) -> None:
    with window(display, command) as shown:
        shown.frames(20)
        focus = "xdotool search --name Bonescope$ windowfocus --sync"
        subprocess.run(focus.split(), env=shown.environment, check=True)
        time.sleep(LOOKING_SECS)
        flips = [flip(shown) for _ in range(flip_count)]
    cost_row(work, [each.delay_secs for each in flips], "a frame", [each.frame_secs for each in flips], most=3)


def run(tools: Tools) -> None:
    with tempfile.TemporaryDirectory() as scratch, own_display() as display:
        folder = Path(scratch) / "takes"
        folder.mkdir()
        for bone_count in BONE_COUNTS:
            take = tools.file(Rig("limbs", bone_count, KEY_COUNT), "bvh")
            shutil.copy(take, folder / f"{bone_count}.bvh")
        archive = Path(shutil.make_archive(str(folder), "zip", folder))
        for name, place in (("a folder", folder), ("a ZIP", archive)):
            work = f"Page Down to the next take of {name}, until it is drawn"
            measure(work, display, [tools.bonescope, place], len(BONE_COUNTS) - 1)
