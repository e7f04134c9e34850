// Package imageio opens images and scribble files, whatever their format.
package imageio

import (
	"bytes"
	"image"
	"image/color"
	"math"
	"slices"

	"scribblecut/app/internal/tiff"
	"scribblecut/app/internal/volume"
	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
)

// An Image is a decoded picture, turned upright. It is never changed.
type Image struct {
	Width, Height int
	Depth         int // so many slices lie one below the other in it; 1 unless it is a volume
	Geometry      volume.Geometry
	Channels      int          // 1 for grey, 3 for colour
	Display       *image.NRGBA // 8 bits; deep data is shown from Low to High. A grey volume's has only its size: see Shown
	Low, High     float32      // automatic contrast: the values that count as black and white
	Transparent   bool
	Profile       []byte // the RGB ICC profile, if any
	DPI           DPI
	Geo           *tiff.Georeference // nil unless it is a map
	Animated      bool               // this is the first frame
	Irregular     bool               // the file had to be mended or turned, so other programs may see it otherwise
	Page, Pages   int                // which page this is, from 1, and of how many
	Place         string             // that page's slice and time, if the file says
	Needs         Reading            // the plainest that gives this file's pages

	Bands     []Band
	Composite bool // the bands are separate channels, which Display adds up

	Calibration []float64  // a polynomial, from its constant on, that gives a stored value's meaning; or nil
	Window      [2]float32 // the values that the file suggests for black and white, or zeros
	Doubt       string     // what the file says that is not applied

	deep       []float32 // the stored values if they do not fit in 8 bits
	deepAlpha  []float32 // from 0 to 1, for a deep image that is transparent
	unsigned16 bool      // the deep values are from 0 to 65535
	indices    []uint8   // the stored values of an indexed image
}

// Size is the width and height.
func (m *Image) Size() image.Point { return image.Pt(m.Width, m.Height) }

// Deep reports whether the image has more precision than Display shows.
func (m *Image) Deep() bool { return m.deep != nil }

// Indices returns the stored values of an indexed image, or nil. They must not be changed.
func (m *Image) Indices() []uint8 { return m.indices }

// SamePixels reports whether two images have the same size and values.
func (m *Image) SamePixels(other *Image) bool {
	sameBits := func(a, b float32) bool { return math.Float32bits(a) == math.Float32bits(b) } // NaN too
	sameValues := func(a, b Band) bool { return slices.EqualFunc(a.values, b.values, sameBits) }
	return m.Size() == other.Size() && slices.EqualFunc(m.Bands, other.Bands, sameValues) &&
		bytes.Equal(m.Display.Pix, other.Display.Pix) && slices.EqualFunc(m.deep, other.deep, sameBits)
}

// Value returns a channel of a pixel as it was stored.
func (m *Image) Value(x, y, channel int) float32 {
	if m.deep != nil {
		return m.deep[(y*m.Width+x)*m.Channels+channel]
	}
	return float32(m.Display.Pix[4*(y*m.Width+x)+channel])
}

// Row fills dst with a row's channels, scaled from Low–High to 0–1. The hidden
// colour of a transparent pixel is replaced by grey.
func (m *Image) Row(y int, dst []float32) { m.RowPart(0, y, dst[:m.Width*m.Channels]) }

// RowPart is Row for as many pixels from x on as dst holds.
func (m *Image) RowPart(x, y int, dst []float32) {
	first, n := y*m.Width+x, m.Channels
	switch {
	case m.deep != nil:
		for k, v := range m.deep[first*n:][:len(dst)] {
			dst[k] = scale(v, m.Low, m.High)
		}
	case n == 1:
		for k := range dst {
			dst[k] = scale(float32(m.Display.Pix[4*(first+k)]), m.Low, m.High)
		}
	default:
		vector.UnpackRGB(dst, m.Display.Pix[4*first:], 1.0/255)
	}
	for k := 0; m.Transparent && k < len(dst); k++ {
		dst[k] += (0.5 - dst[k]) * (1 - unit[m.alpha(first+k/n)])
	}
}

var unit = func() (table [256]float32) {
	for v := range table {
		table[v] = float32(v) / 255
	}
	return table
}()

