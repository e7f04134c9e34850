#!/bin/sh
# Installs the missing Debian packages for a job: need.sh JOB, one of the cases below
set -eu

if ! command -v go >/dev/null; then
	echo "Install Go 1.21 or later from https://go.dev/dl/; it fetches the version that go.mod names." >&2
	exit 1
fi

build="gcc libc6-dev pkg-config libgl1-mesa-dev libgl1-mesa-dri xorg-dev libxkbcommon-dev"
case $1 in
build) packages=$build ;;
test) packages="$build xvfb xdotool xclip dbus-daemon qemu-user" ;;
bench) packages="$build g++ time libmaxflow-dev python3-opencv python3-skimage python3-sklearn python3-nibabel" ;;
train) packages="python3-torch python3-opencv python3-scipy python3-nibabel" ;;
python) packages="mypy pyflakes3" ;;
package) packages="$build dpkg-dev xz-utils" ;;
animation) packages="xvfb xdotool imagemagick gifsicle" ;;
windows) packages="gcc-mingw-w64-x86-64 zip" ;;
npm) packages="npm" ;;
lintian) packages="lintian" ;;
wine) packages="xvfb xdotool xclip libgl1 libgl1-mesa-dri wine wine64" ;;
esac

if ! command -v apt-get >/dev/null; then
	command -v cc >/dev/null && [ "$1" = build ] && { [ "$(uname)" != Linux ] || pkg-config --exists gl x11 xcursor xrandr xinerama xi xxf86vm; } && exit
	echo "This is not Debian, so nothing is installed. You need the equivalents of: $packages" >&2
	echo "docs/building.md has the commands for Fedora, Arch, macOS and Windows." >&2
	exit
fi

missing=
for package in $packages; do
	dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
done
[ -z "$missing" ] && exit

echo "Installing:$missing" >&2
sudo=
[ "$(id -u)" = 0 ] || sudo=sudo
$sudo apt-get update -qq
# shellcheck disable=SC2086 # one word for each package
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
