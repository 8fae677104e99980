"""Run m4 over a configure.ac as autom4te does, but without any shell command of the project."""

import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from clones import Tree
from runs import ENVIRONMENT, GNU_M4, TIME_LIMIT, Run

LIBRARY = Path("/usr/share/autoconf")
PRELUDE = "no-commands.m4"
# What each macro that starts a shell gives in place of the command's output. Most commands print a version.
PLACEHOLDERS = {"m4_esyscmd": "1.0", "esyscmd": "1.0", "m4_syscmd": "", "syscmd": ""}
INCLUDE = re.compile(r"^[^#\n]*?\b(?:m4_)?(s?)include\(\[?([\w./+~-]+)\]?\)", re.MULTILINE)


def arguments(*inputs: str) -> list[str]:
    """Return autom4te's arguments for m4, but for the traces."""
    trailer = LIBRARY / "autoconf" / "trailer.m4"
    return [
        "--nesting-limit=1024",
        "--gnu",
        f"--include={LIBRARY}",
        f"--reload-state={LIBRARY}/autoconf/autoconf.m4f",
        "--undefine=__m4_version__",
        *inputs[:-1],
        *([str(trailer)] if trailer.exists() else []),
        inputs[-1],
    ]


def main_input(tree: Tree) -> str | None:
    return next((name for name in ("configure.ac", "configure.in") if name in tree.files), None)


def export_includes(tree: Tree, path: str) -> None:
    """Export the files that `path` includes. An empty file stands in for a file that a script would write."""
    for silent, name in INCLUDE.findall(tree.read(path)):
        included = os.path.normpath(name)
        if included.startswith(("/", "..")) or (tree.folder / included).exists() or (LIBRARY / included).exists():
            continue
        if included in tree.files:
            tree.export([included])
            export_includes(tree, included)
        elif not silent:
            tree.write(included, "")


def macro_folders(tree: Tree, main: str) -> list[str]:
    """Return the folders that the project declares, or else every folder that has a macro file."""
    declared = " ".join(re.findall(r"^AC_CONFIG_MACRO_DIRS?\(\[?([^])]*)", tree.read(main), re.MULTILINE)).split()
    for flags in re.findall(r"^ACLOCAL_AMFLAGS\s*=(.*)", tree.read("Makefile.am"), re.MULTILINE):
        declared += re.findall(r"-I\s*(\S+)", flags)
    macro_files = [path for path in tree.files if path.endswith(".m4") and "AC_DEFUN" in tree.read(path)]
    present = dict.fromkeys(os.path.dirname(path) or "." for path in macro_files)
    chosen = [folder for folder in dict.fromkeys(map(os.path.normpath, declared)) if folder in present]
    return chosen or [folder for folder in present if folder != "."]


def write_aclocal(tree: Tree, main: str) -> None:
    folders = macro_folders(tree, main)
    # aclocal expands configure.ac too, so its m4 needs the placeholders as well.
    m4 = " ".join([GNU_M4, *(f"-D{name}={text}" for name, text in PLACEHOLDERS.items())])
    subprocess.run(
        ["timeout", str(TIME_LIMIT), "aclocal", *(word for folder in folders for word in ("-I", folder))],
        cwd=tree.folder,
        env={**ENVIRONMENT, "M4": m4},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        check=False,
    )
    if (tree.folder / "aclocal.m4").exists():
        return
    # A mistake in the input can stop aclocal. Then every macro file is taken, used or not.
    installed = [*sorted(Path("/usr/share").glob("aclocal-*/*.m4")), *sorted(Path("/usr/share/aclocal").glob("*.m4"))]
    own = [path for path in tree.files if path.endswith(".m4") and (os.path.dirname(path) or ".") in folders]
    own = [path for path in dict.fromkeys([*own, "acinclude.m4"]) if "AC_DEFUN" in tree.read(path)]
    copies = "".join(path.read_text("latin-1") for path in installed)
    tree.write("aclocal.m4", copies + "".join(f"m4_include([{path}])\n" for path in own))


def used_siblings(tree: Tree, path: str) -> list[str]:
    """Return the macro files beside `path` that define a macro which `path` names."""
    words = set(re.findall(r"\w+", tree.read(path)))
    siblings = [other for other in tree.files if other != path and os.path.dirname(other) == os.path.dirname(path)]
    macro_files = [other for other in siblings if other.endswith(".m4") and other != "aclocal.m4"]
    return [other for other in macro_files if words & set(re.findall(r"^AC_DEFUN\(\[?(\w+)", tree.read(other), re.M))]


@dataclass(frozen=True)
class Autoconf:
    # Macros from files that a script of the project writes, or from a package that the project requires.
    absent_macros: tuple[str, ...] = ()

    def prepare(self, tree: Tree) -> None:
        if main := main_input(tree):
            tree.export([main, "Makefile.am", *(path for path in tree.files if path.endswith(".m4"))])
            for path in (main, "acinclude.m4", "aclocal.m4"):
                export_includes(tree, path)
            if "aclocal.m4" not in tree.files:
                write_aclocal(tree, main)

    def runs(self, tree: Tree, extra: str | None = None) -> list[Run]:
        """`extra` is a macro file to read although the project's own configure.ac has no use for the file."""
        if not (main := main_input(tree)):
            return []
        # Each stand-in takes all its arguments, so that the lint sees no argument that is dropped.
        stand_ins = {**PLACEHOLDERS, **dict.fromkeys(self.absent_macros, "")}
        lines = (f"m4_define([{name}], [m4_if([$@]){text}])dnl\n" for name, text in stand_ins.items())
        tree.write(PRELUDE, "".join(lines))
        inputs = [PRELUDE, "aclocal.m4", *([*used_siblings(tree, extra), extra] if extra else []), main]
        return [Run(tree.folder, ["--sandbox", *arguments(*inputs)])]
