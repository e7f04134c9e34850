package solver

import (
	"math"

	"scribblecut/internal/vector"
)

// Where costs are tiny beside α, or absent over a large region, the flow settles
// long before u has drifted to 0 or 1. Rounding u then saves nearly all iterations.

const (
	firstRounding = 128 // iterations without progress; each further try waits longer
	mostRoundings = 20  // since a change, so that the method's own convergence applies in the end
)

// A rounding gives each pixel the label with the largest u, after a bias is added to one label's.
type rounding struct {
	label int
	bias  float32
}

func (g *grid) roundings() []rounding {
	const always, nearlyAlways, mostly = 1e9, 0.8, 0.3
	list := []rounding{{}}
	for label := range g.labels {
		list = append(list, rounding{label, always}, rounding{label, nearlyAlways})
		if g.labels == 2 {
			list = append(list, rounding{label, mostly})
		}
	}
	return list
}

func (s *Solver) wantsRounding(g *grid, tol float64) bool {
	p := &s.plan
	if s.params.Plain || p.roundings == mostRoundings || g.gap <= max(tol, 0)*math.Abs(g.energy) || g.overflowed() {
		return false
	}
	const waitShare = 4 // of the iterations so far
	waited := p.done - p.roundedAt
	return g.atZero() || !p.roundedNearZero && g.nearZero() || min(p.stalled, waited) >= firstRounding && waited >= p.done/waitShare
}

// tryRounding replaces u by the best of its roundings, if that has less energy.
func (s *Solver) tryRounding(g *grid) {
	s.plan.roundings++
	s.plan.roundedNearZero = s.plan.roundedNearZero || g.nearZero()
	s.plan.roundedAt = s.plan.done
	g.tiles.activateAll()
	clear(g.tiles.primed) // G is lent, and has to be made again

	best, least := -1, g.energy
	field, roundings := g.U, g.roundings()
	g.U = g.G
	for k, r := range roundings {
		g.roundInto(g.U, field, r)
		s.measure(g)
		if g.energy < least {
			best, least = k, g.energy
		}
	}
	g.U = field
	if best >= 0 {
		g.roundInto(g.U, field, roundings[best])
		g.tiles.fill(g.tiles.stirred)
		g.tiles.fill(g.tiles.moved)
	}
	s.measure(g)
}

// roundInto may have one array as both.
func (g *grid) roundInto(dst, field []float32, r rounding) {
	const steep = 1e20
	g.eachBand(func(from, to int) {
		winners, tops := make([]int, g.width), make([]float32, g.width)
		for row := from; row < to; row++ {
			if g.labels == 2 {
				threshold := 0.5 + r.bias*(float32(r.label)-0.5)
				vector.Clamp(g.row(dst, 0, row), g.row(field, 0, row), steep, -steep*threshold)
				continue
			}
			vector.Fill(tops, vector.NoFloor)
			for label := range g.labels {
				for x, u := range g.row(field, label, row) {
					if label == r.label {
						u += r.bias
					}
					if u > tops[x] {
						winners[x], tops[x] = label, u
					}
				}
				clear(g.row(dst, label, row))
			}
			for x, label := range winners {
				dst[g.at(label, row)+x] = 1
			}
		}
	})
}
