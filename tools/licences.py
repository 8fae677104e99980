#!/usr/bin/env python3
"""Print the licences of polym4 and of everything that is built into one of its programs."""

import argparse
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LICENCE_FILE = re.compile(r"licen[cs]e|copying|copyright|notice", re.IGNORECASE)
SEPARATOR = "=" * 78


def output_of(*command: str, directory: Path = ROOT) -> str:
    return subprocess.run(command, cwd=directory, stdout=subprocess.PIPE, text=True, check=True).stdout


def crates(package: str, target: str) -> Iterator[tuple[str, Path]]:
    """Yield a description and the folder of each crate that the package depends on, for the target."""
    options = ["--locked", "--quiet", "--edges=normal", "--prefix=none", f"--package={package}", f"--target={target}"]
    used = {tuple(line.split()[:2]) for line in output_of("cargo", "tree", *options).splitlines()}
    metadata = output_of(
        "cargo", "metadata", "--locked", "--quiet", "--format-version=1", f"--filter-platform={target}"
    )
    for crate in json.loads(metadata)["packages"]:
        if crate["source"] and (crate["name"], f"v{crate['version']}") in used:
            yield f"{crate['name']} {crate['version']} ({crate['license']})", Path(crate["manifest_path"]).parent


def npm_packages(project: Path) -> Iterator[tuple[str, Path]]:
    """Yield a description and the folder of each npm package that the project needs at run time."""
    for line in output_of("npm", "ls", "--omit=dev", "--all", "--parseable", directory=project).splitlines()[1:]:
        package = json.loads((Path(line) / "package.json").read_text())
        yield f"{package['name']} {package['version']} ({package['license']})", Path(line)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--package", default="polym4", help="the Cargo package of the program")
    parser.add_argument("--target", required=True, help="the Rust target that the program is built for")
    parser.add_argument("--npm", type=Path, help="an npm project whose dependencies are built in too")
    parser.add_argument(
        "--also",
        nargs=2,
        metavar=("NAME", "FOLDER"),
        action="append",
        default=[],
        help="another part, and its licences' folder",
    )
    options = parser.parse_args()
    parts = [
        ("polym4 (MIT OR Apache-2.0)", ROOT),
        *crates(options.package, options.target),
        *(npm_packages(options.npm) if options.npm else []),
        *((name, Path(folder)) for name, folder in options.also),
    ]
    parts_by_text: dict[str, list[str]] = {}
    for name, folder in parts:
        files = sorted(path for path in folder.iterdir() if path.is_file() and LICENCE_FILE.match(path.name))
        if not files:
            sys.exit(f"licences: {name} has no licence file")
        for path in files:
            parts_by_text.setdefault(path.read_text().strip(), []).append(name)
    print("Rust's standard library is built in too. It is copyright The Rust Project Contributors,")
    print("under the same two licences as polym4.")
    for text, names in parts_by_text.items():
        print("", SEPARATOR, *names, SEPARATOR, "", text, sep="\n")


if __name__ == "__main__":
    main()
