package solver

import (
	"scribblecut/internal/parallel"
	"scribblecut/internal/plane"
	"scribblecut/solver/internal/kernel"
)

// A grid is a problem at one resolution, with its state laid out for the kernels.
type grid struct {
	kernel.Args
	width, height, labels int
	columns               int // chunks in a row
	threads               int

	tiles  tiles
	scheme scheme
	sent   [3][]float32 // U, Qx and Qy as last handed to the next finer grid

	capacity, spread float64 // typical values of α·w, and of a pixel's second cost less its least
	energy, gap      float64 // the gap is absolute
}

// pitch is the distance between rows: an odd number of chunks, so that rows
// do not compete for the same cache sets.
func pitch(width int) int { return ((width+kernel.Lanes-1)/kernel.Lanes | 1) * kernel.Lanes }

// planeSize pads a plane so that the same pixel of all planes is spread evenly
// over the cache's sets: each plane starts a golden section further round them.
func planeSize(values int) int {
	const sets, section = 1024, 391
	chunks := values/kernel.Lanes + 1
	if chunks > sets {
		chunks += (section - chunks) & (sets - 1)
	}
	return (chunks | 1) * kernel.Lanes
}

func newGrid(width, height, labels int) *grid {
	g := &grid{width: width, height: height, labels: labels, columns: (width + kernel.Lanes - 1) / kernel.Lanes}
	g.Row, g.Labels = pitch(width), fieldCount(labels)
	g.Plane = planeSize(g.Row * (height + 2))
	g.N, g.InvN = float32(labels), 1/float32(labels)
	shared := []*[]float32{&g.Ps, &g.W}
	if labels == 2 {
		shared = append(shared, &g.Cs)
	}
	g.allocate([]*[]float32{&g.U, &g.Qx, &g.Qy, &g.P, &g.C, &g.G}, shared)
	g.buildShapes()
	g.tiles = newTiles(g)
	return g
}

func (g *grid) allocate(perLabel, shared []*[]float32) {
	block := plane.New((len(perLabel)*g.Labels + len(shared)) * g.Plane)
	for _, array := range perLabel {
		*array, block = block[:g.Labels*g.Plane], block[g.Labels*g.Plane:]
	}
	for _, array := range shared {
		*array, block = block[:g.Plane], block[g.Plane:]
	}
}

// at is the index of row y's first pixel in a label's plane.
func (g *grid) at(label, y int) int { return label*g.Plane + (y+1)*g.Row }

func (g *grid) row(array []float32, label, y int) []float32 {
	return array[g.at(label, y):][:g.width]
}

// costRow hides that two labels keep their second cost apart.
func (g *grid) costRow(label, y int) []float32 {
	if g.labels == 2 && label == 1 {
		return g.row(g.Cs, 0, y)
	}
	return g.row(g.C, label, y)
}

func (g *grid) eachRow(do func(y int)) {
	const worthSharing = 1 << 14
	threads := g.threads
	if g.width*g.height*g.Labels < worthSharing {
		threads = 1
	}
	parallel.Rows(g.height, threads, func(from, to int) {
		for y := from; y < to; y++ {
			do(y)
		}
	})
}

func (g *grid) load(p Problem) {
	g.eachRow(func(y int) {
		for label := range g.labels {
			copy(g.costRow(label, y), p.Costs[(label*g.height+y)*g.width:])
		}
		weights := g.row(g.W, 0, y)
		if p.Weights != nil {
			copy(weights, p.Weights[y*g.width:])
			return
		}
		for x := range weights {
			weights[x] = 1
		}
	})
}

func (g *grid) reset() {
	for _, array := range [][]float32{g.U, g.Qx, g.Qy, g.P, g.Ps, g.G, g.V, g.Bx, g.By, g.sent[0], g.sent[1], g.sent[2]} {
		clear(array)
	}
	g.scheme = scheme{}
}

// A chunk's shape depends on whether it is first, last or neither in its row,
// the same for the row in the image, and the row's parity.
const (
	rowShapes    = 4
	columnShapes = 3
)

func (g *grid) rowShape(y int) int32 {
	shape := 1 + y&1
	switch y {
	case 0:
		shape = 0
	case g.height - 1:
		shape = 3
	}
	return int32(shape * columnShapes * kernel.Lanes)
}

func (g *grid) columnShape(column int) int32 {
	switch column {
	case 0:
		return 0
	case g.columns - 1:
		return 2 * kernel.Lanes
	}
	return kernel.Lanes
}

func (g *grid) buildShapes() {
	const size = rowShapes * columnShapes * kernel.Lanes
	block := plane.New(8 * size)
	for k, table := range []*[]float32{&g.Left, &g.Right, &g.Up, &g.Down, &g.Red, &g.Black, &g.RedGain, &g.BlackGain} {
		*table = block[k*size:][:size]
	}
	for _, y := range []int{0, min(1, g.height-1), min(2, g.height-1), g.height - 1} {
		for _, column := range []int{0, min(1, g.columns-1), g.columns - 1} {
			for lane := range min(kernel.Lanes, g.width-column*kernel.Lanes) {
				g.describe(int(g.rowShape(y)+g.columnShape(column))+lane, column*kernel.Lanes+lane, y)
			}
		}
	}
}

func (g *grid) describe(s, x, y int) {
	indicator := func(holds bool) float32 {
		if holds {
			return 1
		}
		return 0
	}
	g.Left[s], g.Right[s] = indicator(x > 0), indicator(x < g.width-1)
	g.Up[s], g.Down[s] = indicator(y > 0), indicator(y < g.height-1)
	g.Red[s], g.Black[s] = indicator((x+y)&1 == 0), indicator((x+y)&1 == 1)
	diagonal := float32(g.Labels+1) + g.Left[s] + g.Right[s] + g.Up[s] + g.Down[s]
	g.RedGain[s], g.BlackGain[s] = g.Red[s]/diagonal, g.Black[s]/diagonal
}
