# shellcheck shell=bash
# Runs Windows programs under a Wine of their own. It needs lib.sh.

# Sets Wine up in a new folder. It runs until stop_wine.
start_wine() {
  need_packages wine wine64 gcc-mingw-w64-x86-64
  export WINEPREFIX=$1 WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe=' LC_ALL=C.UTF-8
  mkdir "$WINEPREFIX"
  # Its services start here, since they would hold on to the pipes of the first program that needs them.
  { wineserver --persistent && timeout 300 setarch -R wine wineboot --init; } </dev/null >/dev/null 2>&1
  local library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
  [ -e "$library" ] ||
    x86_64-w64-mingw32-gcc -Wall -Wextra -Werror -shared -o "$library" "${root:?}/tools/windows/prng.c"
}

stop_wine() {
  [ -z "${WINEPREFIX-}" ] || { wineserver --kill && wineserver --wait; } || true
}

# Makes the command $2, which runs the program $1. With random addresses, Wine now and then fails to start.
wrap_in_wine() {
  printf '#!/bin/bash\nexec setarch -R wine %q "$@"\n' "$1" >"$2"
  chmod +x "$2"
}
