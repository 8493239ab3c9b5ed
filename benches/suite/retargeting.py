"""Retargeting a long take onto a character with fingers."""

import math
from dataclasses import dataclass, field
from pathlib import Path

from rigs import FRAMES_PER_SEC, radians
from tools import Tools, cost_row

FRAMES: int = 5000
Offset = tuple[float, float, float]


@dataclass
class Joint:
    name: str
    offset: Offset
    children: list["Joint"] = field(default_factory=list)

    def add_chain(self, links: list[tuple[str, Offset]]) -> "Joint":
        """Gives the last joint of the chain."""
        joint = self
        for name, offset in links:
            joint.children.append(Joint(name, offset))
            joint = joint.children[-1]
        return joint

    def count(self) -> int:
        return 1 + sum(child.count() for child in self.children)

    def text(self, is_root: bool) -> str:
        x, y, z = self.offset
        channels = "6 Xposition Yposition Zposition" if is_root else "3"
        lines = [f"{'ROOT' if is_root else 'JOINT'} {self.name}", "{", f"OFFSET {x} {y} {z}"]
        lines.append(f"CHANNELS {channels} Zrotation Xrotation Yrotation")
        return "\n".join([*lines, *(child.text(False) for child in self.children), "}"])


def humanoid(leg: float, arm_drop: float) -> Joint:
    """The 65 joints of Mixamo's skeleton."""
    hips = Joint("Hips", (0, 2 * leg + 10, 0))
    chest = hips.add_chain([(f"Spine{number}", (0, 12, 0)) for number in range(3)])
    chest.add_chain([("Neck", (0, 15, 0)), ("Head", (0, 10, 0)), ("HeadTop_End", (0, 20, 0))])
    for side, x in (("Left", 1), ("Right", -1)):
        collar = chest.add_chain([(f"{side}Shoulder", (6 * x, 10, 0)), (f"{side}Arm", (12 * x, 0, 0))])
        hand = collar.add_chain([(side + name, (26 * x, -arm_drop, 0)) for name in ("ForeArm", "Hand")])
        for place, finger in enumerate(("Thumb", "Index", "Middle", "Ring", "Pinky")):
            knuckle = hand.add_chain([(f"{side}Hand{finger}1", (8 * x, 0, 4 - 2 * place))])
            knuckle.add_chain([(f"{side}Hand{finger}{number}", (3 * x, 0, 0)) for number in (2, 3, 4)])
        thigh = hips.add_chain([(f"{side}UpLeg", (9 * x, -5, 0))])
        foot = thigh.add_chain([(side + name, (0, -leg, 0)) for name in ("Leg", "Foot")])
        foot.add_chain([(f"{side}ToeBase", (0, -5, 12)), (f"{side}Toe_End", (0, 0, 7))])
    return hips


def write_bvh(path: Path, hips: Joint, frames: int) -> Path:
    lines = ["HIERARCHY", hips.text(True), "MOTION", f"Frames: {frames}", f"Frame Time: {1 / FRAMES_PER_SEC:.9f}"]
    joints = range(hips.count())
    for frame in range(frames):
        angles = [math.degrees(angle) for joint in joints for angle in radians(joint, frame)]
        lines.append(" ".join(f"{value:.4f}" for value in [0, hips.offset[1], frame, *angles]))
    path.write_text("\n".join(lines) + "\n")
    return path


def run(tools: Tools) -> None:
    character = write_bvh(tools.folder / "character.bvh", humanoid(leg=30, arm_drop=20), frames=1)
    take = write_bvh(tools.folder / "take.bvh", humanoid(leg=44, arm_drop=0), FRAMES)
    turns = zip(*tools.library_turns([("open", [character]), ("open", [take]), ("open", [character, take])]))
    opening_secs, added_secs = [], []
    for character_secs, take_secs, together_secs in turns:
        opening_secs.append(character_secs + take_secs)
        added_secs.append(together_secs - character_secs - take_secs)
    cost_row(f"Retarget {FRAMES:,} frames onto 65 bones", added_secs, "opening both files", opening_secs, most=2)
