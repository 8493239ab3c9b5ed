"""Listing every field of a large file, with `dump` and in the Bytes tab."""

import time
from pathlib import Path

from rigs import Rig
from tools import Command, Tools, cost_row, memory_row, timed_turns
from window import Window, own_display, window


def wait_until_idle(shown: Window) -> None:
    """Waits for a second in which the process takes no processor time."""

    def ticks() -> list[str]:
        return Path(f"/proc/{shown.process_id}/stat").read_text().split()[13:15]

    before: list[str] = []
    while before != ticks():
        before = ticks()
        time.sleep(1)


def mebibytes(shown: Window, figure: str) -> float:
    """`figure` is VmRSS for the resident size, or VmHWM for its peak."""
    status = Path(f"/proc/{shown.process_id}/status").read_text()
    return int(status.split(f"{figure}:")[1].split()[0]) / 1024


def bytes_tab(tools: Tools, name: str, path: Path, display: str) -> None:
    """The window by itself takes over 100 MiB, most of it the software renderer's."""
    with window(display, [tools.bonescope, path]) as shown:
        shown.frames(5)
        shown.pause()
        wait_until_idle(shown)
        before = mebibytes(shown, "VmRSS")
        shown.press("b")
        wait_until_idle(shown)
        peak = mebibytes(shown, "VmHWM")
    memory_row(f"The whole window with the Bytes tab, on a {name}", peak, path, most=3)
    memory_row("What the tab adds to that", peak - before, path)


def run(tools: Tools) -> None:
    bvh = tools.file(Rig("limbs", 57, 72_000), "mocap")
    dump: Command = [tools.bonescope, "dump", bvh]
    dump_secs, open_secs = timed_turns([dump, [tools.bonescope, "pose", bvh]], runs=7)
    cost_row(f"`dump` of a {bvh.stat().st_size / 1e6:.0f} MB BVH", dump_secs, "opening it", open_secs, most=10)
    memory_row("Its peak memory", tools.peak_mebibytes(dump), bvh, most=2.5)

    with own_display() as display:
        bytes_tab(tools, "BVH", bvh, display)
        bytes_tab(tools, "binary DMF 1.5", tools.file(Rig("limbs", 100, 40_000), "dmf-1.5"), display)
