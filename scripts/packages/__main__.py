"""Packs a built program for one system. `scripts/package` builds it and calls this."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import linux
import macos
import windows
from project import Job, PackingError

SYSTEMS = {"linux": linux.pack, "windows": windows.pack, "macos": macos.pack}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("system", choices=SYSTEMS)
    parser.add_argument("program", type=Path)
    parser.add_argument("out", type=Path, help="the folder for the packages")
    arguments = parser.parse_args()

    try:
        arguments.out.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory() as scratch:
            job = Job(arguments.program.resolve(strict=True), Path(scratch), arguments.out.resolve())
            for package in SYSTEMS[arguments.system](job):
                print(package)
    except (PackingError, OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")


main()
