package cutout

import (
	"encoding/binary"
	"image"
)

// A pixelBuffer is the pixels of an image.NRGBA, or if deep of an image.NRGBA64. Either
// way its values run from 0 to white, and a pixel is known by its place in row order.
type pixelBuffer struct {
	pix  []uint8
	rect image.Rectangle
	deep bool
}

const (
	white        = 255
	deepPerLevel = 257 // 65535 is white
	alphaChannel = 3
)

type colour [3]float64

func (a colour) minus(b colour) colour { return colour{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }
func (a colour) dot(b colour) float64  { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func (s pixelBuffer) index(x, y int) int { return y*s.rect.Dx() + x }

func (s pixelBuffer) value(i, channel int) float64 {
	if s.deep {
		return float64(binary.BigEndian.Uint16(s.pix[8*i+2*channel:])) / deepPerLevel
	}
	return float64(s.pix[4*i+channel])
}

func (s pixelBuffer) setValue(i, channel int, v float64) {
	v = min(max(v, 0), white)
	if s.deep {
		binary.BigEndian.PutUint16(s.pix[8*i+2*channel:], uint16(v*deepPerLevel+0.5))
	} else {
		s.pix[4*i+channel] = uint8(v + 0.5)
	}
}

func (s pixelBuffer) colour(i int) colour { return colour{s.value(i, 0), s.value(i, 1), s.value(i, 2)} }

func (s pixelBuffer) setColour(i int, c colour) {
	for channel, v := range c {
		s.setValue(i, channel, v)
	}
}

// alpha runs from 0 to 1.
func (s pixelBuffer) alpha(i int) float64       { return s.value(i, alphaChannel) / white }
func (s pixelBuffer) setAlpha(i int, a float64) { s.setValue(i, alphaChannel, a*white) }

// wipeHidden blackens what was cut away, which must not stay in a file, and
// returns the bounds of the rest.
func (s pixelBuffer) wipeHidden() (object image.Rectangle) {
	size := len(s.pix) / (s.rect.Dx() * s.rect.Dy())
	for y := range s.rect.Dy() {
		left, right := s.rect.Dx(), 0
		for x := range s.rect.Dx() {
			i := s.index(x, y)
			if s.value(i, alphaChannel) == 0 {
				clear(s.pix[size*i:][:size])
			} else {
				left, right = min(left, x), x+1
			}
		}
		if left < right {
			object = object.Union(image.Rect(left, y, right, y+1))
		}
	}
	return object
}

func (s pixelBuffer) image(part image.Rectangle) image.Image {
	stride := len(s.pix) / s.rect.Dy()
	if s.deep {
		return (&image.NRGBA64{Pix: s.pix, Stride: stride, Rect: s.rect}).SubImage(part)
	}
	return (&image.NRGBA{Pix: s.pix, Stride: stride, Rect: s.rect}).SubImage(part)
}
