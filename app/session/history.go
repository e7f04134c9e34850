package session

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"scribblecut/app/document"
	"scribblecut/solver"
)

// A Sample is one point of the convergence chart.
type Sample struct {
	Iteration int     // counted across edits
	Seconds   float64 // spent solving
	Gap       float64
	Edited    bool // the problem or a parameter changed just before
}

// A Run is the course of the iteration since it last began from nothing.
type Run struct {
	Number   int // rises from run to run
	Settings document.Settings
	Samples  []Sample
}

// Iterations is how long the run is so far.
func (r Run) Iterations() int {
	if len(r.Samples) == 0 {
		return 0
	}
	return r.Samples[len(r.Samples)-1].Iteration
}

// Contrast names the settings in which the run differs from any of the others.
func (r Run) Contrast(others []Run) string {
	mine := Tuning(r.Settings)
	var words []string
	for k, word := range mine {
		differs := func(other Run) bool {
			theirs := Tuning(other.Settings)[k]
			return theirs != "" && theirs != word
		}
		if word != "" && slices.ContainsFunc(others, differs) {
			words = append(words, word)
		}
	}
	if len(words) == 0 {
		return mine[0]
	}
	return strings.Join(words, ", ")
}

// Tuning describes the method and then each of its parameters. Those that the method ignores are empty.
func Tuning(s document.Settings) []string {
	number := func(name string, value float64, methods ...solver.Method) string {
		switch {
		case !slices.Contains(methods, s.Method):
			return ""
		case value == 0:
			return name + " auto"
		}
		return fmt.Sprintf("%s %.3g", name, value)
	}
	rho := number("ρ", s.Rho, solver.RPADMM2, solver.RPDRQ)
	if rho != "" && s.Ramp > 0 {
		rho += " ramped"
	}
	return []string{
		s.Method.String(),
		number("c", s.C, solver.RPADMM2, solver.RPADMM1, solver.PADMM1, solver.PADMMTY),
		number("τ", s.Tau, solver.RPDRQ),
		rho,
		number("r", s.R, solver.RPADMM1),
	}
}

// A history is the current run, and those before it on the same problem.
type history struct {
	earlier []Run
	run     Run

	// fair says that the run can be set beside others: it is the plain iteration
	// from nothing, and nothing has changed on the way.
	fair bool

	edited bool // the next sample follows a change
	closed bool // it takes no more samples until something changes
}

// begin starts a new run, and keeps the earlier ones.
func (h *history) begin(settings document.Settings, fair bool) {
	*h = history{earlier: h.earlier, run: Run{Number: h.run.Number + 1, Settings: settings}, fair: fair}
}

// archive keeps a finished run for comparison, in place of one with the same tuning.
func (h *history) archive(run Run) {
	const mostKept = 3
	alike := func(other Run) bool { return slices.Equal(Tuning(other.Settings), Tuning(run.Settings)) }
	kept := append(slices.DeleteFunc(slices.Clone(h.earlier), alike), run)
	h.earlier = kept[max(len(kept)-mostKept, 0):]
}

// mark notes a change in the middle of a run.
func (h *history) mark(settings document.Settings) {
	h.run.Settings = settings
	h.edited = len(h.run.Samples) > 0
	h.fair = h.fair && !h.edited
	h.closed = false
}

// record adds the outcome of some more iterations.
func (h *history) record(iterations int, gap float64, spent time.Duration) {
	const most = 1200
	var last Sample
	n := len(h.run.Samples)
	if n > 0 {
		last = h.run.Samples[n-1]
	}
	nothingNew := iterations == 0 && !h.edited && len(h.run.Samples) > 0
	if h.closed || nothingNew {
		return
	}
	h.run.Samples = append(h.run.Samples, Sample{last.Iteration + iterations, last.Seconds + spent.Seconds(), gap, h.edited})
	h.edited = false
	if len(h.run.Samples) > most {
		h.run.Samples = slices.Clone(h.run.Samples[most/4:])
	}
}

// snapshot can be shared, since samples are only ever appended. The current run comes last.
func (h *history) snapshot() []Run {
	current := h.run
	current.Samples = slices.Clip(current.Samples)
	return append(slices.Clone(h.earlier), current)
}
