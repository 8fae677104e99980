#!/usr/bin/env python3
"""Write the inputs that a fuzz target starts from into a folder.

A fuzzer lengthens its inputs only a few bytes at a time. So beside short seeds, each target gets
long ones, which already reach across the sizes of the engine's buffers.
"""

import argparse
from collections.abc import Callable, Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# A block of the scanner, a run of plain text, the argument arena, and a file chunk or the output buffer.
BUFFER_SIZES = [32, 4 << 10, 16 << 10, 64 << 10]

# The first byte of an input configures the processor: see src/lib.rs.
GNU = b"\x00"
GNU_WITH_SYNC_LINES = b"\x08"
GNU_WITH_BRACKETS = b"\x10"


def repeated(unit: bytes, length: int) -> bytes:
    """Return copies of the unit, just enough of them to be longer than the length."""
    return unit * (length // len(unit) + 1)


def scanner() -> Iterator[bytes]:
    for case in sorted(ROOT.glob("conformance/cases/*/*.txt")):
        lines = case.read_bytes().splitlines(keepends=True)
        yield GNU + b"".join(line for line in lines if not line.startswith(("⇒".encode(), "error→".encode())))
    for size in BUFFER_SIZES:
        word, prose = repeated(b"x", size), repeated(b"some words, and a line\n", size)
        items = repeated(b"an item of the list,", size)
        yield GNU + word + b" len(" + word + b")\n"
        yield GNU_WITH_SYNC_LINES + prose + b"`a `nested' string'# a comment\n"
        yield GNU + b"changequote(<<, >>)<<" + prose + b">>#" + word + b"\n"
        yield GNU + b"define(`a', `len(`$@')shift($@)')a(" + items + b")\n"
        yield GNU_WITH_SYNC_LINES + b"divert(1)" + prose + b"divert(2)undivert(1)m4wrap(`dnl " + word + b"\n')"
        # Three operands, with -Db and -ta between them.
        yield GNU + b"define(`a', `$1 b " + prose + b"')a(1)\xff\x09b's body\na(2)\xff\x04a(3)\n"


def eval_arguments() -> Iterator[bytes]:
    for size in BUFFER_SIZES:
        yield GNU + repeated(b"1 + 2 * ", size) + b"3\n16\n8"
        yield GNU + b"(" * (size // 2) + b"0x1f" + b")" * (size // 2)
        yield GNU + b"0r1:" + repeated(b"1", size) + b"\n1\n%d" % size


def patterns() -> Iterator[bytes]:
    for size in BUFFER_SIZES:
        yield GNU + repeated(b"some words ", size) + b"\n\\(\\w+\\) \n<\\1>"
        yield GNU + repeated("aé ".encode(), size) + b"\n[^a]\\>\n\\&\\&"
        yield GNU + b"abab\n\\(ab\\)\\1\n" + repeated(b"\\1 and text ", size)
    yield GNU + b"a word\n" + repeated(b"word\\|", 4 << 10) + b"a\nx"


def format_arguments() -> Iterator[bytes]:
    for size in BUFFER_SIZES:
        yield GNU + repeated(b"text %% ", size) + b"%d\n1"
        yield GNU + b"%s|%.40s\n" + repeated(b"x", size) + b"\n" + repeated(b"y", size)
        yield GNU + b"%%*d %%.%df\n%d\n7\n1.5" % (size, size)


def frozen() -> Iterator[bytes]:
    yield GNU + (ROOT / "tests/data/version-1.m4f").read_bytes()
    for size in BUFFER_SIZES:
        text = repeated(b"$1 and a line\n", size)
        yield GNU + b"V1\nT1,%d\nb%s\n" % (len(text), text)
        yield GNU_WITH_SYNC_LINES + b"V1\nD1,%d\n%s\nD0,0\n\n" % (len(text), text)
        yield GNU + b"V1\n" + repeated(b"T1,3\naone\nF1,3\nblen\n", size)


def written() -> Iterator[bytes]:
    yield from scanner()
    for case in (ROOT / "tools/lint/mistakes.txt").read_bytes().split(b"\n\n"):
        yield GNU + case
        yield GNU_WITH_BRACKETS + b"define([AC_DEFUN], defn([define]))define([AS_IF], [$1 $2 $3])" + case


SEEDS: dict[str, Callable[[], Iterator[bytes]]] = {
    "scanner": scanner,
    "eval": eval_arguments,
    "patterns": patterns,
    "format": format_arguments,
    "frozen": frozen,
    "written": written,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", choices=SEEDS)
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(SEEDS[options.target]()):
        (options.folder / f"seed-{number}").write_bytes(seed)


if __name__ == "__main__":
    main()
