// Package dib converts the bitmaps on the Windows clipboard, which are BMP files without their first header.
package dib

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"image/color"
	"image/png"
	"slices"
)

// A header is a BITMAPV5HEADER.
type header struct {
	Size          uint32
	Width, Height int32 // a negative height has the top row first
	Planes, Bits  uint16
	Compression   uint32
	ImageSize     uint32
	_             [2]int32
	ColoursUsed   uint32
	_             uint32
	Masks         [4]uint32 // red, green, blue, alpha
	ColourSpace   uint32
	_             [12]uint32
	Intent        uint32
	_             [3]uint32
}

const (
	headerSize     = 124
	fileHeaderSize = 14
	uncompressed   = 0
	bitFields      = 3
	sRGB           = 0x73524742
	forPictures    = 4
)

var usualMasks = [4]uint32{0xff0000, 0xff00, 0xff, 0xff000000}

var errDamaged = errors.New("the bitmap on the clipboard is damaged")

// Encode returns a picture as a CF_DIBV5 with straight alpha.
func Encode(picture image.Image) []byte {
	bounds := picture.Bounds()
	h := header{
		Size: headerSize, Width: int32(bounds.Dx()), Height: int32(bounds.Dy()), Planes: 1, Bits: 32,
		ImageSize: uint32(4 * bounds.Dx() * bounds.Dy()), Masks: usualMasks, ColourSpace: sRGB, Intent: forPictures,
	}
	data, _ := binary.Append(nil, binary.LittleEndian, h) // its size is fixed
	for y := bounds.Max.Y - 1; y >= bounds.Min.Y; y-- {
		for x := bounds.Min.X; x < bounds.Max.X; x++ {
			c := color.NRGBAModel.Convert(picture.At(x, y)).(color.NRGBA)
			if c.A == 0 { // for programs that ignore alpha
				c = color.NRGBA{255, 255, 255, 0}
			}
			data = append(data, c.B, c.G, c.R, c.A)
		}
	}
	return data
}

// ToFile returns a CF_DIBV5 as the content of an image file.
func ToFile(data []byte) ([]byte, error) {
	var h header
	_, err := binary.Decode(data, binary.LittleEndian, &h)
	if err != nil || h.Size != headerSize {
		return nil, errDamaged
	}
	usualOrder := h.Compression == uncompressed || h.Compression == bitFields && slices.Equal(h.Masks[:3], usualMasks[:3])
	if h.Bits != 32 || !usualOrder {
		return asBMP(h, data), nil
	}

	picture, err := decode32(h, data[headerSize:])
	if err != nil {
		return nil, err
	}
	var file bytes.Buffer
	err = (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&file, picture)
	return file.Bytes(), err
}

func asBMP(h header, data []byte) []byte {
	colours := h.ColoursUsed
	if colours == 0 && h.Bits <= 8 {
		colours = 1 << h.Bits
	}
	file := []byte("BM")
	for _, field := range []uint32{uint32(fileHeaderSize + len(data)), 0, fileHeaderSize + headerSize + 4*colours} {
		file = binary.LittleEndian.AppendUint32(file, field)
	}
	return append(file, data...)
}

func decode32(h header, pixels []byte) (*image.NRGBA, error) {
	const masksSize = 12
	width, height := int(h.Width), max(int(h.Height), -int(h.Height))
	if width <= 0 || height == 0 || len(pixels)/4/width < height {
		return nil, errDamaged
	}
	// In a bitmap that Windows has converted, the masks stand after the header again.
	masks, _ := binary.Append(nil, binary.LittleEndian, h.Masks[:3])
	if h.Compression == bitFields && len(pixels) >= masksSize+4*width*height && bytes.HasPrefix(pixels, masks) {
		pixels = pixels[masksSize:]
	}

	picture := image.NewNRGBA(image.Rect(0, 0, width, height))
	hasAlpha := false
	for i := range width * height {
		p, y := pixels[4*i:], i/width
		if h.Height > 0 {
			y = height - 1 - y
		}
		picture.SetNRGBA(i%width, y, color.NRGBA{p[2], p[1], p[0], p[3]})
		hasAlpha = hasAlpha || p[3] != 0
	}
	for i := 3; !hasAlpha && i < len(picture.Pix); i += 4 { // a screenshot leaves the fourth byte zero
		picture.Pix[i] = 255
	}
	return picture, nil
}
