package imageio

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"image/jpeg"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"

	libwebp "github.com/gen2brain/webp"
	"golang.org/x/image/bmp"

	"scribblecut/app/internal/tiff"
	"scribblecut/internal/safefile"
)

// Needs are what a kind of file must be able to hold.
type Needs uint8

// The needs.
const (
	Exact   Needs = 1 << iota // every value as it is
	Indices                   // label numbers, and not just their colours
	Colour                    // more than 256 of them
	Alpha
	Deep // 16 bits
)

var needNames = []string{"exact values", "label numbers", "all colours", "transparency", "16 bits"}

// Tags go with a picture where its kind of file has a place for them.
type Tags struct {
	Profile []byte
	DPI     DPI
	Scale   Scale
	Geo     *tiff.Georeference

	Segments []Segment // what the values stand for
}

// An Encoder writes one kind of file.
type Encoder func(io.Writer, image.Image, Tags) error

// EncoderFor goes by a name's extension. One that is not an image's gets PNG.
func EncoderFor(path string, needs Needs) (Encoder, error) {
	extension := strings.ToLower(safefile.Extension(path))
	if !slices.Contains(imageExtensions, extension) {
		return EncodePNG, nil
	}
	k := slices.IndexFunc(formats(), func(f format) bool { return slices.Contains(f.extensions, extension) })
	if k < 0 || formats()[k].encode == nil {
		return nil, fmt.Errorf("%s: %s files cannot be written; use .png or .tif", path, extension)
	}
	f := formats()[k]
	for bit, name := range needNames {
		if needs&^f.holds&(1<<bit) != 0 {
			return nil, fmt.Errorf("%s: a %s file cannot hold the result's %s; use .png or .tif", path, f.name, name)
		}
	}
	return f.encode, nil
}

func (d DPI) perMetre(order binary.AppendByteOrder) (fields []byte) {
	for _, dpi := range d {
		fields = order.AppendUint32(fields, uint32(math.Round(dpi*inchesPerMetre)))
	}
	return fields
}

// EncodePNG adds the tags, which image/png cannot, after the header chunk.
func EncodePNG(w io.Writer, picture image.Image, tags Tags) error {
	var extra []byte
	if tags.Profile != nil {
		body := bytes.NewBufferString("ICC profile\x00\x00")
		packer := zlib.NewWriter(body)
		_, err := packer.Write(tags.Profile)
		if err := errors.Join(err, packer.Close()); err != nil {
			return err
		}
		extra = chunk{kind: "iCCP", body: body.Bytes()}.encoded()
	}
	if tags.DPI.known() {
		extra = append(extra, chunk{kind: "pHYs", body: append(tags.DPI.perMetre(binary.BigEndian), 1)}.encoded()...)
	}
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&inserter{w, pngHeaderEnd, extra}, picture)
}

// An inserter writes some extra bytes at one place in a stream.
type inserter struct {
	io.Writer
	until int
	extra []byte
}

func (s *inserter) Write(data []byte) (int, error) {
	if s.extra == nil || len(data) < s.until {
		s.until -= len(data)
		return s.Writer.Write(data)
	}
	_, err := s.Writer.Write(slices.Concat(data[:s.until], s.extra, data[s.until:]))
	s.extra = nil
	return len(data), err
}

func encodeJPEG(w io.Writer, picture image.Image, tags Tags) error {
	const quality, perInch, largestPiece = 95, 1, 65_000
	var extra []byte
	add := func(marker byte, body []byte) {
		extra = append(binary.BigEndian.AppendUint16(append(extra, 0xff, marker), uint16(len(body)+2)), body...)
	}
	if tags.DPI.known() {
		dots := func(k int) uint16 { return uint16(min(math.Round(tags.DPI[k]), math.MaxUint16)) }
		head := append([]byte("JFIF\x00\x01\x02"), perInch)
		add(markerJFIF, append(binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint16(head, dots(0)), dots(1)), 0, 0))
	}
	pieces := slices.Collect(slices.Chunk(tags.Profile, largestPiece))
	for k, piece := range pieces {
		add(markerProfile, slices.Concat([]byte("ICC_PROFILE\x00"), []byte{byte(k + 1), byte(len(pieces))}, piece))
	}
	return jpeg.Encode(&inserter{w, 2, extra}, picture, &jpeg.Options{Quality: quality})
}

func encodeBMP(w io.Writer, picture image.Image, tags Tags) error {
	const resolutionAt = 38
	var file bytes.Buffer
	if err := bmp.Encode(&file, picture); err != nil {
		return err
	}
	copy(file.Bytes()[resolutionAt:], tags.DPI.perMetre(binary.LittleEndian))
	_, err := file.WriteTo(w)
	return err
}

func encodeGIF(w io.Writer, picture image.Image, _ Tags) error {
	if grey, ok := picture.(*image.Gray); ok { // which image/gif would dither
		var greys color.Palette
		for level := range 256 {
			greys = append(greys, color.Gray{uint8(level)})
		}
		picture = &image.Paletted{Pix: grey.Pix, Stride: grey.Stride, Rect: grey.Rect, Palette: greys}
	}
	return gif.Encode(w, picture, nil)
}

func encodeWebP(w io.Writer, picture image.Image, _ Tags) error {
	// The library wants the pixels to start at the origin, without gaps.
	straight := image.NewNRGBA(image.Rectangle{Max: picture.Bounds().Size()})
	draw.Draw(straight, straight.Rect, picture, picture.Bounds().Min, draw.Src)
	return libwebp.Encode(w, straight, libwebp.Options{Lossless: true, Exact: true})
}

func encodeTIFF(w io.Writer, picture image.Image, tags Tags) error {
	return tiff.Encode(w, picture, tiff.Notes{Profile: tags.Profile, DPI: tags.DPI, Geo: tags.Geo, Micrometres: tags.micrometres()})
}

func (t Tags) micrometres() (size [3]float64) {
	if t.Scale.Real() {
		size = t.Scale.In(Micrometre).Size
	}
	return size
}

// VOCPalette deals each index's bits out to red, green and blue, from their highest down, as PASCAL VOC does.
func VOCPalette() (palette color.Palette) {
	for index := range 256 {
		var c [3]uint8
		for bit := range 8 {
			c[bit%3] |= uint8(index>>bit&1) << (7 - bit/3)
		}
		palette = append(palette, color.NRGBA{c[0], c[1], c[2], 255})
	}
	return palette
}
