package solver

import (
	"cmp"
	"math"
	"slices"
)

// steps returns c and τ for a grid. The automatic ones follow the size of the
// flows, which lies between the boundary's capacity and the costs' spread. They
// are constant between edits, so the methods' convergence proofs hold.
func (s *Solver) steps(g *grid) (c, tau float64) {
	c, tau = 0.3, 1
	if g.labels > 2 {
		tau = 0.4
	}
	if !s.params.Plain {
		capacity := max(g.usualFlow(), 1e-2*g.spread, 1e-20)
		flow := math.Pow(capacity, 0.75) * math.Pow(max(g.spread, 1e-3*capacity), 0.25)
		c, tau = 0.45/flow, flow/2
	}
	return cmp.Or(s.params.C, c), cmp.Or(s.params.Tau, tau)
}

// usualFlow is the capacity, unless all the costs along a row could not fill it.
func (g *grid) usualFlow() float64 {
	if g.spread == 0 {
		return g.capacity
	}
	return min(g.capacity, g.spread*float64(max(g.width, g.height, g.depth)))
}

// sampleScales estimates capacity and spread from a sparse lattice of pixels.
func (g *grid) sampleScales(alpha float64) {
	const side = 24
	spreads, weight := make([]float64, 0, side*side), 0.0
	for y := 0; y < g.rows(); y += 1 + g.rows()/side {
		for x := 0; x < g.width; x += 1 + g.width/side {
			least, second := math.Inf(1), math.Inf(1)
			if g.labels == 2 {
				least = 0
			}
			for label := range g.Labels {
				cost := float64(g.row(g.C, label, y)[x])
				least, second = min(least, cost), min(second, max(least, cost))
			}
			spreads, weight = append(spreads, second-least), weight+float64(g.W[g.at(0, y)+x])
		}
	}
	g.capacity, g.spread = alpha*weight/float64(len(spreads)), 0
	// Huge costs only pin pixels, and say nothing about the flows.
	slices.Sort(spreads)
	huge := 100 * max(g.capacity, spreads[len(spreads)/20])
	spreads = slices.DeleteFunc(spreads, func(spread float64) bool { return spread > huge })
	for _, spread := range spreads {
		g.spread += spread / float64(len(spreads))
	}
}
