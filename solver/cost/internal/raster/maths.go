package raster

import "math"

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

// Abs is the float32 absolute value.
func Abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

// Sqrt is the float32 square root.
func Sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }

// Quantile estimates a quantile from at most a few thousand of the values.
func Quantile(values []float32, q float64) float32 {
	sample := make([]float32, 0, min(len(values), 2*2003))
	for i := 0; i < len(values); i += len(values)/2003 | 1 {
		sample = append(sample, values[i])
	}
	if len(sample) == 0 {
		return 0
	}
	return nth(sample, int(q*float64(len(sample)-1)))
}

// nth finds the value that sorting would put at an index. It mixes the values up.
func nth(values []float32, n int) float32 {
	for len(values) > 1 {
		pivot := values[len(values)/2]
		below := partition(values, pivot)
		if n < below {
			values = values[:below]
			continue
		}
		values, n = values[below:], n-below
		equal := partition(values, math.Nextafter32(pivot, math.MaxFloat32))
		if n < equal || equal == 0 { // none is equal to a NaN
			return pivot
		}
		values, n = values[equal:], n-equal
	}
	return values[0]
}

// partition moves the values below a limit to the front, without a branch, and counts them.
func partition(values []float32, limit float32) (count int) {
	for k, v := range values {
		values[k], values[count] = values[count], v
		if v < limit {
			count++
		}
	}
	return count
}
