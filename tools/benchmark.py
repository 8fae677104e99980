#!/usr/bin/env python3
"""Time polym4 beside GNU m4, check that both write the same bytes, and print Markdown tables.

Run tools/install-test-tools first. The two programs take turns. Each time and each ratio is the median of the rounds.
"""

import argparse
import functools
import hashlib
import itertools
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
INPUTS = ROOT / "tools" / "bench"
SIZES = {"loop": 500_000, "symbols": 200_000, "patterns": 30_000, "diversions": 200_000}
SHAPES = {
    "moves": 20_000,
    "no-match": 2_000,
    "keywords": 100_000,
    "list": 4_000,
    "wide-list": 2_500,
    "wide-quotes": 300_000,
    "foreach": 2_500,
}
# The sizes for the table of growth, which are large enough that start-up does not hide the growth.
GROWING = {"list": 20_000, "wide-list": 20_000, "foreach": 20_000, "moves": 20_000}
TEXT_MEGABYTES = 50
TIME_LIMIT = "600"
# The options that watch a run. `--why` has the most to do for a text that it never finds.
WATCHING = ["--check=real", "--lint", "--backtrace", "--why=no such text", "--why-line=20000"]


@dataclass
class Workload:
    name: str
    arguments: list[str]
    directory: Path
    # The files that a run writes, which must be identical for both programs too.
    products: list[str] = field(default_factory=list)
    # A program that starts m4, such as autoconf. It is run with the variable M4 set, in place of m4 itself.
    driver: str | None = None
    # A short workload is run this many times in each round.
    repeats: int = 1
    # The highest exit status that is no failure. A run with findings has status 1.
    max_status: int = 0

    def command(self, m4: str) -> list[str]:
        return [self.driver or m4, *self.arguments]


@dataclass
class Result:
    megabytes: float
    digest: str
    times: list[float] = field(default_factory=list)

    @property
    def seconds(self) -> float:
        return statistics.median(self.times)

    def over(self, other: "Result") -> float:
        """Returns the median of each round's ratio, since the speed of a shared machine drifts between rounds."""
        return statistics.median(own / theirs for own, theirs in zip(self.times, other.times, strict=True))


def run(workload: Workload, m4: str, wrapper: list[str]) -> tuple[float, str]:
    """Runs a workload once. Returns the time, and a digest of everything that the run wrote."""
    products = [workload.directory / name for name in workload.products]
    for product in products:
        product.unlink(missing_ok=True)
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        finished = subprocess.run(
            wrapper + workload.command(m4),
            cwd=workload.directory,
            env={**os.environ, "M4": m4},
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.DEVNULL,
            check=False,
        )
        seconds = time.perf_counter() - start
        if not 0 <= finished.returncode <= workload.max_status:
            sys.exit(f"benchmark: {m4} had status {finished.returncode} for {workload.name}")
        output.seek(0)
        digest = hashlib.file_digest(output, "sha256")
    for product in products:
        digest.update(product.read_bytes())
    return seconds, digest.hexdigest()


def measure(runs: list[tuple[Workload, str]], rounds: int) -> list[Result]:
    """Times each run in turn, after one round that finds the peak memory and is bounded in time."""
    results = []
    for workload, m4 in runs:
        with tempfile.NamedTemporaryFile("r") as peak:
            _, digest = run(workload, m4, ["timeout", TIME_LIMIT, "time", "-q", "-f", "%M", "-o", peak.name])
            results.append(Result(int(peak.read()) / 1024, digest))
    for _ in range(rounds * runs[0][0].repeats):
        for result, (workload, m4) in zip(results, runs, strict=True):
            result.times.append(run(workload, m4, [])[0])
    return results


def spy_on(command: list[str], directory: Path, gnu: str) -> list[list[str]]:
    """Runs a build with GNU m4. Returns the arguments of each m4 process that the build starts."""
    tools = Path(tempfile.mkdtemp(dir=directory.parent))
    log, spy = tools / "log", tools / "m4"
    spy.write_text('#!/bin/sh\n{ printf "%s\\0" "$@"; printf "\\0\\0"; } >>"$SPY_LOG"\nexec "$SPY_M4" "$@"\n')
    spy.chmod(0o755)
    path = f"{tools}:{os.environ['PATH']}"
    environment = {**os.environ, "M4": str(spy), "PATH": path, "SPY_LOG": str(log), "SPY_M4": gnu}
    bounded = ["timeout", TIME_LIMIT, *command]
    subprocess.run(bounded, cwd=directory, env=environment, stdin=subprocess.DEVNULL, capture_output=True, check=True)
    return [call.split("\0") for call in log.read_text().split("\0\0\0") if call]


