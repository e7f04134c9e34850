package segment

import (
	"math"
	"slices"
)

// Levels sum up a channel's stored values, so that two images' bit depths and exposures can be compared.
type Levels struct {
	Low, Median, High float64 // of the means of 2×2 pixels, without the extremes
	Noise             float64 // the usual difference within such a block
}

// measureLevels samples a channel, whose values are given by index in row order.
func measureLevels(width, height int, value func(index int) float32) Levels {
	const samples, extremes = 40_000, 0.002
	var means, differences []float32
	var sum float64
	for i := 0; i < width*height; i += width*height/samples | 1 {
		right, down := min(width-1-i%width, 1), min(height-1-i/width, 1)*width
		a, b, c, d := value(i), value(i+right), value(i+down), value(i+right+down)
		difference := math.Abs(float64(a-b-c+d)) / 2
		if difference*0 == 0 { // it is finite
			means = append(means, (a+b+c+d)/4)
			differences = append(differences, float32(difference))
			sum += difference
		}
	}
	if means == nil {
		return Levels{}
	}

	slices.Sort(means)
	slices.Sort(differences)
	at := func(share float64) float64 { return float64(means[int(share*float64(len(means)))]) }
	levels := Levels{at(extremes), at(0.5), at(1 - extremes), float64(differences[len(differences)/2])}
	if levels.Noise == 0 { // as on a background that is clipped to black
		levels.Noise = sum / float64(len(means))
	}
	return levels
}

// An Exposure maps one image's values to another's.
type Exposure struct {
	Gain, Offset float64
	Unlike       bool // the two differ in more than that
}

// exposureBetween estimates how one channel would look if it were taken as another was.
//
// The contrast alone would not do: a slide with few cells or none has less of it at
// the same exposure. So the background's level and the noise have a say too.
func exposureBetween(from, to Levels) Exposure {
	const (
		sameNoise, sameLevel = 1.3, 0.2 // a ratio, and a share
		leeway               = 2        // of the gain, beyond what the level and the noise suggest
		mostSkew, mostNoise  = 0.4, 3   // beyond which the images are unlike
	)
	span, otherSpan := from.High-from.Low, to.High-to.Low
	if span == 0 || from.Noise == 0 || to.Noise == 0 {
		return Exposure{Gain: 1, Unlike: from != to}
	}
	within := func(ratio, factor float64) bool { return ratio < factor && ratio > 1/factor }
	contrast, noise := otherSpan/span, to.Noise/from.Noise
	skewed := math.Abs((to.Median-to.Low)/otherSpan-(from.Median-from.Low)/span) > mostSkew

	shift := math.Abs(to.Median - from.Median)
	if within(noise, sameNoise) && shift < sameLevel*min(math.Abs(from.Median), span)+from.Noise/2 {
		return Exposure{Gain: 1, Unlike: !within(contrast, leeway)}
	}

	level := noise
	if from.Median > from.Noise && to.Median > to.Noise {
		level = to.Median / from.Median
	}
	gain := min(max(contrast, min(noise, level)/leeway), max(noise, level)*leeway)
	if gain != contrast {
		return Exposure{Gain: gain, Offset: to.Median - gain*from.Median, Unlike: true}
	}
	return Exposure{Gain: gain, Offset: to.Low - gain*from.Low, Unlike: skewed || !within(noise/gain, mostNoise)}
}
