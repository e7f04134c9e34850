package solver

import (
	"context"
	"math"
)

const (
	plainRound  = 10  // iterations between two measurements of the gap
	fastRound   = 16  // the same on the fast path
	coarseLimit = 600 // iterations on a coarse grid, at most
)

// A plan is the progress since the last change.
type plan struct {
	coarseFirst bool // the coarse grids have yet to get the new problem
	level       int  // the grid being worked on
	configured  bool // that grid is ready to iterate
	done        int  // iterations on that grid

	best                 float64 // the least gap seen on that grid
	roundings, roundedAt int     // how often u has been rounded on that grid, and when last
	roundedNearZero      bool
	stalled              int // iterations since it fell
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
			s.plan.configured, s.plan.best, s.ranPlain = true, math.Inf(1), s.ranPlain || s.params.Plain
			if s.wantsRounding(g, s.params.Tol) {
				s.tryRounding(g)
			}
		}
		if s.plan.level == 0 {
			return true
		}
		tol := 2 * max(s.params.Tol, 1e-4)
		for s.plan.done < coarseLimit && g.relativeGap() > tol && ctx.Err() == nil {
			s.round(g, fastRound, tol)
		}
		if ctx.Err() != nil {
			return false
		}
		if g.overflowed() {
			g.reset()
		} else {
			s.handDown(g, s.grids[s.plan.level-1])
		}
		s.plan = plan{level: s.plan.level - 1}
	}
}

// handDown passes a coarse grid's progress to the next finer one. Adding it to
// what the plain iteration has reached would count it twice, so the better of
// the two is kept.
func (s *Solver) handDown(coarse, fine *grid) {
	const aheadOfCoarse = 0.05
	if fine == s.full() && s.ranPlain {
		s.ranPlain = false
		if fine.relativeGap() < aheadOfCoarse {
			coarse.handed = true
			return
		}
		fine.reset()
		coarse.sent = nil
		coarse.tiles.moved.add(coarse.tiles.stirred)
	}
	fine.prolong(coarse)
	if coarse.sent == nil {
		coarse.shed() // there may never be an edit
	}
}

func (s *Solver) buildPyramid() {
	for level := 1; ; level++ {
		if level == len(s.grids) {
			last := s.grids[level-1]
			if last.cells() <= coarsestCells {
				return
			}
			s.grids = append(s.grids, newGrid(last.coarser(), last.labels, s.kernels, last.memory))
		}
		s.grids[level].noteSent()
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
	g.tiles.stirred.add(g.tiles.active.tiles)
	g.tiles.moved.add(g.tiles.active.tiles)
	s.prime(g, true)
	left, k := count, s.iterations-s.rampedAt
	if g != s.full() {
		k = s.params.Ramp
	}
	for ; left > 0 && k < s.params.Ramp; left, k = left-1, k+1 {
		g.Rho = float32(s.params.rhoAt(k))
		s.sweeper.queue(g, 1)
		s.sweeper.run(g)
	}
	g.Rho = float32(s.params.rhoAt(k))
	s.sweeper.queue(g, left)
	if !s.params.Plain {
		s.sweeper.add(g.byModel(g.kernels.PinTwo, g.kernels.PinPotts), g.tiles.active)
	}
	s.measure(g)
	s.plan.done += count
	s.plan.stalled += count
	if g.gap < 0.9*s.plan.best {
		s.plan.best, s.plan.stalled = g.gap, 0
	}
	if s.wantsRounding(g, tol) {
		s.tryRounding(g)
	}
}

// chooseTiles widens the iterated region while the gap does not fall, until it
// is the whole grid and the method's own convergence applies.
func (s *Solver) chooseTiles(g *grid, tol float64) {
	const patience = 48
	// The gap of a large image swings for longer, and all of it costs more.
	reach, widest := s.plan.stalled/patience, max(8, min(g.tiles.columns, g.tiles.rows)/4)
	if s.params.Plain || reach > widest {
		g.tiles.activateAll()
		return
	}
	g.tiles.activate(max(0.3*tol*math.Abs(g.energy), 0.1*g.gap), reach)
}
