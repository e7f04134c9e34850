package solver

import (
	"slices"

	"scribblecut/solver/internal/kernel"
)

// A chunkList is the chunks of some tiles, in row order.
type chunkList struct {
	tiles  tileSet
	chunks []kernel.Chunk
	first  []int // the first chunk of each row of tiles, in each slice
	start  []int // row y is chunks[start[y]:start[y+1]]; in a volume, a "row" here is a whole slice
}

func (l *chunkList) rows(from, to int) []kernel.Chunk {
	if from >= to {
		return nil
	}
	return l.chunks[l.start[from]:l.start[to]]
}

func (t *tiles) newList() *chunkList {
	layers := t.grid.height
	if t.grid.volume {
		layers = t.grid.depth
	}
	return &chunkList{tiles: t.newSet(), first: make([]int, t.rows*t.grid.depth), start: make([]int, layers+1)}
}

// rowHeight is less for the last row of tiles.
func (t *tiles) rowHeight(row int) int { return min(t.high, t.grid.height-row*t.high) }

// list finds the chunks of a list's tiles.
func (t *tiles) list(l *chunkList) {
	g, count := t.grid, 0
	for z := range g.depth {
		l.start[z] = count
		for row := range t.rows {
			l.first[z*t.rows+row] = count
			across := t.rowOf(l.tiles, row, z/t.deep).count()
			for y := 0; !g.volume && y < t.rowHeight(row); y++ {
				l.start[row*t.high+y] = count + y*across
			}
			count += across * t.rowHeight(row)
		}
	}
	l.start[len(l.start)-1] = count
	if count > cap(l.chunks) {
		l.chunks = slices.Grow([]kernel.Chunk(nil), min(2*count, g.columns*g.rows()))
	}
	l.chunks = l.chunks[:count]
	t.share(l, (*tiles).listRow)
}

func (t *tiles) listRow(l *chunkList, row, slice int) {
	g, top := t.grid, row*t.high
	for z := slice * t.deep; z < min((slice+1)*t.deep, g.depth); z++ {
		at, shape := g.at(0, z*g.height+top), g.rowShape(top, z)
		pattern := l.chunks[l.first[z*t.rows+row]:][:0]
		for column := range t.rowOf(l.tiles, row, slice).members() {
			pattern = append(pattern, kernel.Chunk{At: int32(at + column*kernel.Lanes), Shape: shape + g.columnShape(column)})
		}
		for y := 1; y < t.rowHeight(row); y++ {
			down, reshape, out := int32(y*g.Row), g.rowShape(top+y, z)-shape, pattern[y*len(pattern):(y+1)*len(pattern)]
			for k, c := range pattern {
				out[k] = kernel.Chunk{At: c.At + down, Shape: c.Shape + reshape}
			}
		}
	}
}

// A rowWork is something to do for each row of tiles in a list.
type rowWork struct {
	tiles *tiles
	list  *chunkList
	do    func(t *tiles, l *chunkList, row, slice int)
	parts int
}

func (t *tiles) share(l *chunkList, do func(t *tiles, l *chunkList, row, slice int)) {
	const chunksInPart = 2048
	t.work = rowWork{t, l, do, min(1+len(l.chunks)/chunksInPart, 16)}
	t.team.Run(&t.work, t.work.parts, t.grid.threads)
}

// Do implements parallel.Job.
func (w *rowWork) Do(part int) {
	t := w.tiles
	rows := t.rows * t.slices
	for k := part * rows / w.parts; k < (part+1)*rows/w.parts; k++ {
		if w.list.tiles[k*t.words:][:t.words].count() > 0 {
			w.do(t, w.list, k%t.rows, k/t.rows)
		}
	}
}
