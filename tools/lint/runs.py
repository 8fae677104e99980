"""Start m4 once, and read the findings of the lint."""

import argparse
import hashlib
import json
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent.parent
TIME_LIMIT = 120
GNU_M4 = "/usr/bin/m4"
# Settings of the person who measures must not change a measurement.
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith(("M4", "ACLOCAL", "AUTOM4TE"))}
INPUT_READ = re.compile(r"^m4debug:.* input read from (.*)$")

# A file and a line in the file.
Place = tuple[str, int]


@dataclass(frozen=True)
class Run:
    """One start of m4."""

    folder: Path
    arguments: list[str]
    # For each line that the build copied into a generated input, the place where the line was written.
    copied: Mapping[Place, Place] = field(default_factory=dict)


@dataclass(frozen=True, order=True)
class Range:
    file: str
    line: int
    last_line: int


@dataclass(frozen=True, order=True)
class Finding:
    range: Range
    column: int
    rule: str
    level: str
    message: str
    labels: tuple[Range, ...]

    def __str__(self) -> str:
        return f"{self.range.file}:{self.range.line}:{self.column}: {self.level}: {self.message} [{self.rule}]"

    def starts_on(self, file: str, lines: Collection[int]) -> bool:
        """Tell whether the finding or a label starts on one of the lines."""
        return any(part.file == file and part.line in lines for part in (self.range, *self.labels))

    def covers(self, file: str, lines: Collection[int]) -> bool:
        """Tell whether the range of the finding or of a label holds one of the lines."""
        parts = [part for part in (self.range, *self.labels) if part.file == file]
        return any(part.line <= line <= part.last_line for part in parts for line in lines)


@dataclass
class Result:
    # The status is None if the run reached the time limit.
    status: int | None
    output_digest: str
    findings: list[Finding] = field(default_factory=list)
    files_read: set[str] = field(default_factory=set)
    messages: list[str] = field(default_factory=list)

    @property
    def failure(self) -> str | None:
        if self.status is None:
            return f"no end after {TIME_LIMIT} s"
        if self.status == 0:
            return None
        errors = [message for message in self.messages if re.search("error|cannot|sandbox|limit", message, re.I)]
        return ": ".join([f"status {self.status}", *(errors or self.messages)[:1]])[:200]


def read_range(fields: dict[str, Any], run: Run) -> Range:
    file, line = os.path.normpath(fields["file"]), fields["line"]
    # A range ends just before its end position, so an end in column 1 belongs to the line before.
    further_lines = max(0, fields["end_line"] - line - (fields["end_column"] == 1))
    file, line = run.copied.get((file, line), (file, line))
    return Range(file, line, line + further_lines)


def read_finding(fields: dict[str, Any], run: Run) -> Finding:
    labels = tuple(read_range(label, run) for label in fields["labels"])
    return Finding(
        read_range(fields, run), fields["column"], fields["rule"], fields["level"], fields["message"], labels
    )


def start(m4: str, run: Run, *options: str) -> Result:
    status: int | None
    with tempfile.TemporaryFile() as output:
        try:
            finished = subprocess.run(
                [m4, *options, *run.arguments],
                cwd=run.folder,
                env=ENVIRONMENT,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.PIPE,
                timeout=TIME_LIMIT,
                check=False,
            )
            status, errors = finished.returncode, finished.stderr
        except subprocess.TimeoutExpired:
            status, errors = None, b""
        output.seek(0)
        result = Result(status, hashlib.file_digest(output, "sha256").hexdigest())
    for line in errors.decode(errors="replace").split("\n"):
        # A finding can follow an `errprint` that did not end its line.
        if finding := re.search(r'\{"\w+":.*"rule":.*\}$', line):
            result.findings.append(read_finding(json.loads(finding[0]), run))
        elif read := INPUT_READ.match(line):
            result.files_read.add(os.path.normpath(read[1]))
        elif line and not line.startswith("m4debug:"):
            result.messages.append(line)
    return result


def lint(m4: str, run: Run) -> Result:
    # The debug flag `i` names each file that m4 reads.
    return start(m4, run, "--lint", "--message-format=json", "--debug=i")


def best_level(findings: Collection[Finding]) -> str:
    """Return `warning` if any of the findings is a warning, else `note`, or `missed` if there is no finding."""
    if not findings:
        return "missed"
    return "warning" if any(finding.level == "warning" for finding in findings) else "note"


def share(part: int, whole: int) -> str:
    return f"{part} of {whole} ({part / whole:.0%})" if whole else "0 of 0"


def program(name: str) -> str:
    if path := shutil.which(name):
        return os.path.abspath(path)
    raise argparse.ArgumentTypeError(f"there is no program {name}")


def new_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    default = str(ROOT / "target" / "release" / "m4")
    parser.add_argument("--m4", type=program, default=default, help="the program to measure")
    return parser
