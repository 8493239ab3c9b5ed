"""Gathers the licences of the crates that are in the program, from the crates' own files."""

import json
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from project import PROJECT, PackingError, output

LICENCE_FILE: re.Pattern[str] = re.compile(r"licen[sc]e|copying|copyright|notice", re.IGNORECASE)
CODE_SUFFIXES: set[str] = {".rs", ".toml", ".py", ".sh", ".json"}
NOT_COMPILED: set[str] = {"tests", "examples", "benches", ".github"}
RULE: str = "=" * 79

# A crate must offer one of these, and all that it joins with AND. Any other needs a person's look.
ACCEPTED: set[str] = {
    *"MIT MIT-0 Apache-2.0 ISC Zlib BSD-2-Clause BSD-3-Clause 0BSD BSL-1.0 CC0-1.0 Unlicense".split(),
    *"MPL-2.0 Unicode-3.0 OFL-1.1 Ubuntu-font-1.0".split(),
}

# Whose work is in a crate that names only its packager.
FURTHER_HOLDERS: dict[str, list[str]] = {"lucide-icons": ["Lucide Contributors"]}


@dataclass(frozen=True)
class Crate:
    name: str
    version: str
    expression: str
    authors: list[str]
    folder: Path

    def title(self) -> str:
        return f"{self.name} {self.version} ({self.expression})"


def crates_in_program(target: str) -> list[Crate]:
    # Only `cargo tree` resolves features as a build does, and only `cargo metadata` knows the folders.
    tree = output(*f"cargo tree --locked --target {target} -e normal,no-proc-macro --prefix none".split())
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    metadata = output(*f"cargo metadata --locked --format-version 1 --filter-platform {target}".split())

    crates = []
    for package in json.loads(metadata)["packages"]:
        name, version = package["name"], package["version"]
        if package["source"] and (name, f"v{version}") in linked:
            authors = [author.split(" <")[0] for author in package["authors"]]
            folder = Path(package["manifest_path"]).parent
            crates.append(Crate(name, version, package["license"] or "none stated", authors, folder))
    return crates


def chosen_licences(crate: Crate) -> list[str]:
    """One accepted licence for each part of the expression that AND joins."""
    chosen = []
    for part in crate.expression.split(" AND "):
        offered = [name for name in re.split(r" OR | ?/ ?", part.strip("()")) if name in ACCEPTED]
        if not offered:
            raise PackingError(f"{crate.title()} has a licence that scripts/packages/licences.py does not accept")
        chosen.append("MIT" if "MIT" in offered else offered[0])
    return chosen


def own_texts(crate: Crate) -> list[str]:
    texts = []
    for path in sorted(crate.folder.rglob("*")):
        is_licence = LICENCE_FILE.search(path.name) and path.suffix not in CODE_SUFFIXES
        is_about_a_font = path.parent.name == "fonts" and path.suffix == ".txt"
        is_compiled = NOT_COMPILED.isdisjoint(path.relative_to(crate.folder).parts)
        if path.is_file() and is_compiled and (is_licence or is_about_a_font):
            texts.append(path.read_text(encoding="utf-8", errors="replace"))
    return texts


def standard_text(licence: str, crate: Crate) -> str:
    """For a crate that was published without its licence file."""
    holders = crate.authors + FURTHER_HOLDERS.get(crate.name, [])
    notice = "Copyright (c) " + (", ".join(holders) or f"the authors of {crate.name}")
    if licence == "Apache-2.0":
        return (PROJECT / "LICENSE-APACHE").read_text()
    if licence == "MIT":
        return notice + "\n" + (PROJECT / "LICENSE-MIT").read_text().split("\n", 1)[1]
    kept = Path(__file__).parent / "texts" / f"{licence}.txt"
    if not kept.exists():
        raise PackingError(f"{crate.title()} comes without the text of {licence}: put it in {kept}")
    return f"{notice}\n\n{kept.read_text()}"


def texts_of(crate: Crate) -> list[str]:
    licences = chosen_licences(crate)
    texts = own_texts(crate)
    if crate.name == "epaint_default_fonts":
        # Its files are about the fonts alone.
        texts.append(standard_text("MIT", crate))
    texts = texts or [standard_text(licence, crate) for licence in licences]
    if crate.name == "meshopt":
        # The C++ library in it has another author, whose notice is the header's last comment.
        header = (crate.folder / "vendor/src/meshoptimizer.h").read_text()
        texts.append(re.sub(r"^ \*[ /]?", "", header.rsplit("/**", 1)[1], flags=re.MULTILINE))
    return texts


def gather(target: str, others: dict[str, str] | None = None) -> str:
    """One section for each distinct text. `others` are the texts of what is no crate, by its name."""
    users: dict[str, list[str]] = defaultdict(list)
    for crate in crates_in_program(target):
        for text in texts_of(crate):
            users[text.strip()].append(crate.title())
    rust = {"The Rust standard library (MIT OR Apache-2.0)": (PROJECT / "LICENSE-APACHE").read_text()}
    for name, text in (rust | (others or {})).items():
        users[text.strip()].append(name)

    sections = ["Bonescope contains the works below. The source of each crate is on crates.io, under its name."]
    for text, names in users.items():
        sections.append("\n".join([RULE, *dict.fromkeys(names), RULE, "", text]))
    return "\n\n".join(sections) + "\n"
