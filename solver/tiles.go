package solver

import (
	"math"
	"slices"

	"scribblecut/internal/parallel"
)

// sums are the energy and the gap of some pixels.
type sums struct{ energy, gap float64 }

// progress tracks where the gap is, so that settled regions can be skipped. A
// skipped tile keeps its values and its sums, which therefore stay exact.
type progress struct {
	ofTile, ofWord []sums

	awake, wasAwake tileSet // those that held much of the gap in the last round, and in the one before
	primed          tileSet // those where the method's own planes fit u and the flow

	chosen, around tileSet   // what the next round iterates; and with their neighbours, what it can change
	active         *tileList // of the first
	measured       *tileList // of the second, which may be the same list
	lists          [3]*tileList

	team parallel.Team
	work slabWork
}

func (t *tiling) newProgress(memory *[3]listMemory) progress {
	return progress{
		ofTile: make([]sums, t.numbers()), ofWord: make([]sums, t.numbers()/wordTiles),
		awake: t.newSet(), wasAwake: t.newSet(), primed: t.newSet(), chosen: t.newSet(), around: t.newSet(),
		lists: [3]*tileList{t.newList(&memory[0]), t.newList(&memory[1]), t.newList(&memory[2])},
	}
}

// surround lists the chosen tiles as the active ones. With their neighbours, which it holds, and any others, they are those to be measured.
func (g *grid) surround(others tileSet) {
	g.dilate(g.around, g.chosen)
	g.hold(g.around)
	g.around.add(others)
	g.measured = g.list(g.lists[0], g.around)
	g.active = g.measured
	if !slices.Equal(g.chosen, g.around) {
		g.active = g.list(g.lists[1], g.chosen)
	}
}

// surroundChanged makes the next measurement that of every tile whose sums are outdated, and chooses those that are stirred.
func (g *grid) surroundChanged() {
	g.changed.setIntersection(g.changed, g.held)
	g.chosen.setIntersection(g.changed, g.stirred)
	g.moved.add(g.changed)
	g.surround(g.changed)
	clear(g.changed)
	clear(g.fresh)
	clear(g.awake)
}

// findAwake chooses those among some held tiles that have all of their gap but leave, now or a round ago.
func (g *grid) findAwake(among tileSet, leave float64) {
	threshold := g.threshold(among, leave)
	g.awake, g.wasAwake = g.wasAwake, g.awake
	for k, total := range g.ofWord {
		g.awake[k] = 0
		for bit := 0; total.gap >= threshold && bit < wordTiles; bit++ {
			if g.ofTile[k*wordTiles+bit].gap >= threshold {
				g.awake[k] |= 1 << bit
			}
		}
		g.awake[k] &= among[k]
		g.chosen[k] = g.awake[k] | g.wasAwake[k]
	}
	g.stirred.add(g.chosen)
}

// widen adds the stirred tiles within reach of the chosen ones. Any other has to show some gap first, since it would take memory.
func (g *grid) widen(reach int) {
	for range reach {
		g.dilate(g.around, g.chosen)
		g.chosen.setIntersection(g.around, g.stirred)
	}
}

// activate makes the next round iterate the chosen tiles.
func (g *grid) activate() {
	g.moved.add(g.chosen)
	g.surround(nil)
}

// threshold finds a power of two such that those among some tiles that are below it have at most leave.
func (g *grid) threshold(among tileSet, leave float64) float64 {
	const mantissaBits = 23
	var byExponent [512]float64
	add := func(gap float64) { byExponent[math.Float32bits(float32(gap))>>mantissaBits] += gap }
	negligible := leave / float64(len(g.ofWord))
	for k, total := range g.ofWord {
		if among[k] == 0 {
			continue
		}
		if total.gap < negligible {
			leave -= total.gap
			continue
		}
		for bit, tile := range g.ofTile[k*wordTiles:][:wordTiles] {
			if tile.gap > 0 && among[k]>>bit&1 == 1 {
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
func (g *grid) unprimed() *tileList {
	if !g.spare.setDifference(g.around, g.primed) {
		return nil
	}
	g.primed.add(g.around)
	if slices.Equal(g.spare, g.around) {
		return g.measured
	}
	return g.list(g.lists[2], g.spare)
}

// collect takes in the measured chunks and totals all tiles, in a fixed order.
func (g *grid) collect() sums {
	g.share(g.measured, (*grid).collectSlab)
	return sumOf(g.ofWord)
}

func (g *grid) collectSlab(l *tileList, slab int) {
	tiles, layers := l.tiles[l.first[slab]:], min(l.layers, g.layers()-slab*l.layers)
	from, to := g.stripsOf(slab)
	for k := from * g.words; k < to*g.words; k++ {
		if l.set[k] == 0 {
			continue
		}
		ofTile := g.ofTile[k*wordTiles:][:wordTiles]
		for bit := range l.set[k : k+1].members() {
			var total sums
			for _, chunk := range g.Sums[tiles[0].Sums:][:layers*tiles[0].Rows] {
				total.energy += float64(chunk.Energy)
				total.gap += float64(chunk.Gap)
			}
			ofTile[bit], tiles = total, tiles[1:]
		}
		g.ofWord[k] = sumOf(g.ofTile[k*wordTiles:][:wordTiles])
	}
}

func sumOf(parts []sums) (all sums) {
	for _, part := range parts {
		all.energy += part.energy
		all.gap += part.gap
	}
	return all
}
