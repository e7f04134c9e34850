# Functions for the scripts that drive ./scribblecut under Xvfb. Coordinates are at scale 1.
root=$PWD
work=$(mktemp -d)
scale=${SCALE:-1}
program=

# start_display WIDTH HEIGHT
start_display() {
	Xvfb -displayfd 3 -noreset -fbdir "$work" -screen 0 "$(($1 * scale))x$(($2 * scale))x24" 3>"$work/display" &
	server=$!
	trap 'close_window; kill $server; wait; rm -rf "$work"' EXIT
	until [ -s "$work/display" ]; do sleep 0.1; done
	DISPLAY=:$(cat "$work/display")
	export DISPLAY
}

close_window() {
	[ -z "$program" ] || { kill -9 "$program" && wait "$program" 2>/dev/null; } || true
	program=
}

# open_window ARGUMENTS… starts the program as for a new user.
open_window() {
	close_window
	home=$(mktemp -d -p "$work")
	HOME=$home XDG_CONFIG_HOME=$home XDG_DATA_HOME=$home FYNE_THEME=${THEME:-dark} FYNE_SCALE=$scale FYNE_DISABLE_DPI_DETECTION=1 \
		DBUS_SESSION_BUS_ADDRESS=unix:path=$home/none "$root/scribblecut" "$@" &
	program=$!
	xdotool search --sync --onlyvisible --name ' - Scribblecut' >/dev/null
	move 400 400
	settle
}

move() { xdotool mousemove "$(($1 * scale))" "$(($2 * scale))"; }

# settle waits until the screen has stayed the same for a second.
settle() {
	before=
	for _ in $(seq 20); do
		sleep 1
		now=$(cksum <"$work/Xvfb_screen0")
		[ "$now" != "$before" ] || break
		before=$now
	done
}

# stroke BUTTON X Y X Y … is a click if it has one point.
stroke() {
	button=$1
	shift
	move "$1" "$2"
	xdotool mousedown "$button"
	while [ $# -gt 0 ]; do
		move "$1" "$2"
		sleep 0.1
		shift 2
	done
	xdotool mouseup "$button"
}
