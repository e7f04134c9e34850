#!/bin/sh
# screenshots.sh [FOLDER] walks through the five jobs in ./scribblecut, and writes the manual's pictures.
# THEME=light and SCALE=2 show the same steps in another look.
set -eu
. scripts/window.sh
pictures=${1:-docs/pictures}
mkdir -p "$pictures"
start_display 1024 640

shoot() {
	settle
	convert "xwd:$work/Xvfb_screen0" -quality 82 -strip "$pictures/$1.jpg"
}

# run_command WORDS finds a command with the window's search.
run_command() {
	xdotool key ctrl+p
	sleep 1
	xdotool type "$1"
	xdotool key Return
	settle
}

press() {
	xdotool key "$@"
	settle
}

cut_out() {
	open_window assets/samples/coffee.png
	stroke 1 370 200
	shoot cut-out-click
	press ctrl+2
	shoot cut-out-result
}

label() {
	mkdir "$work/photos"
	cp assets/samples/chelsea.png assets/samples/coffee.png assets/samples/cell.png "$work/photos"
	open_window "$work/photos"
	stroke 1 480 340
	settle
	press Return d
	xdotool key r
	stroke 1 305 232 418 335
	settle
	press Return r
	stroke 1 528 270 610 350
	settle
	press Return r
	stroke 1 440 410 535 485
	shoot label-objects
	press Return t
	stroke 1 366 281
	shoot label-points
}

count() {
	open_window assets/samples/ihc.png
	xdotool key bracketleft bracketleft
	stroke 1 604 292 597 314
	stroke 1 472 350 480 356
	stroke 1 437 351 438 355
	stroke 3 480 250 500 265 520 290 505 305
	stroke 3 590 345 580 380 600 385
	stroke 3 400 365 450 378 480 385
	press F5
	shoot count-similar
	press z F4
	shoot count-table
}

organ() {
	open_window
	run_command 'kidney'
	shoot organ-views
	press ctrl+u
	shoot organ-least-sure
}

study() {
	open_window
	press m
	shoot study-replay
	press ctrl+k
	sleep 15
	shoot study-compare
}

for job in ${JOBS:-cut_out label count organ study}; do "$job"; done
