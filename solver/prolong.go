package solver

import (
	"scribblecut/internal/parallel"
	"scribblecut/internal/plane"
	"scribblecut/internal/vector"
	"scribblecut/solver/internal/kernel"
)

// A gain below these is not handed down: of u, and of the flow as a share of the usual one.
const leastGain, leastFlowGain = 0.01, 0.01

// prolong adds to g what the coarser grid has gained since it was last asked.
// Where an edit changed nothing there, g keeps its settled detail. The flow is
// interpolated along its own direction, which preserves its divergence.
func (g *grid) prolong(c *grid) {
	t := c.tiles
	threads := c.threads
	if t.moved.count()*c.Labels < tilesWorthSharing {
		threads = 1
	}
	clear(g.tiles.fresh.tiles)
	const parts = 16
	parallel.Each(parts, threads, func(part int) {
		h := &prolongWorker{coarse: c, fine: g, gaining: make(tileSet, t.words)}
		for k := part * t.rows * t.slices / parts; k < (part+1)*t.rows*t.slices/parts; k++ {
			h.tileRow(k%t.rows, k/t.rows)
		}
	})
	g.tiles.moved.add(g.tiles.fresh.tiles)
	g.tiles.stirred.add(g.tiles.fresh.tiles)
	c.handed, g.blank, g.inherited = true, false, true
}

const tilesWorthSharing = 100

// A prolongWorker interpolates a band of coarse tiles onto the fine grid.
type prolongWorker struct {
	coarse, fine            *grid
	own, before, peak, wide []float32
	rows, fineRows          []int
	gaining                 tileSet
}

// tileRow hands down those of a row of coarse tiles that have gained anything. The fine tiles below are no other row's.
func (h *prolongWorker) tileRow(row, slice int) {
	c, t := h.coarse, h.coarse.tiles
	moved := t.rowOf(t.moved, row, slice)
	if moved.count() == 0 {
		return
	}
	if h.own == nil {
		h.own, h.before, h.peak = make([]float32, c.width), make([]float32, c.width), make([]float32, c.width)
		h.wide = make([]float32, 2*c.width)
	}
	h.rows = t.gridRows(h.rows[:0], row, slice)
	clear(h.gaining)
	for from, to := range moved.runs() {
		h.findGains(from, to)
	}
	for from, to := range h.gaining.runs() {
		left, right := from*kernel.Lanes, min(to*kernel.Lanes, c.width)
		for _, row := range h.rows {
			h.fineRows = c.finerRows(h.fineRows[:0], row, h.fine)
			for k := range (1 + c.axes()) * c.Labels {
				h.stretch(k/c.Labels, k%c.Labels, row, left, right)
			}
			h.markFine(from, to)
		}
	}
}

func (h *prolongWorker) findGains(from, to int) {
	c := h.coarse
	left, right := from*kernel.Lanes, min(to*kernel.Lanes, c.width)
	own, peak := h.own[:right-left], h.peak[:right-left]
	for field := range 1 + c.axes() {
		clear(peak)
		for label := range c.Labels {
			for _, row := range h.rows {
				c.gained(own, field, c.at(label, row)+left)
				vector.KeepLargest(peak, own)
			}
		}
		least := float32(leastGain)
		if field > 0 {
			least = float32(leastFlowGain * c.usualFlow())
		}
		for column := from; column < to; column++ {
			first := (column - from) * kernel.Lanes
			if vector.Largest(peak[first:min(first+kernel.Lanes, len(peak))]) > least {
				h.gaining.include(column)
			}
		}
	}
}

func (h *prolongWorker) markFine(from, to int) {
	g, t, bits := h.fine, h.fine.tiles, h.fine.halved()
	for _, row := range h.fineRows {
		y, z := row%g.height, row/g.height
		if y%t.high > 0 || z%t.deep > 0 {
			continue
		}
		marks := t.rowOf(t.fresh.tiles, y/t.high, z/t.deep)
		for column := from << bits[0]; column < min(to<<bits[0], t.columns); column++ {
			marks.include(column)
		}
	}
}

// stretch hands down a part of one coarse row of one field.
func (h *prolongWorker) stretch(field, label, row, left, right int) {
	c, g, bits := h.coarse, h.fine, h.fine.halved()
	own, before, axis, at := h.own[:right-left], h.before[:right-left], field-1, c.at(label, row)+left
	c.gained(own, field, at)
	if field > 0 { // halfway from the cell before
		c.gained(before, field, at-[3]int{1, c.Row, c.Slice}[axis])
		vector.Mix(before, before, own, 0.5, 0.5)
	}
	for _, fineRow := range h.fineRows {
		first, second := own, own
		switch {
		case axis == 0 && bits[0] == 1:
			first = before
		case axis > 0 && bits[axis] == 1 && [3]int{0, fineRow % g.height, fineRow / g.height}[axis]&1 == 0:
			first, second = before, before
		}
		if bits[0] == 1 {
			vector.Interleave(h.wide[:2*len(own)], first, second)
			first = h.wide
		}
		target := g.row(g.field(field), label, fineRow)[left<<bits[0] : min(right<<bits[0], g.width)]
		if g.blank { // reading a page before it is written costs a second fault
			copy(target, first)
		} else {
			vector.Mix(target, target, first, 1, 1)
		}
	}
}

func (g *grid) gained(dst []float32, field, at int) {
	if g.sent == nil {
		copy(dst, g.field(field)[at:])
	} else {
		vector.Mix(dst, g.field(field)[at:], g.sent[field][at:], 1, -1)
	}
}

// noteSent remembers what has been handed down, before an edit changes it. A solve that is never edited is spared the memory.
func (g *grid) noteSent() {
	if !g.handed {
		return
	}
	for len(g.sent) <= g.axes() {
		g.sent = append(g.sent, plane.NewOn(len(g.U), g.threads))
	}
	t := g.tiles
	g.eachRow(func(row int) {
		for from, to := range t.rowOf(t.moved, row%g.height/t.high, row/g.height/t.deep).runs() {
			for k := range len(g.sent) * g.Labels {
				field, at := k/g.Labels, g.at(k%g.Labels, row)
				copy(g.sent[field][at+from*kernel.Lanes:at+to*kernel.Lanes], g.field(field)[at+from*kernel.Lanes:])
			}
		}
	})
	clear(t.moved)
	g.handed = false
}

// shed gives the system back the memory of all that the next edit would work out again anyway.
func (g *grid) shed() {
	for _, array := range g.passing {
		plane.Release(array)
	}
}
