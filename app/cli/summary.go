package cli

import (
	"encoding/json"
	"math"
	"time"

	"scribblecut/app/segment"
	"scribblecut/solver"
)

// A summary is one line of --json. Scripts depend on its field names.
type summary struct {
	Input      string        `json:"input"`
	Method     solver.Method `json:"method"`
	Kernel     string        `json:"kernel"`
	Width      int           `json:"width"`
	Height     int           `json:"height"`
	Depth      int           `json:"depth,omitempty"`
	Labels     int           `json:"labels"`
	Alpha      float64       `json:"alpha"`
	Iterations int           `json:"iterations"`
	Energy     *float64      `json:"energy"`
	LowerBound *float64      `json:"lower_bound"`
	Gap        *float64      `json:"gap"`
	Status     string        `json:"status"`
	Seconds    seconds       `json:"seconds"`
	Saved      bool          `json:"saved,omitempty"` // the project's saved result was written, and not this solve's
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

// summarise warns of a run that stopped early, and prints its JSON line if wanted.
func (p Program) summarise(input string, start time.Time, s segment.Summary, asJSON bool) error {
	report := s.Report
	stoppedEarly := (report.Status == solver.Limit || report.Status == solver.Stalled) && s.Params.Tol != solver.NoTol
	if stoppedEarly && s.Saved {
		p.sayf("warning: %s: its saved result had not converged", input)
	} else if stoppedEarly {
		p.sayf("warning: %s: not converged after %d iterations; the gap is %.1e", input, report.Iterations, report.Gap)
	}
	if !asJSON {
		return nil
	}
	return json.NewEncoder(p.Stdout).Encode(summary{
		Input: input, Method: s.Params.Method, Kernel: s.Kernel,
		Width: s.Width, Height: s.Height, Depth: s.Depth, Labels: s.LabelCount, Alpha: s.Params.Alpha,
		Iterations: report.Iterations, Status: report.Status.String(), Saved: s.Saved,
		Energy: finite(report.Energy), LowerBound: finite(report.LowerBound), Gap: finite(report.Gap),
		Seconds: seconds{Costs: s.Costs.Seconds(), Solve: s.Solve.Seconds(), Total: time.Since(start).Seconds()},
	})
}
