package network

import (
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/nn"
	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/raster"
)

// The planes that the network for volumes sees. volume_inputs.py computes the same for training.
const (
	planeOffset     = 0 // from the strokes' mean value, on the scale of the whole crop
	planeDeviation  = 1 // the same on the scale of the strokes' own spread
	planeStrokes    = 2 // these two are each for the label's strokes, and then for the others
	planeGeodesic   = 4
	planeLikelihood = 6
	planeInside     = 7
	volumePlanes    = 8
)

// volumeInputs encodes a crop. Its values may be in any unit, and own must not be empty.
func volumeInputs(values []float32, own, other []bool, threads int) [][]float32 {
	planes, blend := nn.Rows(volumePlanes, len(values)), make([]float32, len(values))
	mean, deviation := meanAndDeviation(values, own)
	vector.Scale(blend, values, 1, -mean)
	usual := vector.SumOfSizes(blend)/float32(len(values)) + 1e-6
	for i, offset := range blend {
		planes[planeOffset][i] = min(max(offset/(1.5*usual), -3), 3)
		planes[planeDeviation][i] = 2 * tanh(offset/(3*deviation+0.15*usual))
	}
	vector.Mix(blend, planes[planeOffset], planes[planeDeviation], 0.5, 0.5)

	parallel.Each(2, threads, func(k int) {
		strokes := [...][]bool{own, other}[k]
		for i, distance := range geodesicDistances(strokes, blend) {
			planes[planeGeodesic+k][i] = 2 / (1 + distance)
			if strokes[i] {
				planes[planeStrokes+k][i] = 3
			}
		}
	})
	fillLikelihood(planes[planeLikelihood], blend, own, other)
	vector.Fill(planes[planeInside], 1)
	return planes
}

func meanAndDeviation(values []float32, where []bool) (mean, deviation float32) {
	var sum, squares, count float64
	for i, value := range values {
		if where[i] {
			sum += float64(value)
			squares += float64(value) * float64(value)
			count++
		}
	}
	count = max(count, 1)
	return float32(sum / count), raster.Sqrt(float32(max(squares-sum*sum/count, 0) / count))
}

// geodesicDistances scans a cube along each axis in turn. A step costs the square of the change of value.
func geodesicDistances(seeds []bool, values []float32) []float32 {
	const evenStep, far, scans = 0.02, 1e4, 2 * 3
	side, area := volumeNet.Grid.Width(), volumeNet.Grid.Width()*volumeNet.Grid.Height()
	distances := slices.Repeat([]float32{far}, len(values))
	for i, seed := range seeds {
		if seed {
			distances[i] = 0
		}
	}
	values = slices.Clone(values)
	spare, steps, offers := make([]float32, len(values)), make([]float32, len(values)-area), make([]float32, area)
	relax := func(z, from int) {
		here := distances[z*area:][:area]
		vector.Mix(offers, distances[from*area:], steps[min(z, from)*area:], 1, 1)
		vector.Min(here, here, offers)
	}
	// turned makes the slowest axis the fastest, so that a scan is always of whole slices.
	turned := func(cube []float32) []float32 {
		for z := range side {
			for k, value := range cube[z*area:][:area] {
				spare[k*side+z] = value
			}
		}
		cube, spare = spare, cube
		return cube
	}
	for range scans {
		vector.Fill(steps, evenStep)
		vector.AddSquaredDistance(steps, values, values[area:])
		for z := 1; z < side; z++ {
			relax(z, z-1)
		}
		for z := side - 2; z >= 0; z-- {
			relax(z, z+1)
		}
		distances, values = turned(distances), turned(values)
	}
	return distances
}

// fillLikelihood is the log of how much more common a cell's value is under the label's strokes than under the others.
func fillLikelihood(dst, values []float32, own, other []bool) {
	const bins, span, falloff, rare = 48, 5, 0.55, 0.01
	binOf := func(value float32) int { return min(max(int((value+span/2.0)*(bins/float32(span))), 0), bins-1) }
	var table [bins]float32
	for k, strokes := range [][]bool{own, other} {
		counts, total := ndimage.New(ndimage.Flat(bins, 1)), float32(0)
		for i, marked := range strokes {
			if marked {
				counts.Values[binOf(values[i])]++
				total++
			}
		}
		smoothHistogram(counts, falloff)
		for bin, count := range counts.Values {
			table[bin] += float32(1-2*k) * raster.Log(count/max(total, 1)+rare) / 3
		}
	}
	for i, value := range values {
		dst[i] = table[binOf(value)]
	}
}
