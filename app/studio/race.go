package studio

import (
	"fmt"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/session"
	"scribblecut/solver"
)

// MethodNames lists the methods in their order.
func MethodNames() (names []string) {
	for _, m := range solver.Methods() {
		names = append(names, m.String())
	}
	return names
}

// Rival returns the settings with the other of the paper's two main methods.
func Rival(s document.Settings) document.Settings {
	if s.Method == solver.RPADMM2 {
		s.Method = solver.RPDRQ
	} else {
		s.Method = solver.RPADMM2
	}
	return s
}

// A Knob is a number that a method's speed depends on, with values worth trying.
type Knob struct {
	Name    string
	Value   *float64
	Choices []float64 // rising, with the present value among them; 0 is automatic
}

// Knobs returns those of the settings' method.
func Knobs(s *document.Settings) []Knob {
	knob := func(name string, value *float64, usual ...float64) Knob {
		return Knob{name, value, slices.Compact(slices.Sorted(slices.Values(append(usual, *value))))}
	}
	c := knob("c", &s.C, 0, 0.03, 0.1, 0.3, 1, 3, 10)
	rho := knob("ρₖ", &s.Rho, 0.5, 1, 1.5, 1.9)
	switch s.Method {
	case solver.RPADMM2:
		return []Knob{c, rho}
	case solver.RPDRQ:
		return []Knob{knob("τ", &s.Tau, 0, 0.03, 0.1, 0.3, 1, 3, 10), rho}
	case solver.RPADMM1:
		return []Knob{c, knob("r", &s.R, 0.5, 1, 1.3, 1.618)}
	case solver.ALG1:
		return nil
	}
	return []Knob{c}
}

// Verdict says how a race stands.
func Verdict(left, right *session.Frame) string {
	if left.Report.Status == solver.Running || right.Report.Status == solver.Running {
		return "Both run the paper's plain iteration from nothing, in step."
	}
	winner, loser := left, right
	rightIsQuicker := left.Report.Status != solver.Converged || right.Report.Iterations < left.Report.Iterations
	if right.Report.Status == solver.Converged && rightIsQuicker {
		winner, loser = right, left
	}

	name := winner.Runs[0].Contrast(loser.Runs)
	won, lost := winner.Report.Iterations, loser.Report.Iterations
	switch {
	case winner.Report.Status != solver.Converged:
		return "Neither converged."
	case loser.Report.Status != solver.Converged:
		return fmt.Sprintf("%s wins in %d iterations; the other did not converge.", name, won)
	case won == lost:
		return fmt.Sprintf("A draw, at %d iterations.", won)
	}
	return fmt.Sprintf("%s wins, with %d iterations against %d.", name, won, lost)
}
