package imageio

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color"
	"image/jpeg"
	"slices"
	"strings"
	"testing"

	"scribblecut/internal/fixture"
)

func withoutHuffmanTables(file []byte) []byte {
	for at := bytes.Index(file, []byte("\xff\xc4")); at >= 0; at = bytes.Index(file, []byte("\xff\xc4")) {
		file = slices.Concat(file[:at], file[at+2+int(binary.BigEndian.Uint16(file[at+2:])):])
	}
	return file
}

func TestDamageThatLosesNoPixelIsMended(t *testing.T) {
	const endChunk = 12
	baseline := fixture.Read(t, "testdata/lossy/usual-tables.jpg")
	progressive := fixture.Read(t, "testdata/lossy/progressive.jpg")
	photo := fixture.Paint(9, 7, 20, func(int, int) color.NRGBA { return fixture.Red })
	png := fixture.PNG(photo)

	comment := chunk{kind: "tEXt", body: []byte("Comment\x00")}.encoded()
	comment[len(comment)-1]++
	taller := fixture.PNG(fixture.Paint(9, 9, 20, func(int, int) color.NRGBA { return fixture.Red }))

	for name, pair := range map[string][2][]byte{
		"no end marker":             {baseline, baseline[:len(baseline)-2]},
		"progressive, no end":       {progressive, progressive[:len(progressive)-2]},
		"no Huffman tables":         {baseline, withoutHuffmanTables(baseline)},
		"wrong ancillary checksum":  {png, slices.Concat(png[:pngHeaderEnd], comment, png[pngHeaderEnd:])},
		"no end chunk":              {png, png[:len(png)-endChunk]},
		"more rows than the header": {png, slices.Concat(png[:pngHeaderEnd], taller[pngHeaderEnd:])},
	} {
		whole, err := Decode(pair[0], 1)
		fixture.Check(t, err)
		mended, err := Decode(pair[1], 1)
		if err != nil || !mended.SamePixels(whole) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestFilesWhosePixelsAreCutShortAreRefused(t *testing.T) {
	for _, name := range []string{
		"colour.png", "lossy/usual-tables.jpg", "lossy/progressive.jpg", "lossy/plain.avif", "lossy/plain.webp",
		"lossy/16-bit.bmp", "lossy/run-length.bmp", "lossless/zstandard.tif", "lossless/plain.bmp", "lossy/plain.gif",
	} {
		file := fixture.Read(t, "testdata/"+name)
		if _, err := Decode(file[:len(file)*3/4], 1); err == nil {
			t.Errorf("three quarters of %s were taken for the whole", name)
		}
	}
}

func TestTIFFsThatOnlyLookOdd(t *testing.T) {
	if meanDifference(load(t, "testdata/fax-2.tif"), load(t, "testdata/two-tone.png")) != 0 {
		t.Error("compression 2 gives other pixels")
	}
	likeCanon := fixture.Ramp(8, 8, 0)
	copy(likeCanon.Pix, "CR\x02\x00")
	_, err := Decode(fixture.Stack(likeCanon), 1)
	fixture.Check(t, err)
	if !load(t, "testdata/lossless/animated.webp").Animated {
		t.Error("the animation is not noted")
	}
}

func TestStrokesOnAnyPaper(t *testing.T) {
	const width, height = 120, 80
	object, background := fixture.Disc(30, 40, 9), fixture.Disc(90, 40, 9)
	scene := fixture.Disc(60, 10, 25).On(color.NRGBA{40, 170, 70, 255}, color.NRGBA{120, 110, 160, 255})
	photo, err := Decode(fixture.PNG(fixture.Paint(width, height, 0, scene)), 1)
	fixture.Check(t, err)

	for name, paper := range map[string]func(x, y int) color.NRGBA{
		"white": func(int, int) color.NRGBA { return color.NRGBA{255, 255, 255, 255} },
		"black": func(int, int) color.NRGBA { return color.NRGBA{A: 255} },
		"photo": scene,
	} {
		drawing := fixture.Paint(width, height, 0, func(x, y int) color.NRGBA {
			return object.On(color.NRGBA{34, 177, 76, 255}, background.On(color.NRGBA{237, 28, 36, 255}, paper(x, y))(x, y))(x, y)
		})
		var lossy bytes.Buffer
		fixture.Check(t, jpeg.Encode(&lossy, drawing, &jpeg.Options{Quality: 80}))
		for _, file := range [][]byte{fixture.PNG(drawing), lossy.Bytes()} {
			labels, err := DecodeScribbles(file, width, height, nil, photo)
			fixture.Check(t, err)
			if min(object.Overlap(labels, width, 1), background.Overlap(labels, width, 2)) < 0.7 {
				t.Errorf("on %s: %.2f and %.2f", name, object.Overlap(labels, width, 1), background.Overlap(labels, width, 2))
			}
		}
	}
}

func TestOnlyFilesThatAreLikelyMisreadAreDoubted(t *testing.T) {
	bounds := image.Rect(0, 0, 3, 1)
	green, red := color.NRGBA{0, 255, 0, 255}, color.NRGBA{255, 0, 0, 255}
	indexed := func(palette ...color.Color) image.Image {
		return &image.Paletted{Pix: []uint8{0, 1, 2}, Stride: 3, Rect: bounds, Palette: palette}
	}
	for _, c := range []struct {
		picture image.Image
		want    string
	}{
		{&image.Gray{Pix: []uint8{0, 128, 255}, Stride: 3, Rect: bounds}, "--trimap"},
		{&image.Gray{Pix: []uint8{0, 1, 2}, Stride: 3, Rect: bounds}, ""},
		{indexed(color.Black, red, green), "--colors '#00ff00=1,#ff0000=2'"},
		{indexed(color.Black, green, red), ""},
	} {
		doubt := DoubtScribbles(fixture.PNG(c.picture))
		if (doubt == nil) != (c.want == "") || doubt != nil && !strings.Contains(doubt.Warning(), c.want) {
			t.Errorf("%v: the doubt is %+v, want %q", c.picture, doubt, c.want)
		}
	}
}

func TestEveryEncoderWritesItsOwnKindWithTheResolution(t *testing.T) {
	photo := load(t, "testdata/colour.png")
	for extension, keepsDPI := range map[string]bool{".png": true, ".jpg": true, ".tif": true, ".bmp": true, ".webp": false} {
		encode, err := EncoderFor("out"+extension, Colour)
		fixture.Check(t, err)
		var file bytes.Buffer
		fixture.Check(t, encode(&file, photo.Display, Tags{DPI: DPI{300, 150}}))

		again, err := Decode(file.Bytes(), 1)
		fixture.Check(t, err)
		if ExtensionOf(file.Bytes()) != extension || meanDifference(again, photo) > 8 || keepsDPI && again.DPI != (DPI{300, 150}) {
			t.Errorf("%s: %v dpi, and a difference of %.1f", extension, again.DPI, meanDifference(again, photo))
		}
	}
}
