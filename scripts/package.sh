#!/bin/sh
# Packs ./scribblecut into dist/ as a tar archive and a .deb.
set -eu
umask 022
root=$PWD
version=$(./scribblecut --version | awk '{print $NF}')
architecture=$(dpkg --print-architecture)
maintainer=${MAINTAINER:-The Scribblecut authors <nobody@scribblecut.invalid>}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p dist "$work/assets" "$work/tar"
sh scripts/licences.sh >"$work/third-party-licences.txt"
cat LICENSE assets/CREDITS.md >"$work/copyright"

# fyne package rewrites FyneApp.toml, so it works on a copy.
GOBIN=$root/build go install fyne.io/tools/cmd/fyne@v1.7.4
cp scribblecut FyneApp.toml "$work"
cp assets/icon.png "$work/assets"
cd "$work"
echo 'package main' >main.go # it wants a source folder even for a finished binary
"$root/build/fyne" package --os linux --executable scribblecut
tar -xf ./*.tar.xz -C tar
cp copyright third-party-licences.txt tar/scribblecut
tar -cJf "$root/dist/scribblecut-$version-linux-$architecture.tar.xz" --owner=0 --group=0 -C tar scribblecut

put() { install -D -m 644 "$1" "deb/usr/share/$2"; }
put_packed() { gzip -9n >packed && put packed "$1.gz"; }
install -D scribblecut deb/usr/bin/scribblecut
put "$root/packaging/app.scribblecut.desktop" applications/app.scribblecut.desktop
put "$root/packaging/app.scribblecut.xml" mime/packages/app.scribblecut.xml
put "$root/assets/icon.svg" icons/hicolor/scalable/apps/app.scribblecut.svg
put copyright doc/scribblecut/copyright
put third-party-licences.txt doc/scribblecut/third-party-licences.txt
put_packed man/man1/scribblecut.1 <"$root/packaging/scribblecut.1"
put_packed doc/scribblecut/changelog <<CHANGELOG
scribblecut ($version) unstable; urgency=medium

  * Version $version.

 -- $maintainer  $(date -R)
CHANGELOG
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
Maintainer: $maintainer
Section: graphics
Priority: optional
Installed-Size: $(du -sk deb/usr | cut -f1)
Depends: ${libraries#*=}, libxcursor1, libxi6, libxinerama1, libxrandr2, libxxf86vm1
Recommends: xdg-desktop-portal
Description: Segment images from a few painted strokes
 Cuts objects out of photos, labels data sets and measures regions in
 micrographs, by continuous min-cut.
CONTROL
(cd deb && find usr -type f -exec md5sum {} + >DEBIAN/md5sums)
dpkg-deb --root-owner-group --build deb "$root/dist"