def copy_of_source(package: str, scratch: Path) -> Path:
    if not (scratch / package).exists():
        shutil.copytree(ROOT / "target" / "sources" / package, scratch / package, symlinks=True)
    return scratch / package


def autoconf_call(package: str, scratch: Path, gnu: str) -> Workload:
    directory = copy_of_source(package, scratch)
    calls = spy_on(["autoconf", "-f"], directory, gnu)
    main = next(call for call in calls if any(word.startswith("--reload-state") for word in call))
    traces = [word.partition("=")[2] for word in main if word.startswith("--debugfile=")]
    return Workload(f"Autoconf's main call for {package}", main, directory, traces)


def selinux_call(scratch: Path, gnu: str) -> Workload:
    directory = scratch / "selinux"
    directory.mkdir()
    archive = next(Path("/usr/src").glob("selinux-policy-src.tar.*"))
    subprocess.run(["tar", "-xf", archive, "--strip-components=1"], cwd=directory, check=True)
    largest = max(spy_on(["make", "MONOLITHIC=y", "policy.conf"], directory, gnu), key=te_files)
    return Workload("The SELinux policy's largest call", largest, directory)


def te_files(call: list[str]) -> int:
    """Counts the policy modules that a call of m4 with sync lines expands."""
    return sum(word.endswith(".te") for word in call) if "-s" in call else 0


def sized(name: str, size: int, scratch: Path) -> Workload:
    if name != "text":
        return Workload(f"`{name}`, N={size:,}", [f"-DN={size}", str(INPUTS / f"{name}.m4")], scratch)
    text = scratch / f"text-{size}.m4"
    with text.open("w") as file:
        subprocess.run([sys.executable, INPUTS / "text.py", str(size)], stdout=file, check=True)
    return Workload(f"`text`, {size} MB", [str(text)], scratch)


def name_of(baseline: str) -> str:
    version = subprocess.run(
        [baseline, "--version"], stdin=subprocess.DEVNULL, capture_output=True, timeout=10, check=True
    )
    return "GNU m4" if b"GNU M4" in version.stdout and b"polym4" not in version.stdout else baseline


def rounded(ratio: float) -> str:
    return f"{ratio:.1f}" if ratio > 2 else f"{ratio:.2f}"


def compare(workloads: Iterator[Workload], gnu: str, ours: str, rounds: int) -> list[float]:
    other = name_of(gnu)
    print(f"| workload | {other} | polym4 | ratio | {other}'s peak | polym4's peak |")
    print("|---|--:|--:|--:|--:|--:|")
    ratios = []
    for workload in workloads:
        theirs, own = measure([(workload, gnu), (workload, ours)], rounds)
        if theirs.digest != own.digest:
            sys.exit(f"benchmark: the output differs for {workload.name}")
        ratios.append(theirs.over(own))
        times = f"{theirs.seconds * 1e3:,.2f} ms | {own.seconds * 1e3:,.2f} ms | {rounded(ratios[-1])}"
        print(f"| {workload.name} | {times} | {theirs.megabytes:.1f} MB | {own.megabytes:.1f} MB |", flush=True)
    return ratios


@functools.cache
def real_builds(scratch: Path, gnu: str) -> list[Workload]:
    return [*(autoconf_call(package, scratch, gnu) for package in ("coreutils", "curl")), selinux_call(scratch, gnu)]


def main_table(scratch: Path, gnu: str, ours: str, rounds: int) -> None:
    def workloads() -> Iterator[Workload]:
        yield from real_builds(scratch, gnu)
        yield from (sized(name, size, scratch) for name, size in {**SIZES, "text": TEXT_MEGABYTES}.items())

    ratios = compare(workloads(), gnu, ours, rounds)
    print(f"| geometric mean of the three builds | | | {rounded(statistics.geometric_mean(ratios[:3]))} | | |")
    print(f"| geometric mean of all | | | {rounded(statistics.geometric_mean(ratios))} | | |")


def shapes_table(scratch: Path, gnu: str, ours: str, rounds: int) -> None:
    compare((sized(name, size, scratch) for name, size in SHAPES.items()), gnu, ours, rounds)


