package solver

import "scribblecut/internal/vector"

// After an edit a coarse grid finds a slightly different optimum nearly everywhere. The finer grid's own
// is better than that, so a tile is handed down again only if it differs much from what was sent last.
const (
	leastChange         = 0.5  // in u, or in the flow as a share of the usual one
	leastCapacityChange = 1.25 // a factor on α·w, which changes the flow along every boundary
)

// sentState is u and the flow as they were last handed to the finer grid.
type sentState struct {
	values   [][]float32 // by slot, then by plane; nil where it is not known
	capacity float64     // the usual one when all of them were sent
}

// noteSent remembers what has been handed down, before an edit changes it. A solve that is never edited is spared the memory.
func (g *grid) noteSent() {
	capacity, sent := g.finer.capacity, &g.sent
	if max(capacity, sent.capacity) > leastCapacityChange*min(capacity, sent.capacity) {
		*sent = sentState{capacity: capacity}
		clear(g.unnoted)
		return
	}
	sent.values = append(sent.values, make([][]float32, g.used-len(sent.values))...)
	for tile := range g.held.members() {
		if sent.values[g.slots[tile]] == nil && !g.moved.has(tile) {
			g.unnoted.include(tile) // it has only ever had its proven label
		}
	}
	g.eachTile(g.unnoted, func() func(int, [3]int) {
		return func(tile int, _ [3]int) {
			slot := g.slots[tile]
			if sent.values[slot] == nil {
				sent.values[slot] = make([]float32, g.stateCount()*g.tileCells())
			}
			for plane := range g.stateCount() {
				g.read(sent.values[slot][plane*g.tileCells():][:g.tileCells()], slot, g.statePlane(plane))
			}
		}
	})
	clear(g.unnoted)
}

// differsFromSent also holds for a tile of which nothing is known to have been sent. It needs room for one plane.
func (g *grid) differsFromSent(tile int, buffer []float32) bool {
	slot := g.slots[tile]
	if int(slot) >= len(g.sent.values) || g.sent.values[slot] == nil {
		return true
	}
	for plane := range g.stateCount() {
		g.read(buffer, slot, g.statePlane(plane))
		vector.Distance(buffer, buffer, g.sent.values[slot][plane*g.tileCells():])
		if vector.Largest(buffer) > leastChange*g.unitOf(plane) {
			return true
		}
	}
	return false
}
