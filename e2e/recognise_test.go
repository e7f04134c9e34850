package e2e

import (
	"fmt"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"scribblecut/internal/fixture"
)

func needRuntime(t *testing.T) string {
	runtime := os.Getenv("SCRIBBLECUT_RUNTIME")
	if _, err := os.Stat(runtime); err != nil {
		t.Skip("make test installs ONNX Runtime")
	}
	return runtime
}

func TestAModelGetsHugePagesAndThePipedImageSurvivesTheRestart(t *testing.T) {
	needRuntime(t)
	home := homeWithDisc(t)
	model, mask := fixture.Write(t, filepath.Join(home, "red.onnx"), fixture.RedFinder()), filepath.Join(home, "mask.png")
	picture, err := os.ReadFile(filepath.Join(home, "disc.png"))
	fixture.Check(t, err)
	command := exec.CommandContext(t.Context(), program, "segment", "/dev/stdin", "--model", model, "--format", "mask", "-o", mask)
	command.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool { return strings.HasPrefix(entry, "GLIBC_TUNABLES=") })
	input, err := command.StdinPipe()
	fixture.Check(t, err)
	fixture.Check(t, command.Start())
	_, err = input.Write(picture)
	fixture.Check(t, err)

	// It waits for the end of its input, so there is time to look.
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		environment, _ := os.ReadFile(fmt.Sprintf("/proc/%d/environ", command.Process.Pid))
		if strings.Contains(string(environment), "glibc.malloc.hugetlb=1") {
			break
		}
		if time.Now().After(deadline) {
			t.Fatal("the program did not restart")
		}
	}
	fixture.Check(t, input.Close())
	fixture.Check(t, command.Wait())
	if overlap := disc.Overlap(fixture.ReadPNG(t, mask).(*image.Gray).Pix, 300, 255); overlap < 0.93 {
		t.Errorf("the mask has an IoU of %.3f", overlap)
	}
}

func TestAChosenModelProposesTheObjectAndIsRemembered(t *testing.T) {
	runtime := needRuntime(t)
	d, home := newDisplay(t, 1), homeWithDisc(t)
	d.environment = []string{"SCRIBBLECUT_RUNTIME=" + runtime}
	fixture.Write(t, filepath.Join(home, "red.onnx"), fixture.RedFinder())
	w := d.open(t, home, "disc.png", "disc.png")
	w.locate(300, 240)
	w.do("%s", w.moveTo(5, 5))
	w.confirm("k")
	w.await("the form", func() bool { return w.find(selection).Dx() > 50 })
	w.typeAndConfirm("red.onnx")
	w.awaitProposal()
	w.do("key ctrl+q")
	w.awaitExit(0)

	w = d.open(t, home, "disc.png", "disc.png")
	w.locate(300, 240)
	w.awaitProposal()
	w.confirm("ctrl+shift+m")
	if overlap := disc.Overlap(fixture.ReadPNG(t, w.awaitFile("disc-mask.png")).(*image.Gray).Pix, 300, 255); overlap < 0.93 {
		t.Errorf("the mask has an IoU of %.3f", overlap)
	}
}

// awaitProposal waits for the red disc to be tinted blue.
func (w *window) awaitProposal() {
	w.t.Helper()
	w.await("the proposal", func() bool {
		c := w.screen().RGBAAt(w.at(130, 80))
		return c.B > 95 && c.R > 120
	})
}
