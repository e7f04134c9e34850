#!/bin/sh
# Records docs/demo.gif from ./scribblecut under Xvfb.
set -eu
. scripts/window.sh
start_display 1024 640
open_window assets/samples/coffee.png

frame=100
# shoot COUNT SECONDS
shoot() {
	for _ in $(seq "$1"); do
		sleep "$2"
		frame=$((frame + 1))
		cp "$work/Xvfb_screen0" "$work/$frame.xwd"
	done
}

move 400 590
shoot 4 0.2
move 370 200
shoot 6 0.2
stroke 1 370 200
shoot 18 0.1
xdotool key ctrl+2
shoot 12 0.2

convert -delay 14 "$work"/*.xwd -resize 860x "$work/frames.miff"
convert "$work/frames.miff[3,-14]" -append +dither -colors 255 -unique-colors "$work/colours.png"
convert "$work/frames.miff" +dither -remap "$work/colours.png" "$work/frames.gif"
gifsicle -O3 --lossy=30 "$work/frames.gif" -o docs/demo.gif
