package e2e

import (
	"hash/crc32"
	"image"
	"image/color"
	"testing"
	"time"
)

// The parts of a window of the usual size.
var (
	canvasArea = image.Rect(0, 72, 750, 565)
	chartArea  = image.Rect(760, 500, 1024, 640)
)

// film returns the different pictures that an area shows, until it has changed
// and then rested. One that is seen only once may be half drawn, and does not count.
func (w *window) film(area image.Rectangle) (pictures int) {
	const rest = 2 * time.Second
	seen := map[uint32]int{}
	changed := time.Now()
	w.await("the picture to rest", func() bool {
		for range 50 {
			sum := w.checksum(area)
			if seen[sum]++; seen[sum] == 2 {
				pictures++
				changed = time.Now()
			}
			time.Sleep(2 * time.Millisecond)
		}
		return pictures > 1 && time.Since(changed) > rest
	})
	return pictures
}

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

func TestTheSampleConvergesInViewUntilFullSpeedIsChosen(t *testing.T) {
	d, home := newDisplay(t, 1), t.TempDir()
	w := d.start(t, home)
	watched := w.film(canvasArea)
	w.do("mousemove 400 585 key w key ctrl+q")
	w.awaitExit(0)

	const beforeTheSolve = 3 // a blank screen, an empty window, and the photo
	hurried := d.start(t, home).film(canvasArea)
	t.Logf("%d pictures when watched, %d at full speed", watched, hurried)
	if watched < 15+beforeTheSolve || hurried > watched/2 {
		t.Fail()
	}
}

func TestAChangeOfMethodAtRestReplaysBesideTheOldCurve(t *testing.T) {
	firstRun := color.RGBA{0x5f, 0xa0, 0x8c, 255}
	w := newDisplay(t, 1).start(t, t.TempDir())
	w.film(canvasArea)
	before := w.count(chartArea, firstRun)
	w.do("mousemove 400 585 key m")
	if pictures, curve := w.film(canvasArea), w.count(chartArea, firstRun); pictures < 12 || before > 0 || curve < 30 {
		t.Errorf("%d pictures; the old curve has %d pixels, and had %d", pictures, curve, before)
	}
}

func TestARaceShowsTwoSolvesAndBothCurves(t *testing.T) {
	rival := color.RGBA{0xd5, 0x5e, 0x00, 255}
	w := newDisplay(t, 1).start(t, t.TempDir())
	w.film(canvasArea)
	w.do("mousemove 400 585 key ctrl+j")
	w.awaitDialog(true)
	left := w.film(image.Rect(100, 120, 500, 380))
	w.do("mousemove 900 553 click 1")
	right := w.film(image.Rect(524, 120, 924, 380))
	if curve := w.count(image.Rect(100, 440, 950, 540), rival); left < 15 || right < 15 || curve < 100 {
		t.Errorf("%d pictures on the left and %d on the right; the rival's curve has %d pixels", left, right, curve)
	}
	w.do("key Escape")
	w.awaitDialog(false)
}
