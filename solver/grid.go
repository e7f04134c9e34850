package solver

import (
	"scribblecut/internal/parallel"
	"scribblecut/internal/tiled"
	"scribblecut/solver/internal/kernel"
)

// A grid is a problem at one resolution, with the state of its iteration.
//
// Only some tiles are held, which means that they have floats. Any other has a label that its bound proves,
// and so have its neighbours, none of which has any flow. It adds exactly nothing to the gap.
type grid struct {
	kernel.Args
	tiling
	*store
	progress
	labels  int
	threads int
	kernels *kernel.Kernels

	// The costs come from a source at full size, and else from the finer grid.
	source *loader
	finer  *grid
	nest   nesting // how that one's tiles lie in this one's

	bounds []tiled.Bound // by tile
	slots  []int32       // by tile

	held        tileSet // those with floats
	wanted      tileSet // those that the costs suggest holding
	stirred     tileSet // those that may have anything but their proven label and no flow; their neighbours are held
	fresh       tileSet // those that have yet to get a start from the coarser grid
	moved       tileSet // those that have changed since the finer grid was last told
	unnoted     tileSet // those that have been handed down, and have yet to be noted as sent
	changed     tileSet // those whose sums are outdated by new costs or a new start
	lent, spare tileSet // scratch; hold overwrites the second

	// Each pixel's least cost is taken off its costs, and off its source and sink flows. Two labels keep only their difference.
	floor      []float32 // that cost at full size, where the plain iteration needs it; else nil
	floorTotal float64
	floors     []float64 // its total in each tile

	scheme scheme
	sent   sentState
	blank  bool // nothing has been iterated or handed down

	usualWeight      float64
	capacity, spread float64 // typical values of α·w, and of a pixel's second cost less its least
	energy, gap      float64 // the gap is absolute
}

func newGrid(l layout, labels int, set *kernel.Set, memory *store) *grid {
	g := &grid{tiling: tilingOf(l), store: memory, labels: labels, blank: true, kernels: &set.Image}
	g.Labels, g.Layers = fieldCount(labels), g.tile[l.layerAxis()]
	g.N, g.InvN = float32(labels), 1/float32(labels)
	g.InvX, g.InvY, g.InvZ = float32(1/l.spacing[0]), float32(1/l.spacing[1]), float32(1/l.spacing[2])
	g.InvXX, g.InvYY, g.InvZZ = g.InvX*g.InvX, g.InvY*g.InvY, g.InvZ*g.InvZ
	if l.volume {
		g.kernels = &set.Volume
	}
	g.bounds, g.slots, g.floors = make([]tiled.Bound, g.numbers()), make([]int32, g.numbers()), make([]float64, g.numbers())
	for _, set := range []*tileSet{&g.held, &g.wanted, &g.stirred, &g.fresh, &g.moved, &g.unnoted, &g.changed, &g.lent, &g.spare} {
		*set = g.newSet()
	}
	g.users = append(g.users, g)
	if g.values != nil {
		g.pointKernels()
	}
	g.buildShapes()
	g.buildChunks()
	g.progress = g.newProgress(&g.listMemory)
	return g
}

// reset forgets the state and the costs. It leaves the slots to the caller.
func (g *grid) reset() {
	for _, set := range []tileSet{g.held, g.stirred, g.fresh, g.moved, g.unnoted, g.changed, g.awake, g.primed} {
		clear(set)
	}
	clear(g.slots)
	clear(g.floors)
	clear(g.ofTile)
	clear(g.ofWord)
	g.moves++
	g.scheme, g.sent, g.floor, g.blank = scheme{}, sentState{}, nil, true
	g.energy, g.gap = 0, 0
}

// shareStrips shares out the strips for work on about so many tiles. Each part of them gets a visitor of its own.
func (g *grid) shareStrips(tiles int, visitor func() (visit func(strip int), done func())) {
	const tilesInPart, mostParts = 64, 16
	parts := min(1+tiles*g.Labels/tilesInPart, mostParts, g.strips())
	parallel.Each(parts, g.threads, func(part int) {
		visit, done := visitor()
		for strip := part * g.strips() / parts; strip < (part+1)*g.strips()/parts; strip++ {
			visit(strip)
		}
		done()
	})
}

// eachTile visits some tiles, on several goroutines that each get a visitor of their own. Those of a strip share one.
func (g *grid) eachTile(tiles tileSet, visitor func() func(tile int, at [3]int)) {
	g.shareStrips(tiles.count(), func() (func(int), func()) {
		var visit func(tile int, at [3]int)
		return func(strip int) {
			for column := range g.stripOf(tiles, strip).members() {
				if visit == nil {
					visit = visitor()
				}
				visit(strip*g.stride[1]+column, [3]int{column, strip % g.count[1], strip / g.count[1]})
			}
		}, func() {}
	})
}

// slotBeside is that of the tile a step away along an axis.
func (g *grid) slotBeside(tile int, at *[3]int, axis, step int) int32 {
	if uint(at[axis]+step) >= uint(g.count[axis]) {
		return blankSlot
	}
	return g.slots[tile+step*g.stride[axis]]
}

// value is one plane of one pixel. A tile that is not held has only u and the flow.
func (g *grid) value(plane, x, row int) float32 {
	tile, chunk := g.find(x, row)
	if g.values == nil {
		return 0
	}
	return g.line(g.slots[tile], chunk, plane)[x%kernel.Lanes]
}
