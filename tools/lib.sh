# shellcheck shell=bash
# The functions that the scripts in tools/ share. Those that install Debian packages use sudo, unless
# they run as root.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

as_root() {
  if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

install_packages() {
  as_root apt-get update -qq >&2
  # Container images often leave out manuals, examples and licences, and the tests need them.
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    -o 'Dpkg::Options::=--path-include=/usr/share/doc/*' -o 'Dpkg::Options::=--path-include=/usr/share/info/*' "$@" >&2
}

# Installs those of the named Debian packages that are missing.
need_packages() {
  local package missing=()
  for package; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done
  [ "${#missing[@]}" -eq 0 ] || install_packages "${missing[@]}"
}

# Installs programs from PyPI, each given as NAME==VERSION, under target/, and puts them on the path.
need_python_tools() {
  local tool tools=$root/target/python
  if [ ! -x "$tools/bin/pip" ]; then
    need_packages python3-venv
    python3 -m venv "$tools"
  fi
  for tool; do
    [ -e "$tools/has-$tool" ] || { "$tools/bin/pip" install --quiet --disable-pip-version-check "$tool" >&2 && touch "$tools/has-$tool"; }
  done
  export PATH=$tools/bin:$PATH
}

# Installs version $2 of the Rust program $1 under target/, and puts it on the path.
need_cargo_tool() {
  local tools=$root/target/cargo-tools
  export PATH=$tools/bin:$PATH
  [ -x "$tools/bin/$1" ] || cargo install --quiet --locked --debug --root "$tools" "$1@$2"
}

# Installs Zig, which links the static programs for Linux.
need_zig() {
  need_python_tools ziglang==0.17.1 cargo-zigbuild==0.24.1
}

# Installs Debian's Rust, which is new enough, if the machine has no Rust.
need_rust() {
  command -v cargo >/dev/null || need_packages rustc-web cargo-web build-essential
}

# Runs the harness on the m4 at $1 under every profile, and prints only the totals and the failures.
# Further arguments go to the harness.
run_harness() {
  cargo run --quiet --locked --manifest-path "$root/Cargo.toml" --package m4-conformance -- --m4 "$@" |
    sed -n '/^FAILED/,/^$/p; /^section\|^all \|^[0-9]* failed$/p'
}
