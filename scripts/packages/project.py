"""What all packages share."""

import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

PROJECT: Path = Path(__file__).resolve().parents[2]
ASSETS: Path = PROJECT / "assets"


class PackingError(Exception):
    """The package would be incomplete or would not run."""


@dataclass(frozen=True)
class Job:
    program: Path
    scratch: Path
    out: Path


def manifest_field(name: str) -> str:
    found = re.search(rf'^{name} = "(.*)"$', (PROJECT / "Cargo.toml").read_text(), re.MULTILINE)
    if not found:
        raise PackingError(f"Cargo.toml has no {name}")
    return found[1]


VERSION: str = manifest_field("version")


def output(*command: str | Path, folder: Path = PROJECT) -> str:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def host_target() -> str:
    return output("rustc", "--print", "host-tuple").strip()


def write(path: Path, content: str | bytes, mode: int = 0o644) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    path.chmod(mode)


def copy(source: Path, path: Path, mode: int = 0o644) -> None:
    write(path, source.read_bytes(), mode)


def check_version(program: Path) -> None:
    """The licences are those of this source, so the program must be too."""
    stated = output(program, "--version").strip()
    if stated != f"bonescope {VERSION}":
        raise PackingError(f'{program} calls itself "{stated}", not "bonescope {VERSION}"')


def add_documents(folder: Path, third_party_licences: str) -> None:
    """The manual, the samples that it speaks of, and the licences."""
    for name in ("README.md", "ARCHITECTURE.md", "LICENSE-MIT", "LICENSE-APACHE"):
        copy(PROJECT / name, folder / name)
    for source in [*(PROJECT / "docs").rglob("*"), *(ASSETS / "samples").iterdir()]:
        if source.is_file():
            copy(source, folder / source.relative_to(PROJECT))
    write(folder / "THIRD-PARTY-LICENSES.txt", third_party_licences)


def zip_folder(folder: Path, path: Path) -> Path:
    shutil.make_archive(str(path.with_suffix("")), "zip", folder.parent, folder.name)
    return path
