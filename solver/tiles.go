package solver

import (
	"math"
	"slices"

	"scribblecut/internal/parallel"
)

// sums are the energy and the gap of some pixels.
type sums struct{ energy, gap float64 }

// tiles tracks where the gap is, so that settled regions can be skipped. A
// skipped tile keeps its values and its sums, which therefore stay exact.
type tiles struct {
	tiling
	grid           *grid
	ofTile, ofWord []sums

	awake, wasAwake tileSet // those that held much of the gap in the last round, and in the one before
	stirred         tileSet // those where u or the flow may be anything but 0
	moved           tileSet // those that have changed since the finer grid was last told
	primed          tileSet // those where the method's own planes fit u and the flow

	active   *chunkList // what the next round iterates
	measured *chunkList // what that round can change: the active tiles and their neighbours
	// Each of those is the whole grid, or has a list of its own.
	all, chosen, around, fresh *chunkList

	team parallel.Team
	work rowWork
}

func newTiles(g *grid) *tiles {
	t := &tiles{tiling: tilingOf(g), grid: g}
	t.awake, t.wasAwake, t.primed = t.newSet(), t.newSet(), t.newSet()
	t.stirred, t.moved = t.newSet(), t.newSet()
	t.ofTile, t.ofWord = make([]sums, len(t.awake)*wordTiles), make([]sums, len(t.awake))
	t.all, t.chosen, t.around, t.fresh = t.newList(), t.newList(), t.newList(), t.newList()
	t.fill(t.all.tiles)
	return t
}

// activateAll makes the next round iterate and measure every pixel.
func (t *tiles) activateAll() {
	if t.all.chunks == nil {
		t.list(t.all)
	}
	clear(t.awake)
	t.active, t.measured = t.all, t.all
}

// activate picks the tiles for the next round: those that hold all of the gap but
// leave, now or a round ago, and everything within reach tiles of them.
func (t *tiles) activate(leave float64, reach int) {
	threshold := t.threshold(leave)
	t.awake, t.wasAwake = t.wasAwake, t.awake
	for k, total := range t.ofWord {
		t.awake[k] = 0
		for bit := 0; total.gap >= threshold && bit < wordTiles; bit++ {
			if t.ofTile[k*wordTiles+bit].gap >= threshold {
				t.awake[k] |= 1 << bit
			}
		}
		t.awake[k] &= t.all.tiles[k]
		t.chosen.tiles[k] = t.awake[k] | t.wasAwake[k]
	}
	t.dilate(t.around.tiles, t.chosen.tiles)
	for range reach {
		copy(t.chosen.tiles, t.around.tiles)
		t.dilate(t.around.tiles, t.chosen.tiles)
	}
	t.active, t.measured = t.chosen, t.around
	t.list(t.active)
	t.list(t.measured)
}

// threshold finds a power of two such that the tiles below it hold at most leave.
func (t *tiles) threshold(leave float64) float64 {
	const mantissaBits = 23
	var byExponent [512]float64
	add := func(gap float64) { byExponent[math.Float32bits(float32(gap))>>mantissaBits] += gap }
	negligible := leave / float64(len(t.ofWord))
	for k, total := range t.ofWord {
		if total.gap < negligible {
			leave -= total.gap
			continue
		}
		for _, tile := range t.ofTile[k*wordTiles:][:wordTiles] {
			if tile.gap > 0 {
				add(tile.gap)
			}
		}
	}
	for exponent, gap := range byExponent[:255] {
		leave -= gap
		if leave < 0 {
			return float64(math.Float32frombits(uint32(exponent) << mantissaBits))
		}
	}
	return math.Inf(1)
}

// unprimed lists the measured tiles that are not primed, and from then on counts them as primed. It returns nil for none.
func (t *tiles) unprimed() *chunkList {
	var found word
	for k, w := range t.measured.tiles {
		t.fresh.tiles[k] = w &^ t.primed[k]
		found |= t.fresh.tiles[k]
		t.primed[k] |= w
	}
	switch {
	case found == 0:
		return nil
	case slices.Equal(t.fresh.tiles, t.measured.tiles):
		return t.measured
	}
	t.list(t.fresh)
	return t.fresh
}

// collect takes in the measured chunks and totals all tiles, in a fixed order.
func (t *tiles) collect() (energy, gap float64) {
	t.share(t.measured, (*tiles).collectRow)
	for _, total := range t.ofWord {
		energy += total.energy
		gap += total.gap
	}
	return energy, gap
}

func (t *tiles) collectRow(l *chunkList, row, slice int) {
	marks, firstWord := t.rowOf(l.tiles, row, slice), (slice*t.rows+row)*t.words
	across, n := marks.count(), 0
	for column := range marks.members() {
		var tile sums
		for z := slice * t.deep; z < min((slice+1)*t.deep, t.grid.depth); z++ {
			chunks := l.chunks[l.first[z*t.rows+row]:][:across*t.rowHeight(row)]
			for k := n; k < len(chunks); k += across {
				tile.energy += float64(chunks[k].Energy)
				tile.gap += float64(chunks[k].Gap)
			}
		}
		t.ofTile[firstWord*wordTiles+column] = tile
		n++
	}
	for k, w := range marks {
		if w != 0 {
			t.ofWord[firstWord+k] = sumOf(t.ofTile[(firstWord+k)*wordTiles:][:wordTiles])
		}
	}
}

func sumOf(parts []sums) (all sums) {
	for _, part := range parts {
		all.energy += part.energy
		all.gap += part.gap
	}
	return all
}
