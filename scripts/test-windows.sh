#!/bin/sh
# Runs the Windows programs in dist/, and the tests of the code that touches files, under Wine.
set -eu
export WINEPREFIX="$PWD/build/wine" WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
export LANG=C.UTF-8 DISPLAY=
mkdir -p build
wineboot --init 2>/dev/null
trap 'wineserver --kill || true' EXIT # only the server of this prefix

# Go takes random numbers from a library that Windows 10 has, and Wine before 8.15 lacks.
library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
[ -e "$library" ] || x86_64-w64-mingw32-gcc -shared -o "$library" -x c - -ladvapi32 <<'SOURCE'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return RtlGenRandom(data, size); }
SOURCE

# Wine cannot make symbolic links.
GOOS=windows CGO_ENABLED=0 go test -short -exec wine -tags wine -ldflags=-checklinkname=0 -skip 'Link|Source' \
	./internal/safefile ./app/project ./app/workspace ./app/cli
wineserver --wait
SCRIBBLECUT_WINDOWS=$PWD/dist go test -count=1 -v -run Wine ./e2e
