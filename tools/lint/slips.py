#!/usr/bin/env python3
"""Put one slip at a time into real Autoconf projects, and count the slips that the lint finds.

Each try takes a project at random, and then with equal chance its configure.ac or its own macro files. A slip counts
only if it changes the output or the status. A slip is found if a new finding, or a label of a new finding, starts on
the slip's line. For a lost `[` or a stray `]`, the line of the bracket that it pairs with will do too.
"""

import functools
import random
import re
import shutil
import tempfile
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import autoconf
import projects
from autoconf import Autoconf
from clones import Tree, Unavailable
from edits import DEFINITION, KINDS, Edit, Outline
from runs import Finding, Result, Run, best_level, lint, new_parser, share, start

# Macro files that projects copy from Libtool, gettext, pkg-config and the Autoconf Archive, or that aclocal writes.
COPIED_FILES = re.compile(r"(.*/)?(libtool|lt[a-z~]*|gettext|iconv|lib-\w+|nls|po|progtest|pkg|ax_\w+|aclocal)\.m4")
# The limit ends the endless loops that a slip can cause. The largest project makes far fewer calls.
EXPANSION_LIMIT = "--expansion-limit=20000000"
TRIES_FOR_EACH_SLIP = 30


@dataclass
class Subject:
    """A private copy of a project, and the result of the lint before any slip."""

    tree: Tree
    run: Run
    unchanged: Result
    main_input: dict[str, Outline]
    macro_files: dict[str, Outline]


@functools.cache
def installed_macros() -> set[str]:
    texts = (path.read_text("latin-1") for path in autoconf.LIBRARY.glob("*/*.m4"))
    return {name for text in texts for name in DEFINITION.findall(text)} | {"m4_define", "m4_if", "m4_ifdef"}


def subject_of(tree: Tree, build: Autoconf, scratch: Path, m4: str) -> Subject:
    tree = replace(tree, folder=shutil.copytree(tree.folder, scratch / tree.folder.name))
    if not (main := autoconf.main_input(tree)):
        raise Unavailable("there is no configure.ac")
    run = Run(tree.folder, [EXPANSION_LIMIT, *build.runs(tree)[0].arguments])
    unchanged = lint(m4, run)
    if unchanged.failure:
        raise Unavailable(unchanged.failure)
    texts = {path: tree.read(path) for path in sorted(unchanged.files_read) if not path.startswith("/")}
    macros = installed_macros() | {name for text in texts.values() for name in DEFINITION.findall(text)}
    own = {path: Outline(texts[path], macros) for path in texts if path in tree.files}
    macro_files = {path: own[path] for path in own if path != main and not COPIED_FILES.fullmatch(path)}
    return Subject(tree, run, unchanged, {main: own[main]}, macro_files)


def new_findings(before: list[Finding], after: list[Finding]) -> list[Finding]:
    """A slip moves columns and may reword a message, so a finding is known by its rule and its line."""
    old, new = (Counter((each.rule, each.range.file, each.range.line) for each in both) for both in (before, after))
    added = new - old
    return [each for each in after if (each.rule, each.range.file, each.range.line) in added]


def try_slip(subject: Subject, path: str, edit: Edit, m4: str) -> list[Finding] | None:
    """Return the new findings, or None if the slip changes nothing."""
    text = subject.tree.read(path)
    subject.tree.write(path, edit.applied_to(text))
    try:
        plain = start(m4, subject.run)
        if (plain.status, plain.output_digest) == (subject.unchanged.status, subject.unchanged.output_digest):
            return None
        return new_findings(subject.unchanged.findings, lint(m4, subject.run).findings)
    finally:
        subject.tree.write(path, text)


def print_miss(kind: str, subject: Subject, path: str, edit: Edit, findings: list[Finding]) -> None:
    text = subject.tree.read(path)
    line = edit.lines_in(text)[0]
    print(f"missed: {kind}: {subject.tree.clone.repository} {path}:{line}")
    for sign, version in (("-", text), ("+", edit.applied_to(text))):
        print(f"    {sign}", version.split("\n")[line - 1].strip())
    for finding in findings[:3]:
        print(f"    elsewhere: {finding}")


def measure(kind: str, subjects: list[Subject], m4: str, seed: int, count: int, verbose: bool) -> Counter[str]:
    # Each kind has its own dice, so that a small count or a single kind repeats the slips of a full measurement.
    dice = random.Random(f"{seed} {kind}")
    counts = Counter[str]()
    tried = set()
    for _ in range(count * TRIES_FOR_EACH_SLIP):
        if counts.total() == count:
            break
        subject = dice.choice(subjects)
        files = dice.choice([subject.main_input, subject.macro_files]) or subject.main_input
        slips = [(path, edit) for path, outline in files.items() for edit in KINDS[kind](outline, dice)]
        if not slips:
            continue
        path, edit = dice.choice(slips)
        if (place := (subject.tree.folder, path, edit.start)) in tried:
            continue
        tried.add(place)
        if (findings := try_slip(subject, path, edit, m4)) is None:
            continue
        lines = edit.lines_in(files[path].text)
        level = best_level([finding for finding in findings if finding.starts_on(path, lines)])
        counts[level] += 1
        if level == "missed" and verbose:
            print_miss(kind, subject, path, edit, findings)
    return counts


def main() -> None:
    parser = new_parser(__doc__)
    projects.add_options(parser)
    parser.add_argument("--seed", type=int, default=0, help="the seed of the random choices")
    parser.add_argument("--count", type=int, default=40, help="how many slips of each kind (default: %(default)s)")
    parser.add_argument("--kind", choices=KINDS, action="append", help="make only slips of this kind")
    parser.add_argument("--verbose", action="store_true", help="print each slip that is missed")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        subjects = []
        for clone in projects.present(options):
            for build in projects.builds_of(clone.repository):
                if isinstance(build, Autoconf):
                    try:
                        with projects.prepared(clone, "HEAD", options.cache) as tree:
                            subjects.append(subject_of(tree, build, Path(scratch), options.m4))
                    except Unavailable as reason:
                        print(f"{clone.repository}: could not run: {reason}")
        if not subjects:
            parser.error("there is no Autoconf project to put slips into")
        by_kind = {
            kind: measure(kind, subjects, options.m4, options.seed, options.count, options.verbose)
            for kind in options.kind or KINDS
        }
    print(f"\n| slip, in {len(subjects)} projects | found | by a warning | by a note |\n|---|--:|--:|--:|")
    for kind, counts in [*by_kind.items(), ("all", sum(by_kind.values(), Counter[str]()))]:
        found = share(counts["warning"] + counts["note"], counts.total())
        print(f"| {kind} | {found} | {counts['warning']} | {counts['note']} |")


if __name__ == "__main__":
    main()
