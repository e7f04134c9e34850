package solver

import (
	"cmp"
	"math"
	"slices"

	"scribblecut/solver/internal/kernel"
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
		c, tau = 0.55/flow, 0.35*flow
	}
	return cmp.Or(s.paramsFor(g).C, c), cmp.Or(s.paramsFor(g).Tau, tau)
}

// usualFlow is the capacity, unless all the costs along a row could not fill it.
func (g *grid) usualFlow() float64 {
	if g.spread == 0 {
		return g.capacity
	}
	return min(g.capacity, g.spread*float64(max(g.width, g.height, g.depth)))
}

const latticeSide = 24

// eachSample visits a sparse lattice of pixels.
func (l layout) eachSample(visit func(x, row int)) {
	for row := 0; row < l.rows(); row += 1 + l.rows()/latticeSide {
		for x := 0; x < l.width; x += 1 + l.width/latticeSide {
			visit(x, row)
		}
	}
}

// margin is a pixel's second cost less its least, or the bound on that where it is not held.
func (g *grid) margin(x, row int) float64 {
	tile, chunk := g.find(x, row)
	if !g.held.has(tile) {
		return float64(g.bounds[tile].Margin)
	}
	least, second := math.Inf(1), math.Inf(1)
	if g.labels == 2 {
		least = 0
	}
	for label := range g.Labels {
		cost := float64(g.line(g.slots[tile], chunk, g.costPlane(label))[x%kernel.Lanes])
		least, second = min(least, cost), min(second, max(least, cost))
	}
	return second - least
}

// sampleScales estimates capacity and spread.
func (g *grid) sampleScales(alpha float64) {
	spreads := make([]float64, 0, latticeSide*latticeSide)
	g.eachSample(func(x, row int) { spreads = append(spreads, g.margin(x, row)) })
	g.capacity, g.spread = alpha*g.usualWeight, 0
	// Huge costs only pin pixels, and say nothing about the flows.
	slices.Sort(spreads)
	huge := 100 * max(g.capacity, spreads[len(spreads)/20])
	spreads = slices.DeleteFunc(spreads, func(spread float64) bool { return spread > huge })
	for _, spread := range spreads {
		g.spread += spread / float64(len(spreads))
	}
}
