// Package regions turns an image into a graph of small, even-coloured regions.
// All of it depends on the image alone, so it is computed once.
package regions

import (
	"scribblecut/solver/cost/internal/raster"
)

// WorkingPixels is the size at which every image is analysed, which makes the
// result independent of its resolution.
const WorkingPixels = 120_000

const lightWeight = 0.6

// A Picture is an image at the working size.
type Picture struct {
	Colour   raster.Grid // Lab, weighted, smoothed and stretched
	Gradient raster.Grid
	Grain    float32 // the typical gradient: texture and noise
}

// Shrink resamples an image of one or three channels in [0, 1] to the working size.
func Shrink(width, height, channels int, row raster.RowFunc, threads int) raster.Grid {
	w, h := raster.Fit(width, height, WorkingPixels)
	small := raster.NewGrid(w, h, channels)
	small.Resample(width, height, row, threads)
	return small
}

// NewPicture prepares the result of Shrink.
func NewPicture(small raster.Grid, threads int) *Picture {
	p := &Picture{Colour: small.Lab(threads).Blur(0.15, threads)}
	stretch(p.Colour)
	p.Gradient = p.Colour.Gradient(threads)
	p.Grain = raster.Quantile(p.Gradient.Values, 0.5)
	// Noise is a gradient that even the calmest places have.
	const noisy, mostPasses = 2.5, 6
	for pass := 0; pass < mostPasses && raster.Quantile(p.Gradient.Values, 0.1) > noisy/float32(1+pass); pass++ {
		p.Colour = p.Colour.Blur(0.3, threads)
		p.Gradient = p.Colour.Gradient(threads)
		p.Grain = raster.Quantile(p.Gradient.Values, 0.5)
	}
	return p
}

// stretch weights lightness down, since shading varies within objects, and
// gives a low-contrast image the spread of an ordinary photo.
func stretch(lab raster.Grid) {
	const ordinarySpread = 40
	weights := [3]float32{lightWeight, 1, 1}
	var spread2 float32
	for c, weight := range weights {
		var sample []float32
		for i := c; i < len(lab.Values); i += 3 * 53 {
			sample = append(sample, lab.Values[i])
		}
		spread := weight * (raster.Quantile(sample, 0.998) - raster.Quantile(sample, 0.002))
		spread2 += spread * spread
	}
	gain := min(max(ordinarySpread/raster.Sqrt(spread2+1e-6), 1), 50)
	for i := 0; i < len(lab.Values); i += 3 {
		lab.Values[i] *= gain * weights[0]
		lab.Values[i+1] *= gain
		lab.Values[i+2] *= gain
	}
}
