package e2e

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"testing"

	"scribblecut/internal/fixture"
)

func TestCutAProductOutOfALargePhoto(t *testing.T) {
	home, product := t.TempDir(), fixture.Disc(1900, 1500, 800)
	var photo bytes.Buffer
	fixture.Check(t, jpeg.Encode(&photo, fixture.Paint(4000, 3000, 4, product.On(fixture.Red, fixture.Green)), nil))
	fixture.Write(t, filepath.Join(home, "product.jpg"), photo.Bytes())
	w := newDisplay(t, 1).open(t, home, "product.jpg", "product.jpg")
	w.locate(4000, 3000)
	w.do("key r")
	w.drag(left, 1000, 600, 2800, 2400)
	w.confirm("ctrl+e")
	cutout := fixture.ReadPNG(t, w.awaitFile("product-cutout.png")).(*image.NRGBA)
	opaque := make([]uint8, 4000*3000)
	for i := range opaque {
		opaque[i] = cutout.Pix[4*i+3] / 128
	}
	overlap := product.Overlap(opaque, 4000, 1)
	if overlap < 0.99 {
		t.Errorf("the cut-out has an IoU of %.3f", overlap)
	}
}

func TestLabelTwentyImagesWithThreeClasses(t *testing.T) {
	home, name := t.TempDir(), func(k int) string { return fmt.Sprint("image ", k+1, ".png") }
	shapes := func(k int) (ball, wall fixture.Shape) {
		return fixture.Disc(60, 50+2*float64(k), 30), func(x, _ int) bool { return x >= 150-k }
	}
	for k := range 20 {
		ball, wall := shapes(k)
		fixture.Write(t, filepath.Join(home, name(k)), fixture.PNG(fixture.Paint(200, 190, 5, func(x, y int) color.NRGBA {
			return wall.On(fixture.Blue, ball.On(fixture.Red, fixture.Green)(x, y))(x, y)
		})))
	}
	w := newDisplay(t, 1).open(t, home, name(0)+" (1 of 20)", ".")
	w.locate(200, 190)
	w.do("%s key n", w.moveTo(0, 0))
	for k := range 20 {
		if k > 0 {
			w.do("key d")
			w.awaitTitle(fmt.Sprintf("%s (%d of 20)", name(k), k+1))
		}
		w.do("key 1")
		w.drag(left, 50, 50+2*k, 70, 50+2*k)
		w.drag(right, 20, 160, 110, 160)
		w.do("key 3")
		w.drag(left, 180, 40, 180, 150)
	}
	w.confirm("ctrl+shift+e")
	for k := range 20 {
		labels := fixture.ReadPNG(t, w.awaitFile("export", name(k))).(*image.Paletted).Pix
		ball, wall := shapes(k)
		if min(ball.Overlap(labels, 200, 1), wall.Overlap(labels, 200, 3)) < 0.95 {
			t.Errorf("%s: IoU %.3f and %.3f", name(k), ball.Overlap(labels, 200, 1), wall.Overlap(labels, 200, 3))
		}
	}
}

func TestMeasureTheCellsOfA16BitMicrograph(t *testing.T) {
	home, rng, slide := t.TempDir(), rand.New(rand.NewPCG(1, 1)), image.NewGray16(image.Rect(0, 0, 480, 400))
	for i := range 480 * 400 {
		value := 300 + 40*rng.NormFloat64()
		if fixture.Disc(40, 40, 15)(i%480%80, i/480%80) {
			value += 600
		}
		slide.SetGray16(i%480, i/480, color.Gray16{uint16(value)})
	}
	fixture.Write(t, filepath.Join(home, "slide.png"), fixture.PNG(slide))
	w := newDisplay(t, 1).open(t, home, "slide.png", "slide.png")
	w.locate(480, 400)
	w.drag(left, 195, 200, 205, 200)
	w.drag(right, 100, 160, 300, 160)
	offer := image.Rect(560, 575, 755, 605)
	w.await("the offer", func() bool { return w.count(offer, primary) > 1000 })
	w.do("mousemove 680 592 click 1")
	w.confirm("ctrl+shift+t")
	rows, err := csv.NewReader(bytes.NewReader(fixture.Read(t, w.awaitFile("slide-stats.csv")))).ReadAll()
	fixture.Check(t, err)
	cells := 0
	for _, row := range rows {
		if row[1] != "1" || row[3] == "all" {
			continue
		}
		area, _ := strconv.ParseFloat(row[4], 64)
		intensity, _ := strconv.ParseFloat(row[12], 64)
		cells++
		if math.Abs(area/(math.Pi*15*15)-1) > 0.04 || math.Abs(intensity-900) > 15 {
			t.Errorf("a cell is measured as %v", row)
		}
	}
	if cells != 30 {
		t.Errorf("%d cells, want 30", cells)
	}
}
