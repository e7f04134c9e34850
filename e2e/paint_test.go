package e2e

import (
	"bytes"
	"fmt"
	"image"
	"path/filepath"
	"slices"
	"testing"

	"scribblecut/app/imageio"
	"scribblecut/app/project"
	"scribblecut/assets"
	"scribblecut/internal/fixture"
)

var disc = fixture.Disc(130, 120, 60)

func homeWithDisc(t *testing.T) string {
	return filepath.Dir(fixture.Write(t, filepath.Join(t.TempDir(), "disc.png"),
		fixture.PNG(fixture.Paint(300, 240, 5, disc.On(fixture.Red, fixture.Green)))))
}

func openProject(t *testing.T, path string) project.Project {
	t.Helper()
	stored, err := project.Open(path, 0, imageio.ByChannel)
	fixture.Check(t, err)
	return stored.Project
}

func TestPaintAndExportAMask(t *testing.T) {
	w := newDisplay(t, 1).open(t, homeWithDisc(t), "disc.png", "disc.png")
	w.locate(300, 240)
	w.drag(left, 110, 110, 150, 130)
	w.drag(right, 250, 30, 260, 200)
	w.drag(left, 10, 10, 280, 10)
	w.do("key ctrl+z")
	w.awaitTitle("*disc.png")
	w.confirm("ctrl+shift+m")
	mask := fixture.ReadPNG(t, w.awaitFile("disc-mask.png")).(*image.Gray)
	overlap := disc.Overlap(mask.Pix, 300, 255)
	if overlap < 0.96 {
		t.Errorf("the mask has an IoU of %.3f", overlap)
	}
	w.do("key ctrl+shift+l")
	w.awaitDialog(true)
	w.do("key Escape")
	w.awaitDialog(false)
	w.confirm("ctrl+shift+m")
	w.awaitQuestion()
}

func TestOneClickSelectsAnObjectInAPhoto(t *testing.T) {
	photo, err := assets.Samples.ReadFile("samples/coffee.png")
	fixture.Check(t, err)
	home := filepath.Dir(fixture.Write(t, filepath.Join(t.TempDir(), "cup.png"), photo))
	w := newDisplay(t, 1).open(t, home, "cup.png", "cup.png")
	w.locate(600, 400)
	w.do("%s click 1", w.moveTo(295, 106))
	w.awaitTitle("*cup.png")
	w.confirm("ctrl+shift+m")
	mask := fixture.ReadPNG(t, w.awaitFile("cup-mask.png")).(*image.Gray)
	if cup, table := mask.GrayAt(290, 190).Y, mask.GrayAt(540, 350).Y; cup != 255 || table != 0 {
		t.Errorf("the cup is %d and the table %d", cup, table)
	}
}

func TestTheSampleOpensWithAResult(t *testing.T) {
	w := newDisplay(t, 1).open(t, t.TempDir(), "coffee.png")
	w.do("mousemove 400 300")
	w.confirm("ctrl+shift+m")
	mask := fixture.ReadPNG(t, w.awaitFile("coffee-mask.png")).(*image.Gray)
	saucer, table := mask.GrayAt(120, 220).Y, mask.GrayAt(520, 350).Y
	if saucer != 255 || table != 0 {
		t.Errorf("the saucer is %d and the table %d", saucer, table)
	}
}

func TestStrokesLandOnTheirPixelsAtAnyScaleAndZoom(t *testing.T) {
	for _, scale := range []float64{1, 1.5, 2} {
		t.Run(fmt.Sprint(scale), func(t *testing.T) {
			home := t.TempDir()
			fixture.Write(t, filepath.Join(home, "small.png"), fixture.PNG(fixture.Paint(100, 90, 5, disc.On(fixture.Red, fixture.Green))))
			w := newDisplay(t, scale).open(t, home, "small.png", "small.png")
			w.locate(100, 90)
			w.drag(left, 0, 0, 0, 0)
			w.drag(left, 10, 20, 89, 20)
			w.drag(right, 99, 89, 99, 60)
			w.do("%s click --repeat 5 4 click 1", w.moveTo(33, 71))
			w.confirm("ctrl+s")
			want := make([]uint8, 100*90)
			want[0], want[71*100+33] = 1, 1
			copy(want[20*100+10:], bytes.Repeat([]byte{1}, 80))
			for y := 60; y < 90; y++ {
				want[y*100+99] = 2
			}
			got := openProject(t, w.awaitFile("small.scribblecut")).Scribbles
			if !slices.Equal(got.Dense(), want) {
				t.Errorf("the strokes are %v", got.Runs())
			}
		})
	}
}

func TestKeysWorkAfterASliderAndQuittingAsksToSave(t *testing.T) {
	w := newDisplay(t, 1).open(t, homeWithDisc(t), "disc.png", "disc.png")
	w.locate(300, 240)
	w.selectEverythingSimilar()
	w.do("key x")
	w.drag(left, 250, 30, 260, 200)
	w.confirm("ctrl+q")
	w.await("the form", func() bool { return w.find(dialog).Dy() > 150 })
	w.do("key Return")
	p := openProject(t, w.awaitFile("disc.scribblecut"))
	if err := w.process.Wait(); err != nil || p.Settings.Similar != 1 || !slices.Equal(p.Scribbles.Used(), []uint8{2}) {
		t.Errorf("%v; similar is %v, with strokes of %v", err, p.Settings.Similar, p.Scribbles.Used())
	}
}
