"""Writes the bundled sample rigs: python3 scripts/samples [FOLDER]"""

import sys
from pathlib import Path

import mannequin
import pedestrian
import scorpion
import scorpion_skin

folder: Path = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[2] / "assets" / "samples"
for name, content in {**mannequin.files(), **pedestrian.files(), **scorpion.files(), **scorpion_skin.files()}.items():
    (folder / name).write_bytes(content)
