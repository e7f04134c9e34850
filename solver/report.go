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
)

// String returns the status in lower case.
func (s Status) String() string {
	if s < Running || s > Diverged {
		return "unknown"
	}
	return [...]string{"running", "converged", "limit", "diverged"}[s]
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

// relativeGap is the gap over the energy. Where the energy and its bound are
// both rounding noise, the least energy is zero and has been reached.
func (g *grid) relativeGap() float64 {
	noise := 1e-6 * g.capacity * float64(g.cells())
	switch {
	case g.gap <= 0, math.Abs(g.energy) <= g.gap*2 && g.gap <= noise:
		return 0
	case g.energy == 0:
		return 1
	}
	return g.gap / math.Abs(g.energy)
}
