package solver

import (
	"scribblecut/internal/tiled"
	"scribblecut/solver/internal/kernel"
)

// relabel takes in a tile's new bound. Tiles of one strip must not be relabelled side by side.
func (g *grid) relabel(tile int, bound tiled.Bound) {
	switch {
	case !g.held.has(tile):
		g.slots[tile] = blankSlot
		if bound.Proves() {
			g.slots[tile] = labelSlot(bound.Label)
		}
	case !g.stirred.has(tile) && !bound.Agrees(g.bounds[tile]):
		g.stirred.include(tile)
		g.fresh.include(tile)
	}
	g.bounds[tile] = bound
}

// findContested sets dst to the tiles that are not proven, or that lie beside one with another label.
func (g *grid) findContested(dst tileSet) {
	clear(dst)
	g.shareStrips(g.tileCount()/kernel.Lanes, func() (func(int), func()) {
		return func(strip int) { g.findContestedIn(g.stripOf(dst, strip), strip) }, func() {}
	})
}

func (g *grid) findContestedIn(dst tileSet, strip int) {
	first := strip * g.stride[1]
	here, at := g.bounds[first:][:g.columns], g.place(first)
	compare := func(others []tiled.Bound, from int) {
		for k, other := range others {
			if own := here[from+k]; !own.Proves() || other.Proves() && other.Label != own.Label {
				dst.include(from + k)
			}
		}
	}
	compare(here, 0)
	compare(here[1:], 0)
	compare(here[:g.columns-1], 1)
	for axis := 1; axis < len(at); axis++ {
		if at[axis] > 0 {
			compare(g.bounds[first-g.stride[axis]:][:g.columns], 0)
		}
		if at[axis]+1 < g.count[axis] {
			compare(g.bounds[first+g.stride[axis]:][:g.columns], 0)
		}
	}
}

// spreadFlow adds to some tiles those that a flow from them would reach, before the margins on its way have used it up.
func (g *grid) spreadFlow(tiles tileSet, flow float32) {
	left := make([]float32, g.numbers()) // of the flow, beyond each tile
	var front, next []int32
	for tile := range tiles.members() {
		left[tile] = flow
		front = append(front, int32(tile))
	}
	pass := func(from, to, axis int) {
		tiles.include(to)
		beyond := left[from] - g.bounds[to].Margin*float32(g.tile[axis])*float32(g.spacing[axis])
		if beyond > left[to] {
			left[to] = beyond
			if !g.spare.has(to) {
				g.spare.include(to)
				next = append(next, int32(to))
			}
		}
	}
	for len(front) > 0 {
		clear(g.spare)
		for _, number := range front {
			tile := int(number)
			for axis, at := range g.place(tile) {
				if at > 0 {
					pass(tile, tile-g.stride[axis], axis)
				}
				if at+1 < g.count[axis] {
					pass(tile, tile+g.stride[axis], axis)
				}
			}
		}
		front, next = next, front[:0]
	}
}

// allot gives a slot to each of some tiles, none of which is held, with the state that it had. It leaves their costs to the caller.
func (g *grid) allot(tiles tileSet) {
	g.reserve(tiles.count())
	first := make([]int32, g.strips())
	for strip := range first {
		first[strip] = int32(g.used)
		g.used += g.stripOf(tiles, strip).count()
	}
	g.eachTile(tiles, func() func(int, [3]int) {
		u := make([]float32, g.tileCells())
		return func(tile int, at [3]int) {
			strip, shared := tile/g.stride[1], g.slots[tile]
			g.slots[tile] = first[strip]
			first[strip]++
			copy(g.slot(g.slots[tile]), g.slot(shared))
			for label := 0; label < g.Labels && g.inside(at) != g.tile; label++ {
				g.read(u, shared, g.fieldPlane(label))
				g.trim(u, at)
				g.write(g.slots[tile], g.fieldPlane(label), u)
			}
		}
	})
	g.held.add(tiles)
	g.moves++
}

// hold gives floats to those of some tiles that have none, and fills in their costs.
func (g *grid) hold(tiles tileSet) {
	if !g.spare.setDifference(tiles, g.held) {
		return
	}
	g.allot(g.spare)
	if g.finer != nil {
		g.restrict(g.spare)
	} else {
		g.source.fill(g.spare)
	}
}
