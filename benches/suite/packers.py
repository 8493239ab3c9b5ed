"""Writers of large archives. Runs of zeros are left as holes, so 3 GiB take little disk."""

import io
import struct
import zipfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

Files = dict[str, bytes]
Folder = dict[str, "Folder | bytes"]

PK2_BLOCK_BYTES: int = 2560
PK2_ENTRIES_PER_BLOCK: int = 20
# The usual passphrase, with the game's salt applied.
PK2_KEY: bytes = bytes.fromhex("32CEDD7CBCA8")


class SparseFile(io.FileIO):
    def write(self, data: Any) -> int:
        if len(data) < 4096 or data != bytes(len(data)):
            return super().write(data)
        self.seek(len(data), io.SEEK_CUR)
        return len(data)


def words_of_pi(count: int) -> list[int]:
    """The fraction of pi in 32-bit words, by Machin's formula."""
    bits = 32 * count + 64

    def arc_cotangent(x: int) -> int:
        total, power, divisor = 0, (1 << bits) // x, 1
        while power:
            total += power // divisor if divisor % 4 == 1 else -(power // divisor)
            power, divisor = power // (x * x), divisor + 2
        return total

    pi = 16 * arc_cotangent(5) - 4 * arc_cotangent(239)
    return [(pi >> (bits - 32 * (word + 1))) & 0xFFFFFFFF for word in range(count)]


def blowfish(key: bytes) -> Callable[[bytes], bytes]:
    """Encrypts in ECB mode with little-endian halves, as a PK2 does."""
    # The 18 round keys, and then the four boxes of 256 words.
    state = words_of_pi(18 + 4 * 256)
    for index, word in enumerate(struct.unpack(">18I", (key * 72)[:72])):
        state[index] ^= word

    def encipher(left: int, right: int) -> tuple[int, int]:
        for round_key in state[:16]:
            left ^= round_key
            a, b, c, d = left.to_bytes(4, "big")
            mixed = ((state[18 + a] + state[274 + b]) ^ state[530 + c]) + state[786 + d]
            left, right = right ^ (mixed & 0xFFFFFFFF), left
        return right ^ state[17], left ^ state[16]

    pair = (0, 0)
    for index in range(0, len(state), 2):
        pair = encipher(*pair)
        state[index : index + 2] = pair

    # Most of a directory is zeros and the same few names.
    remembered = cache(encipher)
    return lambda data: b"".join(
        struct.pack("<2I", *remembered(*halves)) for halves in struct.iter_unpack("<2I", data)
    )


def as_tree(files: Files) -> Folder:
    top: Folder = {}
    for path, data in files.items():
        *above, name = path.split("/")
        folder = top
        for part in above:
            child = folder.setdefault(part, {})
            assert isinstance(child, dict)
            folder = child
        folder[name] = data
    return top


def pk2(files: Files, out: SparseFile) -> None:
    encrypt = blowfish(PK2_KEY)

    def write_folder(folder: Folder) -> None:
        start = out.tell()
        blocks = bytearray((len(folder) // PK2_ENTRIES_PER_BLOCK + 1) * PK2_BLOCK_BYTES)
        out.seek(len(blocks), io.SEEK_CUR)
        for index, (name, child) in enumerate(folder.items()):
            kind, size = (2, len(child)) if isinstance(child, bytes) else (1, 0)
            struct.pack_into("<B105sQI", blocks, index * 128, kind, name.encode(), out.tell(), size)
            if isinstance(child, bytes):
                out.write(child)
            else:
                write_folder(child)
        for next_block in range(PK2_BLOCK_BYTES, len(blocks), PK2_BLOCK_BYTES):
            struct.pack_into("<Q", blocks, next_block - 10, start + next_block)
        end = out.tell()
        out.seek(start)
        out.write(encrypt(bytes(blocks)))
        out.seek(end)

    check = encrypt(b"Joymax Pak File\0")[:3]
    out.write(struct.pack("<30sI?221s", b"JoyMax File Manager!\n", 0x01000002, True, check))
    write_folder(as_tree(files))


def dave(files: Files, out: SparseFile) -> None:
    names = b"".join(path.encode() + b"\0" for path in files)
    out.write(struct.pack("<4s3I", b"DAVE", len(files), 16 * len(files), len(names)).ljust(0x800, b"\0"))
    name_offset, data_offset = 0, 0x800 + 16 * len(files) + len(names)
    for path, data in files.items():
        out.write(struct.pack("<4I", name_offset, data_offset, len(data), len(data)))
        name_offset += len(path) + 1
        data_offset += len(data)
    for data in (names, *files.values()):
        out.write(data)


def zip64(files: Files, out: SparseFile) -> None:
    with zipfile.ZipFile(out, "w") as archive:
        for path, data in files.items():
            # Zeros would shrink to nothing, and the archive with them.
            is_zeros = data == bytes(len(data))
            archive.writestr(path, data, zipfile.ZIP_STORED if is_zeros else zipfile.ZIP_DEFLATED)


PACKERS: dict[str, Callable[[Files, SparseFile], None]] = {"PK2": pk2, "DAVE": dave, "ZIP": zip64}


def pack(kind: str, files: Files, path: Path) -> None:
    draft = path.with_suffix(".part")
    with SparseFile(draft, "w") as out:
        PACKERS[kind](files, out)
        out.truncate()
    draft.replace(path)