def other_table(scratch: Path, gnu: str, ours: str, rounds: int) -> None:
    def workloads() -> Iterator[Workload]:
        yield Workload("Start-up on empty input", [], scratch, repeats=100)
        yield Workload("Loading `autoconf.m4f`", ["-R/usr/share/autoconf/autoconf/autoconf.m4f"], scratch, repeats=40)
        for package in ("coreutils", "curl"):
            directory = copy_of_source(package, scratch)
            yield Workload(f"All of `autoconf` for {package}", ["-f"], directory, ["configure"], "autoconf")
        curl = copy_of_source("curl", scratch)
        yield Workload("All of `autoreconf` for curl", ["-fi"], curl, ["configure"], "autoreconf")

    compare(workloads(), gnu, ours, rounds)


def growth_table(scratch: Path, _gnu: str, ours: str, rounds: int) -> None:
    print(
        "| workload | polym4 | at ten times the size | growth | peak | peak at that size |\n|---|--:|--:|--:|--:|--:|"
    )
    for name, size in {**GROWING, **SIZES, "text": TEXT_MEGABYTES}.items():
        workload = sized(name, size, scratch)
        small, large = measure([(workload, ours), (sized(name, 10 * size, scratch), ours)], rounds)
        times = f"{small.seconds * 1e3:,.1f} ms | {large.seconds * 1e3:,.1f} ms | {large.over(small):.1f}"
        print(f"| {workload.name} | {times} | {small.megabytes:.1f} MB | {large.megabytes:.1f} MB |", flush=True)


def written(name: str, lines: Iterable[str], scratch: Path) -> Workload:
    """Returns a workload whose input is `lines`. It is for shapes in which the length of the source matters."""
    with tempfile.NamedTemporaryFile("w", dir=scratch, suffix=".m4", delete=False) as file:
        file.writelines(lines)
    return Workload(name, [file.name], scratch)


def hard_to_watch(scratch: Path) -> Iterator[Workload]:
    """Returns the shapes on which a watcher could easily take more than linear time."""
    body = (f"line {number}: translit(`$1', `a-z', `A-Z') f(x)\n" for number in range(40_000))
    yield written("A body of 40,000 lines", ["define(`long', `", *body, "')long(text)\n"], scratch)
    endings = itertools.islice(itertools.product("abcdefghijklmnop", repeat=4), 60_000)
    names = ["name_" + "".join(letters) for letters in endings]
    lines = [*(f"define(`{name}', `$1')dnl\n" for name in names[::2]), *(f"{name}(x)\n" for name in names[1::2])]
    yield written("30,000 misspelt calls beside 30,000 macros", lines, scratch)
    yield sized("foreach", GROWING["foreach"] // 4, scratch)
    yield sized("text", TEXT_MEGABYTES, scratch)


def watched_table(scratch: Path, gnu: str, ours: str, rounds: int) -> None:
    """Prints the time of a plain run of GNU m4 over the time of each watched run of ours."""
    print("| workload | GNU m4 | plain | " + " | ".join(f"`{option.partition('=')[0]}`" for option in WATCHING) + " |")
    print("|---|--:|--:|" + "--:|" * len(WATCHING))
    for workload in [*real_builds(scratch, gnu), *hard_to_watch(scratch)]:
        watched = [replace(workload, arguments=[option, *workload.arguments], max_status=1) for option in WATCHING]
        theirs, *own = measure([(workload, gnu), *((each, ours) for each in [workload, *watched])], rounds)
        for option, result in zip(["no option", *WATCHING], own, strict=True):
            if result.digest != theirs.digest and not option.startswith("--check"):
                sys.exit(f"benchmark: the output differs for {workload.name} with {option}")
        ratios = " | ".join(rounded(theirs.over(result)) for result in own)
        print(f"| {workload.name} | {theirs.seconds * 1e3:,.0f} ms | {ratios} |", flush=True)


TABLES: dict[str, Callable[[Path, str, str, int], None]] = {
    "main": main_table,
    "shapes": shapes_table,
    "other": other_table,
    "watched": watched_table,
    "growth": growth_table,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--gnu", default="/usr/bin/m4", help="GNU m4, or another m4 to time in its place (default: %(default)s)"
    )
    parser.add_argument("--m4", type=Path, help="the polym4 to time (default: a new release build)")
    parser.add_argument("--rounds", type=int, default=7, help="timed runs of each (default: %(default)s)")
    parser.add_argument("--table", choices=TABLES, action="append", help="print only this table")
    options = parser.parse_args()
    if not options.m4:
        build = ["cargo", "build", "--release", "--quiet", "--package", "polym4", "--target-dir", str(ROOT / "target")]
        subprocess.run(build, cwd=ROOT, check=True)
    ours = (options.m4 or ROOT / "target" / "release" / "m4").absolute()
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.table or TABLES:
            TABLES[name](Path(scratch), options.gnu, str(ours), options.rounds)
            print()


if __name__ == "__main__":
    main()
