// Package lattice has the geometry that images and volumes share. An image is a volume of one slice.
package lattice

import (
	"math"

	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
)

// A Grid is the size of an array in the order z, y, x, and the distances between its cells.
type Grid struct {
	Size    [3]int     // x, y, z
	Spacing [3]float64 // the least is 1
}

// Flat is the grid of an image.
func Flat(width, height int) Grid { return Grid{[3]int{width, height, 1}, [3]float64{1, 1, 1}} }

// Cells is their number.
func (g Grid) Cells() int { return g.Size[0] * g.Size[1] * g.Size[2] }

// Strides are the steps of an index along each axis.
func (g Grid) Strides() [3]int { return [3]int{1, g.Size[0], g.Size[0] * g.Size[1]} }

// Index is a cell's place in the array.
func (g Grid) Index(at [3]int) int { return (at[2]*g.Size[1]+at[1])*g.Size[0] + at[0] }

// Place is the reverse of Index.
func (g Grid) Place(index int) [3]int {
	row := index / g.Size[0]
	return [3]int{index - row*g.Size[0], row % g.Size[1], row / g.Size[1]}
}

// Holds reports whether a cell is in the grid.
func (g Grid) Holds(at [3]int) bool {
	return min(at[0], at[1], at[2]) >= 0 && at[0] < g.Size[0] && at[1] < g.Size[1] && at[2] < g.Size[2]
}

// Far is more than any distance.
const Far = 1e18

// Depths returns each cell's distance to the nearest one that is not inside, or about √Far if there is none.
func (g Grid) Depths(inside func(index int) bool) []float32 {
	squares := make([]float32, g.Cells())
	for i := range squares {
		if inside(i) {
			squares[i] = Far
		}
	}
	for axis, length := range g.Size {
		if length == 1 {
			continue
		}
		stride, envelope := g.Strides()[axis], newEnvelope(length)
		for block := 0; block < len(squares); block += stride * length {
			for first := block; first < block+stride; first++ {
				envelope.lower(squares[first:], stride, g.Spacing[axis])
			}
		}
	}
	for i, square := range squares {
		squares[i] = float32(math.Sqrt(float64(square)))
	}
	return squares
}

// An envelope is the least of some parabolas, as in Felzenszwalb and Huttenlocher's distance transform.
type envelope struct{ apex, height, from []float64 }

func newEnvelope(length int) envelope {
	return envelope{make([]float64, length), make([]float64, length), make([]float64, length)}
}

// lower replaces each value of a line by the least of any value plus its squared distance.
func (e envelope) lower(line []float32, stride int, spacing float64) {
	count := 0
	for k := range e.apex {
		x, height, from := float64(k)*spacing, float64(line[k*stride]), math.Inf(-1)
		if height >= Far/2 {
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

// Blur smooths values in place with a Gaussian of some deviation. The edges are repeated.
func (g Grid) Blur(values []float32, deviation float64, threads int) {
	spare := make([]float32, len(values))
	from, to := values, spare
	for axis, length := range g.Size {
		weights := gaussian(deviation / g.Spacing[axis])
		if length == 1 || len(weights) == 1 {
			continue
		}
		parallel.Rows(g.Size[1]*g.Size[2], threads, func(first, last int) { g.blurRows(to, from, axis, weights, first, last) })
		from, to = to, from
	}
	copy(values, from)
}

func (g Grid) blurRows(to, from []float32, axis int, weights []float32, first, last int) {
	width, reach := g.Size[0], len(weights)/2
	taps, padded := make([][]float32, len(weights)), make([]float32, width+2*reach)
	for row := first; row < last; row++ {
		line := from[row*width:][:width]
		if axis == 0 {
			copy(padded[reach:], line)
			vector.Fill(padded[:reach], line[0])
			vector.Fill(padded[reach+width:], line[width-1])
		}
		at := g.Place(row * width)[axis]
		for k := range taps {
			taps[k] = padded[k:]
			if axis > 0 {
				shift := min(max(at+k-reach, 0), g.Size[axis]-1) - at
				taps[k] = from[row*width+shift*g.Strides()[axis]:]
			}
		}
		vector.Combine(to[row*width:][:width], taps, weights, 0, vector.NoFloor)
	}
}

func gaussian(deviation float64) (weights []float32) {
	const deviations = 3
	reach, sum := int(deviations*deviation), float32(0)
	for k := -reach; k <= reach; k++ {
		weights = append(weights, float32(math.Exp(-float64(k*k)/(2*deviation*deviation+1e-9))))
		sum += weights[k+reach]
	}
	vector.Scale(weights, weights, 1/sum, 0)
	return weights
}

// Distance is that between two cells.
func (g Grid) Distance(a, b [3]int) float64 {
	var square float64
	for axis, h := range g.Spacing {
		square += h * h * float64((a[axis]-b[axis])*(a[axis]-b[axis]))
	}
	return math.Sqrt(square)
}
