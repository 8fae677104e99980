"""The real projects that the lint is measured on, and how to run m4 over each.

The scripts read git clones from one folder, for example after
    git clone --bare https://github.com/tmux/tmux CLONES/tmux+tmux
No script of a project runs. The m4 under test has `--sandbox`.
"""

import argparse
import contextlib
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Protocol

import clones
from autoconf import Autoconf
from clones import Clone, Tree
from policy import Policy
from runs import Run
from templates import Netcdf, Nettle, Topologies


class Build(Protocol):
    def prepare(self, tree: Tree) -> None:
        """Export the inputs, and write the files that the project's build would generate."""

    def runs(self, tree: Tree) -> list[Run]:
        """Return each start of m4."""


PROJECTS: dict[str, list[Build]] = {
    "collectd/collectd": [Autoconf()],
    "curl/curl": [Autoconf()],
    "fedora-selinux/selinux-policy": [Policy("redhat", absent_module="container")],
    "gnutls/nettle": [Autoconf(), Nettle()],
    "jqlang/jq": [Autoconf()],
    "libarchive/libarchive": [Autoconf()],
    "libevent/libevent": [Autoconf()],
    "memcached/memcached": [Autoconf()],
    "networkupstools/nut": [Autoconf()],
    "openssh/openssh-portable": [Autoconf()],
    "OpenVPN/openvpn": [Autoconf()],
    "openzfs/zfs": [Autoconf()],
    "RsyncProject/rsync": [Autoconf()],
    "rsyslog/rsyslog": [
        Autoconf(absent_macros=("AX_IS_RELEASE", "AX_COMPILER_FLAGS", "AX_PROG_JAVA", "AX_PROG_JAVAC"))
    ],
    "SELinuxProject/refpolicy": [Policy("debian")],
    "strace/strace": [Autoconf(absent_macros=("st_BPF_ATTR", "st_CHECK_ENUMS"))],
    "sudo-project/sudo": [Autoconf()],
    "thesofproject/sof": [Topologies()],
    "tmux/tmux": [Autoconf()],
    "Unidata/netcdf-c": [Autoconf(), Netcdf()],
    "util-linux/util-linux": [Autoconf()],
}


def builds_of(repository: str) -> list[Build]:
    """A repository that is not in the table is taken for an Autoconf project."""
    return next((builds for name, builds in PROJECTS.items() if name.lower() == repository.lower()), [Autoconf()])


def runs_of(tree: Tree) -> list[Run]:
    return [run for build in builds_of(tree.clone.repository) for run in build.runs(tree)]


@contextlib.contextmanager
def prepared(clone: Clone, revision: str, cache: Path | None) -> Iterator[Tree]:
    """Give a folder in which m4 can run over one commit."""
    commit = clone.commit(revision)
    files = clone.files(commit)
    if cache:
        cache.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=cache) as scratch:
        folder = (cache or Path(scratch)).absolute() / f"{clone.repository.lower().replace('/', '+')}+{commit[:12]}"
        if not folder.exists():
            # The folder gets its name last, so that an interrupted script leaves no half of a tree in the cache.
            draft = Tree(clone, files, Path(scratch).absolute() / "draft")
            draft.folder.mkdir()
            for build in builds_of(clone.repository):
                build.prepare(draft)
            shutil.rmtree(draft.folder / "autom4te.cache", ignore_errors=True)
            if not folder.exists():
                draft.folder.rename(folder)
        yield Tree(clone, files, folder)


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--clones", type=Path, required=True, help="the folder that has a clone at each OWNER+NAME")
    parser.add_argument("--cache", type=Path, help="keep the prepared inputs in this folder, for the next measurement")
    parser.add_argument("--project", action="append", metavar="OWNER/NAME", help="measure only this project")


def present(options: argparse.Namespace) -> list[Clone]:
    """Return the clones of the chosen projects, and print which projects have no clone."""
    found = {name: clones.find(options.clones, name) for name in options.project or PROJECTS}
    if absent := [name for name, clone in found.items() if not clone]:
        print(f"skipped {len(absent)} absent projects: {', '.join(absent)}")
    return [clone for clone in found.values() if clone]
