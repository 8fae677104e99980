"""Run m4 over an SELinux reference policy as its Makefile does for a monolithic policy with every module."""

import re
import subprocess
from dataclasses import dataclass

from clones import Tree, Unavailable
from runs import ENVIRONMENT, GNU_M4, TIME_LIMIT, Place, Run

NETWORK = "policy/modules/kernel/corenetwork"
NETWORK_CALL = re.compile(r"^[ \t]*(?:network_(?:interface|node|port|packet)\w*|ib_pkey|ib_endport)\(.*\n", re.M)
INTERFACE = re.compile(r"^(?:interface|template)\(`(\w+)',\s*`(.*?)^'\)", re.MULTILINE | re.DOTALL)
# The files that the Makefile generates.
DIVERT, UNDIVERT = "tmp/divert.m4", "tmp/undivert.m4"
DEFINITIONS, INTERFACES = "tmp/generated_definitions.conf", "tmp/all_interfaces.conf"
STAND_INS = "tmp/stand_ins.conf"
NETWORK_CALLS, NETWORK_IF, NETWORK_TE = "tmp/network_calls", "tmp/corenetwork.if", "tmp/corenetwork.te"


def expand(tree: Tree, arguments: list[str]) -> str:
    """Return the output of GNU m4, with the parameters that the Makefile puts back by `sed`."""
    command = ["timeout", str(TIME_LIMIT), GNU_M4, "-Usyscmd", "-Uesyscmd", "-Ubuiltin", *arguments]
    finished = subprocess.run(
        command, cwd=tree.folder, env=ENVIRONMENT, stdin=subprocess.DEVNULL, capture_output=True, check=False
    )
    output = finished.stdout.decode("latin-1")
    return output.replace("dollarsone", "$1").replace("dollarszero", "$0").replace("dollarsstar", "$*")


def modules(tree: Tree, suffix: str) -> list[str]:
    return [path for path in tree.files if path.startswith("policy/modules/") and path.endswith(suffix)]


def support(tree: Tree) -> list[str]:
    return [DIVERT, *(path for path in tree.files if re.fullmatch(r"policy/support/.*\.spt", path)), UNDIVERT]


def interface_files(tree: Tree) -> list[str]:
    return [*modules(tree, ".if"), f"{NETWORK}.if.in", NETWORK_IF]


def class_definitions(tree: Tree) -> str:
    """Define the macros that list the permissions of each class. The permissions do not matter to m4."""
    classes = re.findall(r"^class\s+(\w+)", tree.read("policy/flask/access_vectors"), re.MULTILINE)
    names = [f"all_{name}_perms" for name in [*classes, "kernel_class", "userspace_class"]]
    return "".join(f"define(`{name}', `{{ getattr }}')dnl\n" for name in names)


def copied_lines(tree: Tree) -> dict[Place, Place]:
    """Trace the bodies in the generated file of interfaces back to the files where the bodies were written."""
    generated = tree.read(INTERFACES).split("\n")
    starts = {match[1]: at for at, line in enumerate(generated) if (match := re.search(r"define\(`(\w+)',` dnl", line))}
    copied = {}
    for path in interface_files(tree):
        text = tree.read(path)
        for match in INTERFACE.finditer(text):
            if (start := starts.get(match[1])) is None:
                continue
            # A body follows the line that prints the comment `begin NAME`.
            head = generated[start : start + 10]
            copy = start + 2 + next((at for at, line in enumerate(head) if "begin `" in line), 0)
            written = text.count("\n", 0, match.start(2)) + 1
            for offset in range(match[2].count("\n") + 1):
                copied[INTERFACES, copy + offset] = (path, written + offset)
    return copied


@dataclass(frozen=True)
class Policy:
    distribution: str
    # A module that the project's build copies in from another repository. Its interfaces start with its name.
    absent_module: str | None = None

    def stand_ins(self, tree: Tree) -> str:
        """Define each interface of the absent module that the policy calls."""
        if not self.absent_module or any(path.endswith(f"/{self.absent_module}.if") for path in tree.files):
            return ""
        texts = (tree.read(path) for path in [*modules(tree, ".te"), *modules(tree, ".if")])
        names = {name for text in texts for name in re.findall(rf"\b({self.absent_module}_\w+)\(", text)}
        return "".join(f"define(`{name}', `ifelse(`$@')')dnl\n" for name in sorted(names))

    def options(self) -> list[str]:
        switches = ["self_contained_policy", "enable_mcs", "enable_ubac", "init_systemd", f"distro_{self.distribution}"]
        sizes = ["-Dmls_num_sens=16", "-Dmls_num_cats=1024", "-Dmcs_num_cats=1024"]
        return [*(f"-D{name}=true" for name in switches), *sizes]

    def network_rules(self) -> list[str]:
        return [*self.options(), DIVERT, f"{NETWORK}.te.m4", UNDIVERT, f"{NETWORK}.te.in"]

    def network_interfaces(self) -> list[str]:
        return [*self.options(), DIVERT, f"{NETWORK}.if.m4", UNDIVERT, NETWORK_CALLS]

    def prepare(self, tree: Tree) -> None:
        if f"{NETWORK}.te.in" not in tree.files:
            raise Unavailable(f"there is no {NETWORK}.te.in")
        tree.export(path for path in tree.files if path.startswith("policy/"))
        tree.write(DIVERT, "divert(`-1')\n")
        tree.write(UNDIVERT, "divert`'dnl\n")
        tree.write(DEFINITIONS, class_definitions(tree))
        tree.write(NETWORK_CALLS, "".join(NETWORK_CALL.findall(tree.read(f"{NETWORK}.te.in"))))
        tree.write(NETWORK_IF, expand(tree, self.network_interfaces()))
        tree.write(NETWORK_TE, expand(tree, self.network_rules()))
        interfaces = expand(tree, [*support(tree), *interface_files(tree)])
        tree.write(INTERFACES, f"divert(`-1')\n{interfaces}divert`'dnl\n")

    def runs(self, tree: Tree) -> list[Run]:
        def run(arguments: list[str], copied: dict[Place, Place] | None = None) -> Run:
            return Run(tree.folder, ["--sandbox", *arguments], copied or {})

        tree.write(STAND_INS, self.stand_ins(tree))
        start = [*self.options(), *support(tree), DEFINITIONS, STAND_INS]
        names = ("mls", "mcs", "global_booleans", "global_tunables", "users", "constraints")
        return [
            run(self.network_rules()),
            run(self.network_interfaces()),
            run([*support(tree), *interface_files(tree)]),
            run([*start, INTERFACES, *modules(tree, ".te"), NETWORK_TE], copied_lines(tree)),
            run([*start, *modules(tree, ".fc")]),
            run([*start, *(f"policy/{name}" for name in names if f"policy/{name}" in tree.files)]),
        ]
