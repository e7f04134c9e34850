package cli

import (
	"encoding/json"
	"errors"
	"math"
	"time"

	"scribblecut/solver"
)

// A summary is one line of --json. Scripts depend on its field names.
type summary struct {
	Input      string        `json:"input"`
	Method     solver.Method `json:"method"`
	Kernel     string        `json:"kernel"`
	Width      int           `json:"width"`
	Height     int           `json:"height"`
	Labels     int           `json:"labels"`
	Alpha      float64       `json:"alpha"`
	Iterations int           `json:"iterations"`
	Energy     *float64      `json:"energy"`
	LowerBound *float64      `json:"lower_bound"`
	Gap        *float64      `json:"gap"`
	Status     string        `json:"status"`
	Seconds    seconds       `json:"seconds"`
}

type seconds struct {
	Costs float64 `json:"costs"`
	Solve float64 `json:"solve"`
	Total float64 `json:"total"`
}

// finite makes an overflowed number null, which JSON can hold.
func finite(v float64) *float64 {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return nil
	}
	return &v
}

// A run is one finished solve.
type run struct {
	input        string
	problem      solver.Problem
	params       solver.Params
	kernel       string
	report       solver.Report
	start        time.Time
	costs, solve time.Duration
}

var errDiverged = errors.New("the solver diverged; try the default c or tau, or smaller costs")

// summarise warns of a run that stopped early, and prints its JSON line if wanted.
func (p Program) summarise(r run, asJSON bool) error {
	if r.report.Status == solver.Limit && r.params.Tol != solver.NoTol {
		p.sayf("warning: %s: not converged after %d iterations; the gap is %.1e", r.input, r.report.Iterations, r.report.Gap)
	}
	if !asJSON {
		return nil
	}
	return json.NewEncoder(p.Stdout).Encode(summary{
		r.input, r.params.Method, r.kernel, r.problem.Width, r.problem.Height, r.problem.Labels, r.params.Alpha,
		r.report.Iterations, finite(r.report.Energy), finite(r.report.LowerBound), finite(r.report.Gap), r.report.Status.String(),
		seconds{r.costs.Seconds(), r.solve.Seconds(), time.Since(r.start).Seconds()},
	})
}
