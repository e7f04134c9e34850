package solver

import (
	"slices"

	"scribblecut/internal/parallel"
	"scribblecut/solver/internal/kernel"
)

// eachChunk visits every chunk of the full-size grid, on several goroutines. It gives the index of its first pixel and the number of
// its pixels, and its planes of u, which are g.Plane apart. Where the tile is not stirred, all of its pixels have the same values.
func (g *grid) eachChunk(visit func(index, pixels int, u []float32, even bool)) {
	g.reserve(0) // a solver that has not begun has no slots yet
	parallel.Rows(g.rows(), g.threads, func(from, to int) {
		for row := from; row < to; row++ {
			tile, chunk := g.find(0, row)
			for x := 0; x < g.width; x, tile = x+kernel.Lanes, tile+1 {
				u := g.from(g.slots[tile], chunk, g.fieldPlane(0))
				visit(row*g.width+x, min(kernel.Lanes, g.width-x), u, !g.stirred.has(tile))
			}
		}
	})
}

// Field returns the current u, made feasible: one plane per label in row
// order, summing to 1 at every pixel. It reuses dst's memory if it can.
func (s *Solver) Field(dst []float32) []float32 {
	g := s.full()
	cells := g.cells()
	dst = slices.Grow(dst[:0], g.labels*cells)[:g.labels*cells]
	g.eachChunk(func(index, pixels int, u []float32, _ bool) {
		for lane := range pixels {
			if g.labels == 2 {
				dst[index+lane] = clamp(u[lane])
				dst[cells+index+lane] = 1 - dst[index+lane]
				continue
			}
			scale := 1 / g.mass(u, lane)
			for label := range g.labels {
				dst[label*cells+index+lane] = max(u[label*g.Plane+lane], kernel.Tiny) * scale
			}
		}
	})
	return dst
}

// Labels returns each pixel's label, counted from 0, reusing dst's memory if
// it can. With two labels a pixel takes the first where its u exceeds the
// threshold, usually 0.5; with more it takes the one with the largest u.
func (s *Solver) Labels(dst []uint8, threshold float64) []uint8 {
	g := s.full()
	dst = slices.Grow(dst[:0], g.cells())[:g.cells()]
	var alike [MaxLabels][kernel.Lanes]uint8
	for label := range alike {
		copy(alike[label][:], slices.Repeat([]uint8{uint8(label)}, kernel.Lanes))
	}
	g.eachChunk(func(index, pixels int, u []float32, even bool) {
		if even && pixels == kernel.Lanes {
			*(*[kernel.Lanes]uint8)(dst[index:]) = alike[g.labelOf(u, 0, float32(threshold))]
			return
		}
		for lane := range pixels {
			dst[index+lane] = g.labelOf(u, lane, float32(threshold))
		}
	})
	return dst
}

func (g *grid) labelOf(u []float32, lane int, threshold float32) (winner uint8) {
	if g.labels == 2 && u[lane] <= threshold {
		return 1
	}
	for label := 1; label < g.Labels; label++ {
		if u[label*g.Plane+lane] > u[int(winner)*g.Plane+lane] {
			winner = uint8(label)
		}
	}
	return winner
}

// Share returns the feasible u of one label at one pixel, as Field would. In a volume, y counts on through the slices.
func (s *Solver) Share(label, x, y int) float32 {
	g := s.full()
	switch {
	case g.labels > 2:
		var mass float32
		for other := range g.labels {
			mass += max(g.value(g.fieldPlane(other), x, y), kernel.Tiny)
		}
		return max(g.value(g.fieldPlane(label), x, y), kernel.Tiny) / mass
	case label == 0:
		return clamp(g.value(g.fieldPlane(0), x, y))
	}
	return 1 - clamp(g.value(g.fieldPlane(0), x, y))
}

// mass is what a pixel of a chunk's Potts field is divided by to reach the simplex.
func (g *grid) mass(u []float32, lane int) (sum float32) {
	for label := range g.Labels {
		sum += max(u[label*g.Plane+lane], kernel.Tiny)
	}
	return sum
}

func clamp(u float32) float32 {
	switch {
	case u >= 1:
		return 1
	case u > 0:
		return u
	}
	return 0
}
