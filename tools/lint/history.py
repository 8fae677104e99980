#!/usr/bin/env python3
"""Lint the parent of each real commit that mended an m4 mistake, and count the mistakes that the lint names.

A row is found if the range of a finding or of a label holds one of the row's lines. The mended commit is linted too,
to tell whether the finding went away. A row could not run if m4 never read the file, or if m4 fails both before
and after the mend and finds nothing. Such a row does not count in the share.
"""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import clones
import projects
from autoconf import Autoconf
from clones import Tree, Unavailable
from runs import Finding, Result, Run, best_level, lint, new_parser, share


@dataclass
class Row:
    repository: str
    commit: str
    file: str
    lines: set[int]
    kind: str
    half: str


@dataclass
class Outcome:
    # One of `warning`, `note`, `missed` and `could not run`.
    level: str
    detail: str = ""
    gone_after_mend: bool = False


def read_lines(text: str) -> set[int]:
    ranges = [[int(number) for number in part.split("-")] for part in text.split(",")]
    return {line for ends in ranges for line in range(ends[0], ends[-1] + 1)}


def read_rows(path: Path) -> list[Row]:
    rows = []
    for line in path.read_text().splitlines():
        if fields := line.partition("#")[0].strip():
            repository, commit, file, lines, kind, half = fields.split("\t")
            rows.append(Row(repository, commit, file, read_lines(lines), kind, half))
    return rows


def copies_from(run: Run, file: str) -> bool:
    return any(source == file for source, _ in run.copied.values())


def lint_file(tree: Tree, file: str, m4: str) -> list[Result]:
    """Lint the runs that read `file`."""
    if file not in tree.files:
        raise Unavailable(f"the commit has no {file}")
    runs = projects.runs_of(tree)
    if direct := [run for run in runs if file in run.arguments or copies_from(run, file)]:
        return [lint(m4, run) for run in direct]
    results = [lint(m4, run) for run in runs]
    if reading := [result for result in results if file in result.files_read]:
        return reading
    # A library of Autoconf macros has files that its own configure.ac does not use.
    if "AC_DEFUN" in tree.read(file):
        return [lint(m4, run) for run in Autoconf().runs(tree, extra=file)]
    raise Unavailable(next(filter(None, (result.failure for result in results)), f"no run reads {file}"))


def findings_of(results: list[Result]) -> set[Finding]:
    return {finding for result in results for finding in result.findings}


def count_like(wanted: Finding, findings: set[Finding]) -> int:
    """Count the findings with the same rule and file. Lines are no help, since the mend may move lines."""
    return sum((finding.rule, finding.range.file) == (wanted.rule, wanted.range.file) for finding in findings)


def measure(row: Row, folder_of_clones: Path, cache: Path | None, m4: str) -> Outcome:
    if not (clone := clones.find(folder_of_clones, row.repository)):
        raise Unavailable("the project is absent")
    with projects.prepared(clone, f"{row.commit}^", cache) as tree:
        before = lint_file(tree, row.file, m4)
    findings = findings_of(before)
    hits = [finding for finding in findings if finding.covers(row.file, row.lines)]
    failure = next(filter(None, (result.failure for result in before)), "")
    if not hits and not failure:
        return Outcome("missed")
    try:
        with projects.prepared(clone, row.commit, cache) as tree:
            after = lint_file(tree, row.file, m4)
    except Unavailable:
        after = []
    if not hits:
        if all(result.failure for result in [*before, *after]):
            raise Unavailable(failure)
        return Outcome("missed", failure)
    remaining = findings_of(after)
    gone = [hit for hit in hits if after and count_like(hit, remaining) < count_like(hit, findings)]
    shown = min(hits, key=lambda hit: (hit.level != "warning", hit not in gone, hit))
    return Outcome(best_level(hits), f"{shown}{'' if gone else ' (stays after the mend)'}", bool(gone))


def summary(outcomes: list[Outcome]) -> str:
    counts = Counter(outcome.level for outcome in outcomes)
    found = counts["warning"] + counts["note"]
    gone = sum(outcome.gone_after_mend for outcome in outcomes)
    cells = [share(found, found + counts["missed"]), counts["warning"], counts["note"], gone, counts["could not run"]]
    return " | ".join(map(str, cells))


def main() -> None:
    parser = new_parser(__doc__)
    projects.add_options(parser)
    parser.add_argument("--half", choices=["tuning", "held-out"], default="tuning", help="the rows to measure")
    parser.add_argument("--rows", type=Path, default=Path(__file__).with_name("mended-commits.tsv"), help="the table")
    options = parser.parse_args()
    chosen = [name.lower() for name in options.project or []]
    by_kind: dict[str, list[Outcome]] = {}
    for row in read_rows(options.rows):
        if row.half != options.half or (chosen and row.repository.lower() not in chosen):
            continue
        try:
            outcome = measure(row, options.clones, options.cache, options.m4)
        except Unavailable as reason:
            outcome = Outcome("could not run", str(reason))
        by_kind.setdefault(row.kind, []).append(outcome)
        verdict = f"found by a {outcome.level}" if outcome.level in ("warning", "note") else outcome.level
        print(f"{verdict}: {row.repository} {row.commit[:12]} {row.file}:{min(row.lines)} ({row.kind})", flush=True)
        if outcome.detail:
            print(f"    {outcome.detail}")
    print("\n| kind | found | by a warning | by a note | gone after the mend | could not run |")
    print("|---|--:|--:|--:|--:|--:|")
    for kind, outcomes in [*sorted(by_kind.items()), ("all", sum(by_kind.values(), list[Outcome]()))]:
        print(f"| {kind} | {summary(outcomes)} |")


if __name__ == "__main__":
    main()
