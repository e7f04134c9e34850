package solver

import (
	"context"
	"math"
)

const (
	plainRound  = 10 // iterations between two measurements of the gap
	coarseRound = 8  // the same on a coarse grid
	fastRound   = 16 // and at full size on the fast path, where it is doubled after the first few
	firstRounds = 4
	coarseLimit = 600 // iterations on a coarse grid, at most

	coarseSlack, finestCoarseTol = 20, 1e-4 // a coarse grid stops at so many times the tolerance, or times this if that is more
)

// A plan is the progress since the last change.
type plan struct {
	coarseFirst bool // the coarse grids have yet to get the new problem
	level       int  // the grid being worked on
	configured  bool // that grid is ready to iterate
	done        int  // iterations on that grid
	focused     bool // the tiles in focus have had their turn

	best                 float64 // the least gap seen on that grid
	roundings, roundedAt int     // how often u has been rounded on that grid, and when last
	roundedNearZero      bool
	roundedEnergy        float64 // the least that the last rounding found, whether or not it was kept
	stalled              int     // iterations since it fell
}

// prepare brings the full-size grid to where it can iterate. It reports false
// if ctx ended first.
func (s *Solver) prepare(ctx context.Context) bool {
	if s.stale && s.reload(ctx, nil) != nil {
		return false
	}
	if s.plan.coarseFirst {
		for _, g := range s.grids[1:] {
			g.loadCoarse()
		}
		s.plan = plan{level: len(s.grids) - 1}
	}
	for {
		g := s.grids[s.plan.level]
		if !s.plan.configured {
			g.threads = s.params.Threads
			s.configure(g)
			s.plan.configured, s.plan.best, s.ranPlain = true, math.Inf(1), s.ranPlain || s.params.Plain
			if s.wantsRounding(g, s.params.Tol) {
				s.tryRounding(g, s.params.Tol)
			}
		}
		if s.plan.level == 0 {
			return true
		}
		tol := coarseSlack * max(s.params.Tol, finestCoarseTol)
		for s.plan.done < coarseLimit && g.relativeGap() > tol && ctx.Err() == nil {
			s.round(g, coarseRound, tol)
		}
		if ctx.Err() != nil {
			return false
		}
		s.handDown(g)
		s.plan = plan{level: s.plan.level - 1}
	}
}

// handDown passes a coarse grid's progress to the next finer one. It does not replace what the plain iteration has reached.
func (s *Solver) handDown(coarse *grid) {
	switch {
	case coarse.overflowed():
		coarse.reset()
	case coarse.finer == s.full() && s.ranPlain:
		s.ranPlain = false
		copy(coarse.unnoted, coarse.held)
		clear(coarse.moved)
	default:
		s.shortenFlow(coarse)
		coarse.prolong()
	}
}

// paramsFor gives a coarse grid the quickest method, since it only has to find a start.
func (s *Solver) paramsFor(g *grid) Params {
	if g == s.full() {
		return s.params
	}
	return Params{Alpha: s.params.Alpha}.withDefaults()
}

// roundLength is the number of iterations until the gap is next measured.
func (s *Solver) roundLength() int {
	length := fastRound
	switch {
	case s.params.Plain:
		length = plainRound
	case s.plan.done >= firstRounds*fastRound:
		length *= 2 // by now the gap moves slowly
	}
	return length - s.plan.done%length
}

// round iterates g count times and measures it.
func (s *Solver) round(g *grid, count int, tol float64) {
	s.chooseTiles(g, tol)
	g.activate()
	s.prime(g, true)
	params := s.paramsFor(g)
	left, k := count, s.iterations-s.rampedAt
	for ; left > 0 && k < params.Ramp; left, k = left-1, k+1 {
		g.Rho = float32(params.rhoAt(k))
		s.sweeper.queue(g, 1)
		s.sweeper.run(g)
	}
	g.Rho = float32(params.rhoAt(k))
	s.sweeper.queue(g, left)
	if !s.params.Plain {
		s.sweeper.add(g.byModel(g.kernels.PinTwo, g.kernels.PinPotts), g.active)
	}
	s.measure(g)
	s.plan.done += count
	s.plan.stalled += count
	if g.gap < 0.9*s.plan.best {
		s.plan.best, s.plan.stalled = g.gap, 0
	}
	if s.wantsRounding(g, tol) {
		s.tryRounding(g, tol)
	}
}

// chooseTiles widens the iterated region while the gap does not fall, until it
// is all that has any flow or gap, and the method's own convergence applies.
func (s *Solver) chooseTiles(g *grid, tol float64) {
	const patience = 96
	if s.params.Plain {
		copy(g.chosen, g.stirred)
		return
	}
	if s.chooseInFocus(g, tol) {
		return
	}
	g.findAwake(g.held, gapToLeave(sums{g.energy, g.gap}, tol))
	// The gap of a large image swings for longer, and all of it costs more.
	reach, widest := s.plan.stalled/patience, max(8, min(g.count[0], g.count[1])/4)
	if reach > widest {
		copy(g.chosen, g.stirred)
		return
	}
	g.widen(reach)
}

// gapToLeave is how much of some tiles' gap may be in those that a round skips.
func gapToLeave(of sums, tol float64) float64 {
	const ofAllowed, ofPresent = 0.4, 0.1
	return max(ofAllowed*tol*math.Abs(of.energy), ofPresent*of.gap)
}
