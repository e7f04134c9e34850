package solver

import (
	"scribblecut/internal/tiled"
	"scribblecut/solver/internal/kernel"
)

// The coarsest grid has at most this many cells, few enough for flow to cross it quickly.
const coarsestCells = 3000

// coarser has cells twice as long as the shortest side of l's. An axis whose cells are that long already waits for the others.
func (l layout) coarser() layout {
	for axis, size := range []*int{&l.width, &l.height, &l.depth}[:l.axes()] {
		if l.spacing[axis] < 2 {
			*size = (*size + 1) / 2
		} else {
			l.spacing[axis] /= 2
		}
	}
	return l
}

// A nesting says how a grid's tiles lie in those of the next coarser one.
type nesting struct {
	ratio    [3]int // 2 along an axis that is halved, else 1
	children []child
}

// A child is one of the fine tiles in a coarse one.
type child struct {
	offset [3]int
	chunks []nestedChunk
}

// A nestedChunk is where a fine chunk lies in a coarse tile whose rows are stretched to the fine grid's width.
type nestedChunk struct {
	at  int    // the index of its first value
	odd [3]int // 1 along y or z if it lies in the second half of the coarse cells
}

func nestingOf(fine *tiling) (n nesting) {
	n.ratio = [3]int{1, 1, 1}
	for axis, h := range fine.spacing[:fine.axes()] {
		if h < 2 {
			n.ratio[axis] = 2
		}
	}
	for k := range n.ratio[0] * n.ratio[1] * n.ratio[2] {
		c := child{offset: [3]int{k % n.ratio[0], k / n.ratio[0] % n.ratio[1], k / n.ratio[0] / n.ratio[1]}}
		for chunk := range fine.tileChunks() {
			y, z := c.offset[1]*fine.tile[1]+chunk%fine.tile[1], c.offset[2]*fine.tile[2]+chunk/fine.tile[1]
			row := z/n.ratio[2]*fine.tile[1] + y/n.ratio[1]
			c.chunks = append(c.chunks, nestedChunk{(row*n.ratio[0] + c.offset[0]) * kernel.Lanes, [3]int{0, y % n.ratio[1], z % n.ratio[2]}})
		}
		n.children = append(n.children, c)
	}
	return n
}

// childOf returns a child's number in the finer grid, or false if it lies beyond that.
func (g *grid) childOf(at *[3]int, c *child) (tile int, exists bool) {
	fine, ratio := g.finer, &g.nest.ratio
	x, y, z := at[0]*ratio[0]+c.offset[0], at[1]*ratio[1]+c.offset[1], at[2]*ratio[2]+c.offset[2]
	return x + y*fine.stride[1] + z*fine.stride[2], x < fine.count[0] && y < fine.count[1] && z < fine.count[2]
}

// buildPyramid makes any coarse grids that are missing, and has each want the tiles over those that the finer one has or wants.
func (s *Solver) buildPyramid() {
	for level := 1; s.grids[level-1].cells() > coarsestCells; level++ {
		fine := s.grids[level-1]
		if level == len(s.grids) {
			s.grids = append(s.grids, newGrid(fine.coarser(), fine.labels, s.kernels, fine.store))
			s.grids[level].finer, s.grids[level].nest = fine, nestingOf(&fine.tiling)
		}
		g := s.grids[level]
		clear(g.wanted)
		g.includeParents(g.wanted, fine.wanted)
		g.includeParents(g.wanted, fine.held)
	}
}

// includeParents adds the tiles over some of the finer grid's.
func (g *grid) includeParents(dst, tiles tileSet) {
	fine := g.finer
	for strip := range fine.strips() {
		row, slice := strip%fine.count[1]/g.nest.ratio[1], strip/fine.count[1]/g.nest.ratio[2]
		parents := g.stripOf(dst, slice*g.count[1]+row)
		for k, w := range fine.stripOf(tiles, strip) {
			if g.nest.ratio[0] == 1 {
				parents[k] |= w
			} else {
				parents[k/2] |= pairsOf(w) << (k % 2 * wordTiles / 2)
			}
		}
	}
}

// pairsOf has a bit for each two of a word's, which is set if either is.
func pairsOf(w word) word {
	w = (w | w>>1) & 0x5555_5555
	w = (w | w>>1) & 0x3333_3333
	w = (w | w>>2) & 0x0f0f_0f0f
	w = (w | w>>4) & 0x00ff_00ff
	return (w | w>>8) & 0xffff
}

// loadCoarse gives g the problem of the finer grid.
func (g *grid) loadCoarse() {
	g.noteSent()
	g.threads, g.usualWeight = g.finer.threads, g.finer.usualWeight
	g.includeParents(g.changed, g.finer.changed)
	if g.blank && g.held.count() == 0 {
		g.includeAll(g.changed)
	}
	g.shareStrips(g.changed.count()/kernel.Lanes, func() (func(int), func()) { return g.boundStrip, func() {} })
	g.spare.setIntersection(g.changed, g.held)
	g.restrict(g.spare)
	g.findContested(g.lent)
	g.stir(g.lent)
	g.wanted.add(g.lent)
	g.holdFresh()
	g.capacity, g.spread = g.finer.capacity, 2*g.finer.spread
	g.floorTotal = float64(g.costShare())*g.finer.floorTotal + sum(g.floors)
}

// costShare is the factor on the sum of a cell's fine costs. Its side doubles, so its costs are twice their mean.
func (g *grid) costShare() float32 { return 2 / float32(len(g.nest.children)) }

func (g *grid) boundStrip(strip int) {
	first := strip * g.stride[1]
	at, share := g.place(first), g.costShare()
	var rows [][]tiled.Bound // of the fine strips below
	for k := 0; k < len(g.nest.children); k += g.nest.ratio[0] {
		if tile, exists := g.childOf(&at, &g.nest.children[k]); exists {
			rows = append(rows, g.finer.bounds[tile:][:g.finer.columns])
		}
	}
	share *= float32(len(g.nest.children)) / float32(2*len(rows))
	for column := range g.stripOf(g.changed, strip).members() {
		left := column * g.nest.ratio[0]
		right := min(left+g.nest.ratio[0], g.finer.columns) - 1 // may be the same tile
		eldest := rows[0][left]
		bound := tiled.Bound{Label: eldest.Label}
		for _, row := range rows {
			if !row[left].Agrees(eldest) || !row[right].Agrees(eldest) {
				bound.Margin = 0
				break
			}
			bound.Margin += share * (row[left].Margin + row[right].Margin)
		}
		g.relabel(first+column, bound)
	}
}
