"""Builds the programs, keeps the generated files, and measures processes."""

import json
import shutil
import subprocess
import time
from pathlib import Path
from statistics import median, quantiles
from typing import Any

from rigs import WRITERS, Rig

PROJECT: Path = Path(__file__).resolve().parents[2]
Command = list[str | Path]


def output(command: Command, folder: Path = PROJECT) -> str:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


class Tools:
    def __init__(self) -> None:
        build = "cargo build --profile dist --locked --bin bonescope --bench library --bench bare_window"
        lines = output([*build.split(), "--message-format=json-render-diagnostics"]).splitlines()
        messages = [message for message in map(json.loads, lines) if message.get("executable")]
        programs = {message["target"]["name"]: Path(message["executable"]) for message in messages}
        self.bonescope: Path = programs["bonescope"]
        self.bare_window: Path = programs["bare_window"]
        self._library: Path = programs["library"]
        self.folder: Path = self.bonescope.parents[1] / "bench"
        self.folder.mkdir(exist_ok=True)

    def file(self, rig: Rig, kind: str) -> Path:
        """`kind` is a key of `WRITERS` or a format of `bonescope convert`."""
        extension = "bvh" if kind == "mocap" else kind
        path = self.folder / f"{kind}-{rig.shape}-{rig.bones}x{rig.frames}.{extension}"
        if not path.exists() and kind in WRITERS:
            path.write_bytes(WRITERS[kind](rig))
        elif not path.exists():
            output([self.bonescope, "convert", self.file(rig, "bvh"), "-o", path, "--format", kind])
        return path

    def library(self, work: str, *paths: Path) -> dict[str, float]:
        figures: dict[str, float] = json.loads(output([self._library, work, *paths]))
        return figures

    def library_turns(self, jobs: list[tuple[str, list[Path]]]) -> list[list[float]]:
        """For each job, its seconds in each of eleven turns, each in a new process."""
        turns = [[self.library(work, *paths)["secs"] for work, paths in jobs] for _ in range(11)]
        return [list(column) for column in zip(*turns)]

    def library_secs(self, jobs: list[tuple[str, list[Path]]]) -> list[float]:
        return [median(secs) for secs in self.library_turns(jobs)]

    def three(self, path: Path) -> dict[str, Any]:
        shutil.copytree(PROJECT / "benches" / "peers", self.folder, dirs_exist_ok=True)
        output(["npm", "install", "--silent", "--no-audit", "--no-fund"], self.folder)
        figures: dict[str, Any] = json.loads(output(["node", "three.mjs", path], self.folder))
        return figures

    def peak_mebibytes(self, command: Command) -> float:
        report = self.folder / "peak.txt"
        subprocess.run(["time", "-f", "%M", "-o", report, *command], check=True, stdout=subprocess.DEVNULL)
        return int(report.read_text()) / 1024


def timed_turns(commands: list[Command], runs: int = 31) -> list[list[float]]:
    """For each command, its seconds in each run. They take turns, so that a busy moment falls on all alike."""

    def secs(command: Command) -> float:
        start = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return time.perf_counter() - start

    return [list(column) for column in zip(*([*map(secs, commands)] for _ in range(runs)))]


def median_secs(commands: list[Command], runs: int = 31) -> list[float]:
    return [median(secs) for secs in timed_turns(commands, runs)]


def spread(values: list[float], unit: str) -> str:
    """From the lower quartile to the upper."""
    low, _, high = quantiles(values, method="inclusive")
    return f"{low:.3g} to {high:.3g}{unit}"


def duration(secs: float) -> str:
    return f"{secs:.2f} s" if secs >= 1 else f"{secs * 1e3:.3g} ms"


def cost_row(work: str, ours: list[float], peer: str, theirs: list[float], most: float | None = None) -> None:
    """How many times as long ours took, from the seconds of each turn. `most` is the target."""
    ratios = [our / their for our, their in zip(ours, theirs)]
    target = verdict(f"within {most}×", median(ratios) <= most) if most else ""
    times = duration(median(ours)), f"{peer} {duration(median(theirs))}"
    row(work, *times, f"{median(ratios):.3g}×", spread(ratios, "×"), target)


def assimp_row(work: str, ours: Command, path: Path, least: float | None = None) -> None:
    """How many times as fast as assimp the whole process is. `least` is the target."""
    our_secs, their_secs = timed_turns([ours, ["assimp", "info", path, "-r"]])
    ratios = [their / our for our, their in zip(our_secs, their_secs)]
    target = verdict(f"{least}×", median(ratios) >= least) if least else ""
    times = duration(median(our_secs)), f"assimp {duration(median(their_secs))}"
    row(f"{work}, {path.stat().st_size / 1e6:.1f} MB", *times, f"{median(ratios):.1f}× faster", spread(ratios, "×"), target)


def memory_row(work: str, peak_mebibytes: float, path: Path, most: float | None = None) -> None:
    size_mebibytes = path.stat().st_size / 2**20
    ratio = peak_mebibytes / size_mebibytes
    target = verdict(f"within {most}×", ratio <= most) if most else ""
    row(work, f"{peak_mebibytes:.0f} MiB", f"its size {size_mebibytes:.0f} MiB", f"{ratio:.1f}×", "", target)


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def verdict(target: str, is_met: bool) -> str:
    return target if is_met else f"{target}: **missed**"
