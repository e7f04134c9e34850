package classify

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// lighting is how much brighter than at its middle a channel is lit: a polynomial
// in x and y, which run from −1 to 1. Entry [j][i] goes with xⁱ·yʲ.
type lighting [lightingDegree + 1][lightingDegree + 1]float64

const (
	lightingDegree = 4
	lightingBlocks = 24 // along each side
	blockSamples   = 5  // along each side of a block
)

// A rise is the difference in brightness between two neighbouring blocks.
type rise struct {
	terms []float64
	value float64
}

func lightingTerms(x, y float64) (terms []float64) {
	for j, down := 0, 1.0; j <= lightingDegree; j, down = j+1, down*y {
		for i, term := 0, down; i+j <= lightingDegree; i, term = i+1, term*x {
			terms = append(terms, term)
		}
	}
	return terms[1:]
}

// fitLighting goes by the gentle differences between neighbouring blocks. The few
// steep ones are the edges of objects, so even a large object is not taken for light.
func fitLighting(values []int16, width, height int) (l lighting) {
	const leastSide, rounds = 2 * lightingBlocks, 5
	if min(width, height) < leastSide {
		return l
	}
	rises := risesOf(values, width, height)
	misses := make([]float64, len(rises))
	fit := mat.NewVecDense(len(rises[0].terms), nil)
	for range rounds {
		for k, r := range rises {
			misses[k] = math.Abs(r.value - mat.Dot(fit, mat.NewVecDense(len(r.terms), r.terms)))
		}
		if !refitLighting(fit, rises, misses) {
			return l
		}
	}

	next := fit.RawVector().Data
	for j := range l {
		for i := 0; i+j <= lightingDegree; i++ {
			if i+j > 0 {
				l[j][i], next = next[0], next[1:]
			}
		}
	}
	return l
}

// refitLighting is a step of least squares with Tukey's weights.
func refitLighting(fit *mat.VecDense, rises []rise, misses []float64) bool {
	const outlier, stiffness, leastMiss = 4, 0.05, 1e-4
	limit := outlier*slices.Sorted(slices.Values(misses))[len(misses)/2] + leastMiss
	n := fit.Len()
	normal, right := make([]float64, n*n), make([]float64, n)
	for k, r := range rises {
		weight := max(1-misses[k]*misses[k]/(limit*limit), 0)
		for i, term := range r.terms {
			term *= weight * weight
			right[i] += term * r.value
			for j := i; j < n; j++ {
				normal[i*n+j] += term * r.terms[j]
			}
		}
	}
	for i := range n {
		normal[i*n+i] += stiffness
	}
	var factors mat.Cholesky
	return factors.Factorize(mat.NewSymDense(n, normal)) && factors.SolveVecTo(fit, mat.NewVecDense(n, right)) == nil
}

func risesOf(values []int16, width, height int) (rises []rise) {
	const n, fine = lightingBlocks, lightingBlocks * blockSamples
	var blocks [n][n]rise
	for row := range n {
		for column := range n {
			var sample [blockSamples * blockSamples]int16
			for k := range sample {
				x, y := column*blockSamples+k%blockSamples, row*blockSamples+k/blockSamples
				sample[k] = values[(2*y+1)*height/(2*fine)*width+(2*x+1)*width/(2*fine)]
			}
			slices.Sort(sample[:])
			blocks[row][column] = rise{lightingTerms(centred(column, n), centred(row, n)), middleMean(sample[:]) / packing}
		}
	}
	between := func(a, b rise) rise {
		r := rise{slices.Clone(b.terms), b.value - a.value}
		for k, term := range a.terms {
			r.terms[k] -= term
		}
		return r
	}
	for row := range n {
		for column := range n - 1 {
			rises = append(rises, between(blocks[row][column], blocks[row][column+1]), between(blocks[column][row], blocks[column+1][row]))
		}
	}
	return rises
}

// middleMean is the mean of the middle half of some sorted values.
func middleMean(sorted []int16) (mean float64) {
	middle := sorted[len(sorted)/4 : len(sorted)-len(sorted)/4]
	for _, v := range middle {
		mean += float64(v) / float64(len(middle))
	}
	return mean
}

// centred maps the pixels of a side to between −1 and 1.
func centred(k, size int) float64 { return float64(2*k+1)/float64(size) - 1 }

// alongRow returns the coefficients of the powers of x.
func (l *lighting) alongRow(y float64) (coefficients [lightingDegree + 1]float32) {
	power := 1.0
	for _, row := range l {
		for i, c := range row {
			coefficients[i] += float32(c * power)
		}
		power *= y
	}
	return coefficients
}

// effectOn moves the lighting so that its mean is 0. It returns the median of the values
// without it, and by what share their contrast grows for each unit of light: none where
// light is only added, and more where it shines through or excites the specimen.
func (l *lighting) effectOn(values []int16, width, height int) (level, gain float32) {
	const side, strongest, glow = 63, 0.98, 0.1
	type point struct{ lit, rest float32 }
	var points []point
	for k := range side {
		y := (2*k + 1) * height / (2 * side)
		coefficients := l.alongRow(centred(y, height))
		for k := range side {
			x, lit := (2*k+1)*width/(2*side), float32(0)
			for _, c := range slices.Backward(coefficients[:]) {
				lit = lit*float32(centred(x, width)) + c
			}
			points = append(points, point{lit, float32(values[y*width+x])/packing - lit})
		}
	}
	slices.SortFunc(points, func(a, b point) int { return cmp.Compare(a.lit, b.lit) })

	// The darker and the brighter half.
	var lit, contrast [2]float32
	var rests []float32
	for half, own := range [2][]point{points[:len(points)/2], points[len(points)/2:]} {
		for _, p := range own {
			lit[half] += p.lit / float32(len(own))
			rests = append(rests, p.rest)
		}
		contrast[half] = quantile(rests[len(rests)-len(own):], strongest) - quantile(rests[len(rests)-len(own):], 1-strongest)
	}
	mean := (lit[0] + lit[1]) / 2
	l[0][0] = -float64(mean)
	level = quantile(rests, 0.5) + mean
	gain = 2 * (contrast[1] - contrast[0]) / ((contrast[1]+contrast[0])*(lit[1]-lit[0]) + 1e-9)
	return level, min(max(gain, 0), 1/(max(level, 0)+glow))
}
