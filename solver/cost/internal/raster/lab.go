// Package raster holds the colour conversion and the quick arithmetic of the cost model.
package raster

import (
	"math"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
)

// A curve is a function on [0, 1] as a table for vector.Lookup.
func newCurve(f func(float64) float64) []float32 {
	const steps = 2048
	curve := make([]float32, steps+2)
	for k := range curve {
		curve[k] = float32(f(float64(k) / steps))
	}
	return curve
}

var (
	linear = newCurve(func(v float64) float64 {
		if v <= 0.04045 {
			return v / 12.92
		}
		return math.Pow((v+0.055)/1.055, 2.4)
	})
	lightness = newCurve(func(v float64) float64 {
		if v <= 216.0/24389 {
			return (24389.0/27*v + 16) / 116
		}
		return math.Cbrt(v)
	})
	toXYZ = [3][]float32{{0.43395, 0.37621, 0.18984}, {0.21267, 0.71515, 0.07218}, {0.01776, 0.10947, 0.87277}}
)

// Colours are an image as three of one channel each.
type Colours [3]ndimage.Image

// NewColours returns black ones.
func NewColours(width, height int) Colours {
	grid := ndimage.Flat(width, height)
	return Colours{ndimage.New(grid), ndimage.New(grid), ndimage.New(grid)}
}

// Pixels are a small image with interleaved channels.
type Pixels struct {
	Width, Height, Channels int
	Values                  []float32
}

// Row returns the values of row y.
func (g Pixels) Row(y int) []float32 { return g.Values[y*g.Width*g.Channels:][:g.Width*g.Channels] }

// Lab converts sRGB in [0, 1] to CIELAB. One channel is a measurement rather
// than a colour, and becomes L in proportion.
func (g Pixels) Lab(threads int) Colours {
	out := NewColours(g.Width, g.Height)
	if g.Channels == 1 {
		vector.Clamp(out[0].Values, g.Values, 1, 0)
		vector.Scale(out[0].Values, out[0].Values, 100, 0)
		return out
	}
	parallel.Rows(g.Height, threads, func(from, to int) {
		line, xyz := make([]float32, 3*g.Width), ndimage.New(ndimage.Flat(g.Width, 3))
		for y := from; y < to; y++ {
			rows := [][]float32{out[0].Row(y), out[1].Row(y), out[2].Row(y)}
			vector.Lookup(line, g.Row(y), linear)
			vector.Deinterleave(rows[0], rows[1], rows[2], line)
			for c, weights := range toXYZ {
				vector.Combine(xyz.Row(c), rows, weights, 0, 0)
			}
			vector.Lookup(xyz.Values, xyz.Values, lightness)
			vector.Scale(rows[0], xyz.Row(1), 116, -16)
			vector.Mix(rows[1], xyz.Row(0), xyz.Row(1), 500, -500)
			vector.Mix(rows[2], xyz.Row(1), xyz.Row(2), 200, -200)
		}
	})
	return out
}

// Gradient sets out to the length of the forward difference over the three channels.
func (c Colours) Gradient(out ndimage.Image, threads int) {
	parallel.Rows(out.Height(), threads, func(from, to int) {
		for y := from; y < to; y++ {
			dst := out.Row(y)
			clear(dst)
			for _, g := range c {
				here := g.Row(y)
				vector.AddSquaredDistance(dst[:len(dst)-1], here, here[1:])
				vector.AddSquaredDistance(dst, here, g.Row(min(y+1, g.Height()-1)))
			}
			vector.Sqrt(dst, dst)
		}
	})
}

// Distance2 is the squared distance of two colours.
func Distance2(a, b *[3]float32) float32 {
	x, y, z := a[0]-b[0], a[1]-b[1], a[2]-b[2]
	return x*x + y*y + z*z
}
