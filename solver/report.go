package solver

import "math"

// Status tells whether the solver has more to do, and if not, why.
type Status int

// The statuses.
const (
	Running   Status = iota
	Converged        // the certified gap is within Tol
	Limit            // MaxIter was reached first
	Diverged         // the numbers overflowed; a change or Restart begins again
	Stalled          // the energy is so tiny that rounding noise keeps the gap above Tol
)

// String returns the status in lower case.
func (s Status) String() string {
	if s < Running || s > Stalled {
		return "unknown"
	}
	return [...]string{"running", "converged", "limit", "diverged", "stalled"}[s]
}

// A Report certifies the current field on the whole, full-size problem.
type Report struct {
	Status     Status
	Iterations int     // at full size, since New or Restart
	Energy     float64 // of the field that Solver.Field returns
	LowerBound float64 // no field has less energy
	Gap        float64 // (Energy − LowerBound) / |Energy|; +Inf until first measured
	C, Tau     float64 // the steps in use, which may be automatic
	Rho        float64 // ρ_k for the next iteration
}

// noise is the energy that float32's rounding of u can have.
func (g *grid) noise() float64 { return 1e-6 * g.capacity * float64(g.cells()) }

// nearZero reports whether the energy is mostly gap, and the gap is noise.
func (g *grid) nearZero() bool { return g.gap <= g.noise() && math.Abs(g.energy) <= 2*g.gap }

// atZero is nearZero where the gap is noise beside the costs too, or the energy is none at all.
func (g *grid) atZero() bool {
	const none = 1e-20 // of the noise
	return g.nearZero() && (g.gap <= 1e-6*g.spread*float64(g.cells()) || math.Abs(g.energy) <= none*g.noise())
}

// relativeGap is the gap over the energy. At zero there is nothing to divide by, and nothing left to gain.
func (g *grid) relativeGap() float64 {
	switch {
	case g.gap <= 0, g.atZero():
		return 0
	case g.energy == 0:
		return 1
	}
	return g.gap / math.Abs(g.energy)
}

// stalls reports whether the gap is noise, but much for the energy, and has not fallen while the iterations doubled.
func (s *Solver) stalls() bool {
	const patience, much = 2000, 1e-4
	g := s.full()
	return s.params.Tol != NoTol && g.gap <= g.noise() && g.relativeGap() > much && s.plan.stalled >= max(patience, s.plan.done/2)
}
