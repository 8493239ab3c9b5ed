"""Writes the man page from the program's own help, so that the two cannot disagree."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from project import VERSION, output


@dataclass
class Help:
    """What `--help` prints, taken apart."""

    about: list[str] = field(default_factory=list)
    usage: list[str] = field(default_factory=list)
    # Under each heading, the description of each term.
    sections: dict[str, dict[str, str]] = field(default_factory=dict)

    def terms(self) -> dict[str, str]:
        return self.sections.get("Arguments", {}) | self.sections.get("Options", {})


def parse(text: str) -> Help:
    about, rest = text.split("Usage: ", 1)
    usage, rest = rest.split("\n\n", 1)
    parsed = Help(about.strip().split("\n\n"), [line.strip() for line in usage.splitlines()])
    terms: dict[str, str] = {}
    term = ""
    for line in filter(str.strip, rest.splitlines()):
        if not line.startswith(" "):
            terms = parsed.sections.setdefault(line.rstrip(":"), {})
        elif line.startswith(" " * 8):
            terms[term] += " " + line.strip()
        else:
            term, *description = re.split(r" {2,}", line.strip(), maxsplit=1)
            terms[term] = "".join(description)
    return parsed


def escaped(text: str) -> str:
    plain = text.strip().replace("\\", r"\e").replace("-", r"\-")
    return r"\&" + "".join(letter if letter.isascii() else rf"\[u{ord(letter):04X}]" for letter in plain)


def usage_lines(usage: list[str]) -> list[str]:
    return [rf"\fB{escaped(line)}\fR" + "\n.br" for line in usage]


def term_lines(terms: dict[str, str]) -> list[str]:
    return [f".TP\n\\fB{escaped(term)}\\fR\n{escaped(description)}" for term, description in terms.items()]


def man_page(program: Path) -> str:
    main = parse(output(program, "--help"))
    lines = [f'.TH BONESCOPE 1 "" "bonescope {VERSION}" "User Commands"', ".ad l"]
    lines += [".SH NAME", r"bonescope \- view skeletons and their animation", ".SH SYNOPSIS", *usage_lines(main.usage)]
    lines += [".SH DESCRIPTION", "\n.PP\n".join(map(escaped, main.about))]
    lines += [".SH OPTIONS", *term_lines(main.terms()), ".SH COMMANDS"]

    for name in main.sections["Commands"]:
        if name != "help":
            command = parse(output(program, name, "--help"))
            own_terms = {term: text for term, text in command.terms().items() if term not in main.sections["Options"]}
            lines += [f".SS {name}", *usage_lines(command.usage), "\n.PP\n".join(map(escaped, command.about))]
            lines += term_lines(own_terms)
    lines += [".SH SEE ALSO", "The manual is in share/doc/bonescope/docs, beside the program's bin folder."]
    return "\n".join(lines) + "\n"
