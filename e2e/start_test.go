package e2e

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"scribblecut/internal/fixture"
)

func TestAWindowThatCannotOpenSaysWhyAndExits(t *testing.T) {
	for name, c := range map[string]struct {
		variable string
		words    []string
	}{
		"no OpenGL":         {"DISPLAY=" + newDisplay(t, 1, "-extension", "GLX").name, []string{"OpenGL 2.1", "Mesa"}},
		"Wayland without X": {"WAYLAND_DISPLAY=wayland-test", []string{"Wayland", "XWayland"}},
		"a wrong DISPLAY":   {"DISPLAY=nonsense", []string{"nonsense", "does not answer"}},
	} {
		t.Run(name, func(t *testing.T) {
			home := t.TempDir()
			box := fixture.Write(t, filepath.Join(home, "zenity"), []byte("#!/bin/sh\necho \"$@\" >\"$HOME/shown\"\n"))
			fixture.Check(t, os.Chmod(box, 0o700))
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			command := exec.CommandContext(ctx, program)
			command.Env = []string{c.variable, "HOME=" + home, "PATH=" + home, "LANG=C.UTF-8"}
			output, _ := command.CombinedOutput()
			if code := command.ProcessState.ExitCode(); code != 1 {
				t.Errorf("it exited with %d", code)
			}

			var shown []byte
			for len(shown) == 0 && ctx.Err() == nil {
				time.Sleep(10 * time.Millisecond)
				shown, _ = os.ReadFile(filepath.Join(home, "shown"))
			}
			fixture.Refused(t, text(output), c.words...)
			fixture.Refused(t, text(shown), c.words...)
		})
	}
}

type text string

func (t text) Error() string { return string(t) }

func TestTheWindowFitsASmallScreen(t *testing.T) {
	w := newDisplay(t, 1, "-screen", "0", "1024x600x24").open(t, t.TempDir(), "coffee.png")
	w.await("the window to shrink", func() bool {
		geometry, _ := w.xdotool("search", "--onlyvisible", "--name", "Scribblecut", "getwindowgeometry")
		return len(geometry) > 9 && string(geometry[len(geometry)-9:]) == "1024x600\n"
	})
}
