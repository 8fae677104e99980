#!/usr/bin/env python3
"""Lint small inputs that each hold one mistake, or none. Print each miss, and the share of cases that pass.

A case passes if a finding or a label starts on a wanted line. A case that wants nothing passes if the lint gives
no warning and no note. The top of mistakes.txt describes the format. The cases run without a sandbox.
"""

import re
import shlex
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import autoconf
from runs import Result, Run, best_level, lint, new_parser, share


@dataclass
class Case:
    name: str
    fields: dict[str, str]
    files: dict[str, str]


def sections(marker: str, text: str) -> tuple[str, list[tuple[str, str]]]:
    """Split a text at each line `MARKER NAME`. Return the text before the first marker, and each name with its text."""
    head, *rest = re.split(rf"^{marker} (\S+)\n", text, flags=re.MULTILINE)
    return head, list(zip(rest[::2], rest[1::2], strict=True))


def read_cases(path: Path) -> list[Case]:
    cases = []
    for name, text in sections("==", path.read_text())[1]:
        head, files = sections("--", text)
        cases.append(Case(name, dict(re.findall(r"^(\w+): *(.*)", head, re.MULTILINE)), dict(files)))
    return cases


def lint_case(case: Case, m4: str) -> Result:
    with tempfile.TemporaryDirectory() as scratch:
        for name, text in case.files.items():
            Path(scratch, name).parent.mkdir(parents=True, exist_ok=True)
            Path(scratch, name).write_text(text)
        if "args" in case.fields:
            arguments = shlex.split(case.fields["args"])
        else:
            arguments = autoconf.arguments(*case.files.keys() & {"aclocal.m4"}, "configure.ac")
        return lint(m4, Run(Path(scratch), arguments))


def outcome_of(case: Case, result: Result) -> str:
    if case.fields["want"] == "nothing":
        return "missed" if result.findings or result.failure else "quiet"
    file, _, numbers = case.fields["want"].rpartition(":")
    lines = [int(number) for number in numbers.split(",")]
    return best_level([finding for finding in result.findings if finding.starts_on(file, lines)])


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("file", nargs="?", type=Path, default=Path(__file__).with_name("mistakes.txt"))
    parser.add_argument("--verbose", action="store_true", help="print the findings of the cases that pass too")
    options = parser.parse_args()
    counts = Counter[str]()
    for case in read_cases(options.file):
        result = lint_case(case, options.m4)
        outcome = outcome_of(case, result)
        counts[outcome] += 1
        if outcome == "missed" or options.verbose:
            print(f"{outcome}: {case.name}: want {case.fields['want']}: {case.fields.get('say', '')}")
            for line in [*result.findings, *filter(None, [result.failure])]:
                print(f"    {line}")
    print(f"{share(counts.total() - counts['missed'], counts.total())} pass:", end=" ")
    print(f"{counts['warning']} by a warning, {counts['note']} by a note, {counts['quiet']} by staying quiet")


if __name__ == "__main__":
    main()
