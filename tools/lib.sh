# shellcheck shell=bash
# What the scripts here share. They install what they need on Debian, with sudo unless they run as root.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

as_root() {
  if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

need_packages() {
  local package missing=()
  for package; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done
  [ "${#missing[@]}" -gt 0 ] || return 0
  as_root apt-get update -qq >&2
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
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
