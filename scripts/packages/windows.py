"""The Windows zip, for a program that `scripts/build-windows` has made."""

import re
from pathlib import Path

import licences
from project import VERSION, Job, PackingError, add_documents, copy, output, zip_folder

MINGW_LICENCES: Path = Path("/usr/share/doc/mingw-w64-common/copyright")
RESOURCE_GROUP_ICON: int = 14


def check_program(program: Path) -> None:
    headers = output("x86_64-w64-mingw32-objdump", "--private-headers", program)
    from_mingw = re.findall(r"DLL Name: (lib\S+)", headers)
    if from_mingw:
        raise PackingError(f"{program} needs {', '.join(from_mingw)}; build it with scripts/build-windows")
    if f"Entry: ID: {RESOURCE_GROUP_ICON:#08x}" not in headers:
        raise PackingError(f"{program} has no icon; build it with scripts/build-windows")


def pack(job: Job) -> list[Path]:
    check_program(job.program)
    folder = job.scratch / f"bonescope-{VERSION}-windows-x86_64"
    copy(job.program, folder / "bonescope.exe", 0o755)
    runtime = {"The MinGW-w64 runtime": MINGW_LICENCES.read_text()}
    add_documents(folder, licences.gather("x86_64-pc-windows-gnu", runtime))
    return [zip_folder(folder, job.out / f"{folder.name}.zip")]
