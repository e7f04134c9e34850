package startup

import (
	"runtime"

	"fyne.io/fyne/v2"
	"github.com/go-gl/glfw/v3.3/glfw"
)

// FitScreen shrinks a window that is larger than every screen. One whose size the user has never chosen fills most of the screen.
// Fyne does not tell a screen's size, so this asks the library below it, once that has started.
func FitScreen(window fyne.Window, chosen bool) {
	const usualShare, widest, highest = 0.92, 1680, 1050
	var room fyne.Size
	scale := window.Canvas().Scale()
	for _, monitor := range glfw.GetMonitors() {
		_, _, width, height := monitor.GetWorkarea()
		room = room.Max(fyne.NewSize(float32(width)/scale, float32(height)/scale))
	}
	if runtime.GOOS == "windows" {
		// Windows cuts a window down to fit with its frame, and Fyne then draws it as if whole, away from the pointer.
		const frameWidth, frameHeight = 16, 40
		room = room.SubtractWidthHeight(frameWidth, frameHeight)
	}
	size := window.Canvas().Size()
	if room.Width > 0 && !chosen {
		size = size.Max(fyne.NewSize(min(usualShare*room.Width, widest), min(usualShare*room.Height, highest)))
	}
	if room.Width > 0 && size.Min(room) != window.Canvas().Size() {
		window.Resize(size.Min(room))
	}
}
