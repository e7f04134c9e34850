package ndimage

import (
	"math"
	"math/rand/v2"

	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
)

// Blur smooths values in place with a Gaussian, whose deviation is a real distance.
func (g Grid) Blur(values []float32, deviation float64, threads int) {
	var kernels [3][]float32
	for axis, h := range g.Spacing {
		kernels[axis] = gaussian(deviation / h)
	}
	g.Convolve(values, kernels, threads)
}

// Smooth filters an image in place with the kernel (side, 1 − 2·side, side) along each axis.
func (m Image) Smooth(side float32) {
	kernel := []float32{side, 1 - 2*side, side}
	m.Convolve(m.Values, [3][]float32{kernel, kernel, kernel}, 1)
}

// Convolve filters values in place with a symmetric kernel of odd length along each axis. The edges are repeated.
func (g Grid) Convolve(values []float32, kernels [3][]float32, threads int) {
	from, to := values, make([]float32, len(values))
	for axis, kernel := range kernels {
		if g.Size[axis] == 1 || len(kernel) <= 1 {
			continue
		}
		parallel.Rows(g.Rows(), threads, func(first, last int) { g.convolveRows(to, from, axis, kernel, first, last) })
		from, to = to, from
	}
	copy(values, from)
}

func (g Grid) convolveRows(to, from []float32, axis int, kernel []float32, first, last int) {
	width, radius := g.Width(), len(kernel)/2
	taps, padded := make([][]float32, len(kernel)), make([]float32, width+2*radius)
	for row := first; row < last; row++ {
		line := from[row*width:][:width]
		if axis == 0 {
			copy(padded[radius:], line)
			vector.Fill(padded[:radius], line[0])
			vector.Fill(padded[radius+width:], line[width-1])
		}
		at := g.Place(row * width)[axis]
		for k := range taps {
			taps[k] = padded[k:]
			if axis > 0 {
				shift := min(max(at+k-radius, 0), g.Size[axis]-1) - at
				taps[k] = from[row*width+shift*g.Strides()[axis]:]
			}
		}
		vector.Combine(to[row*width:][:width], taps, kernel, 0, vector.NoFloor)
	}
}

func gaussian(deviation float64) (weights []float32) {
	const deviations = 3
	radius, sum := int(deviations*deviation), float32(0)
	for k := -radius; k <= radius; k++ {
		weights = append(weights, float32(math.Exp(-float64(k*k)/(2*deviation*deviation+1e-9))))
		sum += weights[k+radius]
	}
	vector.Scale(weights, weights, 1/sum, 0)
	return weights
}

// Noise has a mean of 0, a deviation of 1, and blobs of some size.
func (g Grid) Noise(size float64, rng *rand.Rand) []float32 {
	values := make([]float32, g.Cells())
	for i := range values {
		values[i] = float32(rng.NormFloat64())
	}
	g.Blur(values, size, 1)
	vector.Scale(values, values, 1, -vector.Sum(values)/float32(len(values)))
	vector.Scale(values, values, float32(math.Sqrt(float64(len(values))/float64(vector.Dot(values, values)))), 0)
	return values
}
