"""Runs the Windows release build under Wine. `scripts/windows` builds it and calls this."""

import json
import os
import pty
import re
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

SAMPLES: Path = Path(__file__).resolve().parents[2] / "assets/samples"
CONSOLE_SUBSYSTEM: int = 3


def windows_path(path: Path) -> str:
    return "Z:" + str(path).replace("/", "\\")


def piped(program: Path, *arguments: str) -> "subprocess.CompletedProcess[str]":
    return subprocess.run(
        ["wine", program, *arguments], cwd=SAMPLES, capture_output=True, text=True, timeout=120
    )


def on_a_console(program: Path, arguments: str) -> str:
    """What a batch file shows on its console. Wine makes one of a terminal."""
    with tempfile.TemporaryDirectory() as folder:
        batch = Path(folder) / "run.bat"
        batch.write_text(f'@"{windows_path(program)}" {arguments}\r\n@echo status=%errorlevel%\r\n')
        terminal, device = pty.openpty()
        command = ["wine", "cmd", "/c", windows_path(batch)]
        subprocess.run(command, cwd=SAMPLES, stdin=device, stdout=device, stderr=device, timeout=120)
        os.set_blocking(terminal, False)
        shown = os.read(terminal, 1 << 16).decode()
        os.close(device)
        os.close(terminal)
    return re.sub(r"\x1b\[[0-9;?]*[A-Za-z]", " ", shown)


def titles() -> list[str]:
    search = "xdotool search --onlyvisible --name . getwindowname %@".split()
    return subprocess.run(search, capture_output=True, text=True).stdout.splitlines()


def windows_of(program: Path) -> list[str]:
    """The titles on the screen once it is started as Explorer would start it."""
    subprocess.run(["wine", "start", windows_path(program), "mannequin.dmf"], cwd=SAMPLES, check=True)
    try:
        deadline_secs = time.monotonic() + 60
        while not any("mannequin.dmf" in title for title in titles()):
            assert time.monotonic() < deadline_secs, f"no window for the file among {titles()}"
            time.sleep(0.25)
        return titles()
    finally:
        # This ends the programs of our own prefix, and no others.
        subprocess.run(["wineserver", "--kill"])
        subprocess.run(["wineserver", "--wait"])


def subcommands_print_to_a_pipe(program: Path) -> None:
    assert json.loads(piped(program, "info", "mannequin.dmf", "--json").stdout)["bones"]
    missing = piped(program, "info", "absent.dmf")
    assert missing.returncode == 1 and "error: absent.dmf" in missing.stderr, missing


def subcommands_print_to_a_console(program: Path) -> None:
    for arguments, words, status in (
        ("--version", "bonescope", 0),
        ("check mannequin.dmf", "1 file checked", 0),
        ("info absent.dmf", "error:", 1),
        ("info --no-such-flag", "Usage:", 2),
    ):
        shown = on_a_console(program, arguments)
        assert words in shown and f"status={status}" in shown, shown


def render_needs_no_egl(program: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        picture = Path(folder) / "a.png"
        run = piped(program, "render", "mannequin.dmf", "-o", windows_path(picture), "--size", "320x200")
        assert run.returncode == 0, run
        assert struct.unpack_from(">II", picture.read_bytes(), 16) == (320, 200)


def no_console_opens_beside_the_window(program: Path) -> None:
    shown = windows_of(program)
    assert len(shown) == 1, shown

    # Marked as a console program, the same file must show the console that is being looked for.
    image = bytearray(program.read_bytes())
    (header,) = struct.unpack_from("<I", image, 0x3C)
    struct.pack_into("<H", image, header + 92, CONSOLE_SUBSYSTEM)
    control = program.with_name("with_console.exe")
    control.write_bytes(image)
    shown = windows_of(control)
    assert len(shown) == 2, shown


def main() -> None:
    subprocess.run(["wineboot", "--init"], check=True, capture_output=True)
    checks: list[Callable[[Path], None]] = [
        subcommands_print_to_a_pipe,
        subcommands_print_to_a_console,
        render_needs_no_egl,
        no_console_opens_beside_the_window,
    ]
    for check in checks:
        check(Path(sys.argv[1]))
        print(f"ok: {check.__name__.replace('_', ' ')}")


if __name__ == "__main__":
    main()
