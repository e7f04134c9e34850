package solver

import (
	"bytes"
	"math"

	"scribblecut/solver/internal/kernel"
)

// A tile is one chunk wide, and so many rows high and slices deep.
var imageTile, volumeTile = [2]int{8, 1}, [2]int{4, 4}

// awakeRounds is how long a tile is iterated after it last held much of the gap.
const awakeRounds = 2

// tiles tracks where the gap is, so that settled regions can be skipped. A
// skipped tile keeps its values and its sums, which therefore stay exact.
type tiles struct {
	grid                  *grid
	columns, rows, slices int
	high, deep            int // a tile
	energy, gap           []float64
	awake                 []uint8 // rounds that a tile has left to be iterated
	marks, spread         []uint8 // the first are those of the measured list

	active   chunkList // what the next round iterates
	measured chunkList // what that round can change: the active tiles and their neighbours
}

func newTiles(g *grid) tiles {
	t, layers := tiles{grid: g, columns: g.columns, high: imageTile[0], deep: imageTile[1]}, g.height
	if g.volume {
		t.high, t.deep, layers = volumeTile[0], volumeTile[1], g.depth
	}
	t.rows, t.slices = (g.height+t.high-1)/t.high, (g.depth+t.deep-1)/t.deep
	n := t.columns * t.rows * t.slices
	t.energy, t.gap = make([]float64, n), make([]float64, n)
	t.awake, t.marks, t.spread = make([]uint8, n), make([]uint8, n), make([]uint8, n)
	for _, list := range []*chunkList{&t.active, &t.measured} {
		*list = chunkList{make([]kernel.Chunk, 0, g.columns*g.rows()), make([]int, layers+1)}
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

func (t *tiles) rowOf(marks []uint8, row, slice int) []uint8 {
	row, slice = min(max(row, 0), t.rows-1), min(max(slice, 0), t.slices-1)
	return marks[(slice*t.rows+row)*t.columns:][:t.columns]
}

// dilate marks the neighbours of every marked tile.
func (t *tiles) dilate() {
	for k := range t.rows * t.slices {
		row, slice := k%t.rows, k/t.rows
		here, out := t.rowOf(t.marks, row, slice), t.rowOf(t.spread, row, slice)
		above, below := t.rowOf(t.marks, row-1, slice), t.rowOf(t.marks, row+1, slice)
		before, behind := t.rowOf(t.marks, row, slice-1), t.rowOf(t.marks, row, slice+1)
		for x := range out {
			out[x] = here[max(x-1, 0)] | here[min(x+1, len(here)-1)] | above[x] | below[x] | before[x] | behind[x] | here[x]
		}
	}
	t.marks, t.spread = t.spread, t.marks
}

func (t *tiles) list(l *chunkList, marks []uint8) {
	g, chunks := t.grid, l.chunks[:0]
	for z := range g.depth {
		l.start[z] = len(chunks)
		for row := range t.rows {
			top, first := row*t.high, len(chunks)
			at, shape := g.at(0, z*g.height+top), g.rowShape(top, z)
			for column, mark := range t.rowOf(marks, row, z/t.deep) {
				if mark != 0 {
					chunks = append(chunks, kernel.Chunk{At: int32(at + column*kernel.Lanes), Shape: shape + g.columnShape(column)})
				}
			}
			pattern := chunks[first:]
			for y := top; y < min(top+t.high, g.height); y++ {
				start := first + (y-top)*len(pattern)
				if !g.volume {
					l.start[y] = start
				}
				chunks = chunks[:start+len(pattern)]
				down, reshape, out := int32((y-top)*g.Row), g.rowShape(y, z)-shape, chunks[start:]
				for k, c := range pattern {
					out[k].At, out[k].Shape = c.At+down, c.Shape+reshape
				}
			}
		}
	}
	l.chunks, l.start[len(l.start)-1] = chunks, len(chunks)
}

// collect takes in the measured chunks and totals all tiles, in a fixed order.
func (t *tiles) collect() (energy, gap float64) {
	g, chunks := t.grid, t.measured.chunks
	for z := range g.depth {
		for row := range t.rows {
			marks, high := t.rowOf(t.marks, row, z/t.deep), min(t.high, g.height-row*t.high)
			across, first := len(marks)-bytes.Count(marks, []byte{0}), 0
			for column := 0; first < across; column++ {
				if marks[column] == 0 {
					continue
				}
				tile := (z/t.deep*t.rows+row)*t.columns + column
				var e, d float64
				if z%t.deep > 0 {
					e, d = t.energy[tile], t.gap[tile]
				}
				for k := first; k < across*high; k += across {
					e += float64(chunks[k].Energy)
					d += float64(chunks[k].Gap)
				}
				t.energy[tile], t.gap[tile] = e, d
				first++
			}
			chunks = chunks[across*high:]
		}
	}
	for k, e := range t.energy {
		energy += e
		gap += t.gap[k]
	}
	return energy, gap
}
