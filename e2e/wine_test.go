package e2e

import (
	"bytes"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"scribblecut/internal/fixture"
)

const foreignName = "写真 é.png"

// underWine returns a display and a home for the Windows programs, and what runs one of them.
func underWine(t *testing.T) (d display, home string, wine func(program string, arguments ...string) *exec.Cmd) {
	programs := os.Getenv("SCRIBBLECUT_WINDOWS")
	if programs == "" {
		t.Skip("make test-windows runs this")
	}
	d, home = newDisplay(t, 1), homeWithDisc(t)
	for _, name := range []string{"WINEPREFIX", "WINEDEBUG", "WINEDLLOVERRIDES", "PATH"} {
		d.environment = append(d.environment, name+"="+os.Getenv(name))
	}
	fixture.Write(t, filepath.Join(home, "Ünï", foreignName), fixture.Read(t, filepath.Join(home, "disc.png")))
	t.Cleanup(func() {
		_ = exec.Command("wineserver", "--kill").Run() // it belongs to this display
		_ = exec.Command("wineserver", "--wait").Run()
		recoveries, _ := filepath.Glob(filepath.Join(os.Getenv("WINEPREFIX"), "drive_c/users/*/AppData/Roaming/fyne"))
		for _, folder := range recoveries {
			fixture.Check(t, os.RemoveAll(folder))
		}
	})
	return d, home, func(program string, arguments ...string) *exec.Cmd {
		command := exec.Command("wine", append([]string{filepath.Join(programs, program)}, arguments...)...)
		command.Dir = home
		return command
	}
}

func TestUnderWineTheCommandLineTakesAnyPath(t *testing.T) {
	_, home, wine := underWine(t)
	for _, program := range []string{"scribblecut-cli.exe", "scribblecut.exe"} {
		output, err := wine(program, "segment", "Ünï", "--box", "60,50,140,140", "--format", "mask", "-o", `结果\`+program, "--json").Output()
		fixture.Check(t, err)
		mask := fixture.ReadPNG(t, filepath.Join(home, "结果", program, foreignName)).(*image.Gray)
		if overlap := disc.Overlap(mask.Pix, 300, 255); overlap < 0.95 || !bytes.Contains(output, []byte(foreignName)) {
			t.Errorf("%s: an IoU of %.3f, and %s", program, overlap, output)
		}
	}
	output, _ := wine("scribblecut-cli.exe", "segment", "disc.png", "--phases", "2", "-o", "DISC.PNG").CombinedOutput()
	fixture.Refused(t, text(output), "DISC.PNG")
}

func TestUnderWineTheWindowPaintsSavesAndReopens(t *testing.T) {
	d, home, wine := underWine(t)
	w := d.run(t, home, wine("scribblecut.exe", `Ünï\`+foreignName))
	w.awaitTitle(foreignName)
	w.locate(300, 240)
	w.drag(left, 110, 110, 150, 130)
	w.drag(right, 250, 30, 260, 200)
	w.awaitTitle("*" + foreignName)

	w.do("key ctrl+s")
	w.focus("Save project")
	w.do("key Return")
	path := w.awaitFile("Ünï", "写真 é.scribblecut")
	w.awaitTitle("写真 é.scribblecut")
	w.focus("Scribblecut")
	w.do("key ctrl+q")
	w.awaitExit(0)

	w = d.run(t, home, wine("scribblecut.exe", `Ünï\写真 é.scribblecut`))
	w.awaitTitle("写真 é.scribblecut")
	w.locate(300, 240)
	w.drag(right, 10, 10, 10, 10)
	w.do("key ctrl+s")
	w.await("the second save", func() bool { return openProject(t, path).Scribbles.Dense()[10*300+10] == 2 })
	if used := openProject(t, path).Scribbles.Used(); !slices.Equal(used, []uint8{1, 2}) {
		t.Error("the project has strokes of ", used)
	}

	w.do("key ctrl+c")
	w.await("the cut-out", func() bool {
		data, _ := w.xclip("-o", "-t", "image/png").Output()
		return bytes.HasPrefix(data, []byte("\x89PNG"))
	})
	w.do("key ctrl+v")
	w.awaitTitle("pasted.png")
}

func TestUnderWineAnErrorWithoutAConsoleIsAMessageBox(t *testing.T) {
	d, home, wine := underWine(t)
	program := wine("scribblecut.exe").Args[1]
	w := d.run(t, home, exec.Command("wine", "start", "/wait", "/unix", program, "missing.png")) // as Explorer starts it
	w.focus("cannot start")
	w.do("key Return")
	w.awaitExit(1)
}

// focus waits for a window, and does for it what a window manager would.
func (w *window) focus(title string) {
	w.t.Helper()
	w.await("the window "+title, func() bool {
		_, err := w.xdotool("search", "--onlyvisible", "--name", title, "windowfocus", "--sync")
		return err == nil
	})
}
