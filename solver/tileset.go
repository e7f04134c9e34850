package solver

import (
	"iter"
	"math/bits"
)

// A word has a bit for each of some tiles in a row.
type word = uint32

const wordTiles = 32

// A tiling says how a grid is cut into tiles, each one chunk wide.
type tiling struct {
	columns, rows, slices int
	high, deep            int // a tile
	words                 int // in a row
}

var imageTile, volumeTile = [2]int{8, 1}, [2]int{4, 4}

func tilingOf(g *grid) tiling {
	t := tiling{columns: g.columns, high: imageTile[0], deep: imageTile[1], words: (g.columns + wordTiles - 1) / wordTiles}
	if g.volume {
		t.high, t.deep = volumeTile[0], volumeTile[1]
	}
	t.rows, t.slices = (g.height+t.high-1)/t.high, (g.depth+t.deep-1)/t.deep
	return t
}

// A tileSet is some of a grid's tiles.
type tileSet []word

func (t *tiling) newSet() tileSet { return make(tileSet, t.words*t.rows*t.slices) }

// lastWord has the bits of the tiles that a row's last word has.
func (t *tiling) lastWord() word { return ^word(0) >> (t.words*wordTiles - t.columns) }

func (t *tiling) fill(s tileSet) {
	for k := range s {
		s[k] = ^word(0)
		if k%t.words == t.words-1 {
			s[k] = t.lastWord()
		}
	}
}

func (t *tiling) rowOf(s tileSet, row, slice int) tileSet {
	row, slice = min(max(row, 0), t.rows-1), min(max(slice, 0), t.slices-1)
	return s[(slice*t.rows+row)*t.words:][:t.words]
}

// dilate sets dst to some tiles and their neighbours.
func (t *tiling) dilate(dst, s tileSet) {
	for slice := range t.slices {
		for row := range t.rows {
			here, out := t.rowOf(s, row, slice), t.rowOf(dst, row, slice)
			above, below := t.rowOf(s, row-1, slice), t.rowOf(s, row+1, slice)
			before, behind := t.rowOf(s, row, slice-1), t.rowOf(s, row, slice+1)
			var carry word
			for k, w := range here {
				out[k] = w | w<<1 | w>>1 | carry | above[k] | below[k] | before[k] | behind[k]
				carry = w >> (wordTiles - 1)
				if k > 0 {
					out[k-1] |= w << (wordTiles - 1)
				}
			}
			out[len(out)-1] &= t.lastWord()
		}
	}
}

// gridRows appends the grid's rows that a row of tiles has.
func (t *tiles) gridRows(rows []int, row, slice int) []int {
	for z := slice * t.deep; z < min((slice+1)*t.deep, t.grid.depth); z++ {
		for y := range t.rowHeight(row) {
			rows = append(rows, z*t.grid.height+row*t.high+y)
		}
	}
	return rows
}

func (s tileSet) include(tile int) { s[tile/wordTiles] |= 1 << (tile % wordTiles) }

func (s tileSet) add(other tileSet) {
	for k, w := range other {
		s[k] |= w
	}
}

// runs yields the first of each stretch of members, and the one after its last.
func (s tileSet) runs() iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		from, to := 0, 0
		for tile := range s.members() {
			if tile > to {
				if to > from && !yield(from, to) {
					return
				}
				from = tile
			}
			to = tile + 1
		}
		if to > from {
			yield(from, to)
		}
	}
}

func (s tileSet) count() (n int) {
	for _, w := range s {
		n += bits.OnesCount32(w)
	}
	return n
}

// members yields the numbers of the set's bits.
func (s tileSet) members() iter.Seq[int] {
	return func(yield func(int) bool) {
		for k, w := range s {
			for ; w != 0; w &= w - 1 {
				if !yield(k*wordTiles + bits.TrailingZeros32(w)) {
					return
				}
			}
		}
	}
}
