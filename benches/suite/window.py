"""The real window under Xvfb, timed by the line that it logs for each frame."""

import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from rigs import Rig
from tools import Command, Tools, cost_row, row, verdict


@dataclass(frozen=True)
class Frame:
    since_start_secs: float
    cpu_secs: float


@contextmanager
def running(command: Command, environment: dict[str, str]) -> Iterator["subprocess.Popen[str]"]:
    with subprocess.Popen(
        command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as process:
        try:
            yield process
        finally:
            process.terminate()


class Window:
    def __init__(self, log: Path, environment: dict[str, str]) -> None:
        self.log: Path = log
        self.environment: dict[str, str] = environment
        self.start_secs: float = time.time()
        self.process_id: int = 0

    def frames(self, least: int = 0) -> list[Frame]:
        """Those that show a rig; waits until there are `least`."""
        while time.time() < self.start_secs + 120:
            lines = [line.split() for line in self.log.read_text().split("\n")[:-1]]
            shown = [line for line in lines if line[2] != "0"]
            if len(shown) >= least:
                return [Frame(float(line[0]) - self.start_secs, float(line[1])) for line in shown]
            time.sleep(0.25)
        raise TimeoutError(f"the window drew fewer than {least} frames in two minutes")

    def pause(self) -> None:
        self.press("space")

    def press(self, key: str) -> None:
        keys = f"xdotool search --name Bonescope$ windowfocus --sync key --window 0 {key}"
        subprocess.run(keys.split(), env=self.environment, check=True)


@contextmanager
def window(display: str, command: Command, **variables: str) -> Iterator[Window]:
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "frames"
        log.touch()
        environment = os.environ | variables | {"DISPLAY": display, "WINIT_X11_SCALE_FACTOR": "1"}
        environment |= {"XDG_CONFIG_HOME": folder, "BONESCOPE_FRAME_LOG": str(log)}
        shown = Window(log, environment)
        with running(command, environment) as process:
            shown.process_id = process.pid
            yield shown


@contextmanager
def own_display() -> Iterator[str]:
    server: Command = [*"Xvfb -displayfd 1 -screen 0 1400x900x24 -nolisten tcp -noreset".split()]
    with running(server, dict(os.environ)) as xvfb:
        assert xvfb.stdout is not None
        yield f":{xvfb.stdout.readline().strip()}"


def measure(tools: Tools, rig: Path, display: str) -> None:
    viewer: Command = [tools.bonescope, rig]
    pair: list[Command] = [viewer, [tools.bare_window]]

    def start_secs(command: Command) -> float:
        # A frame is logged before it is painted, so the second line marks the end of the first.
        with window(display, command) as shown:
            return shown.frames(2)[1].since_start_secs

    def frame_secs(command: Command) -> float:
        with window(display, command) as shown:
            times = [frame.since_start_secs for frame in shown.frames(100)[20:]]
            return median(later - earlier for earlier, later in zip(times, times[1:]))

    def cpu_secs(command: Command) -> float:
        # Mesa then takes every call and rasterises nothing.
        with window(display, command, GALLIUM_NOOP="1") as shown:
            return median(frame.cpu_secs for frame in shown.frames(400)[50:])

    large: Command = [tools.bonescope, tools.file(Rig("limbs", 10_000, 100), "dmf-1.5")]
    for work, secs, commands, runs, peer, target in (
        (f"Start to first frame, with {rig.name}", start_secs, pair, 15, "bare window", 1.5),
        ("A whole frame of it, in software", frame_secs, pair, 5, "bare window", 2),
        ("CPU time of a frame, 10,000 bones and a million keys", cpu_secs, [large, viewer], 5, rig.name, 5),
    ):
        turns = [[*map(secs, commands)] for _ in range(runs)]
        ours, theirs = map(list, zip(*turns))
        cost_row(work, ours, peer, theirs, most=target)

    with window(display, viewer) as shown:
        shown.frames(10)
        shown.pause()
        time.sleep(2)
        before = len(shown.frames())
        time.sleep(5)
        drawn = len(shown.frames()) - before
        row("Paused and untouched for 5 s", f"{drawn} frames", "", "", "", verdict("none", not drawn))


def run(tools: Tools, rig: Path) -> None:
    with own_display() as display:
        measure(tools, rig, display)
