// Package startup explains why a window cannot be opened. Fyne returns no error
// for that: it writes to the log, and then hangs or panics.
package startup

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"
)

const withoutWindow = "'scribblecut segment' works without a window"

// CheckDisplay returns an error if there is no X server to ask for.
func CheckDisplay() error {
	switch {
	case runtime.GOOS == "windows" || runtime.GOOS == "darwin" || os.Getenv("DISPLAY") != "":
		return nil
	case os.Getenv("WAYLAND_DISPLAY") != "":
		return errors.New("the window needs X11, and this Wayland session has none. " +
			"Install XWayland (the package xwayland), enable it in the compositor, and log in again; " + withoutWindow)
	}
	return errors.New("there is no display for the window. Start it from a desktop, or over 'ssh -X'; " + withoutWindow)
}

// A Watcher reads the toolkit's log while it starts.
type Watcher struct {
	Log    io.Writer   // gets every line; may be nil
	GiveUp func(error) // must not return

	failed bool
	cause  string
}

// fatalLines are what Fyne 2.7.1 logs before it hangs. A cause and a place follow, each on a line of its own.
var fatalLines = []string{"window creation error", "failed to initialise GLFW", "failed to initialise OpenGL"}

// Write takes one line of the log.
func (w *Watcher) Write(line []byte) (int, error) {
	if w.Log != nil {
		_, _ = w.Log.Write(line) // a full disk must not stop the window
	}
	text := strings.TrimSpace(string(line))
	_, platformError, fromGLFW := strings.Cut(text, "PlatformError: ")
	_, cause, isCause := strings.Cut(text, "Cause: ")
	switch {
	case fromGLFW:
		w.cause = platformError
	case slices.ContainsFunc(fatalLines, func(fatal string) bool { return strings.Contains(text, fatal) }):
		w.failed = true
	case w.failed && isCause:
		w.cause = cause
	case w.failed:
		w.GiveUp(w.Explain(nil))
	}
	return len(line), nil
}

// Explain gives the cause and the cure for a start that failed, perhaps with a panic.
func (w *Watcher) Explain(panicked error) error {
	switch {
	case strings.Contains(w.cause, "Failed to open display"):
		return fmt.Errorf("the X server %q does not answer. Check DISPLAY, or under Wayland install XWayland; %s",
			os.Getenv("DISPLAY"), withoutWindow)
	case w.cause == "" && panicked != nil:
		return panicked
	}
	cause := cmp.Or(w.cause, "no reason was given")
	return fmt.Errorf("the window needs OpenGL 2.1, which is not available (%s). %s; %s", cause, driverAdvice(), withoutWindow)
}

func driverAdvice() string {
	switch runtime.GOOS {
	case "windows":
		return "Install the graphics driver; in a virtual machine or remote desktop, put Mesa's opengl32.dll beside the program"
	case "darwin":
		return "In a virtual machine, turn on graphics acceleration"
	}
	return "Install the graphics driver or Mesa (libgl1-mesa-dri), and use an X server that has GLX"
}
