#!/bin/sh
# Records docs/demo.gif from ./scribblecut under Xvfb.
set -eu
work=$(mktemp -d)
Xvfb -displayfd 3 -fbdir "$work" -screen 0 1024x640x24 3>"$work/display" &
server=$!
sleep 2
DISPLAY=:$(cat "$work/display")
export DISPLAY
HOME=$work XDG_CONFIG_HOME=$work FYNE_THEME=dark ./scribblecut &
program=$!
trap 'kill $program; wait $program; kill $server; wait; rm -rf "$work"' EXIT
sleep 3

frame=100
shoot() {
	for _ in $(seq "$1"); do
		sleep 0.25
		frame=$((frame + 1))
		cp "$work/Xvfb_screen0" "$work/$frame.xwd"
	done
}

# stroke BUTTON X Y X Y …
stroke() {
	button=$1
	xdotool mousemove "$2" "$3" mousedown "$button"
	shift 3
	while [ $# -gt 0 ]; do
		xdotool mousemove "$1" "$2"
		shoot 1
		shift 2
	done
	xdotool mouseup "$button"
	shoot 3
}

xdotool mousemove 270 150 key ctrl+BackSpace
shoot 3
stroke 1 270 150 320 195 360 245 372 300 345 365 305 425 255 460 195 415
stroke 3 590 115 640 165 678 240 690 320 680 400 650 470
stroke 3 150 115 100 170 65 240 50 320 55 420 110 490
stroke 3 170 528 230 552 300 562 380 565
stroke 1 517 165 508 215 505 265 520 330
shoot 3
xdotool key ctrl+2
shoot 12

convert -delay 14 "$work"/*.xwd -resize 860x "$work/frames.miff"
convert "$work/frames.miff[3,-14]" -append +dither -colors 255 -unique-colors "$work/colours.png"
convert "$work/frames.miff" +dither -remap "$work/colours.png" "$work/frames.gif"
gifsicle -O3 --lossy=30 "$work/frames.gif" -o docs/demo.gif
