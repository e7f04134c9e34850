package startup

import (
	"fyne.io/fyne/v2"
	"github.com/go-gl/glfw/v3.3/glfw"
)

// FitScreen shrinks a window that is larger than every screen. Fyne does not
// tell a screen's size, so this asks the library below it, once that has started.
func FitScreen(window fyne.Window) {
	var room fyne.Size
	scale := window.Canvas().Scale()
	for _, monitor := range glfw.GetMonitors() {
		_, _, width, height := monitor.GetWorkarea()
		room = room.Max(fyne.NewSize(float32(width)/scale, float32(height)/scale))
	}
	size := window.Canvas().Size()
	if !room.IsZero() && size.Min(room) != size {
		window.Resize(size.Min(room))
	}
}
