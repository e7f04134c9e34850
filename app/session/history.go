package session

import (
	"slices"
	"time"

	"scribblecut/solver"
)

// A Sample is one point of the convergence chart.
type Sample struct {
	Iteration int     // counted across edits
	Seconds   float64 // spent solving
	Gap       float64
	Edited    bool // the problem or a parameter changed just before
}

type history struct {
	samples []Sample
	last    Sample
	seen    int // the solver's own count at the last sample
	edited  bool
}

func (h *history) mark() { h.edited = len(h.samples) > 0 }

func (h *history) record(report solver.Report, spent time.Duration) {
	const most = 1200
	if report.Iterations < h.seen { // the solver began again, with other labels
		h.seen = 0
	}
	if report.Iterations == h.seen && !h.edited && len(h.samples) > 0 {
		return
	}
	h.last = Sample{h.last.Iteration + report.Iterations - h.seen, h.last.Seconds + spent.Seconds(), report.Gap, h.edited}
	h.samples, h.seen, h.edited = append(h.samples, h.last), report.Iterations, false
	if len(h.samples) > most {
		h.samples = slices.Clone(h.samples[most/4:])
	}
}

// snapshot can be shared, since samples are only ever appended.
func (h *history) snapshot() []Sample { return slices.Clip(h.samples) }