// scale maps low–high to 0–1, clipping; NaN is black.
func scale(v, low, high float32) float32 {
	t := (v - low) / (high - low)
	switch {
	case t >= 1:
		return 1
	case t > 0:
		return t
	}
	return 0
}

// Windowed returns the picture with low shown as black and high as white.
func (m *Image) Windowed(low, high float32) *image.NRGBA {
	out := image.NewNRGBA(m.Display.Rect)
	m.paint(out, low, high)
	return out
}

// WindowedAt is one pixel of Windowed.
func (m *Image) WindowedAt(low, high float32, i int) color.NRGBA {
	level := func(channel int) uint8 {
		if m.deep != nil {
			return uint8(255*scale(m.deep[i*m.Channels+channel], low, high) + 0.5)
		}
		return uint8(255*scale(float32(m.Display.Pix[4*i+channel]), low, high) + 0.5)
	}
	first := level(0)
	if m.Channels == 1 {
		return color.NRGBA{first, first, first, m.alpha(i)}
	}
	return color.NRGBA{first, level(1), level(2), m.alpha(i)}
}

// Shown returns Display with its pixels. A grey volume does not keep those, since only a slice of it is seen at a time.
func (m *Image) Shown() *image.NRGBA {
	if m.Display.Pix == nil {
		return m.Windowed(m.Low, m.High)
	}
	return m.Display
}

// ShownAt is one pixel of Shown.
func (m *Image) ShownAt(i int) color.NRGBA {
	if m.Display.Pix == nil {
		return m.WindowedAt(m.Low, m.High, i)
	}
	return color.NRGBA{m.Display.Pix[4*i], m.Display.Pix[4*i+1], m.Display.Pix[4*i+2], m.Display.Pix[4*i+3]}
}

func (m *Image) alpha(i int) uint8 {
	if m.Display.Pix == nil {
		return math.MaxUint8
	}
	return m.Display.Pix[4*i+3]
}

func (m *Image) paint(out *image.NRGBA, low, high float32) {
	parallel.Rows(m.Height, 0, func(from, to int) {
		for i := from * m.Width; i < to*m.Width; i++ {
			c := m.WindowedAt(low, high, i)
			out.Pix[4*i], out.Pix[4*i+1], out.Pix[4*i+2], out.Pix[4*i+3] = c.R, c.G, c.B, c.A
		}
	})
}

// autoContrast sets Low and High. Colour that uses its format's range, whose
// top is full, is left alone; otherwise hot pixels and NaN are ignored.
func (m *Image) autoContrast(full float32) {
	m.Low, m.High = 0, 255
	if m.Channels == 3 && m.deep == nil {
		return
	}
	sample := m.sortedSample(m.Width*m.Height/50_021 | 1)
	if len(sample) == 0 || sample[0] == sample[len(sample)-1] {
		sample = m.sortedSample(1) // whatever there is to see is tiny
	}
	if len(sample) == 0 {
		return
	}
	tail := len(sample) / 1000
	m.Low, m.High = sample[tail], sample[len(sample)-1-tail]
	if m.Channels == 3 && m.Low >= 0 && m.High > full/4 && m.High <= full {
		m.Low, m.High = 0, full
		return
	}
	// Room beyond the percentiles keeps small bright objects apart from the noise.
	room := (m.High - m.Low) / 4
	if m.Low == m.High {
		room = math.MaxFloat32
	}
	m.Low, m.High = max(m.Low-room, sample[0]), min(m.High+room, sample[len(sample)-1])
	if m.Low == m.High {
		m.Low, m.High = min(m.Low, 0), max(2*m.High, 1)
	}
}

func (m *Image) sortedSample(step int) (sample []float32) {
	for i := 0; i < m.Width*m.Height; i += step {
		for c := range m.Channels {
			v := m.Value(i%m.Width, i/m.Width, c)
			if v-v == 0 && m.alpha(i) > 0 {
				sample = append(sample, v)
			}
		}
	}
	slices.Sort(sample)
	return sample
}

// AsShown returns the image with Low and High as Display has them.
func (m *Image) AsShown() *Image {
	shown := *m
	if m.deep == nil {
		shown.Low, shown.High = 0, 255
	}
	return &shown
}
