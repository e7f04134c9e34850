package dib

import (
	"bytes"
	"image"
	"image/color"
	"slices"
	"testing"

	"scribblecut/app/imageio"
	"scribblecut/internal/fixture"
)

var picture = &image.NRGBA{Pix: []uint8{9, 8, 7, 128, 1, 2, 3, 255}, Stride: 4, Rect: image.Rect(0, 0, 1, 2)}

func read(t *testing.T, bitmap []byte) *image.NRGBA {
	file, err := ToFile(bitmap)
	fixture.Check(t, err)
	m, err := imageio.Decode(file, 1)
	fixture.Check(t, err)
	return m.Display
}

func TestAlphaSurvivesAndRowsRunUpwards(t *testing.T) {
	bitmap := Encode(picture)
	if got := read(t, bitmap).Pix; !bytes.Equal(got, picture.Pix) || !bytes.Equal(bitmap[headerSize:], []byte{3, 2, 1, 255, 7, 8, 9, 128}) {
		t.Errorf("%v reads as %v", bitmap[headerSize:], got)
	}
}

func TestBitmapsOfOtherPrograms(t *testing.T) {
	const bitsAt, compressionAt, masksAt = 14, 16, 40
	with := func(at int, value byte, rest ...byte) []byte {
		head := Encode(picture)[:headerSize]
		head[at] = value
		return append(head, rest...)
	}
	rows := []byte{3, 2, 1, 0, 7, 8, 9, 0}
	for name, bitmap := range map[string][]byte{
		"a screenshot":   with(bitsAt, 32, rows...),
		"24 bits":        with(bitsAt, 24, rows...),
		"repeated masks": with(compressionAt, bitFields, slices.Concat(Encode(picture)[masksAt:][:12], rows)...),
	} {
		if got := read(t, bitmap).NRGBAAt(0, 0); got != (color.NRGBA{9, 8, 7, 255}) {
			t.Errorf("%s begins with %v", name, got)
		}
	}
	for _, length := range []int{0, 60, headerSize + 5} {
		_, err := ToFile(Encode(picture)[:length])
		fixture.Refused(t, err, "damaged")
	}
}
