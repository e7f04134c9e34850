package prior

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"math"
	"path/filepath"
	"testing"

	"scribblecut/app/document"
	"scribblecut/internal/fixture"
	"scribblecut/internal/npy"
)

var bounds = image.Rect(0, 0, 4, 1)

func grey(values ...uint8) []byte {
	return fixture.PNG(&image.Gray{Pix: values, Stride: 4, Rect: bounds})
}

func indexed(palette color.Palette, values ...uint8) []byte {
	return fixture.PNG(&image.Paletted{Pix: values, Stride: 4, Rect: bounds, Palette: palette})
}

func array(shape []int, values ...float32) []byte {
	var file bytes.Buffer
	_ = npy.Encode(&file, npy.Array{Shape: shape, Values: values})
	return file.Bytes()
}

func arrayOf(kind string, data ...byte) []byte {
	file := array([]int{1, 4}, 0, 0, 0, 0)
	return append(bytes.Replace(file[:len(file)-16], []byte("<f4"), []byte(kind), 1), data...)
}

func describe(t *testing.T, content []byte) (string, error) {
	state, err := document.Decode("photo.png", fixture.PNG(fixture.Ramp(40, 10, 0)), 1)
	fixture.Check(t, err)
	read, err := Into(state, fixture.Write(t, filepath.Join(t.TempDir(), "belief"), content), "")
	state = read.State
	switch {
	case err != nil:
		return "", err
	case state.Prior.Map != nil:
		return fmt.Sprintf("labels %d", state.Prior.Map.Pix), nil
	}
	planes := map[uint8][]uint8{}
	for id, plane := range state.Prior.Probabilities {
		planes[id] = plane.Pix
	}
	return fmt.Sprint(planes), nil
}

func TestEachKindOfFileMeansWhatItsToolMeant(t *testing.T) {
	const hard, soft = "map[1:[0 255 255 0]]", "map[1:[0 128 255 0]]"
	const twoPlanes = "map[1:[255 191 0 128] 2:[0 64 255 128]]"
	colours := color.Palette{color.Black, fixture.Red, fixture.Green, fixture.Blue}
	alpha := &image.NRGBA{Pix: []uint8{9, 1, 1, 0, 9, 1, 1, 128, 0, 0, 0, 255, 255, 255, 255, 0}, Stride: 16, Rect: bounds}
	for name, c := range map[string]struct {
		content []byte
		want    string
	}{
		"a hard mask":            {grey(0, 255, 255, 0), hard},
		"a mask of ones":         {grey(0, 1, 1, 0), hard},
		"a soft mask":            {grey(0, 128, 255, 0), soft},
		"a cut-out":              {fixture.PNG(alpha), soft},
		"white first in palette": {indexed(color.Palette{color.White, color.Black}, 1, 0, 0, 1), hard},
		"16 bits":                {fixture.PNG(&image.Gray16{Pix: []uint8{0, 0, 128, 0, 255, 255, 0, 0}, Stride: 8, Rect: bounds}), soft},
		"our own labels":         {indexed(colours, 2, 1, 3, 2), "labels [2 1 3 2]"},
		"labels with a gap":      {grey(2, 0, 1, 2), "labels [2 0 1 2]"},
		"background 0 and void":  {grey(0, 3, 255, 0), "labels [2 3 0 2]"},
		"background 0, class 2":  {indexed(colours, 0, 1, 2, 0), "labels [2 1 254 2]"},
		"probabilities":          {array([]int{1, 1, 1, 4}, 0, 0.502, 1, 0), soft},
		"logits":                 {array([]int{1, 4}, -20, 0.01, 20, -9), soft},
		"booleans":               {arrayOf("|b1", 0, 1, 1, 0), hard},
		"half floats":            {arrayOf(">f2", 0, 0, 0x38, 0x01, 0x3c, 0, 0, 0), soft},
		"signed labels":          {arrayOf("<i2", 1, 0, 3, 0, 2, 0, 2, 0), "labels [1 3 2 2]"},
		"labels first":           {array([]int{2, 1, 4}, 1, 0.75, 0, 0, 0, 0.25, 1, 0), twoPlanes},
		"labels last":            {array([]int{1, 4, 2}, 200, 0, 150, 50, 0, 9, 7, 7), twoPlanes},
	} {
		if got, err := describe(t, c.content); got != c.want {
			t.Errorf("%s is read as %s, want %s; %v", name, got, c.want, err)
		}
	}
}

func TestADarkSoftMaskIsNoLabelMap(t *testing.T) {
	faint := valueMapOf(image.Pt(60, 3), func(x, _ int) float32 { return float32(x / 3) })
	if faint.isLabelMap() {
		t.Error("it is taken for one")
	}
}

func TestRefusalsNameTheFileAndTheCause(t *testing.T) {
	for complaint, content := range map[string][]byte{
		"not the shape":    fixture.PNG(fixture.Ramp(40, 40, 0)),
		"in colour":        fixture.PNG(fixture.Paint(4, 1, 0, fixture.Disc(0, 0, 2).On(fixture.Red, fixture.Green))),
		"NaN":              array([]int{1, 4}, 0, float32(math.NaN()), 0, 0),
		"the shape [2 2 2": array([]int{2, 2, 2, 2}, make([]float32, 16)...),
		".npz":             []byte("PK and so on and so forth"),
		"cut short":        arrayOf("<f8", 1, 2, 3),
	} {
		_, err := describe(t, content)
		fixture.Refused(t, err, "belief", complaint)
	}
}
