package solver

import (
	"slices"

	"scribblecut/solver/internal/kernel"
)

// Field returns the current u, made feasible: one plane per label in row
// order, summing to 1 at every pixel. It reuses dst's memory if it can.
func (s *Solver) Field(dst []float32) []float32 {
	g := s.full()
	pixels := g.cells()
	dst = slices.Grow(dst[:0], g.labels*pixels)[:g.labels*pixels]
	g.eachRow(func(y int) {
		out := dst[y*g.width:]
		if g.labels == 2 {
			for x, u := range g.row(g.U, 0, y) {
				out[x] = clamp(u)
				out[pixels+x] = 1 - out[x]
			}
			return
		}
		for x := range g.width {
			i := g.at(0, y) + x
			scale := 1 / g.mass(i)
			for label := range g.labels {
				out[label*pixels+x] = max(g.U[i+label*g.Plane], kernel.Tiny) * scale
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
	g.eachRow(func(y int) {
		out := dst[y*g.width:][:g.width]
		clear(out)
		if g.labels == 2 {
			for x, u := range g.row(g.U, 0, y) {
				if u <= float32(threshold) {
					out[x] = 1
				}
			}
			return
		}
		row := g.U[g.at(0, y):]
		for label := 1; label < g.labels; label++ {
			for x, u := range g.row(g.U, label, y) {
				if u > row[int(out[x])*g.Plane+x] {
					out[x] = uint8(label)
				}
			}
		}
	})
	return dst
}

// Share returns the feasible u of one label at one pixel, as Field would. In a volume, y counts on through the slices.
func (s *Solver) Share(label, x, y int) float32 {
	g := s.full()
	i := g.at(0, y) + x
	switch {
	case g.labels > 2:
		return max(g.U[i+label*g.Plane], kernel.Tiny) / g.mass(i)
	case label == 0:
		return clamp(g.U[i])
	}
	return 1 - clamp(g.U[i])
}

// mass is what the Potts field is divided by to reach the simplex.
func (g *grid) mass(i int) (sum float32) {
	for label := range g.labels {
		sum += max(g.U[i+label*g.Plane], kernel.Tiny)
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
