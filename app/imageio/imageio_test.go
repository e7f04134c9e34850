package imageio

import (
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"math"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"scribblecut/internal/fixture"
)

func load(t *testing.T, path string) *Image {
	t.Helper()
	m, err := Decode(fixture.Read(t, path), 1)
	if err != nil {
		t.Fatal(path, ": ", err)
	}
	return m
}

// meanDifference compares what the cost model sees, in units of 1/255.
func meanDifference(a, b *Image) (sum float64) {
	if a.Width != b.Width || a.Height != b.Height || a.Channels != b.Channels {
		return math.Inf(1)
	}
	p, q := make([]float32, a.Width*a.Channels), make([]float32, a.Width*a.Channels)
	for y := range a.Height {
		a.Row(y, p)
		b.Row(y, q)
		for k := range p {
			sum += math.Abs(float64(p[k] - q[k]))
		}
	}
	return 255 * sum / float64(len(p)*a.Height)
}

func TestEveryKindOfFileGivesThePicture(t *testing.T) {
	for _, kind := range []struct {
		folder, like string
		tolerance    float64
	}{{"lossless", "colour.png", 1e-4}, {"lossy", "colour.png", 7}, {"grey", "grey.png", 0.001}} {
		paths, _ := filepath.Glob("testdata/" + kind.folder + "/*")
		if len(paths) == 0 {
			t.Fatal("no files in ", kind.folder)
		}
		for _, path := range paths {
			m := load(t, path)
			d := meanDifference(m, load(t, "testdata/"+kind.like))
			if d > kind.tolerance {
				t.Errorf("%s differs by %.3g", path, d)
			}
			if strings.Contains(path, "profile") != (m.Profile != nil) {
				t.Errorf("%s has %d bytes of profile", path, len(m.Profile))
			}
		}
	}
}

func TestDeepValuesAreKept(t *testing.T) {
	want := 20*load(t, "testdata/grey.png").Value(9, 7, 0) - 3000
	got := load(t, "testdata/grey/signed-big-endian.tif").Value(9, 7, 0)
	if got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestNaNAndHotPixelsDoNotSetTheContrast(t *testing.T) {
	m := load(t, "testdata/nan-and-hot.tif")
	row := make([]float32, m.Width)
	m.Row(3, row)
	if m.High < 200 || m.High > 330 || row[3] != 0 {
		t.Errorf("white is %v, and NaN became %v", m.High, row[3])
	}
}

func TestPages(t *testing.T) {
	data := fixture.Read(t, "testdata/pages.tif")
	if m, err := Decode(data, 2); err != nil || m.Pages != 3 || m.Value(0, 0, 0) != 20 {
		t.Errorf("%+v, %v", m, err)
	}
	_, err := Decode(data, 4)
	fixture.Refused(t, err, "no page 4", "has 3")
}

func TestRefusalsNameTheCause(t *testing.T) {
	huge := fixture.Read(t, "testdata/grey.png")
	copy(huge[16:], "\x00\x01\x86\xa0\x00\x01\x86\xa0")
	binary.BigEndian.PutUint32(huge[29:], crc32.ChecksumIEEE(huge[12:29]))
	for want, data := range map[string]string{
		"empty":            "",
		"HEIC":             "\x00\x00\x00\x18ftypheic",
		"DICOM":            strings.Repeat("\x00", 128) + "DICM",
		"RAW":              "FUJIFILMCCD-RAW",
		"web page":         "<!DOCTYPE html>",
		"10000 megapixels": string(huge),
		"JPEG file is cut": string(fixture.Read(t, "testdata/lossy/cmyk.jpg")[:900]),
		"cut short":        string(fixture.Read(t, "testdata/grey/float16.tif")[:900]),
	} {
		_, err := Decode([]byte(data), 1)
		fixture.Refused(t, err, want)
	}
}

func row(colours ...color.NRGBA) []byte {
	return fixture.PNG(fixture.Paint(len(colours), 1, 0, func(x, _ int) color.NRGBA { return colours[x] }))
}

func TestScribbleForms(t *testing.T) {
	bounds, want := image.Rect(0, 0, 3, 1), []uint8{0, 1, 2}
	green, red := color.NRGBA{0, 255, 0, 255}, color.NRGBA{255, 0, 0, 255}
	for name, data := range map[string][]byte{
		"grey":   fixture.PNG(&image.Gray{Pix: want, Stride: 3, Rect: bounds}),
		"16-bit": fixture.PNG(&image.Gray16{Pix: []uint8{0, 0, 0, 1, 0, 2}, Stride: 6, Rect: bounds}),
		"indexed": fixture.PNG(&image.Paletted{
			Pix: want, Stride: 3, Rect: bounds, Palette: color.Palette{color.White, fixture.Blue, color.Black},
		}),
		"on black":       row(color.NRGBA{A: 255}, green, red),
		"on transparent": row(color.NRGBA{255, 255, 255, 0}, green, red),
	} {
		if got, err := DecodeScribbles(data, 3, 1, nil, nil); !slices.Equal(got, want) {
			t.Errorf("%s: %v, %v", name, got, err)
		}
	}
	withBlue := row(green, red, color.NRGBA{0, 0, 255, 255})
	_, err := DecodeScribbles(withBlue, 3, 1, nil, nil)
	fixture.Refused(t, err, "#0000ff", "--colors")
	_, err = DecodeScribbles(withBlue, 4, 5, nil, nil)
	fixture.Refused(t, err, "3×1", "4×5")
	colours, _ := ParseColours("#0000FF=7")
	if got, err := DecodeScribbles(withBlue, 3, 1, colours, nil); !slices.Equal(got, []uint8{1, 2, 7}) {
		t.Errorf("%v, %v", got, err)
	}
}

// FuzzDecode covers the TIFF reader and the metadata of the other formats.
func FuzzDecode(f *testing.F) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(200 << 20))
	paths, _ := filepath.Glob("testdata/[lgc]*/*")
	for _, path := range append(paths, "testdata/pages.tif") {
		f.Add(fixture.Read(f, path))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := Read(data, 1, ByChannel)
		if err != nil {
			return
		}
		row := make([]float32, m.Width*m.Channels)
		m.Row(m.Height-1, row)
		if !(slices.Min(row) >= 0 && slices.Max(row) <= 1) {
			t.Fatalf("the last row is %v", row)
		}
		if labels, err := DecodeScribbles(data, m.Width, m.Height, nil, nil); err == nil && len(labels) != m.Width*m.Height {
			t.Fatalf("%d labels for %d×%d", len(labels), m.Width, m.Height)
		}
	})
}

func FuzzParseColours(f *testing.F) {
	f.Add("#0000ff=3, ffffff")
	f.Fuzz(func(t *testing.T, list string) {
		colours, _ := ParseColours(list)
		for c := range colours {
			if again, err := ParseHex(Hex(c)); err != nil || again != c {
				t.Fatalf("%v came back as %v", c, again)
			}
		}
	})
}
