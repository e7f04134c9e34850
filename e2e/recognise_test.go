package e2e

import (
	"image"
	"os"
	"path/filepath"
	"testing"

	"scribblecut/internal/fixture"
)

func TestAChosenModelProposesTheObjectAndIsRemembered(t *testing.T) {
	runtime := os.Getenv("SCRIBBLECUT_RUNTIME")
	if _, err := os.Stat(runtime); err != nil {
		t.Skip("make test installs ONNX Runtime")
	}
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
