"""The macOS app, in a zip. It is not signed with a developer's identity."""

import plistlib
import struct
from pathlib import Path

import licences
from project import (
    ASSETS,
    VERSION,
    Job,
    PackingError,
    add_documents,
    check_version,
    copy,
    host_target,
    write,
    zip_folder,
)

PROPERTIES: dict[str, str | bool] = {
    "CFBundleExecutable": "bonescope",
    "CFBundleIconFile": "bonescope.icns",
    "CFBundleIdentifier": "bonescope",
    "CFBundleName": "Bonescope",
    "CFBundlePackageType": "APPL",
    "CFBundleShortVersionString": VERSION,
    "CFBundleVersion": VERSION,
    "NSHighResolutionCapable": True,
}


def chunk(kind: bytes, content: bytes) -> bytes:
    """In an icon file, a length counts its own eight bytes of header."""
    return struct.pack(">4sI", kind, 8 + len(content)) + content


def pack(job: Job) -> list[Path]:
    target = host_target()
    if not target.endswith("apple-darwin"):
        raise PackingError("the macOS app can only be packed on macOS")
    check_version(job.program)
    return [write_app(job, target)]


def write_app(job: Job, target: str) -> Path:
    contents = job.scratch / "Bonescope.app/Contents"
    copy(job.program, contents / "MacOS/bonescope", 0o755)
    write(contents / "Info.plist", plistlib.dumps(PROPERTIES))
    # `ic07` is a PNG of 128 pixels a side.
    write(contents / "Resources/bonescope.icns", chunk(b"icns", chunk(b"ic07", (ASSETS / "icon.png").read_bytes())))
    add_documents(contents / "Resources", licences.gather(target))
    return zip_folder(contents.parent, job.out / f"bonescope-{VERSION}-macos-{target.split('-')[0]}.zip")
