package imageio

import (
	"bytes"
	"image"
	"math"
	"testing"

	"scribblecut/internal/fixture"
)

func read(t *testing.T, name string, page int, reading Reading) *Image {
	t.Helper()
	m, err := Read(fixture.Read(t, "testdata/channels/"+name), page, reading)
	fixture.Check(t, err)
	return m
}

// A value in these files is 1000·time + 100·slice + 10·channel + x.
func TestAxesAndPixelSizeComeFromTheMetadata(t *testing.T) {
	for _, name := range []string{"imagej.tif", "imagej-one-directory.tif", "ome.tif"} {
		m := read(t, name, 5, ByChannel)
		if len(m.Bands) != 2 || m.Pages != 6 || m.Place != "z 2 of 3, time 2 of 2" || m.Stored(1, 3) != 1113 {
			t.Errorf("%s: %d bands, %d pages, %q, %v", name, len(m.Bands), m.Pages, m.Place, m.Stored(len(m.Bands)-1, 3))
		}
		if m.Scale().String() != "0.25 × 0.5 × 3 µm" {
			t.Errorf("%s: the pixel is %v", name, m.Scale())
		}
	}
	if read(t, "ome.tif", 1, ByChannel).Bands[1].Name != "GFP" || read(t, "imagej.tif", 1, ByChannel).Bands[1].Colour != rgb(0xffff00) {
		t.Error("a channel's name or colour is lost")
	}
}

func TestEarlierReadingsKeepTheirMeaning(t *testing.T) {
	if m := read(t, "imagej.tif", 2, ByPage); len(m.Bands) != 1 || m.Pages != 12 || m.Stored(0, 0) != 10 {
		t.Errorf("page 2 of %d has %d bands", m.Pages, len(m.Bands))
	}
	first, all := read(t, "samples.tif", 1, FirstSamples), read(t, "samples.tif", 1, ByPage)
	if len(first.Bands) != 3 || len(all.Bands) != 12 || all.Stored(11, 2) != 112 || all.Scale().Real() {
		t.Errorf("%d and %d bands, with pixels of %v", len(first.Bands), len(all.Bands), all.Scale())
	}
}

func TestStoredValuesAreMeasuredWhateverTheyLookLike(t *testing.T) {
	for _, name := range []string{"green.tif", "white-is-zero.tif"} {
		if m := read(t, name, 1, FirstSamples); len(m.Bands) != 1 || m.Stored(0, 0) != 200 {
			t.Errorf("%s: %v", name, m.Stored(0, 0))
		}
	}
	if len(load(t, "testdata/lossy/plain.gif").Bands) != 3 {
		t.Error("a photo's palette is taken for a lookup table")
	}
}

func TestAPixelSizeSurvivesATIFF(t *testing.T) {
	for text, want := range map[string]float64{"0.5um": 0.5, "325 nm": 0.325, "0.11,0.2,1 µm": 0.11, "1e-3mm": 1, "4nm": 0.004} {
		scale, err := ParseScale(text)
		fixture.Check(t, err)
		var file bytes.Buffer
		fixture.Check(t, encodeTIFF(&file, image.NewGray(image.Rect(0, 0, 2, 2)), Tags{Scale: scale}))
		m, err := Decode(file.Bytes(), 1)
		if err != nil || math.Abs(m.Scale().Size[0]/want-1) > 1e-6 {
			t.Errorf("%s became %v: %v", text, m.Scale(), err)
		}
	}
	for _, text := range []string{"", "um", "0um", "-1um", "3 inch", "1,2,3,4um", "NaN um"} {
		if _, err := ParseScale(text); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}
