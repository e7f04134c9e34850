// Package ndimage has the image processing that images and volumes share: distance transforms,
// filters, resampling, connected components and the watershed. An image is a volume of one slice.
package ndimage

// A Grid is the size of an array in the order z, y, x, and the distances between its cells.
type Grid struct {
	Size    [3]int     // x, y, z
	Spacing [3]float64 // the least is 1
}

// Flat is the grid of an image.
func Flat(width, height int) Grid { return Grid{[3]int{width, height, 1}, [3]float64{1, 1, 1}} }

// Width is the number of cells in a row.
func (g Grid) Width() int { return g.Size[0] }

// Height is the number of rows in a slice.
func (g Grid) Height() int { return g.Size[1] }

// Rows counts those of all slices, which lie one below the other.
func (g Grid) Rows() int { return g.Size[1] * g.Size[2] }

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

// Nearest returns the cell of another grid that the centre of one of g's is in.
func (g Grid) Nearest(other Grid, at [3]int) [3]int {
	for axis, k := range at {
		at[axis] = (2*k + 1) * other.Size[axis] / (2 * g.Size[axis])
	}
	return at
}

// An Image is one number for each cell of a grid.
type Image struct {
	Grid
	Values []float32
}

// New returns an image of zeros.
func New(g Grid) Image { return Image{g, make([]float32, g.Cells())} }

// Row returns one of the rows of all slices.
func (m Image) Row(y int) []float32 { return m.Values[y*m.Size[0]:][:m.Size[0]] }

// ReadRow is the image as a RowFunc.
func (m Image) ReadRow(y int, dst []float32) { copy(dst, m.Row(y)) }

// A RowFunc fills dst with row y, counted on through the slices.
type RowFunc = func(y int, dst []float32)
