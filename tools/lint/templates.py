"""Run m4 over projects that expand one file at a time: assembly, C templates and audio topologies."""

import os
import re

from clones import Tree
from runs import Run


class Nettle:
    """Each assembly file follows the common macros and the macros of its processor."""

    # The values that `configure` finds on Linux. Any other value is empty.
    SETTINGS = {
        "srcdir": ".",
        "ASM_ELF_STYLE": "yes",
        "ASM_COFF_STYLE": "no",
        "ASM_TYPE_FUNCTION": "@function",
        "ASM_TYPE_PROGBITS": "@progbits",
        "ASM_ALIGN_LOG": "no",
        "ASM_RODATA": ".section .rodata",
        "ASM_WORDS_BIGENDIAN": "no",
        "ASM_PPC_WANT_R_REGISTERS": "no",
        "ELFV2_ABI": "yes",
        "W64_ABI": "no",
    }

    def prepare(self, tree: Tree) -> None:
        tree.export(path for path in tree.files if path.endswith((".asm", ".m4", ".m4.in")))
        tree.write(
            "config.m4", re.sub(r"@(\w+)@", lambda name: self.SETTINGS.get(name[1], ""), tree.read("config.m4.in"))
        )

    def runs(self, tree: Tree) -> list[Run]:
        common = [*(name for name in ("m4-utils.m4", "asm.m4") if name in tree.files), "config.m4"]
        runs = []
        for path in tree.files:
            machine = f"{path.partition('/')[0]}/machine.m4"
            if path.endswith(".asm") and machine in tree.files:
                runs.append(Run(tree.folder, ["--sandbox", *common, machine, path]))
        return runs


class Netcdf:
    """Each template gives one C file or one manual page."""

    def prepare(self, tree: Tree) -> None:
        tree.export(path for path in tree.files if path.endswith(".m4"))

    def runs(self, tree: Tree) -> list[Run]:
        templates = [path for path in tree.files if re.fullmatch(r"(libsrc|nc_test|docs|man4?)/[^/]*\.m4", path)]
        manual = ["-DAPI=C", "-DNETCDF4=TRUE", "-DDAP=TRUE", "-DPARALLEL_IO=TRUE"]
        return [
            Run(tree.folder, ["--sandbox", *(manual if path.endswith("/netcdf.m4") else ["-DERANGE_FILL"]), path])
            for path in templates
        ]


class Topologies:
    """Sound Open Firmware lists each topology in a CMakeLists.txt, as "INPUT\\;OUTPUT\\;-DNAME=VALUE..."."""

    ABI = {"MAJOR": "0x03", "MINOR": "0x1d", "PATCH": "0x00", "VERSION": "0x301d000"}
    ABI |= {"VERSION_3_9_OR_GRT": "1", "VERSION_3_17_OR_GRT": "1"}

    def prepare(self, tree: Tree) -> None:
        tree.export(path for path in tree.files if path.startswith("tools/topology/") and "/topology2/" not in path)
        tree.write("abi.h", "".join(f"define(`SOF_ABI_{name}', `{value}')\n" for name, value in self.ABI.items()))

    def runs(self, tree: Tree) -> list[Run]:
        top = "tools/topology/topology1" if "tools/topology/topology1/m4/utils.m4" in tree.files else "tools/topology"
        includes = [f"--include={top}{folder}" for folder in ("/m4", "/common", "/platform/common", "")]
        abi = [path for path in [f"{top}/common/abi.m4"] if path in tree.files]
        runs = []
        for listing in tree.files:
            if not (listing.startswith(top) and listing.endswith("/CMakeLists.txt")):
                continue
            folder = os.path.dirname(listing)
            for entry in re.findall(r'^\s*"([^"]*\\;[^"]*)"', tree.read(listing), re.MULTILINE):
                name, _, *words = entry.replace("\\\n", "").split("\\;")
                definitions = [word.strip() for word in words if word.strip().startswith("-D")]
                if (path := f"{folder}/{name}.m4") in tree.files:
                    arguments = ["--sandbox", *definitions, *includes, f"--include={folder}", *abi, path]
                    runs.append(Run(tree.folder, arguments))
        return runs
