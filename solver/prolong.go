package solver

import (
	"slices"

	"scribblecut/internal/vector"
	"scribblecut/solver/internal/kernel"
)

// A change below these is not handed down: of u, and of the flow as a share of the usual one.
const leastGain, leastFlowGain = 0.01, 0.01

// sentState is u and the flow as they were last handed to the finer grid.
type sentState struct {
	values [][]float32 // by slot, then by plane; nil where it is not known
	handed bool        // the state has been handed down since it was noted
}

// noteSent remembers what has been handed down, before an edit changes it. A solve that is never edited is spared the memory.
func (g *grid) noteSent() {
	if !g.sent.handed {
		return
	}
	g.sent.values = append(g.sent.values, make([][]float32, g.used-len(g.sent.values))...)
	for tile := range g.held.members() {
		if !g.wasSent(tile) {
			g.moved.include(tile)
		}
	}
	g.eachTile(g.moved, func() func(int, [3]int) {
		return func(tile int, _ [3]int) {
			slot := g.slots[tile]
			if !g.wasSent(tile) {
				g.sent.values[slot] = make([]float32, g.stateCount()*g.tileCells())
			}
			for plane := range g.stateCount() {
				g.read(g.sentPlane(slot, plane), slot, g.statePlane(plane))
			}
		}
	})
	clear(g.moved)
	g.sent.handed = false
}

// sentPlane is nil for a slot that is newer than the note.
func (g *grid) sentPlane(slot int32, plane int) []float32 {
	if int(slot) >= len(g.sent.values) || g.sent.values[slot] == nil {
		return nil
	}
	return g.sent.values[slot][plane*g.tileCells():][:g.tileCells()]
}

// prolong hands g's progress to the finer grid. A fine tile with a state of its own gets only what g has gained since it
// was last asked, so that settled detail stays. Any other gets all, unless that is just its proven label without a flow.
func (g *grid) prolong() {
	fine := g.finer
	replaced := fine.newSet()
	g.eachTile(g.moved, func() func(int, [3]int) {
		p := newProlonger(g)
		return func(tile int, at [3]int) { p.findReplaced(replaced, tile, at) }
	})
	fine.hold(replaced)
	g.eachTile(g.moved, func() func(int, [3]int) {
		p := newProlonger(g)
		return func(tile int, at [3]int) { p.handDown(replaced, tile, at) }
	})
	g.sent.handed, fine.blank = true, false
}

// A prolonger serves one goroutine. The fine strips below a coarse one are no other's.
type prolonger struct {
	*grid
	own, before, beside, peak, cells, added []float32

	wide   [2][]float32 // the coarse rows at the fine width, for the fine cells in their first and second half
	chosen []*child
}

func newProlonger(g *grid) *prolonger {
	buffers := slices.Collect(slices.Chunk(make([]float32, 6*g.tileCells()), g.tileCells()))
	p := &prolonger{grid: g, own: buffers[0], before: buffers[1], beside: buffers[2], peak: buffers[3], cells: buffers[4], added: buffers[5]}
	for k := range p.wide {
		p.wide[k] = make([]float32, g.nest.ratio[0]*g.tileCells())
	}
	return p
}

func (g *grid) wasSent(tile int) bool { return g.sentPlane(g.slots[tile], 0) != nil }

// findReplaced marks the children that get all of a tile's state.
func (p *prolonger) findReplaced(replaced tileSet, tile int, at [3]int) {
	fine, measuredFor := p.finer, -1
	for k := range p.nest.children {
		c := &p.nest.children[k]
		number, exists := p.childOf(&at, c)
		switch {
		case !exists, p.wasSent(tile) && fine.held.has(number) && !fine.fresh.has(number):
		case fine.stirred.has(number):
			replaced.include(number)
		case p.stirred.has(tile):
			if label := int(fine.bounds[number].Label); label != measuredFor {
				p.measureDeparture(tile, at, label)
				measuredFor = label
			}
			if p.departs(c) {
				replaced.include(number)
			}
		}
	}
}

// least is the smallest change of a plane that counts.
func (p *prolonger) least(plane int) float32 {
	if plane < p.Labels {
		return leastGain
	}
	return max(float32(leastFlowGain*p.usualFlow()), kernel.Tiny)
}

// measureDeparture sets peak to how far each cell is from a label without flow, in units of the least change that counts.
func (p *prolonger) measureDeparture(tile int, at [3]int, label int) {
	clear(p.peak)
	for plane := range p.stateCount() {
		var want float32
		if plane == label && plane < p.Labels {
			want = 1
		}
		p.read(p.own, p.slots[tile], p.statePlane(plane))
		vector.Scale(p.own, p.own, 1/p.least(plane), -want/p.least(plane))
		vector.KeepLargest(p.peak, p.own)
	}
	p.trim(p.peak, at)
}

