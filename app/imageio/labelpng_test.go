package imageio

import (
	"image"
	"image/color"
	"slices"
	"testing"

	"scribblecut/internal/fixture"
)

func TestALabelPNGReadsAsItsWholeImageDoes(t *testing.T) {
	size := image.Rect(0, 0, 67, 9)
	grey, indexed := image.NewGray(size), image.NewPaletted(size, color.Palette{color.Transparent, fixture.Red, fixture.Green})
	for i := range grey.Pix {
		grey.Pix[i], indexed.Pix[i] = uint8(i/150*60), uint8(i/100%3)
	}
	for _, picture := range []image.Image{grey, indexed} {
		file := fixture.PNG(picture)
		whole, err := Decode(file, 1)
		fixture.Check(t, err)
		want := whole.Indices()
		if want == nil {
			want, err = whole.greyLabels()
			fixture.Check(t, err)
		}
		if got, ok := decodeNumberedPNG(file); !ok || got.size != size.Max || !slices.Equal(got.values, want) {
			t.Errorf("%T: it reads %v", picture, got.values)
		}
		if _, ok := decodeNumberedPNG(file[:len(file)-30]); ok {
			t.Errorf("%T: a file that is cut short was taken", picture)
		}
	}
}

func TestAGreyVolumeIsShownWithoutKeepingItsPicture(t *testing.T) {
	file, err := Scanned([]float32{-100, 0, 100, 300, -100, 300, 300, 300}, [3]int{2, 2, 2}, [3]float64{1, 1, 1})
	fixture.Check(t, err)
	m, err := Read(file, 1, AsVolume)
	fixture.Check(t, err)
	for i, level := range []uint8{0, 64, 128, 255} {
		if want := (color.NRGBA{level, level, level, 255}); m.ShownAt(i) != want || m.Shown().NRGBAAt(i%2, i/2) != want {
			t.Errorf("voxel %d is %v, want %v", i, m.ShownAt(i), want)
		}
	}
	if m.Display.Pix != nil {
		t.Error("it keeps a picture")
	}
}
