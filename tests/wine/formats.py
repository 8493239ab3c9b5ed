"""Has a packaged program read an FBX file, an archive and a retargeted clip. The arguments start it."""

import json
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

SAMPLES: Path = Path(__file__).resolve().parents[2] / "assets/samples"

FBX: str = """; FBX 7.4.0 project file
FBXHeaderExtension: {
    FBXVersion: 7400
}
Objects: {
    Model: 1, "Model::Knee", "LimbNode" {
        Properties70: {
            P: "Lcl Translation", "Lcl Translation", "", "A",1,2,3
        }
    }
}
Connections: {
    C: "OO",1,0
}
"""


def pose(folder: Path, *arguments: str) -> Any:
    command = [*sys.argv[1:], "pose", "--json", *arguments]
    return json.loads(subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, timeout=120).stdout)


def an_fbx_file_is_read(folder: Path) -> None:
    (folder / "knee.fbx").write_text(FBX)
    (bone,) = pose(folder, "knee.fbx")["bones"]
    assert bone["name"] == "Knee" and bone["world"][12:15] == [1, 2, 3], bone


def a_file_in_an_archive_is_as_on_disk(folder: Path) -> None:
    with zipfile.ZipFile(folder / "rigs.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(folder / "mannequin.dmf", "people/mannequin.dmf")
    assert pose(folder, "rigs.zip/people/mannequin.dmf")["bones"] == pose(folder, "mannequin.dmf")["bones"]


def a_retargeted_clip_moves_the_figure(folder: Path) -> None:
    files = ["pedestrian.skel", "mannequin.dmf", "--clip", "Walk", "--time"]
    assert pose(folder, *files, "0")["bones"] != pose(folder, *files, "0.25")["bones"]


def main() -> None:
    checks: list[Callable[[Path], None]] = [
        an_fbx_file_is_read,
        a_file_in_an_archive_is_as_on_disk,
        a_retargeted_clip_moves_the_figure,
    ]
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(SAMPLES, folder, dirs_exist_ok=True)
        for check in checks:
            check(Path(folder))
            print(f"ok: {check.__name__.replace('_', ' ')}")


if __name__ == "__main__":
    main()