// departs reports whether peak counts anywhere over a child.
func (p *prolonger) departs(c *child) bool {
	width := kernel.Lanes / p.nest.ratio[0]
	for _, nested := range c.chunks {
		if nested.odd == [3]int{} && vector.Highest(p.peak[nested.at/p.nest.ratio[0]:][:width]) > 1 {
			return true
		}
	}
	return false
}

func (p *prolonger) handDown(replaced tileSet, tile int, at [3]int) {
	p.choose(at, replaced.has)
	p.interpolate(tile, at, false)
	if p.wasSent(tile) && p.hasGained(tile) {
		p.choose(at, func(number int) bool {
			return p.finer.held.has(number) && !p.finer.fresh.has(number) && !replaced.has(number)
		})
		p.interpolate(tile, at, true)
	}
}

func (p *prolonger) choose(at [3]int, wanted func(tile int) bool) {
	p.chosen = p.chosen[:0]
	for k := range p.nest.children {
		if number, exists := p.childOf(&at, &p.nest.children[k]); exists && wanted(number) {
			p.chosen = append(p.chosen, &p.nest.children[k])
			p.finer.stirred.include(number)
			p.finer.changed.include(number)
		}
	}
}

func (p *prolonger) hasGained(tile int) bool {
	for plane := range p.stateCount() {
		p.fetch(p.own, p.slots[tile], plane, true)
		if vector.Largest(p.own) > p.least(plane) {
			return true
		}
	}
	return false
}

// fetch reads a plane of a slot, or only what it has gained.
func (p *prolonger) fetch(dst []float32, slot int32, plane int, onlyGain bool) {
	p.read(dst, slot, p.statePlane(plane))
	if sent := p.sentPlane(slot, plane); onlyGain && sent != nil {
		vector.Mix(dst, dst, sent, 1, -1)
	}
}

// interpolate gives the chosen children a tile's state, or adds its gain to theirs.
func (p *prolonger) interpolate(tile int, at [3]int, onlyGain bool) {
	fine := p.finer
	for plane := 0; plane < p.stateCount() && len(p.chosen) > 0; plane++ {
		axis := plane/p.Labels - 1
		p.stretch(tile, at, plane, onlyGain)
		for _, c := range p.chosen {
			number, _ := p.childOf(&at, c)
			for chunk, nested := range c.chunks {
				half := 1
				if axis > 0 && p.nest.ratio[axis] == 2 {
					half = nested.odd[axis]
				}
				copyLine((*line)(p.cells[chunk*kernel.Lanes:]), (*line)(p.wide[half][nested.at:]))
			}
			if onlyGain {
				fine.read(p.added, fine.slots[number], p.statePlane(plane))
				vector.Mix(p.cells, p.cells, p.added, 1, 1)
			}
			if axis < 0 {
				snap(p.cells, p.added)
			}
			fine.trim(p.cells, fine.place(number))
			fine.write(fine.slots[number], p.statePlane(plane), p.cells)
		}
	}
}

// stretch sets wide for one plane. The flow is interpolated along its own direction, which preserves its divergence.
func (p *prolonger) stretch(tile int, at [3]int, plane int, onlyGain bool) {
	widen := func(dst, first, second []float32) {
		if p.nest.ratio[0] == 2 {
			vector.Interleave(dst, first, second)
		} else {
			copy(dst, second)
		}
	}
	p.fetch(p.own, p.slots[tile], plane, onlyGain)
	axis := plane/p.Labels - 1
	if axis < 0 || p.nest.ratio[axis] == 1 {
		widen(p.wide[1], p.own, p.own)
		return
	}

	// before is halfway to the cell before, which for the first along the axis is in another tile.
	step := [3]int{1, kernel.Lanes, kernel.Lanes * p.tile[1]}[axis]
	period := step * p.tile[axis]
	p.fetch(p.beside, p.slotBeside(tile, at, axis, -1), plane, onlyGain)
	copy(p.before[step:], p.own)
	for first := 0; first < len(p.before); first += period {
		copy(p.before[first:][:step], p.beside[first+period-step:])
	}
	vector.Mix(p.before, p.before, p.own, 0.5, 0.5)
	if axis == 0 {
		widen(p.wide[1], p.before, p.own)
		return
	}
	widen(p.wide[0], p.before, p.before)
	widen(p.wide[1], p.own, p.own)
}

// snap makes u exactly 0 or 1 where a coarser grid has left it nearly so, and keeps what is between.
// Those traces would otherwise add up to a gap that wakes whole regions.
func snap(u, spare []float32) {
	const trace = 0.02
	vector.Scale(spare, u, 2, -trace)
	vector.Min(u, u, spare)
	vector.Scale(spare, spare, 1, 2*trace-1)
	vector.Max(u, u, spare)
	vector.Clamp(u, u, 1, 0)
}
