#!/bin/sh
# Packs ./scribblecut into dist/ as a tar archive and a .deb.
set -eu
umask 022
root=$PWD
version=$(./scribblecut --version | awk '{print $NF}')
architecture=$(dpkg --print-architecture)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p dist "$work/assets"

# fyne package rewrites FyneApp.toml, so it works on a copy.
GOBIN=$root/build go install fyne.io/tools/cmd/fyne@v1.7.4
cp scribblecut FyneApp.toml "$work"
cp assets/icon.png "$work/assets"
cd "$work"
echo 'package main' >main.go # it wants a source folder even for a finished binary
"$root/build/fyne" package --os linux --executable scribblecut
mv ./*.tar.xz "$root/dist/scribblecut-$version-linux-$architecture.tar.xz"

put() { install -D -m 644 "$1" "deb/usr/share/$2"; }
install -D scribblecut deb/usr/bin/scribblecut
put "$root/packaging/app.scribblecut.desktop" applications/app.scribblecut.desktop
put "$root/packaging/app.scribblecut.xml" mime/packages/app.scribblecut.xml
put "$root/assets/icon.svg" icons/hicolor/scalable/apps/app.scribblecut.svg
cat "$root/LICENSE" "$root/assets/CREDITS.md" >text && put text doc/scribblecut/copyright
./scribblecut completion bash >text && put text bash-completion/completions/scribblecut
./scribblecut completion zsh >text && put text zsh/vendor-completions/_scribblecut
./scribblecut completion fish >text && put text fish/vendor_completions.d/scribblecut.fish

mkdir debian deb/DEBIAN
touch debian/control # dpkg-shlibdeps insists on one
libraries=$(dpkg-shlibdeps -O deb/usr/bin/scribblecut 2>/dev/null)
cat >deb/DEBIAN/control <<CONTROL
Package: scribblecut
Version: $version
Architecture: $architecture
Maintainer: The Scribblecut authors
Section: graphics
Priority: optional
Installed-Size: $(du -sk deb/usr | cut -f1)
Depends: ${libraries#*=}, libxcursor1, libxi6, libxinerama1, libxrandr2, libxxf86vm1
Description: Segment images from a few painted strokes
 Cuts objects out of photos, labels data sets and measures regions in
 micrographs, by continuous min-cut.
CONTROL
dpkg-deb --root-owner-group --build deb "$root/dist"
