#!/usr/bin/env bash
# Builds for Windows on Debian, and runs the tests and check_explorer.py under Wine. Arguments go to cargo test.
# It needs the packages gcc-mingw-w64-x86-64, wine and wine64.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'wineserver --wait; rm -rf "$scratch"' EXIT
export WINEPREFIX=$scratch/wine WINEDEBUG=-all LC_ALL=C.UTF-8
wineboot --init

# Rust takes random bytes from a library of Windows 10 that Wine 8 lacks.
library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
[[ -e $library ]] || x86_64-w64-mingw32-gcc -shared -o "$library" -x c - <<'C'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) { return RtlGenRandom(bytes, count); }
C

rustup target add x86_64-pc-windows-gnu
CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine cargo test --release --locked --target x86_64-pc-windows-gnu "$@"
tools/check_explorer.py "${CARGO_TARGET_DIR:-target}/x86_64-pc-windows-gnu/release/ratebook.exe"
