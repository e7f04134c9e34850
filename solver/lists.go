package solver

import (
	"slices"

	"scribblecut/solver/internal/kernel"
)

// A tileList is some held tiles in the order of their numbers, as the kernels take them.
// A slab is the tiles that have the same layers: one strip of an image, or all those of a volume that are equally deep.
type tileList struct {
	set    tileSet
	tiles  []kernel.Tile
	first  []int // slab k is tiles[first[k]:first[k+1]]
	layers int   // in a slab

	moves  int // the store's count when the list was made
	memory *listMemory
}

// A listMemory is lent to one grid's list after another, since only one grid iterates at a time.
type listMemory struct {
	tiles []kernel.Tile
	user  *tileList
}

func (t *tiling) newList(memory *listMemory) *tileList {
	axis := t.layerAxis()
	return &tileList{set: t.newSet(), first: make([]int, t.count[axis]+1), layers: t.tile[axis], memory: memory}
}

// run has a kernel do some layers.
func (l *tileList) run(f kernel.Func, args *kernel.Args, from, to int) {
	if from < to {
		f(args, l.tiles[l.first[from/l.layers]:l.first[(to+l.layers-1)/l.layers]], from, to)
	}
}

// workBefore counts the tiles' layers that come before one of the grid's.
func (l *tileList) workBefore(layer int) int {
	slab, within := layer/l.layers, layer%l.layers
	work := l.first[slab] * l.layers
	if within > 0 {
		work += within * (l.first[slab+1] - l.first[slab])
	}
	return work
}

// list makes l the list of some tiles, unless it is that already.
func (g *grid) list(l *tileList, tiles tileSet) *tileList {
	if l.memory.user == l && l.moves == g.moves && slices.Equal(l.set, tiles) {
		return l
	}
	l.moves, l.memory.user = g.moves, l
	copy(l.set, tiles)
	words := len(tiles) / (len(l.first) - 1)
	for slab := range l.first[1:] {
		l.first[slab+1] = l.first[slab] + tiles[slab*words:][:words].count()
	}
	count := l.first[len(l.first)-1]
	l.memory.tiles = withRoomFor(l.memory.tiles, count, g.used)
	l.tiles = l.memory.tiles[:count]
	g.share(l, (*grid).listSlab)
	return l
}

// withRoomFor returns at least so many values with any content, in old's memory if that is enough.
// New memory has room for as many as are likely to be needed, because fresh pages are slow.
func withRoomFor[T kernel.Tile | kernel.Sums](old []T, count, likely int) []T {
	if count <= len(old) {
		return old
	}
	return make([]T, max(count+count/2, likely))
}

// stripsOf returns the first of a slab's strips, and the one after its last.
func (t *tiling) stripsOf(slab int) (from, to int) {
	if t.volume {
		return slab * t.count[1], (slab + 1) * t.count[1]
	}
	return slab, slab + 1
}

func (g *grid) listSlab(l *tileList, slab int) {
	position, slotSize := l.first[slab], g.slotLines*kernel.Lanes
	for strip, end := g.stripsOf(slab); strip < end; strip++ {
		at := [3]int{0, strip % g.count[1], strip / g.count[1]}
		chunks, rows := g.chunksOf(at)
		for at[0] = range g.stripOf(l.set, strip).members() {
			number, tile := strip*g.stride[1]+at[0], &l.tiles[position]
			slot := g.slots[number]
			tile.At, tile.Shape, tile.Sums = int(slot)*slotSize, g.columnShape(at[0]), position*g.tileChunks()
			tile.Layer, tile.Chunks, tile.Rows = slab*l.layers, chunks, rows
			for axis := range g.axes() {
				tile.Next[axis] = int(g.slotBeside(number, &at, axis, 1)-slot) * slotSize
				tile.Prev[axis] = int(g.slotBeside(number, &at, axis, -1)-slot) * slotSize
			}
			position++
		}
	}
}

// A slabWork is something to do for each slab in a list. It is kept, so that a round allocates nothing.
type slabWork struct {
	grid  *grid
	list  *tileList
	do    func(g *grid, l *tileList, slab int)
	parts int
}

func (g *grid) share(l *tileList, do func(g *grid, l *tileList, slab int)) {
	const tilesInPart, mostParts = 2048, 16
	g.work = slabWork{g, l, do, min(1+len(l.tiles)/tilesInPart, mostParts)}
	g.team.Run(&g.work, g.work.parts, g.threads)
}

// Do implements parallel.Job.
func (w *slabWork) Do(part int) {
	first := w.list.first
	slabs := len(first) - 1
	for slab := part * slabs / w.parts; slab < (part+1)*slabs/w.parts; slab++ {
		if first[slab] < first[slab+1] {
			w.do(w.grid, w.list, slab)
		}
	}
}
