package solver

import (
	"iter"
	"math/bits"
)

// A word has a bit for each of some tiles in a row.
type word = uint32

const wordTiles = 32

// A tileSet is some of a grid's tiles, or of one of its rows of tiles.
type tileSet []word

func (s tileSet) include(tile int) { s[tile/wordTiles] |= 1 << (tile % wordTiles) }

func (s tileSet) has(tile int) bool { return s[uint(tile)/wordTiles]>>(uint(tile)%wordTiles)&1 == 1 }

func (s tileSet) add(other tileSet) {
	for k, w := range other {
		s[k] |= w
	}
}

func (s tileSet) setIntersection(a, b tileSet) {
	for k, w := range a {
		s[k] = w & b[k]
	}
}

// setDifference sets s to the tiles of a that are not in b, and reports whether there are any.
func (s tileSet) setDifference(a, b tileSet) bool {
	var found word
	for k, w := range a {
		s[k] = w &^ b[k]
		found |= s[k]
	}
	return found != 0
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
