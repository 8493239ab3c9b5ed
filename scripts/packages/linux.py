"""The tarball and the Debian package, which hold the same tree."""

import gzip
import hashlib
import os
import tarfile
from pathlib import Path

import licences
from manual import man_page
from project import (
    ASSETS,
    PROJECT,
    VERSION,
    Job,
    add_documents,
    check_version,
    copy,
    host_target,
    manifest_field,
    output,
    write,
)

COMPLETIONS: dict[str, str] = {
    "bash": "bash-completion/completions/bonescope",
    "fish": "fish/vendor_completions.d/bonescope.fish",
    "zsh": "zsh/vendor-completions/_bonescope",
}

# These are loaded while the program runs, so dpkg-shlibdeps cannot see them.
LOADED: str = (
    "libegl1, libfontconfig1, libgl1, libx11-6, libx11-xcb1, libxcb1, libxcursor1, libxi6, "
    "libxkbcommon-x11-0, libxkbcommon0"
)
RECOMMENDED: str = "libdbus-1-3, libwayland-client0, libwayland-egl1, xdg-desktop-portal | zenity"


def fill_prefix(prefix: Path, built: Path) -> None:
    # The help is read from this copy, because it shows the name of the program's file.
    program = prefix / "bin/bonescope"
    copy(built, program, 0o755)
    output("strip", "--strip-unneeded", "--remove-section=.comment", program)

    share = prefix / "share"
    copy(ASSETS / "bonescope.desktop", share / "applications/bonescope.desktop")
    copy(ASSETS / "bonescope.xml", share / "mime/packages/bonescope.xml")
    copy(ASSETS / "icon.svg", share / "icons/hicolor/scalable/apps/bonescope.svg")
    copy(ASSETS / "icon.png", share / "icons/hicolor/128x128/apps/bonescope.png")
    write(share / "man/man1/bonescope.1.gz", gzip.compress(man_page(program).encode(), mtime=0))
    for shell, path in COMPLETIONS.items():
        write(share / path, output(program, "completions", shell))
    add_documents(share / "doc/bonescope", licences.gather(host_target()))


def owned_by_root(entry: tarfile.TarInfo) -> tarfile.TarInfo:
    entry.uid = entry.gid = 0
    entry.uname = entry.gname = "root"
    return entry


def write_tarball(prefix: Path, out: Path) -> Path:
    name = f"bonescope-{VERSION}-linux-{host_target().split('-')[0]}"
    path = out / f"{name}.tar.gz"
    with tarfile.open(path, "w:gz", compresslevel=6) as tarball:
        tarball.add(prefix, name, filter=owned_by_root)
    return path


def linked_libraries(program: Path, scratch: Path) -> str:
    # dpkg-shlibdeps only works in a folder that looks like a source package, on a tree with a DEBIAN folder.
    write(scratch / "debian/control", "")
    return output("dpkg-shlibdeps", "-O", program, folder=scratch).strip().removeprefix("shlibs:Depends=")


def write_deb(root: Path, job: Job) -> Path:
    terms = "Bonescope is under the MIT licence, below, or at your choice /usr/share/common-licenses/Apache-2.0.\n"
    terms += "What it contains of others is in THIRD-PARTY-LICENSES.txt.\n\n"
    write(root / "usr/share/doc/bonescope/copyright", terms + (PROJECT / "LICENSE-MIT").read_text())

    files = sorted(path for path in root.rglob("*") if path.is_file())
    sums = [f"{hashlib.md5(path.read_bytes()).hexdigest()}  {path.relative_to(root)}\n" for path in files]
    architecture = output("dpkg", "--print-architecture").strip()
    (root / "DEBIAN").mkdir()
    address = os.environ.get("DEBEMAIL")
    # In Debian's order, only a tilde puts a pre-release before its release.
    version = VERSION.replace("-", "~")
    fields = {
        "Package": "bonescope",
        "Version": version,
        "Architecture": architecture,
        "Maintainer": "The Bonescope developers" + (f" <{address}>" if address else ""),
        "Installed-Size": str(sum(path.stat().st_size // 1024 + 1 for path in files)),
        "Depends": f"{linked_libraries(root / 'usr/bin/bonescope', job.scratch)}, {LOADED}",
        "Recommends": RECOMMENDED,
        "Suggests": "fonts-noto-cjk",
        "Section": "graphics",
        "Priority": "optional",
        "Description": f"viewer for skeletons and their animation\n {manifest_field('description')}.",
    }
    write(root / "DEBIAN/control", "".join(f"{name}: {value}\n" for name, value in fields.items()))
    write(root / "DEBIAN/md5sums", "".join(sums))

    path = job.out / f"bonescope_{version}_{architecture}.deb"
    output("dpkg-deb", "--root-owner-group", "--build", root, path)
    return path


def pack(job: Job) -> list[Path]:
    check_version(job.program)
    # Everyone must be able to enter the folders, whatever the packer's own mask is.
    os.umask(0o022)
    root = job.scratch / "root"
    fill_prefix(root / "usr", job.program)
    return [write_tarball(root / "usr", job.out), write_deb(root, job)]
