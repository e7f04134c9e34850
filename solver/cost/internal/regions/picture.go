// Package regions turns an image into a graph of small, even-coloured regions.
// All of it depends on the image alone, so it is computed once.
package regions

import (
	"math"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/raster"
)

// WorkingPixels is the size at which every image is analysed, which makes the
// result independent of its resolution.
const WorkingPixels = 120_000

const lightWeight = 0.6

// A Picture is an image at the working size.
type Picture struct {
	Width, Height int
	Colour        raster.Colours // Lab, weighted, smoothed and stretched
	Gradient      ndimage.Image
	Grain         float32 // the typical gradient: texture and noise
}

// WorkingGrid has about WorkingPixels in an image's proportions.
func WorkingGrid(width, height int) ndimage.Grid {
	const longestSide = WorkingPixels / (cellSide * cellSide)
	scale := math.Sqrt(WorkingPixels / float64(width*height))
	side := func(n int) int { return min(max(1, int(math.Round(scale*float64(n)))), longestSide) }
	return ndimage.Flat(side(width), side(height))
}

// Shrink resamples an image of one or three channels in [0, 1] to the working size.
func Shrink(source ndimage.Source, threads int) raster.Pixels {
	size := WorkingGrid(source.Width(), source.Height()).Size
	return raster.Pixels{Width: size[0], Height: size[1], Channels: source.Channels, Values: source.Resample(source.Bounds(), size, threads)}
}

// NewPicture prepares the result of Shrink.
func NewPicture(small raster.Pixels, threads int) *Picture {
	p := &Picture{Width: small.Width, Height: small.Height, Colour: small.Lab(threads)}
	p.Gradient = ndimage.New(ndimage.Flat(small.Width, small.Height))
	smooth := func(side float32) { parallel.Each(len(p.Colour), threads, func(c int) { p.Colour[c].Smooth(side) }) }
	smooth(0.15)
	stretch(p.Colour, threads)
	p.Colour.Gradient(p.Gradient, threads)
	// Noise is a gradient that even the calmest places have.
	const noisy, mostPasses = 2.5, 6
	for pass := 0; pass < mostPasses && raster.Quantile(p.Gradient.Values, 0.1) > noisy/float32(1+pass); pass++ {
		smooth(0.3)
		p.Colour.Gradient(p.Gradient, threads)
	}
	p.Grain = raster.Quantile(p.Gradient.Values, 0.5)
	return p
}

// stretch weights lightness down, since shading varies within objects, and
// gives a low-contrast image the spread of an ordinary photo.
func stretch(lab raster.Colours, threads int) {
	const ordinarySpread = 40
	weights := [3]float32{lightWeight, 1, 1}
	var spreads [3]float32
	parallel.Each(len(lab), threads, func(c int) {
		spreads[c] = weights[c] * (raster.Quantile(lab[c].Values, 0.998) - raster.Quantile(lab[c].Values, 0.002))
	})
	gain := min(max(ordinarySpread/raster.Sqrt(vector.Dot(spreads[:], spreads[:])+1e-6), 1), 50)
	for c, channel := range lab {
		if gain*weights[c] != 1 {
			vector.Scale(channel.Values, channel.Values, gain*weights[c], 0)
		}
	}
}
