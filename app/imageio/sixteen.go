package imageio

import (
	"image"
	"image/color"
	"math"

	"scribblecut/internal/parallel"
)

// Sixteen returns the picture with 16 bits a channel. Values that were stored as
// unsigned 16-bit numbers are kept; others are scaled from Low to High.
func (m *Image) Sixteen() *image.NRGBA64 {
	low, high := m.Low, m.High
	if m.unsigned16 {
		low, high = 0, math.MaxUint16
	}
	level := func(share float32) uint16 { return uint16(math.Round(math.MaxUint16 * float64(share))) }

	out := image.NewNRGBA64(m.Display.Rect)
	parallel.Rows(m.Height, 0, func(from, to int) {
		for y := from; y < to; y++ {
			for x := range m.Width {
				channel := func(c int) uint16 { return level(scale(m.Value(x, y, min(c, m.Channels-1)), low, high)) }
				out.SetNRGBA64(x, y, color.NRGBA64{channel(0), channel(1), channel(2), level(m.opacity(y*m.Width + x))})
			}
		}
	})
	return out
}

func (m *Image) opacity(i int) float32 {
	if m.deepAlpha != nil {
		return scale(m.deepAlpha[i], 0, 1)
	}
	return unit[m.Display.Pix[4*i+3]]
}
