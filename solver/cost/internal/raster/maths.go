package raster

import (
	"math"
	"slices"
)

// Decay is exp(−x) for x ≥ 0, to about 1e-4.
func Decay(x float32) float32 {
	if x > 60 {
		return 0
	}
	t := 127 - x*math.Log2E
	whole := int32(t)
	f := t - float32(whole)
	return math.Float32frombits(uint32(whole)<<23) * (1 + f*(0.6951+f*(0.2276+f*0.0773)))
}

// Log is the natural logarithm of a positive x, to about 1e-4.
func Log(x float32) float32 {
	bits := math.Float32bits(x)
	m := math.Float32frombits(bits&(1<<23-1) | 127<<23)
	z := (m - 1) / (m + 1)
	return float32(int32(bits>>23)-127)*math.Ln2 + z*(2+z*z*(0.6645+z*z*0.453))
}

// Sqrt is the float32 square root.
func Sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }

// Quantile estimates a quantile from at most a few thousand of the values.
func Quantile(values []float32, q float64) float32 {
	var sample []float32
	for i := 0; i < len(values); i += len(values)/2003 | 1 {
		sample = append(sample, values[i])
	}
	if len(sample) == 0 {
		return 0
	}
	slices.Sort(sample)
	return sample[int(q*float64(len(sample)-1))]
}
