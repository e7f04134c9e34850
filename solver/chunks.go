package solver

import (
	"slices"

	"scribblecut/solver/internal/kernel"
)

// A chunkList is the chunks of some held tiles, in row order.
type chunkList struct {
	tiles  tileSet
	chunks []kernel.Chunk
	first  []int // the first chunk of each row of tiles, in each slice
	start  []int // row y is chunks[start[y]:start[y+1]]; in a volume, a "row" here is a whole slice

	moves  int // the store's count when the list was made
	memory *listMemory
}

// A listMemory is lent to one grid's list after another, since only one grid iterates at a time.
type listMemory struct {
	chunks []kernel.Chunk
	user   *chunkList
}

func (l *chunkList) rows(from, to int) []kernel.Chunk {
	if from >= to {
		return nil
	}
	return l.chunks[l.start[from]:l.start[to]]
}

func (t *tiling) newList(memory *listMemory) *chunkList {
	layers := t.height
	if t.volume {
		layers = t.depth
	}
	return &chunkList{tiles: t.newSet(), first: make([]int, t.count[1]*t.depth), start: make([]int, layers+1), memory: memory}
}

// rowHeight is less for the last row of tiles.
func (t *tiling) rowHeight(row int) int { return min(t.tile[1], t.height-row*t.tile[1]) }

// list makes l the list of some tiles, unless it is that already.
func (g *grid) list(l *chunkList, tiles tileSet) *chunkList {
	if l.memory.user == l && l.moves == g.moves && slices.Equal(l.tiles, tiles) {
		return l
	}
	l.moves, l.memory.user = g.moves, l
	copy(l.tiles, tiles)
	count := 0
	for z := range g.depth {
		l.start[z] = count
		for row := range g.count[1] {
			l.first[z*g.count[1]+row] = count
			across := g.stripOf(tiles, z/g.tile[2]*g.count[1]+row).count()
			for y := 0; !g.volume && y < g.rowHeight(row); y++ {
				l.start[row*g.tile[1]+y] = count + y*across
			}
			count += across * g.rowHeight(row)
		}
	}
	l.start[len(l.start)-1] = count
	if count > len(l.memory.chunks) {
		l.memory.chunks = make([]kernel.Chunk, max(min(count+count/4, g.columns*g.rows()), g.users[0].wanted.count()*g.tileChunks()))
	}
	l.chunks = l.memory.chunks[:count]
	g.share(l, (*grid).listStrip)
	return l
}

func (g *grid) listStrip(l *chunkList, strip int) {
	tiles, area := g.stripOf(l.tiles, strip), g.stripArea(strip)
	across, size, at := tiles.count(), area.Size(), g.place(strip*g.stride[1])
	lines, rowLines, sliceLines := int32(g.slotLines), int32(g.planes), int32(g.planes*g.tile[1])
	var rowShapes [16]int32
	for chunk := range size[1] * size[2] {
		rowShapes[chunk] = g.rowShape(area.Low[1]+chunk%size[1], area.Low[2]+chunk/size[1])
	}

	position := 0
	for at[0] = range tiles.members() {
		tile := strip*g.stride[1] + at[0]
		slot, columnShape := g.slots[tile], g.columnShape(at[0])
		var next, prev [3]int32 // to the same chunk of the neighbouring tiles
		for axis := range next {
			next[axis] = (g.slotBeside(tile, at, axis, 1) - slot) * lines
			prev[axis] = (g.slotBeside(tile, at, axis, -1) - slot) * lines
		}
		for z := range int32(size[2]) {
			back, front := linksAlong(z, int32(size[2]), int32(g.tile[2]), sliceLines, next[2], prev[2])
			chunks := l.chunks[l.first[(area.Low[2]+int(z))*g.count[1]+at[1]]+position:]
			for y := range int32(size[1]) {
				c := &chunks[int(y)*across]
				c.At, c.Shape = slot*lines+z*sliceLines+y*rowLines, rowShapes[int(z)*size[1]+int(y)]+columnShape
				c.Next[0], c.Prev[0], c.Next[2], c.Prev[2] = next[0], prev[0], back, front
				c.Next[1], c.Prev[1] = linksAlong(y, int32(size[1]), int32(g.tile[1]), rowLines, next[1], prev[1])
			}
		}
		position++
	}
}

// linksAlong returns the steps from the k-th of a tile's chunks along an axis to the next one and the one
// before. So many are inside the grid, of a full tile's. At its ends, they lead on into the neighbouring tiles.
func linksAlong(k, inside, full, step, nextTile, prevTile int32) (next, prev int32) {
	next, prev = step, -step
	if k == inside-1 {
		next = nextTile - k*step
	}
	if k == 0 {
		prev = prevTile + (full-1)*step
	}
	return next, prev
}

// A stripWork is something to do for each strip in a list. It is kept, so that a round allocates nothing.
type stripWork struct {
	grid  *grid
	list  *chunkList
	do    func(g *grid, l *chunkList, strip int)
	parts int
}

func (g *grid) share(l *chunkList, do func(g *grid, l *chunkList, strip int)) {
	const chunksInPart = 1024
	g.work = stripWork{g, l, do, min(1+len(l.chunks)/chunksInPart, 16)}
	g.team.Run(&g.work, g.work.parts, g.threads)
}

// Do implements parallel.Job.
func (w *stripWork) Do(part int) {
	g := w.grid
	for strip := part * g.strips() / w.parts; strip < (part+1)*g.strips()/w.parts; strip++ {
		if g.stripOf(w.list.tiles, strip).count() > 0 {
			w.do(g, w.list, strip)
		}
	}
}
