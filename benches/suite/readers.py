"""Opening and posing, with no window."""

from statistics import median

from rigs import Rig
from tools import Command, Tools, assimp_row, cost_row, memory_row, row, spread, verdict


def bvh(tools: Tools) -> None:
    path = tools.file(Rig("limbs", 57, 2600), "mocap")
    commands: list[Command] = [
        [tools.bonescope, "pose", path, "--clip", "0", "--time", "10"],
        ["assimp", "info", path, "-r"],
    ]
    assimp_row("Open and pose a BVH", commands[0], path, least=8)
    ours, theirs = map(tools.peak_mebibytes, commands)
    cells = f"{ours:.1f} MiB", f"assimp {theirs:.1f} MiB", f"{ours / theirs:.2f}×"
    row("Its peak memory", *cells, "", verdict("under 1×", ours < theirs))


def pose(tools: Tools) -> None:
    for bones in (64, 1000):
        path = tools.file(Rig("limbs", bones, 1800), "glb")
        turns = [(tools.library("pose", path), tools.three(path)) for _ in range(5)]
        ours, theirs = turns[0]
        for work, target in (("playing", 15), ("scrubbing", 5)):
            our_ns, their_ns = (median(run[f"{work}_ns"] for run in runs) for runs in zip(*turns))
            ratios = [their[f"{work}_ns"] / our[f"{work}_ns"] for our, their in turns]
            row(
                f"Pose {bones:,} bones, {work}",
                f"{our_ns:.1f} ns a bone, {ours['allocations']:.0f} allocations",
                f"three.js {theirs['version']} {their_ns:.0f} ns",
                f"{median(ratios):.1f}× faster",
                spread(ratios, "×"),
                verdict(f"{target}×", median(ratios) >= target and not ours["allocations"]),
            )


def dmf(tools: Tools) -> None:
    # A key of version 1.5 holds position and rotation; version 2.0 has a key for each.
    for version, frames in (("1.5", 10_000), ("2.0", 5_000)):
        path = tools.file(Rig("limbs", 100, frames), f"dmf-{version}")
        open_secs, read_secs = tools.library_turns([("open", [path]), ("read", [path])])
        cost_row(f"Open a binary DMF {version} of a million keys", open_secs, "reading its bytes", read_secs, most=5)
        memory_row("Its peak memory", tools.peak_mebibytes([tools.bonescope, "pose", path]), path, most=3)
