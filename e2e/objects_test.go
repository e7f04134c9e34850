package e2e

import (
	"bytes"
	"image"
	"image/color"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"scribblecut/internal/fixture"
)

func TestFinishTwoTouchingObjects(t *testing.T) {
	home, first, second := t.TempDir(), fixture.Disc(70, 90, 35), fixture.Disc(135, 90, 35)
	fixture.Write(t, filepath.Join(home, "dogs.png"), fixture.PNG(fixture.Paint(200, 190, 5, func(x, y int) color.NRGBA {
		return first.On(fixture.Red, second.On(fixture.Blue, fixture.Green)(x, y))(x, y)
	})))

	w := newDisplay(t, 1).open(t, home, "dogs.png", "dogs.png")
	w.locate(200, 190)
	w.drag(left, 55, 90, 85, 90)
	w.drag(right, 135, 90, 135, 170)
	w.do("key Return")
	w.drag(left, 125, 75, 145, 75)
	w.drag(right, 20, 160, 110, 160)
	w.confirm("ctrl+s")

	numbers := filepath.Join(home, "numbers.png")
	fixture.Check(t, exec.Command(program, "segment", w.awaitFile("dogs.scribblecut"), "--format", "instances", "-o", numbers).Run())
	picture := fixture.ReadPNG(t, numbers).(*image.Gray16)
	if picture.Gray16At(70, 110).Y != 1 || picture.Gray16At(150, 90).Y != 2 || picture.Gray16At(10, 10).Y != 0 {
		t.Error(picture.Gray16At(70, 110), picture.Gray16At(150, 90), picture.Gray16At(10, 10))
	}
}

func TestCountSplitMergeAndPickARow(t *testing.T) {
	home := t.TempDir()
	cells := fixture.Shape(func(x, y int) bool {
		return fixture.Disc(40, 40, 14)(x, y) || fixture.Disc(100, 120, 14)(x, y) || fixture.Disc(124, 120, 14)(x, y)
	})
	slide := fixture.Paint(200, 190, 5, cells.On(color.NRGBA{200, 200, 200, 255}, color.NRGBA{40, 40, 40, 255}))
	fixture.Write(t, filepath.Join(home, "cells.png"), fixture.PNG(slide))
	w := newDisplay(t, 1).open(t, home, "cells.png", "cells.png")
	objects := func() int {
		_ = os.Remove(filepath.Join(home, "cells-stats.csv"))
		w.confirm("ctrl+shift+t")
		table := fixture.Read(t, w.awaitFile("cells-stats.csv"))
		w.awaitDialog(false)
		return bytes.Count(table, []byte("Foreground")) - 1
	}

	w.locate(200, 190)
	w.drag(left, 34, 40, 46, 40)
	w.drag(right, 20, 75, 110, 75)
	w.do("key g key z")
	split := objects()
	w.do("key q %s click 1", w.moveTo(112, 120))
	if merged := objects(); split != 3 || merged != 2 {
		t.Errorf("%d objects, and %d after a merge", split, merged)
	}

	// The picked object gets a white frame in the middle of the canvas.
	w.do("key F4")
	w.await("the picked object", func() bool {
		w.do("mousemove 40 455 click 1")
		return w.count(image.Rect(320, 170, 440, 290), color.RGBA{255, 255, 255, 255}) > 300
	})
}
