package e2e

import (
	"hash/crc32"
	"image"
	"image/color"
	"path/filepath"
	"testing"

	"scribblecut/app/document"
	"scribblecut/internal/fixture"
)

// The parts of a window of the usual size.
var (
	canvasArea = image.Rect(0, 72, 750, 565)
	chartArea  = image.Rect(760, 500, 1024, 640)
)

func (w *window) checksum(area image.Rectangle) (sum uint32) {
	screen := w.rawScreen()
	for y := area.Min.Y; y < area.Max.Y; y++ {
		sum = crc32.Update(sum, crc32.IEEETable, screen.Pix[screen.PixOffset(area.Min.X, y):][:4*area.Dx()])
	}
	return sum
}

func (w *window) count(area image.Rectangle, c color.RGBA) (pixels int) {
	screen := w.screen()
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			if screen.RGBAAt(x, y) == c {
				pixels++
			}
		}
	}
	return pixels
}

// These tests wait for what must come, and count nothing against the clock. Package session tests the pace.

// awaitChange does something, and waits until an area shows another picture.
func (w *window) awaitChange(area image.Rectangle, keys string) {
	w.t.Helper()
	before := w.checksum(area)
	w.do("mousemove 400 585 %s", keys)
	w.await("a change after "+keys, func() bool { return w.checksum(area) != before })
}

func (w *window) awaitCurve(area image.Rectangle, colour color.RGBA, pixels int) {
	w.t.Helper()
	w.await("a curve", func() bool { return w.count(area, colour) >= pixels })
}

func TestTheSampleIsSolvedInViewAndFullSpeedIsRemembered(t *testing.T) {
	home := t.TempDir()
	w := newDisplay(t, 1).open(t, home, "coffee.png")
	w.settle()
	w.awaitChange(canvasArea, "key p key ctrl+r")
	w.awaitChange(canvasArea, "key period key period key period")
	w.awaitChange(canvasArea, "key p")

	w.do("key w key ctrl+q")
	w.awaitExit(0)
	preferences := fixture.Read(t, filepath.Join(filepath.Dir(recoveryRoot(home)), "preferences.json"))
	fixture.Refused(t, text(preferences), `"full-speed":true`)
}

// awaitResult waits until the solve has ended, as a save shows.
func (w *window) awaitResult(name string) {
	w.t.Helper()
	w.confirm("ctrl+s")
	path := w.awaitFile(name)
	w.await("the result", func() bool { return openProject(w.t, path).ResultStands() })
	w.settle()
}

func TestAChangeOfMethodAtRestReplaysBesideTheOldCurve(t *testing.T) {
	firstRun := color.RGBA{0x5f, 0xa0, 0x8c, 255}
	w := newDisplay(t, 1).open(t, t.TempDir(), "coffee.png")
	w.awaitResult("coffee.scribblecut")
	if before := w.count(chartArea, firstRun); before > 0 {
		t.Errorf("there is an old curve of %d pixels already", before)
	}
	w.do("mousemove 400 585 key m")
	w.awaitCurve(chartArea, firstRun, 30)
}

func TestARaceShowsTwoSolvesAndBothCurves(t *testing.T) {
	rival := color.RGBA{0xd5, 0x5e, 0x00, 255}
	w := newDisplay(t, 1).open(t, t.TempDir(), "coffee.png")
	w.settle()
	w.do("mousemove 400 585 key ctrl+j")
	w.awaitDialog(true)
	w.awaitCurve(image.Rect(100, 440, 950, 540), rival, 100)
	outline := color.RGBA(document.DefaultLabel(document.Foreground).Colour)
	for _, side := range []image.Rectangle{image.Rect(100, 120, 500, 380), image.Rect(524, 120, 924, 380)} {
		w.awaitCurve(side, outline, 500)
	}
	w.do("key Escape")
	w.awaitDialog(false)
}
