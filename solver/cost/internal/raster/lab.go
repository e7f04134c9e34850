package raster

import (
	"math"

	"scribblecut/internal/parallel"
)

const curveSteps = 2048

// A curve is a function on [0, 1] as an interpolated table.
type curve [curveSteps + 2]float32

func newCurve(f func(float64) float64) *curve {
	var c curve
	for k := range c {
		c[k] = float32(f(float64(k) / curveSteps))
	}
	return &c
}

func (c *curve) at(x float32) float32 {
	x *= curveSteps
	k := min(max(int(x), 0), curveSteps)
	return c[k] + (x-float32(k))*(c[k+1]-c[k])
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
)

// Lab converts sRGB in [0, 1] to CIELAB. One channel is a measurement rather
// than a colour, and becomes L in proportion.
func (g Grid) Lab(threads int) Grid {
	out := NewGrid(g.Width, g.Height, 3)
	parallel.Rows(g.Height, threads, func(from, to int) {
		for i := from * g.Width; i < to*g.Width; i++ {
			lab := out.Values[3*i:][:3]
			if g.Channels == 1 {
				lab[0] = 100 * g.Values[i]
				continue
			}
			red, green, blue := linear.at(g.Values[3*i]), linear.at(g.Values[3*i+1]), linear.at(g.Values[3*i+2])
			x := lightness.at(0.43395*red + 0.37621*green + 0.18984*blue)
			y := lightness.at(0.21267*red + 0.71515*green + 0.07218*blue)
			z := lightness.at(0.01776*red + 0.10947*green + 0.87277*blue)
			lab[0], lab[1], lab[2] = 116*y-16, 500*(x-y), 200*(y-z)
		}
	})
	return out
}

// Gradient returns the length of the forward difference over three channels.
func (g Grid) Gradient(threads int) Grid {
	out := NewGrid(g.Width, g.Height, 1)
	parallel.Rows(g.Height, threads, func(from, to int) {
		for y := from; y < to; y++ {
			here, below, dst := g.Row(y), g.Row(min(y+1, g.Height-1)), out.Row(y)
			for x := range dst {
				p := (*[3]float32)(here[3*x:])
				dst[x] = Sqrt(Distance2(p, (*[3]float32)(here[3*min(x+1, g.Width-1):])) + Distance2(p, (*[3]float32)(below[3*x:])))
			}
		}
	})
	return out
}

// Distance2 is the squared distance of two colours.
func Distance2(a, b *[3]float32) float32 {
	x, y, z := a[0]-b[0], a[1]-b[1], a[2]-b[2]
	return x*x + y*y + z*z
}
