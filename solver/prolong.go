package solver

import (
	"slices"

	"scribblecut/internal/vector"
	"scribblecut/solver/internal/kernel"
)

// A coarse tile that is within this of a proven label without flow is not handed down.
// It applies to u, and to the flow as a share of the usual one.
const leastDeparture = 0.01

// prolong hands g's progress to the finer grid. A fine tile with a state of its own keeps it unless g has changed much
// there, so that settled detail stays. Any other gets g's, unless that is just its proven label without a flow.
func (g *grid) prolong() {
	fine := g.finer
	replaced := fine.newSet()
	g.eachTile(g.moved, func() func(int, [3]int) {
		p := newProlonger(g)
		return func(tile int, at [3]int) { p.findReplaced(replaced, tile, at) }
	})
	fine.hold(replaced)
	clear(g.lent)
	g.includeParents(g.lent, replaced)
	g.eachTile(g.lent, func() func(int, [3]int) {
		p := newProlonger(g)
		return func(tile int, at [3]int) { p.handDown(replaced, tile, at) }
	})
	fine.stirred.add(replaced)
	fine.changed.add(replaced)
	fine.blank = false
	clear(g.moved)
}

// A prolonger serves one goroutine. The fine strips below a coarse one are no other's.
type prolonger struct {
	*grid
	own, before, beside, peak, cells, scratch []float32

	wide [2][]float32 // the coarse rows at the fine width, for the fine cells in their first and second half
}

func newProlonger(g *grid) *prolonger {
	buffers := slices.Collect(slices.Chunk(make([]float32, 6*g.tileCells()), g.tileCells()))
	p := &prolonger{grid: g, own: buffers[0], before: buffers[1], beside: buffers[2], peak: buffers[3], cells: buffers[4], scratch: buffers[5]}
	for k := range p.wide {
		p.wide[k] = make([]float32, g.nest.ratio[0]*g.tileCells())
	}
	return p
}

// findReplaced marks the children that get a tile's state.
func (p *prolonger) findReplaced(replaced tileSet, tile int, at [3]int) {
	fine, measuredFor, hasChanged := p.finer, -1, p.differsFromSent(tile, p.own)
	if hasChanged {
		p.unnoted.include(tile)
	}
	for k := range p.nest.children {
		c := &p.nest.children[k]
		number, exists := p.childOf(&at, c)
		switch {
		case !exists, !hasChanged && fine.held.has(number) && !fine.fresh.has(number):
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

// unitOf is the usual size of the values in one of the state's planes.
func (g *grid) unitOf(plane int) float32 {
	if plane < g.Labels {
		return 1
	}
	return max(float32(g.usualFlow()), kernel.Tiny)
}

// measureDeparture sets peak to how far each cell is from a label without flow.
func (p *prolonger) measureDeparture(tile int, at [3]int, label int) {
	clear(p.peak)
	for plane := range p.stateCount() {
		var want float32
		if plane == label && plane < p.Labels {
			want = 1
		}
		p.read(p.own, p.slots[tile], p.statePlane(plane))
		vector.Scale(p.own, p.own, 1/p.unitOf(plane), -want)
		vector.KeepLargest(p.peak, p.own)
	}
	p.trim(p.peak, at)
}

// departs reports whether peak counts anywhere over a child.
func (p *prolonger) departs(c *child) bool {
	width := kernel.Lanes / p.nest.ratio[0]
	for _, nested := range c.chunks {
		if nested.odd == [3]int{} && vector.Highest(p.peak[nested.at/p.nest.ratio[0]:][:width]) > leastDeparture {
			return true
		}
	}
	return false
}

// handDown gives those of a tile's children that are replaced its state.
func (p *prolonger) handDown(replaced tileSet, tile int, at [3]int) {
	fine := p.finer
	for plane := range p.stateCount() {
		axis := plane/p.Labels - 1
		p.stretch(tile, at, p.statePlane(plane), axis)
		for k := range p.nest.children {
			c := &p.nest.children[k]
			number, exists := p.childOf(&at, c)
			if !exists || !replaced.has(number) {
				continue
			}
			for chunk, nested := range c.chunks {
				half := 1
				if axis > 0 && p.nest.ratio[axis] == 2 {
					half = nested.odd[axis]
				}
				copyLine((*line)(p.cells[chunk*kernel.Lanes:]), (*line)(p.wide[half][nested.at:]))
			}
			if axis < 0 {
				snap(p.cells, p.scratch)
			}
			fine.trim(p.cells, fine.place(number))
			fine.write(fine.slots[number], p.statePlane(plane), p.cells)
		}
	}
}

// stretch sets wide for a plane of u, or of the flow along an axis.
// The flow is interpolated along its own direction, which preserves its divergence.
func (p *prolonger) stretch(tile int, at [3]int, plane, axis int) {
	widen := func(dst, first, second []float32) {
		if p.nest.ratio[0] == 2 {
			vector.Interleave(dst, first, second)
		} else {
			copy(dst, second)
		}
	}
	p.read(p.own, p.slots[tile], plane)
	if axis < 0 || p.nest.ratio[axis] == 1 {
		widen(p.wide[1], p.own, p.own)
		return
	}

	// before is halfway to the cell before, which for the first along the axis is in another tile.
	step := [3]int{1, kernel.Lanes, kernel.Lanes * p.tile[1]}[axis]
	period := step * p.tile[axis]
	p.read(p.beside, p.slotBeside(tile, &at, axis, -1), plane)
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
