package solver

import "scribblecut/internal/vector"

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
