#!/bin/sh
# Wraps ./scribblecut, built on macOS, as dist/Scribblecut.app.
set -eu
version=$(./scribblecut --version | awk '{print $NF}')
bundle=dist/Scribblecut.app
rm -rf "$bundle"
mkdir -p "$bundle/Contents/MacOS" "$bundle/Contents/Resources"

cp scribblecut "$bundle/Contents/MacOS"
sed "s/@VERSION@/$version/" packaging/Info.plist >"$bundle/Contents/Info.plist"
sips -s format icns assets/icon.png --out "$bundle/Contents/Resources/icon.icns" >/dev/null
cat LICENSE assets/CREDITS.md >"$bundle/Contents/Resources/copyright.txt"
sh scripts/licences.sh >"$bundle/Contents/Resources/third-party-licences.txt"
codesign --force --deep --sign - "$bundle" # with no identity, which is enough on the machine that built it
