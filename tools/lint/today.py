#!/usr/bin/env python3
"""Lint the newest commit of each real project. Print each warning once, and counts by project and by rule.

A finding in a file that is not in the project's git, such as a generated aclocal.m4, is left out.
"""

from collections import Counter, defaultdict

import projects
from clones import Tree, Unavailable
from runs import Finding, lint, new_parser


def findings_in(tree: Tree, m4: str) -> list[Finding]:
    runs = projects.runs_of(tree)
    if not runs:
        raise Unavailable("there is no input for m4")
    findings: dict[tuple[str, int, int, str], Finding] = {}
    for run in runs:
        result = lint(m4, run)
        if result.failure:
            print(f"{tree.clone.repository}: the run of {run.arguments[-1]} failed: {result.failure}")
        for finding in result.findings:
            # A shared macro file gives the same finding in many runs. A warning wins over a note.
            key = (finding.range.file, finding.range.line, finding.column, finding.rule)
            if finding.range.file in tree.files and (key not in findings or findings[key].level == "note"):
                findings[key] = finding
    return sorted(findings.values())


def print_counts(heading: str, counts: dict[str, Counter[str]]) -> None:
    print(f"\n| {heading} | warnings | notes |\n|---|--:|--:|")
    for name, levels in [*sorted(counts.items()), ("all", sum(counts.values(), Counter[str]()))]:
        print(f"| {name} | {levels['warning']} | {levels['note']} |")


def main() -> None:
    parser = new_parser(__doc__)
    projects.add_options(parser)
    parser.add_argument("--notes", action="store_true", help="print the notes too")
    options = parser.parse_args()
    by_project: dict[str, Counter[str]] = {}
    by_rule: dict[str, Counter[str]] = defaultdict(Counter)
    for clone in projects.present(options):
        try:
            with projects.prepared(clone, "HEAD", options.cache) as tree:
                findings = findings_in(tree, options.m4)
        except Unavailable as reason:
            print(f"{clone.repository}: could not run: {reason}")
            continue
        by_project[clone.repository] = Counter(finding.level for finding in findings)
        for finding in findings:
            by_rule[finding.rule][finding.level] += 1
            if finding.level == "warning" or options.notes:
                print(f"{clone.repository}: {finding}", flush=True)
    print_counts("project", by_project)
    print_counts("rule", by_rule)


if __name__ == "__main__":
    main()
