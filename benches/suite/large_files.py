"""Listing every field of a large file."""

from rigs import Rig
from tools import Command, Tools, median_secs, row, verdict


def run(tools: Tools) -> None:
    path = tools.file(Rig("limbs", 57, 72_000), "mocap")
    size_mebibytes = path.stat().st_size / 2**20
    dump: Command = [tools.bonescope, "dump", path]
    dump_secs, open_secs = median_secs([dump, [tools.bonescope, "pose", path]], runs=3)
    row(
        f"`dump` of a {path.stat().st_size / 1e6:.0f} MB BVH",
        f"{dump_secs:.1f} s",
        f"opening it {open_secs:.2f} s",
        f"{dump_secs / open_secs:.1f}×",
        verdict("within 10×", dump_secs <= 10 * open_secs),
    )
    ratio = tools.peak_mebibytes(dump) / size_mebibytes
    cells = f"{ratio * size_mebibytes:.0f} MiB", f"its size {size_mebibytes:.0f} MiB", f"{ratio:.1f}×"
    row("Its peak memory", *cells, verdict("within 2.5×", ratio <= 2.5))
