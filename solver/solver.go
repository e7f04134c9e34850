package solver

import (
	"context"
	"fmt"
	"math"
	"os"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/tiled"
	"scribblecut/solver/internal/kernel"
)

// A Solver holds one problem and the state of its iteration. It is not safe
// for concurrent use.
type Solver struct {
	params  Params
	kernels *kernel.Set
	sweeper sweeper

	problem     *tiled.Problem
	checkMemory func(bytes int64) error // may be nil
	focus       ndimage.Box
	stale       bool // the grids have yet to take in the problem or α

	grids []*grid // the full-size grid, then ever coarser ones
	plan  plan

	contested   tileSet // at the last edit
	firstWanted int     // the full-size tiles that the costs suggested at the last cold start
	surplus     float64 // how many times that many its solve came to hold; 0 until an edit

	ranPlain bool // the full-size grid has gone on without the coarser ones

	iterations int
	changedAt  int // the iteration of the last change, from which MaxIter counts
	rampedAt   int // the iteration at which ρ_k began
}

// New returns a solver at the start of its iteration.
func New(problem Problem, params Params) (*Solver, error) {
	return NewVolume(Volume{Problem: problem}, params)
}

// NewVolume is New for three dimensions.
func NewVolume(volume Volume, params Params) (*Solver, error) {
	s, err := newSolver(params)
	if err == nil {
		err = s.SetVolume(volume)
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

// NewTiled is New for a problem that is read on demand, as [Solver.SetTiled] describes. Unless checkMemory is nil,
// it is told about how many bytes each such problem will take, and may refuse them.
func NewTiled(ctx context.Context, problem *tiled.Problem, params Params, checkMemory func(bytes int64) error) (*Solver, error) {
	s, err := newSolver(params)
	if err == nil {
		s.checkMemory = checkMemory
		err = s.SetTiled(ctx, problem)
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

func newSolver(params Params) (*Solver, error) {
	kernels, err := kernel.Select(os.Getenv("SCRIBBLECUT_KERNEL"))
	if err != nil {
		return nil, fmt.Errorf("SCRIBBLECUT_KERNEL: %w", err)
	}
	s := &Solver{kernels: kernels}
	return s, s.SetParams(params)
}

// Kernel names the instruction set in use: generic, avx2, avx512 or neon.
func (s *Solver) Kernel() string { return s.kernels.Name }

// SetProblem replaces the costs and weights. The state is kept unless the size
// or the number of labels changes. After an error nothing has changed.
func (s *Solver) SetProblem(p Problem) error { return s.SetVolume(Volume{Problem: p}) }

// SetVolume is SetProblem for three dimensions. A change of spacing does not keep the state either.
func (s *Solver) SetVolume(p Volume) error {
	if err := p.validate(s.params.Threads); err != nil {
		return err
	}
	s.adopt(tiled.Arrays(p.shape(), copyOf(p.Costs, s.params.Threads), copyOf(p.Weights, s.params.Threads)))
	return nil
}

// SetTiled is SetVolume for a problem from [Volume.Tiled] or from package cost. The solver makes no copy, and reads
// only the tiles that it needs. After an error, such as the end of ctx, it needs another call before it can go on.
func (s *Solver) SetTiled(ctx context.Context, problem *tiled.Problem) error {
	s.adopt(problem)
	return s.reload(ctx, s.checkMemory)
}

func (s *Solver) adopt(problem *tiled.Problem) {
	l := layoutOf(problem.Shape)
	if len(s.grids) == 0 || s.full().layout != l || s.full().labels != problem.Labels {
		s.grids, s.sweeper.grid, s.sweeper.list, s.sweeper.stages = nil, nil, nil, nil // free the old grids first
		s.grids = []*grid{newGrid(l, problem.Labels, s.kernels, new(tilingOf(l)).emptyStore(problem.Labels, s.params.Method == RPDRQ))}
		s.iterations, s.rampedAt, s.ranPlain, s.surplus, s.contested = 0, 0, false, 0, nil
	}
	s.problem = problem
	s.changed(true)
}

// SetParams replaces the parameters and keeps the state. After an error
// nothing has changed.
func (s *Solver) SetParams(p Params) error {
	if err := p.Validate(); err != nil {
		return err
	}
	old := s.params
	s.params = p.withDefaults()
	if len(s.grids) == 0 || s.params == old {
		return nil
	}
	if s.params.Rho < old.Rho || s.params.Ramp != old.Ramp || s.params.Method != old.Method {
		s.rampedAt = s.iterations // convergence is proved for ρ_k that never falls
	}
	s.changed(s.params.Alpha != old.Alpha || s.params.Plain != old.Plain)
	return nil
}

// Restart forgets the state, as if the solver were new.
func (s *Solver) Restart() {
	s.resetGrids()
	s.iterations, s.rampedAt = 0, 0
	s.changed(true)
}

func (s *Solver) full() *grid { return s.grids[0] }

// changed schedules the work that fits the state to an edit. If the optimum
// has moved, the fast path follows it on the coarse grids first.
func (s *Solver) changed(optimumMoved bool) {
	if s.full().overflowed() {
		s.Restart()
		return
	}
	s.changedAt = s.iterations
	s.stale = s.stale || optimumMoved || s.plan.level > 0
	s.plan = plan{coarseFirst: !s.params.Plain && (s.stale || s.plan.coarseFirst)}
}

func (g *grid) overflowed() bool { return math.IsNaN(g.energy+g.gap) || math.IsInf(g.energy+g.gap, 0) }

// Run iterates until the status is no longer Running or ctx ends.
func (s *Solver) Run(ctx context.Context) Report { return s.Step(ctx, math.MaxInt) }

// Step does up to n iterations at full size, fewer if the status changes or
// ctx ends; a later call goes on from there. Unless Plain is set, the first
// call after a change begins with the coarse-to-fine start. With n = 0 it
// only measures.
func (s *Solver) Step(ctx context.Context, n int) Report {
	if !s.prepare(ctx) {
		return Report{Iterations: s.iterations, Gap: math.Inf(1)}
	}
	for n > 0 && s.status() == Running && ctx.Err() == nil {
		count := min(n, s.roundLength(), s.params.MaxIter-(s.iterations-s.changedAt))
		s.round(s.full(), count, s.params.Tol)
		s.iterations += count
		n -= count
	}
	g := s.full()
	c, tau := s.steps(g)
	return Report{
		Status: s.status(), Iterations: s.iterations,
		Energy: g.energy, LowerBound: g.energy - max(g.gap, 0), Gap: g.relativeGap(),
		C: c, Tau: tau, Rho: s.params.rhoAt(s.iterations - s.rampedAt),
	}
}

func (s *Solver) status() Status {
	g := s.full()
	switch {
	case g.overflowed():
		return Diverged
	case g.relativeGap() <= s.params.Tol:
		return Converged
	case s.stalls():
		return Stalled
	case s.iterations-s.changedAt >= s.params.MaxIter:
		return Limit
	}
	return Running
}
