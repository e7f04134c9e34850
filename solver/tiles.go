package solver

import (
	"math"

	"scribblecut/solver/internal/kernel"
)

// A tile is one chunk wide and tileRows high.
const tileRows = 8

// awakeRounds is how long a tile is iterated after it last held much of the gap.
const awakeRounds = 2

// tiles tracks where the gap is, so that settled regions can be skipped. A
// skipped tile keeps its values and its sums, which therefore stay exact.
type tiles struct {
	grid          *grid
	columns, rows int
	energy, gap   []float64
	awake         []uint8 // rounds that a tile has left to be iterated
	marks, spread []uint8

	active   chunkList // what the next round iterates
	measured chunkList // what that round can change: the active tiles and their neighbours
}

func newTiles(g *grid) tiles {
	t := tiles{grid: g, columns: g.columns, rows: (g.height + tileRows - 1) / tileRows}
	n := t.columns * t.rows
	t.energy, t.gap = make([]float64, n), make([]float64, n)
	t.awake, t.marks, t.spread = make([]uint8, n), make([]uint8, n), make([]uint8, n)
	for _, list := range []*chunkList{&t.active, &t.measured} {
		*list = chunkList{make([]kernel.Chunk, 0, g.columns*g.height), make([]int, g.height+1)}
	}
	return t
}

// wakeAll lists every chunk for measuring.
func (t *tiles) wakeAll() {
	clear(t.awake)
	if len(t.measured.chunks) == cap(t.measured.chunks) {
		return
	}
	for k := range t.marks {
		t.marks[k] = 1
	}
	t.list(&t.measured, t.marks)
}

// activateAll makes the next round iterate every pixel.
func (t *tiles) activateAll() {
	t.wakeAll()
	if len(t.active.chunks) < cap(t.active.chunks) {
		t.active.chunks = append(t.active.chunks[:0], t.measured.chunks...)
		copy(t.active.start, t.measured.start)
	}
}

// activate picks the tiles for the next round: those that hold all of the gap
// but leave, and everything within reach tiles of them.
func (t *tiles) activate(leave float64, reach int) {
	threshold := t.threshold(leave)
	for k, gap := range t.gap {
		if gap >= threshold {
			t.awake[k] = awakeRounds
		} else if t.awake[k] > 0 {
			t.awake[k]--
		}
	}
	copy(t.marks, t.awake)
	for range reach {
		t.dilate()
	}
	t.list(&t.active, t.marks)
	t.dilate()
	t.list(&t.measured, t.marks)
}

// threshold finds a power of two such that the tiles below it hold at most leave.
func (t *tiles) threshold(leave float64) float64 {
	const mantissaBits = 23
	var byExponent [512]float64
	for _, gap := range t.gap {
		byExponent[math.Float32bits(float32(gap))>>mantissaBits] += gap
	}
	for exponent, gap := range byExponent[:255] {
		leave -= gap
		if leave < 0 {
			return float64(math.Float32frombits(uint32(exponent) << mantissaBits))
		}
	}
	return math.Inf(1)
}

// dilate marks the four neighbours of every marked tile.
func (t *tiles) dilate() {
	for row := range t.rows {
		here := t.marks[row*t.columns:][:t.columns]
		above := t.marks[max(row-1, 0)*t.columns:][:t.columns]
		below := t.marks[min(row+1, t.rows-1)*t.columns:][:t.columns]
		out := t.spread[row*t.columns:][:t.columns]
		for x := range out {
			out[x] = here[max(x-1, 0)] | here[x] | here[min(x+1, len(here)-1)] | above[x] | below[x]
		}
	}
	t.marks, t.spread = t.spread, t.marks
}

func (t *tiles) list(l *chunkList, marks []uint8) {
	g, chunks := t.grid, l.chunks[:0]
	for row := range t.rows {
		top, first := row*tileRows, len(chunks)
		for column, mark := range marks[row*t.columns:][:t.columns] {
			if mark != 0 {
				chunks = append(chunks, kernel.Chunk{At: int32(g.at(0, top) + column*kernel.Lanes), Shape: g.rowShape(top) + g.columnShape(column)})
			}
		}
		pattern := chunks[first:]
		l.start[top] = first
		for y := top + 1; y < min(top+tileRows, g.height); y++ {
			l.start[y] = len(chunks)
			down, reshape := int32((y-top)*g.Row), g.rowShape(y)-g.rowShape(top)
			chunks = chunks[:len(chunks)+len(pattern)]
			out := chunks[l.start[y]:]
			for k, c := range pattern {
				out[k].At, out[k].Shape = c.At+down, c.Shape+reshape
			}
		}
	}
	l.chunks, l.start[g.height] = chunks, len(chunks)
}

// collect takes in the measured chunks and totals all tiles, in a fixed order.
func (t *tiles) collect() (energy, gap float64) {
	g := t.grid
	for row := range t.rows {
		top := row * tileRows
		chunks, across := t.measured.rows(top, min(top+tileRows, g.height)), t.measured.start[top+1]-t.measured.start[top]
		for first := range across {
			var e, d float64
			for k := first; k < len(chunks); k += across {
				e += float64(chunks[k].Energy)
				d += float64(chunks[k].Gap)
			}
			tile := row*t.columns + (int(chunks[first].At)-g.at(0, top))/kernel.Lanes
			t.energy[tile], t.gap[tile] = e, d
		}
	}
	for k, e := range t.energy {
		energy += e
		gap += t.gap[k]
	}
	return energy, gap
}
