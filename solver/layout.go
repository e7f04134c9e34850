package solver

import (
	"slices"

	"scribblecut/internal/plane"
	"scribblecut/internal/tiled"
	"scribblecut/solver/internal/kernel"
)

// A layout is a grid's sizes. Rows count on through the slices.
type layout struct {
	width, height, depth int
	volume               bool
	spacing              [3]float64 // the least is 1
}

func layoutOf(v tiled.Shape) layout {
	l := layout{v.Width, v.Height, max(v.Depth, 1), v.Depth > 0, [3]float64{1, 1, 1}}
	if l.volume && v.Spacing != [3]float64{} {
		for axis, h := range v.Spacing {
			l.spacing[axis] = h / min(v.Spacing[0], v.Spacing[1], v.Spacing[2])
		}
	}
	return l
}

func (l layout) rows() int  { return l.height * l.depth }
func (l layout) cells() int { return l.width * l.rows() }

func (l layout) size() [3]int { return [3]int{l.width, l.height, l.depth} }

// axes is their number.
func (l layout) axes() int {
	if l.volume {
		return 3
	}
	return 2
}

// layerAxis is the last one. A layer is a row of an image, or a slice of a volume.
func (l layout) layerAxis() int { return l.axes() - 1 }
func (l layout) layers() int    { return l.size()[l.layerAxis()] }

// bound is a = 4·Σ 1/h², which ‖∇‖² does not exceed.
func (l layout) bound() (a float32) {
	for _, h := range l.spacing[:l.axes()] {
		a += float32(4 / (h * h))
	}
	return a
}

// A chunk's shape depends on whether it is first, last or neither along each axis, and on its row's parity.
const (
	places = 3
	shapes = places * places * places * 2
)

func place(k, count int) int {
	switch k {
	case 0:
		return 0
	case count - 1:
		return 2
	}
	return 1
}

// shapeSize is the values of one shape, which has a line in each of the kernels' tables.
const shapeSize = 7 * kernel.Lanes

func (g *grid) rowShape(y, z int) int {
	return ((place(z, g.depth)*places+place(y, g.height))*2 + (y+z)&1) * places * shapeSize
}

func (g *grid) columnShape(column int) int { return place(column, g.columns) * shapeSize }

// examples picks from so many positions along an axis some that have every place and parity.
func examples(count int) []int {
	return slices.Compact([]int{0, min(1, count-1), min(2, count-1), count - 1})
}

func (g *grid) buildShapes() {
	size := shapes * shapeSize
	if g.depth == 1 {
		size /= places
	}
	block := plane.New(size)
	for k, table := range []*[]float32{&g.Right, &g.Down, &g.Back, &g.Red, &g.Black, &g.RedGain, &g.BlackGain} {
		*table = block[k*kernel.Lanes:]
	}
	for _, z := range examples(g.depth) {
		for _, y := range examples(g.height) {
			for _, column := range examples(g.columns) {
				for lane := range min(kernel.Lanes, g.width-column*kernel.Lanes) {
					g.describe(g.rowShape(y, z)+g.columnShape(column)+lane, [3]int{column*kernel.Lanes + lane, y, z})
				}
			}
		}
	}
}

func (g *grid) describe(s int, at [3]int) {
	indicator := func(holds bool) float32 {
		if holds {
			return 1
		}
		return 0
	}
	diagonal := float32(g.Labels + 1)
	for axis, next := range [3][]float32{g.Right, g.Down, g.Back} {
		next[s] = indicator(at[axis] < g.size()[axis]-1)
		diagonal += (indicator(at[axis] > 0) + next[s]) / float32(g.spacing[axis]*g.spacing[axis])
	}
	g.Red[s] = indicator((at[0]+at[1]+at[2])&1 == 0)
	g.Black[s] = 1 - g.Red[s]
	g.RedGain[s], g.BlackGain[s] = g.Red[s]/diagonal, g.Black[s]/diagonal
}
