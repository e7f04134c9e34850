package e2e

import (
	"os/exec"
	"path/filepath"
	"testing"

	"scribblecut/app/imageio"
	"scribblecut/internal/fixture"
)

func TestStrokesOnOneSliceSegmentABall(t *testing.T) {
	const side, radius = 48, 14
	home, values := t.TempDir(), make([]float32, side*side*side)
	for i := range values {
		x, y, z := i%side-side/2, i/side%side-side/2, i/side/side-side/2
		values[i] = float32(i * 7919 % 11)
		if x*x+y*y+z*z < radius*radius {
			values[i] += 100
		}
	}
	scan, err := imageio.Scanned(values, [3]int{side, side, side}, [3]float64{1, 1, 1})
	fixture.Check(t, err)
	fixture.Write(t, filepath.Join(home, "ball.nii"), scan)

	// The axial view is the top left one, and the ball is in its middle.
	w := newDisplay(t, 1).open(t, home, "ball.nii", "ball.nii")
	w.settle()
	w.do("mousemove 165 190 mousedown 1 mousemove 190 190 mousemove 215 190 mouseup 1")
	w.do("mousemove 100 85 mousedown 3 mousemove 190 85 mousemove 280 85 mouseup 3")
	w.do("mousemove 190 190 click 4 click 4") // two slices on
	w.do("mousemove 100 295 mousedown 3 mousemove 190 295 mousemove 280 295 mouseup 3")
	w.confirm("ctrl+s")
	project := w.awaitFile("ball.scribblecut")

	output := filepath.Join(home, "labels.nii")
	fixture.Check(t, exec.Command(program, "segment", project, "-o", output).Run())
	labels, err := imageio.Decode(fixture.Read(t, output), 1)
	fixture.Check(t, err)
	wrong := 0
	for i, value := range values {
		if (labels.Stored(0, i) == 1) != (value >= 100) {
			wrong++
		}
	}
	if wrong > 500 { // of the ball's 11 500
		t.Error(wrong, "voxels are wrong")
	}
}
