package tiff

import (
	"bytes"
	"image"
	"image/color"
	"testing"

	reference "golang.org/x/image/tiff"
	"pgregory.net/rapid"

	"scribblecut/internal/fixture"
	_ "scribblecut/internal/seeded"
)

func drawPicture(t *rapid.T, slices int) image.Image {
	bounds := image.Rect(0, 0, rapid.IntRange(1, 9).Draw(t, "width"), slices*rapid.IntRange(1, 5).Draw(t, "height"))
	pixels := func(size int) []uint8 {
		count := size * bounds.Dx() * bounds.Dy()
		return rapid.SliceOfN(rapid.Byte(), count, count).Draw(t, "pixels")
	}
	switch rapid.IntRange(0, 2).Draw(t, "kind") {
	case 0:
		return &image.Gray{Pix: pixels(1), Stride: bounds.Dx(), Rect: bounds}
	case 1:
		return &image.Gray16{Pix: pixels(2), Stride: 2 * bounds.Dx(), Rect: bounds}
	}
	return &image.NRGBA{Pix: pixels(4), Stride: 4 * bounds.Dx(), Rect: bounds}
}

// firstSample is a pixel's grey or red as it is stored.
func firstSample(picture image.Image, x, y int) float32 {
	switch c := picture.At(x, y).(type) {
	case color.Gray:
		return float32(c.Y)
	case color.Gray16:
		return float32(c.Y)
	}
	return float32(color.NRGBAModel.Convert(picture.At(x, y)).(color.NRGBA).R)
}

func decoded(page Page) (raster Raster, all []float32, err error) {
	err = page.Decode(func(r Raster) RowVisitor {
		raster, all = r, make([]float32, r.Width*r.Height*r.Channels)
		return func(y int, values, _ []float32) { copy(all[y*len(values):], values) }
	})
	return raster, all, err
}

func expectPages(t *rapid.T, file []byte, picture image.Image, count int) {
	pages, err := Pages(file)
	if err != nil || len(pages) != count {
		t.Fatalf("%d pages; %v", len(pages), err)
	}
	for k, page := range pages {
		r, values, err := decoded(page)
		if err != nil {
			t.Fatal(err)
		}
		for i := range r.Width * r.Height {
			if got, want := values[i*r.Channels], firstSample(picture, i%r.Width, k*r.Height+i/r.Width); got != want {
				t.Fatalf("page %d, pixel %d is %v, want %v", k, i, got, want)
			}
		}
	}
}

func TestAStackReadsBackAsItWasWritten(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		count := rapid.IntRange(1, 3).Draw(t, "slices")
		picture := drawPicture(t, count)
		var file bytes.Buffer
		if err := Encode(&file, picture, Notes{Slices: count}); err != nil {
			t.Fatal(err)
		}
		expectPages(t, file.Bytes(), picture, count)
	})
}

func TestAnotherEncodersFilesAreRead(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		picture, options := drawPicture(t, 1), reference.Options{Predictor: rapid.Bool().Draw(t, "predictor")}
		options.Compression = rapid.SampledFrom([]reference.CompressionType{reference.Uncompressed, reference.Deflate}).Draw(t, "compression")
		var file bytes.Buffer
		if err := reference.Encode(&file, picture, &options); err != nil {
			t.Fatal(err)
		}
		expectPages(t, file.Bytes(), picture, 1)
	})
}

func TestAFileThatIsCutShortIsRefusedOrWhole(t *testing.T) {
	whole := fixture.Stack(fixture.Ramp(5, 4, 0))
	for length := 8; length < len(whole); length++ {
		pages, err := Pages(whole[:length])
		if err != nil {
			continue
		}
		if _, values, err := decoded(pages[0]); err == nil && values[19] != 19 {
			t.Errorf("%d bytes give %v", length, values)
		}
	}
}
