package solver

import (
	"scribblecut/internal/plane"
	"scribblecut/internal/vector"
)

// The coarsest grid has at most this many cells, few enough for flow to cross it quickly.
const coarsestCells = 3000

// halved returns by how many bits each axis is shortened on the next coarser grid. One
// whose cells are already twice as long as the shortest waits for the others.
func (l layout) halved() (bits [3]int) {
	for axis, h := range l.spacing[:l.axes()] {
		if h < 2 {
			bits[axis] = 1
		}
	}
	return bits
}

// coarser has cells twice as long as the shortest side of l's.
func (l layout) coarser() layout {
	for axis, size := range []*int{&l.width, &l.height, &l.depth}[:l.axes()] {
		if l.spacing[axis] < 2 {
			*size = (*size + 1) / 2
		} else {
			l.spacing[axis] /= 2
		}
	}
	return l
}

// finerRows lists the rows of the finer grid that one of g's covers.
func (g *grid) finerRows(rows []int, row int, fine *grid) []int {
	bits, y, z := fine.halved(), row%g.height, row/g.height
	for fz := z << bits[2]; fz < min((z+1)<<bits[2], fine.depth); fz++ {
		for fy := y << bits[1]; fy < min((y+1)<<bits[1], fine.height); fy++ {
			rows = append(rows, fz*fine.height+fy)
		}
	}
	return rows
}

// restrict gives g the problem of the finer grid. A cell's side doubles, so its
// costs are twice the mean of those that it covers. The weights are averaged.
func (g *grid) restrict(fine *grid) {
	bits := fine.halved()
	share := 2 / float32(int(1)<<(bits[0]+bits[1]+bits[2]))
	g.eachBand(func(from, to int) {
		// The zero that ends each row fills the last pair.
		sum := make([]float32, g.width<<bits[0])
		var rows []int
		var lines [4][]float32
		gather := func(dst, array []float32, label int, gain float32) {
			for k, row := range rows {
				lines[k] = array[fine.at(label, row):]
			}
			vector.Combine(sum, lines[:len(rows)], []float32{gain, gain, gain, gain}, 0, vector.NoFloor)
			foldRow(dst, sum)
		}
		for row := from; row < to; row++ {
			rows = g.finerRows(rows[:0], row, fine)
			for label := range g.Labels {
				gather(g.row(g.C, label, row), fine.C, label, share)
			}
			weights := g.row(g.W, 0, row)
			gather(weights, fine.W, 0, 1/float32(len(rows)<<bits[0]))
			if len(sum) > fine.width {
				weights[g.width-1] *= 2
			}
			if g.labels == 2 {
				g.rowTotals[row] = g.cancelled(row, fine, rows, share)
			}
		}
	})
	if g.labels == 2 {
		g.floorTotal = float64(share)*fine.floorTotal + g.sumOfRows()
	}
}

// cancelled is how much of two labels' costs has gone in a row where they met: half of Σ|C| − |ΣC|.
func (g *grid) cancelled(row int, fine *grid, rows []int, share float32) float64 {
	var before float64
	for _, fineRow := range rows {
		before += float64(share * vector.SumOfSizes(fine.row(fine.C, 0, fineRow)))
	}
	const rounding = 1e-5
	lost := (before - float64(vector.SumOfSizes(g.row(g.C, 0, row)))) / 2
	if lost < rounding*before {
		return 0
	}
	return lost
}

// foldRow adds up pairs, unless the rows are of one length.
func foldRow(dst, fine []float32) {
	if len(dst) == len(fine) {
		copy(dst, fine)
	} else {
		vector.AddPairs(dst, fine)
	}
}

// prolong adds to g what the coarser grid has gained since it was last asked.
// Where an edit changed nothing there, g keeps its settled detail. The flow is
// interpolated along its own direction, which preserves its divergence.
func (g *grid) prolong(c *grid) {
	bits := g.halved()
	c.eachBand(func(from, to int) {
		own, before, wide := make([]float32, c.width), make([]float32, c.width), make([]float32, c.width<<bits[0])
		var rows []int
		for row := from; row < to; row++ {
			rows = c.finerRows(rows[:0], row, g)
			for k := range (1 + g.axes()) * g.Labels {
				field, label := k/g.Labels, k%g.Labels
				axis, at := field-1, c.at(label, row)
				c.gained(own, field, at)
				if field > 0 {
					// Halfway from the cell before.
					c.gained(before, field, at-[3]int{1, c.Row, c.Slice}[axis])
					vector.Mix(before, before, own, 0.5, 0.5)
				}
				for _, fineRow := range rows {
					first, second := own, own
					switch {
					case axis == 0 && bits[0] == 1:
						first = before
					case axis > 0 && bits[axis] == 1 && [3]int{0, fineRow % g.height, fineRow / g.height}[axis]&1 == 0:
						first, second = before, before
					}
					if bits[0] == 1 {
						vector.Interleave(wide, first, second)
						first = wide
					}
					target := g.row(g.fields()[field], label, fineRow)
					if g.blank { // reading a page before it is written costs a second fault
						copy(target, first)
					} else {
						vector.Mix(target, target, first, 1, 1)
					}
				}
			}
		}
	})
	c.handed, g.blank = true, false
}

func (g *grid) gained(dst []float32, field, at int) {
	if g.sent == nil {
		copy(dst, g.fields()[field][at:])
	} else {
		vector.Mix(dst, g.fields()[field][at:], g.sent[field][at:], 1, -1)
	}
}

// noteSent remembers what has been handed down, before an edit changes it. A solve that is never edited is spared the memory.
func (g *grid) noteSent() {
	if !g.handed {
		return
	}
	for k, field := range g.fields() {
		if len(g.sent) == k {
			g.sent = append(g.sent, plane.New(len(field)))
		}
		copy(g.sent[k], field)
	}
	g.handed = false
}

// shed gives the system back the memory of all that the next edit would work out again anyway.
func (g *grid) shed() {
	for _, array := range [][]float32{g.P, g.Ps, g.G, g.C, g.W, g.V, g.Bx, g.By, g.Bz} {
		plane.Release(array)
	}
}
