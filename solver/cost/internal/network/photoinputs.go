package network

import (
	"math"
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/nn"
	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/raster"
)

// The planes that the network for photos sees. photo_inputs.py computes the same for training.
const (
	planeColours   = 0 // three
	planeNear      = 3 // these three are each for the label's strokes, and then for the others
	planeFar       = 5
	planeDensity   = 7
	planeBox       = 9
	planePrevious  = 10
	planeOnes      = 11 // beside the zero padding, this shows where the border is
	photoPlanes    = 12
	colourChannels = 3
)

// The colour histogram has a lightness axis and two opponent axes.
var colourBins = ndimage.Grid{Size: [3]int{12, 12, 24}}

// photoInputs encodes a crop, whose one or three channels are interleaved. The box and the previous logits may be nil.
func photoInputs(pixels []float32, own, other, box []bool, previous []float32, threads int) [][]float32 {
	planes := nn.Rows(photoPlanes, len(own))
	standardise(planes[planeColours:][:colourChannels], pixels)
	bins, outside := binColours(planes[planeColours:]), slices.Clone(other)
	for i, inside := range box {
		outside[i] = outside[i] || !inside
		planes[planeBox][i] = -1
		if inside {
			planes[planeBox][i] = 1
		}
	}
	parallel.Each(2, threads, func(k int) {
		fillDistances(planes[planeNear+k], planes[planeFar+k], [...][]bool{own, other}[k])
		fillDensity(planes[planeDensity+k], bins, [...][]bool{own, outside}[k])
	})
	for i, logit := range previous {
		planes[planePrevious][i] = tanh(logit / 2)
	}
	vector.Fill(planes[planeOnes], 1)
	return planes
}

func tanh(x float32) float32 {
	if x < 0 {
		return -tanh(-x)
	}
	return 2/(1+raster.Decay(2*x)) - 1
}

// standardise gives all channels together a mean of 0 and a variance of 1, which keeps the hues.
func standardise(colours [][]float32, pixels []float32) {
	const leastContrast = 0.02
	centred, count := make([]float32, len(pixels)), float32(len(pixels))
	vector.Scale(centred, pixels, 1, -vector.Sum(pixels)/count)
	vector.Scale(centred, centred, 1/(raster.Sqrt(vector.Dot(centred, centred)/count)+leastContrast), 0)
	if len(pixels) > len(colours[0]) {
		vector.Deinterleave(colours[0], colours[1], colours[2], centred)
		return
	}
	for _, channel := range colours {
		copy(channel, centred)
	}
}

func binColours(colours [][]float32) []uint16 {
	weights := [3][]float32{{2, 2, -4}, {4, -4, 0}, {4. / 3, 4. / 3, 4. / 3}}
	bins, places := make([]uint16, len(colours[0])), make([]float32, len(colours[0]))
	for axis, stride := range colourBins.Strides() {
		count := colourBins.Size[axis]
		vector.Combine(places, colours[:colourChannels], weights[axis], float32(count/2), 0)
		for i, place := range places {
			bins[i] += uint16(min(max(int(place), 0), count-1) * stride)
		}
	}
	return bins
}

func fillDistances(near, far []float32, strokes []bool) {
	const nearCells, farCells = 2, 16 // the distances at which the planes fall to 1/e
	if !hasAny(strokes) {
		return
	}
	for i, distance := range photoNet.Grid.DistanceTransform(func(i int) bool { return !strokes[i] }, 1) {
		near[i] = 3 * raster.Decay(min(distance/nearCells, 20))
		far[i] = 2 * raster.Decay(distance/farCells)
	}
}

// fillDensity says how common each cell's colour is among some samples: from 0 to 2.
func fillDensity(dst []float32, bins []uint16, samples []bool) {
	const falloff, leastDensity = 0.3, 1e-4
	table, total := ndimage.New(colourBins), float32(0)
	for i, sampled := range samples {
		if sampled {
			table.Values[bins[i]]++
			total++
		}
	}
	if total == 0 {
		return
	}
	smoothHistogram(table, falloff)
	scale := float32(2 / math.Log1p(1/leastDensity))
	for k, count := range table.Values {
		table.Values[k] = scale * raster.Log(1+count/(total*leastDensity))
	}
	for i, bin := range bins {
		dst[i] = table.Values[bin]
	}
}
