package solver

import (
	"math"
	"slices"

	"scribblecut/internal/vector"
)

// Where costs are tiny beside α, or absent over a large region, the flow settles
// long before u has drifted to 0 or 1. Rounding u then saves nearly all iterations.

const (
	firstRounding = 128 // iterations without progress; each further try waits longer
	mostRoundings = 20  // since a change, so that the method's own convergence applies in the end

	// From this relative gap on, or after so long without progress, all tiles are rounded; else only those that are being iterated.
	mostlyGap, longStall = 0.25, 4 * firstRounding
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
	isDue := min(p.stalled, waited) >= firstRounding && waited >= p.done/waitShare
	return isDue || g.atZero() || p.wouldFinish(g, tol) || !p.roundedNearZero && g.nearZero()
}

// wouldFinish reports whether the lower bound has come close enough to the energy of the last rounding.
func (p *plan) wouldFinish(g *grid, tol float64) bool {
	return p.roundings > 0 && p.roundedEnergy-(g.energy-g.gap) <= tol*math.Abs(p.roundedEnergy)
}

// tryRounding replaces u by the best of its roundings, if that has less energy.
func (s *Solver) tryRounding(g *grid, tol float64) {
	if g.relativeGap() > mostlyGap || s.plan.stalled >= longStall || g.nearZero() || s.plan.wouldFinish(g, tol) {
		g.stirred.add(g.wanted)
		copy(g.chosen, g.stirred)
	}
	s.plan.roundings++
	s.plan.roundedNearZero = s.plan.roundedNearZero || g.nearZero()
	s.plan.roundedAt = s.plan.done
	g.activate()
	g.primed.setDifference(g.primed, g.around) // their own planes have to be made again

	best, least, before := 0, math.Inf(1), g.energy
	roundings, unchanged := g.roundings(), func([][]float32) {}
	g.mapField(g.fieldPlane, g.sparePlane, unchanged)
	for k, r := range roundings {
		g.mapField(g.sparePlane, g.fieldPlane, r.apply)
		s.measure(g)
		if g.energy < least {
			best, least = k, g.energy
		}
	}
	s.plan.roundedEnergy = least
	if least < before {
		g.mapField(g.sparePlane, g.fieldPlane, roundings[best].apply)
	} else {
		g.mapField(g.sparePlane, g.fieldPlane, unchanged)
	}
	s.measure(g)
}

// mapField reads one plane of each label in the chosen tiles, changes the values, and writes them to another.
func (g *grid) mapField(from, to func(label int) int, change func(u [][]float32)) {
	g.eachTile(g.chosen, func() func(int, [3]int) {
		u := slices.Collect(slices.Chunk(make([]float32, g.Labels*g.tileCells()), g.tileCells()))
		return func(tile int, _ [3]int) {
			for label := range u {
				g.read(u[label], g.slots[tile], from(label))
			}
			change(u)
			for label := range u {
				g.write(g.slots[tile], to(label), u[label])
			}
		}
	})
}

// apply rounds some pixels, of which it is given each plane of u.
func (r rounding) apply(u [][]float32) {
	const steep = 1e20
	if len(u) == 1 {
		threshold := 0.5 + r.bias*(float32(r.label)-0.5)
		vector.Clamp(u[0], u[0], steep, -steep*threshold)
		return
	}
	for i := range u[0] {
		u[r.label][i] += r.bias
		winner, top := 0, u[0][i]
		for label := range u {
			if u[label][i] > top {
				winner, top = label, u[label][i]
			}
			u[label][i] = 0
		}
		u[winner][i] = 1
	}
}
