package ndimage

import (
	"math"

	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
)

// Far is more than any distance.
const Far = 1e9

// DistanceTransform returns each cell's Euclidean distance to the nearest one
// that is not inside, or about Far if there is none. The method is Felzenszwalb and Huttenlocher's.
func (g Grid) DistanceTransform(inside func(index int) bool, threads int) []float32 {
	values := make([]float32, g.Cells())
	for i := range values {
		if inside(i) {
			values[i] = Far
		}
	}
	g.columnDistances(values)
	vector.Mul(values, values, values)

	for _, axis := range []int{2, 0} {
		length, stride := g.Size[axis], g.Strides()[axis]
		if length == 1 {
			continue
		}
		parallel.Rows(len(values)/length, threads, func(from, to int) {
			e := newEnvelope(length)
			for line := from; line < to; line++ {
				e.lower(values[line/stride*stride*length+line%stride:], stride, g.Spacing[axis])
			}
		})
	}
	vector.Sqrt(values, values)
	return values
}

// columnDistances is the transform along y, where two scans of whole rows are enough.
func (g Grid) columnDistances(values []float32) {
	m, offered := Image{g, values}, make([]float32, g.Width())
	relax := func(y, from int) {
		vector.Scale(offered, m.Row(from), 1, float32(g.Spacing[1]))
		vector.Min(m.Row(y), m.Row(y), offered)
	}
	for top := 0; top < g.Rows(); top += g.Height() {
		for y := top + 1; y < top+g.Height(); y++ {
			relax(y, y-1)
		}
		for y := top + g.Height() - 2; y >= top; y-- {
			relax(y, y+1)
		}
	}
}

// An envelope is the lower envelope of some parabolas.
type envelope struct{ apex, height, from []float64 }

func newEnvelope(length int) envelope {
	return envelope{make([]float64, length), make([]float64, length), make([]float64, length)}
}

// lower replaces each value of a line by the least of any value plus its squared distance.
func (e envelope) lower(line []float32, stride int, spacing float64) {
	count := 0
	for k := range e.apex {
		x, height, from := float64(k)*spacing, float64(line[k*stride]), math.Inf(-1)
		if height >= Far*Far/2 {
			continue
		}
		for ; count > 0; count-- {
			last := count - 1
			from = (height + x*x - e.height[last] - e.apex[last]*e.apex[last]) / (2 * (x - e.apex[last]))
			if from > e.from[last] {
				break
			}
		}
		e.apex[count], e.height[count], e.from[count] = x, height, from
		count++
	}
	for k, current := 0, 0; k < len(e.apex) && count > 0; k++ {
		x := float64(k) * spacing
		for current+1 < count && e.from[current+1] < x {
			current++
		}
		line[k*stride] = float32((x-e.apex[current])*(x-e.apex[current]) + e.height[current])
	}
}
