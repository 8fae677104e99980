# shellcheck shell=bash
# Functions that run Windows programs under a private Wine. Source tools/lib.sh before this file.

# Sets Wine up in the new folder $1. Wine's server runs until stop_wine is called.
start_wine() {
  need_packages wine wine64 gcc-mingw-w64-x86-64
  export WINEPREFIX=$1 WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe=' LC_ALL=C.UTF-8
  mkdir "$WINEPREFIX"
  # Start Wine's services now. Otherwise they would inherit the pipes of the first program, and keep them open.
  { wineserver --persistent && timeout 300 setarch -R wine wineboot --init; } </dev/null >/dev/null 2>&1
  local library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
  [ -e "$library" ] ||
    x86_64-w64-mingw32-gcc -Wall -Wextra -Werror -shared -o "$library" "${root:?}/tools/windows/prng.c"
}

stop_wine() {
  [ -z "${WINEPREFIX-}" ] || { wineserver --kill && wineserver --wait; } || true
}

# Writes the script $2, which runs the Windows program $1. `setarch -R` turns off random addresses, with
# which Wine sometimes fails to start.
wrap_in_wine() {
  printf '#!/bin/bash\nexec setarch -R wine %q "$@"\n' "$1" >"$2"
  chmod +x "$2"
}
