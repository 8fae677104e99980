"""Read commits and files from the git directory of a project."""

import io
import subprocess
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path


class Unavailable(Exception):
    """A clone lacks a commit, or a commit lacks the files that a run needs."""


@dataclass(frozen=True)
class Clone:
    repository: str
    git_directory: Path

    def git(self, *arguments: str, request: bytes = b"") -> bytes:
        command = ["git", "--git-dir", str(self.git_directory), *arguments]
        finished = subprocess.run(command, input=request, capture_output=True, timeout=300, check=False)
        if finished.returncode != 0:
            raise Unavailable(f"git {' '.join(arguments)}: {finished.stderr.decode(errors='replace').strip()}")
        return finished.stdout

    def commit(self, revision: str) -> str:
        return self.git("rev-parse", "--verify", "--end-of-options", f"{revision}^{{commit}}").decode().strip()

    def files(self, commit: str) -> dict[str, str]:
        """Return the object name of each regular file. Links and paths that leave the tree are left out."""
        files = {}
        for entry in self.git("ls-tree", "-r", "-z", commit).decode(errors="surrogateescape").split("\0")[:-1]:
            fields, path = entry.split("\t", 1)
            mode, _, name = fields.split()
            if mode.startswith("100") and not {"..", ""} & set(path.split("/")):
                files[path] = name
        return files


@dataclass(frozen=True)
class Tree:
    """The files of one commit, and the folder that they are exported to."""

    clone: Clone
    files: dict[str, str]
    folder: Path

    def export(self, paths: Iterable[str]) -> None:
        wanted = [path for path in paths if path in self.files]
        request = "".join(f"{self.files[path]}\n" for path in wanted).encode()
        answer = io.BytesIO(self.clone.git("cat-file", "--batch", request=request))
        for path in wanted:
            header = answer.readline().split()
            if header[-1] != b"missing":
                self.write(path, answer.read(int(header[-1]) + 1)[:-1].decode("latin-1"))

    # Latin-1 gives one character for each byte, so any file survives reading and writing.
    def read(self, path: str) -> str:
        file = self.folder / path
        return file.read_bytes().decode("latin-1") if file.is_file() else ""

    def write(self, path: str, text: str) -> None:
        (self.folder / path).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / path).write_bytes(text.encode("latin-1"))


def find(clones: Path, repository: str) -> Clone | None:
    """Find owner/name at owner+name or owner+name/repo, bare or not. As on GitHub, case does not matter."""
    for folder in sorted(clones.iterdir()):
        if folder.name.lower() == repository.lower().replace("/", "+"):
            for candidate in (folder / ".git", folder, folder / "repo" / ".git", folder / "repo"):
                if (candidate / "HEAD").is_file():
                    return Clone(repository, candidate.absolute())
    return None
