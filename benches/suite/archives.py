"""Posing and listing out of archives the size of a game's."""

import json
import time
from pathlib import Path
from statistics import median

from packers import PACKERS, Files, pack
from rigs import WRITERS, Rig
from tools import Command, Tools, duration, output, row, spread, timed_turns, verdict
from window import own_display, window

ENTRIES: int = 100_000
SKELETONS: int = 2_000
ARCHIVE_BYTES: int = 3 << 30
RIG: Rig = Rig("limbs", 60, 40)
SKELETON: str = "prim/skel/mob/wanted.bsk"
CLIP: str = "prim/ani/mob/lone.ban"


def game() -> Files:
    """Every skeleton but one lacks a bone of the clip, so each must be read and compared."""
    files = {"first.skel": WRITERS["skel"](RIG), CLIP: WRITERS["ban"](RIG), SKELETON: WRITERS["bsk"](RIG)}
    near_miss = WRITERS["bsk"](Rig("limbs", RIG.bones - 1, 1))
    for nth in range(SKELETONS - 1):
        files[f"prim/skel/mob/area{nth // 100}/monster{nth}.bsk"] = near_miss

    filler = bytes(ARCHIVE_BYTES // (ENTRIES - len(files)))
    extensions = ["ban", "bms", "ddj", "wav", "nvm"]
    for nth in range(ENTRIES - len(files)):
        extension = extensions[nth % len(extensions)]
        files[f"prim/{extension}/area{nth // 500}/thing{nth}.{extension}"] = filler
    return files


def listing_secs(tools: Tools, archive: Path, display: str) -> float:
    """From the start of the process to the frame that has every file, which the window logs."""
    log = tools.folder / "listing.log"
    log.write_text("")
    command: Command = ["sh", "-c", 'exec "$0" "$1" 2>"$2"', tools.bonescope, archive, log]
    with window(display, command, BONESCOPE_LOG="bonescope::app::state::folder=info") as shown:
        while "listed" not in log.read_text():
            if time.time() > shown.start_secs + 60:
                raise TimeoutError(f"the window did not list {archive} in a minute")
            time.sleep(0.1)
        return log.stat().st_mtime - shown.start_secs


def measure(tools: Tools, kind: str, display: str) -> None:
    archive = tools.folder / f"game-{ENTRIES}.{kind.lower()}"
    if not archive.exists():
        pack(kind, game(), archive)

    # Each run would otherwise print which skeleton it has chosen.
    pose: Command = ["sh", "-c", 'exec "$0" pose --json "$@" 2>/dev/null', tools.bonescope]
    one_file: Command = [*pose, archive / SKELETON]
    lone_clip: Command = [*pose, archive / CLIP, "--clip", "0"]
    assert len(json.loads(output(lone_clip))["bones"]) == RIG.bones

    def timed_row(work: str, secs: list[float]) -> None:
        milliseconds = spread([each * 1e3 for each in secs], " ms")
        row(work, duration(median(secs)), "", "", milliseconds, verdict("within 1 s", median(secs) <= 1))

    one_file_secs, lone_clip_secs = timed_turns([one_file, lone_clip], runs=11)
    size = f"{archive.stat().st_size / 2**30:.1f} GiB"
    timed_row(f"Pose one file of a {size} {kind} of {ENTRIES:,} entries", one_file_secs)
    megabytes = tools.peak_mebibytes(one_file) * 2**20 / 1e6
    row("Its peak memory", f"{megabytes:.0f} MB", "", "", "", verdict("within 150 MB", megabytes <= 150))
    timed_row(f"Find a lone clip's skeleton among {SKELETONS:,} in it", lone_clip_secs)
    timed_row("Start the window and list it", [listing_secs(tools, archive, display) for _ in range(5)])


def run(tools: Tools) -> None:
    with own_display() as display:
        for kind in PACKERS:
            measure(tools, kind, display)
