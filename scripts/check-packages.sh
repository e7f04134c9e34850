#!/bin/sh
# Runs the main job in the real window with the binary of each package in
# dist/, and with one installed from a clone, all away from the checkout.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/tar"
tar -xf dist/*.tar.xz -C "$work/tar"
dpkg-deb -x dist/*.deb "$work/deb"
git clone -q "file://$PWD" "$work/clone"
GOBIN=$work/go go install -C "$work/clone" .
rm -rf "$work/clone"

for source in tar deb go; do
	program=$(find "$work/$source" -type f -name scribblecut -perm -u+x)
	echo "$source: $("$program" --version)"
	[ $source = go ] || grep -rq "fyne.io/fyne/v2@" "$work/$source" --include third-party-licences.txt
	SCRIBBLECUT_PROGRAM=$program go test -count=1 -run 'PaintAndExport|SampleOpens|OneClick' ./e2e
done
