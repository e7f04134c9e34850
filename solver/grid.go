package solver

import (
	"scribblecut/internal/parallel"
	"scribblecut/internal/plane"
	"scribblecut/internal/vector"
	"scribblecut/solver/internal/kernel"
)

// A grid is a problem at one resolution, with its state laid out for the kernels.
type grid struct {
	kernel.Args
	layout
	labels  int
	columns int // chunks in a row
	threads int
	kernels *kernel.Kernels
	memory  *arena
	passing [][]float32 // the planes that an edit works out again

	// Two labels keep only the difference of their costs, and their flows less the lesser cost.
	floor      []float32 // that cost at full size; nil while it is 0 everywhere
	floorTotal float64
	rowTotals  []float64

	tiles  *tiles
	scheme scheme

	sent      [][]float32 // the fields as last handed to the next finer grid; nil for zeros
	inherited bool        // they have just been handed down
	blank     bool        // u and the flow are all zeros
	handed    bool        // they have been handed down since sent was taken

	capacity, spread float64 // typical values of α·w, and of a pixel's second cost less its least
	energy, gap      float64 // the gap is absolute
}

// An arena is zeros that are set aside for several grids, so that they share whole pages.
type arena []float32

// take falls back on new memory.
func (a *arena) take(n int) (values []float32) {
	if len(*a) < n {
		return plane.New(n)
	}
	values, *a = (*a)[:n:n], (*a)[n:]
	return values
}

// planes is how many a grid has for a method.
func (l layout) planes(labels int, method Method) int {
	perLabel := 4 + l.axes()
	if method == RPDRQ {
		perLabel += 1 + l.axes()
	}
	return perLabel*fieldCount(labels) + 2
}

func newArena(l layout, labels int, p Params) arena {
	size := l.planes(labels, p.Method) * l.planeSize()
	for !p.Plain && l.cells() > coarsestCells {
		l = l.coarser()
		size += l.planes(labels, p.Method) * l.planeSize()
	}
	return plane.NewOn(size, p.Threads)
}

func newGrid(l layout, labels int, set *kernel.Set, memory *arena) *grid {
	g := &grid{
		layout: l, labels: labels, memory: memory, blank: true, columns: (l.width + kernel.Lanes - 1) / kernel.Lanes, kernels: &set.Image,
	}
	g.Row, g.Slice, g.Plane, g.Labels = l.pitch(), l.lead(), l.planeSize(), fieldCount(labels)
	g.N, g.InvN = float32(labels), 1/float32(labels)
	g.InvX, g.InvY, g.InvZ = float32(1/l.spacing[0]), float32(1/l.spacing[1]), float32(1/l.spacing[2])
	g.InvXX, g.InvYY, g.InvZZ = g.InvX*g.InvX, g.InvY*g.InvY, g.InvZ*g.InvZ
	if l.volume {
		g.kernels = &set.Volume
	}

	fields := []*[]float32{&g.U, &g.Qx, &g.Qy, &g.Qz}[:1+l.axes()]
	g.allocate(fields, nil)
	g.passing = append(g.passing, g.allocate([]*[]float32{&g.P, &g.C, &g.G}, []*[]float32{&g.Ps, &g.W}))
	g.rowTotals = make([]float64, l.rows())
	g.buildShapes()
	g.tiles = newTiles(g)
	return g
}

// allocate gives some planes their memory, and returns all of it.
func (g *grid) allocate(perLabel, shared []*[]float32) (whole []float32) {
	whole = g.memory.take((len(perLabel)*g.Labels + len(shared)) * g.Plane)
	block := whole
	for _, array := range perLabel {
		*array, block = block[:g.Labels*g.Plane], block[g.Labels*g.Plane:]
	}
	for _, array := range shared {
		*array, block = block[:g.Plane], block[g.Plane:]
	}
	return whole
}

// fields are u and then the flow along each axis.
func (g *grid) fields() [][]float32 { return [][]float32{g.U, g.Qx, g.Qy, g.Qz}[:1+g.axes()] }

func (g *grid) field(k int) []float32 { return [...][]float32{g.U, g.Qx, g.Qy, g.Qz}[k] }

// at is the index of a row's first pixel in a label's plane.
func (g *grid) at(label, row int) int {
	if g.volume {
		row += row / g.height
	}
	return label*g.Plane + g.Slice + row*g.Row
}

func (g *grid) row(array []float32, label, row int) []float32 {
	return array[g.at(label, row):][:g.width]
}

// eachBand shares out the rows.
func (g *grid) eachBand(do func(from, to int)) {
	const worthSharing = 1 << 14
	threads := g.threads
	if g.cells()*g.Labels < worthSharing {
		threads = 1
	}
	parallel.Rows(g.rows(), threads, do)
}

func (g *grid) eachRow(do func(row int)) {
	g.eachBand(func(from, to int) {
		for row := from; row < to; row++ {
			do(row)
		}
	})
}

func (g *grid) load(p Problem) {
	g.eachRow(func(y int) {
		if p.Weights == nil {
			vector.Fill(g.row(g.W, 0, y), 1)
		} else {
			copy(g.row(g.W, 0, y), p.Weights[y*g.width:])
		}
		for label := 0; g.labels > 2 && label < g.labels; label++ {
			copy(g.row(g.C, label, y), p.Costs[label*g.cells()+y*g.width:])
		}
	})
	if g.labels == 2 {
		g.loadTwo(p.Costs[:g.cells()], p.Costs[g.cells():])
	}
}

func (g *grid) loadTwo(first, second []float32) {
	g.eachBand(func(from, to int) {
		least := make([]float32, g.width)
		for y := from; y < to; y++ {
			vector.Mix(g.row(g.C, 0, y), first[y*g.width:], second[y*g.width:], 1, -1)
			vector.Min(least, first[y*g.width:], second[y*g.width:])
			g.rowTotals[y] = float64(vector.Largest(least))
		}
	})
	if g.floor == nil && g.sumOfRows() == 0 {
		return
	}

	if g.floor == nil {
		g.floor = plane.New(g.Plane)
	}
	g.shiftFlows(1)
	g.eachRow(func(y int) {
		floor := g.row(g.floor, 0, y)
		vector.Min(floor, first[y*g.width:], second[y*g.width:])
		g.rowTotals[y] = 0
		for _, v := range floor {
			g.rowTotals[y] += float64(v)
		}
	})
	g.floorTotal = g.sumOfRows()
	g.shiftFlows(-1)
}

// sumOfRows adds in a fixed order, whatever the threads.
func (g *grid) sumOfRows() (sum float64) {
	for _, total := range g.rowTotals {
		sum += total
	}
	return sum
}

// shiftFlows adds the floor to the source and sink flows, or takes it away.
func (g *grid) shiftFlows(sign float32) {
	if g.floor != nil {
		vector.Mix(g.P, g.P, g.floor, 1, sign)
		vector.Mix(g.Ps, g.Ps, g.floor, 1, sign)
	}
}

func (g *grid) reset() {
	for _, array := range append(g.fields(), g.P, g.Ps, g.G, g.V, g.Bx, g.By, g.Bz) {
		clear(array)
	}
	g.shiftFlows(-1)
	clear(g.tiles.stirred)
	clear(g.tiles.moved)
	g.inherited = false
	g.scheme, g.sent, g.handed, g.blank = scheme{}, nil, false, true
}
