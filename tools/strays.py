#!/usr/bin/env python3
"""Measure how well --backtrace finds an opening bracket that is never closed.

The script inserts one opening bracket at a random offset in a real macro file. It counts how often the
line of that bracket is the first of the guesses that m4 prints, and how often it is among the first three.
"""

import argparse
import random
import re
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
GUESS = re.compile(r"(?:never closed is at|or else at) .*:(\d+):\d+$", re.MULTILINE)


def messages(m4: str, text: bytes, scratch: Path) -> str:
    """Return the messages of m4 for a text, which it reads with brackets for quotes and no macro but dnl."""
    (scratch / "file.m4").write_bytes(text)
    start = b"m4_changequote([,])m4_define([dnl], m4_defn([m4_dnl]))m4_undefine([m4_define], [m4_include])"
    command = [m4, "-P", "--backtrace", "--sandbox", "--expansion-limit=1000000", "-", "file.m4"]
    run = subprocess.run(command, input=start, capture_output=True, cwd=scratch, timeout=60, check=False)
    return run.stderr.decode(errors="replace")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="macro files with brackets for quotes")
    parser.add_argument("--m4", default=str(ROOT / "target" / "release" / "m4"), help="the program to measure")
    parser.add_argument("--seed", type=int, default=0, help="the seed of the random choices")
    parser.add_argument("--count", type=int, default=1000, help="how many brackets to insert, one at a time")
    options = parser.parse_args()
    dice = random.Random(options.seed)
    first = in_first_three = tried = 0
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        texts = [path.read_bytes() for path in sorted(options.files)]
        texts = [text for text in texts if text and not messages(options.m4, text, scratch)]
        for text in dice.choices(texts, k=options.count):
            at = dice.randrange(len(text))
            errors = messages(options.m4, text[:at] + b"[" + text[at:], scratch)
            # A bracket in a comment does no harm, so such a try is not counted.
            if "end of file in string" in errors:
                line, guesses = text.count(b"\n", 0, at) + 1, [int(line) for line in GUESS.findall(errors)]
                tried += 1
                first += guesses[:1] == [line]
                in_first_three += line in guesses[:3]
    print(f"{len(texts)} files, {tried} strays: {first / tried:.1%} first,", end=" ")
    print(f"{in_first_three / tried:.1%} among the first three")


if __name__ == "__main__":
    main()
