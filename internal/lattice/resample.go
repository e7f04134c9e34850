package lattice

import (
	"math"
	"math/rand/v2"

	"scribblecut/internal/vector"
)

// Spaced is the grid of a volume whose cells have some size, in any unit. Zeros mean cubes.
func Spaced(size [3]int, cell [3]float64) Grid {
	const mostUneven = 1000
	g := Grid{size, [3]float64{1, 1, 1}}
	for axis, h := range cell {
		if h > 0 {
			g.Spacing[axis] = min(h/min(cell[0], cell[1], cell[2]), mostUneven)
		}
	}
	return g
}

// Shrunk returns a grid over the same space with at most so many cells, as near to cubes as g allows.
func (g Grid) Shrunk(cells int) Grid {
	const step = 1.02
	size := g.Size
	for side := step; size[0]*size[1]*size[2] > cells; side *= step {
		for axis, count := range g.Size {
			size[axis] = min(max(int(float64(count)*g.Spacing[axis]/side), 1), count)
		}
	}
	return g.Resized(size)
}

// Resized returns a grid of another size over the same space.
func (g Grid) Resized(size [3]int) Grid {
	cell := g.Spacing
	for axis, count := range g.Size {
		cell[axis] *= float64(count) / float64(size[axis])
	}
	return Spaced(size, cell)
}

// Covers returns the cells of a finer grid that one of g's stands for: the first along each axis, and the one after the last.
func (g Grid) Covers(fine Grid, at [3]int) (low, high [3]int) {
	for axis, k := range at {
		low[axis], high[axis] = k*fine.Size[axis]/g.Size[axis], (k+1)*fine.Size[axis]/g.Size[axis]
	}
	return low, high
}

// Nearest returns the cell of another grid that the centre of one of g's is in.
func (g Grid) Nearest(other Grid, at [3]int) [3]int {
	for axis, k := range at {
		at[axis] = (2*k + 1) * other.Size[axis] / (2 * g.Size[axis])
	}
	return at
}

// Stretcher returns what reads a row of a finer grid from values on g, by trilinear interpolation. It serves one goroutine.
func (g Grid) Stretcher(fine Grid) func(dst, values []float32, row int) {
	between := func(axis, k int) (first, second int, share float32) {
		last := g.Size[axis] - 1
		at := min(max((float64(k)+0.5)*float64(g.Size[axis])/float64(fine.Size[axis])-0.5, 0), float64(last))
		return int(at), min(int(at)+1, last), float32(at - math.Floor(at))
	}
	columns, shares, line := make([]int32, fine.Size[0]), make([]float32, fine.Size[0]), make([]float32, g.Size[0]+1)
	for x := range columns {
		first, _, share := between(0, x)
		columns[x], shares[x] = int32(first), share
	}
	return func(dst, values []float32, row int) {
		above, below, down := between(1, row%fine.Size[1])
		before, behind, back := between(2, row/fine.Size[1])
		from := func(y, z int) []float32 { return values[g.Index([3]int{0, y, z}):] }
		rows := [][]float32{from(above, before), from(below, before), from(above, behind), from(below, behind)}
		vector.Combine(line[:g.Size[0]], rows,
			[]float32{(1 - down) * (1 - back), down * (1 - back), (1 - down) * back, down * back}, 0, vector.NoFloor)
		vector.Interpolate(dst, line, columns, shares)
	}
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
