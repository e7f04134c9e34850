package solver

import (
	"context"
	"math"
)

var (
	plainRound  = 8
	fastRound   = 16
	coarseLimit = 600
	coarseTol   = 1.0
	Trace       func(level, its, active int, gap float64)
)

// A plan is the progress since the last change.
type plan struct {
	coarseFirst bool // the coarse grids have yet to get the new problem
	level       int  // the grid being worked on
	configured  bool // that grid is ready to iterate
	done        int  // iterations on that grid

	best    float64 // the least gap seen on that grid
	stalled int     // iterations since it fell
}

// prepare brings the full-size grid to where it can iterate. It reports false
// if ctx ended first.
func (s *Solver) prepare(ctx context.Context) bool {
	if s.plan.coarseFirst {
		s.buildPyramid()
		s.plan = plan{level: len(s.grids) - 1}
	}
	for {
		g := s.grids[s.plan.level]
		if !s.plan.configured {
			g.threads = s.params.Threads
			s.configure(g)
			s.plan.configured, s.plan.best = true, math.Inf(1)
		}
		if s.plan.level == 0 {
			return true
		}
		tol := coarseTol * max(s.params.Tol, 1e-4)
		for s.plan.done < coarseLimit && g.relativeGap() > tol && ctx.Err() == nil {
			s.round(g, fastRound, tol)
		}
		if ctx.Err() != nil {
			return false
		}
		if g.overflowed() {
			g.reset()
		} else {
			s.grids[s.plan.level-1].prolong(g)
		}
		s.plan = plan{level: s.plan.level - 1}
	}
}

func (s *Solver) buildPyramid() {
	for level := 1; ; level++ {
		if level == len(s.grids) {
			next := s.grids[level-1].coarser()
			if next == nil {
				return
			}
			s.grids = append(s.grids, next)
		}
		s.grids[level].threads = s.params.Threads
		s.grids[level].restrict(s.grids[level-1])
	}
}

// roundLength is the number of iterations until the gap is next measured.
func (s *Solver) roundLength() int {
	length := fastRound
	if s.params.Plain {
		length = plainRound
	}
	return length - s.plan.done%length
}

// round iterates g count times and measures it.
func (s *Solver) round(g *grid, count int, tol float64) {
	s.chooseTiles(g, tol)
	left, k := count, s.iterations-s.rampedAt
	if g != s.full() {
		k = s.params.Ramp
	}
	for ; left > 0 && k < s.params.Ramp; left, k = left-1, k+1 {
		g.Rho = float32(s.params.rhoAt(k))
		s.sweeper.iterate(g, 1)
	}
	g.Rho = float32(s.params.rhoAt(k))
	s.sweeper.iterate(g, left)
	s.measure(g)
	s.plan.done += count
	if s.plan.stalled += count; g.gap < 0.9*s.plan.best {
		s.plan.best, s.plan.stalled = g.gap, 0
	}
	if Trace != nil {
		Trace(s.plan.level, count, len(g.tiles.active.chunks), g.relativeGap())
	}
}

var tuneStall, tuneRel = 100, 0.0

// chooseTiles widens the iterated region while the gap does not fall, until it
// is the whole grid and the method's own convergence applies.
func (s *Solver) chooseTiles(g *grid, tol float64) {
	reach := tuneDilate + s.plan.stalled/tuneStall
	if s.params.Plain || reach > 8 {
		g.tiles.activateAll()
		return
	}
	g.tiles.activate(max(tuneLeave*tol*math.Abs(g.energy), tuneRel*g.gap), reach)
}
