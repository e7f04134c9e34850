package solver

import (
	"cmp"
	"fmt"
	"math"
	"strings"
)

// A Method is one of the paper's iterations.
type Method int

// The methods. The zero value is the default.
const (
	RPADMM2 Method = iota // rpADMMII: ADMM with the Eckstein–Bertsekas relaxation ρ
	RPDRQ                 // rPDRQ: relaxed, preconditioned Douglas–Rachford splitting
	RPADMM1               // rpADMMI: ADMM with the Fortin–Glowinski relaxation r
	PADMM1                // pADMMI: preconditioned two-block ADMM
	PADMMTY               // pADMM-TY: the classical three-block scheme, with no convergence proof
	ALG1                  // ALG1: Chambolle–Pock
)

var methodNames = [...]struct{ flag, paper string }{
	{"rpadmm2", "rpADMMII"}, {"rpdrq", "rPDRQ"}, {"rpadmm1", "rpADMMI"},
	{"padmm1", "pADMMI"}, {"padmm-ty", "pADMM-TY"}, {"alg1", "ALG1"},
}

// Methods lists all methods, the default first.
func Methods() []Method { return []Method{RPADMM2, RPDRQ, RPADMM1, PADMM1, PADMMTY, ALG1} }

func (m Method) valid() bool { return m >= 0 && int(m) < len(methodNames) }

// String returns the paper's spelling, such as "rpADMMII".
func (m Method) String() string {
	if !m.valid() {
		return fmt.Sprintf("Method(%d)", int(m))
	}
	return methodNames[m].paper
}

// MarshalText returns the short spelling, such as "rpadmm2".
func (m Method) MarshalText() ([]byte, error) {
	if !m.valid() {
		return nil, fmt.Errorf("unknown method %d", int(m))
	}
	return []byte(methodNames[m].flag), nil
}

// UnmarshalText accepts either spelling, in any case.
func (m *Method) UnmarshalText(text []byte) error {
	var known []string
	for k, name := range methodNames {
		if strings.EqualFold(string(text), name.flag) || strings.EqualFold(string(text), name.paper) {
			*m = Method(k)
			return nil
		}
		known = append(known, name.flag)
	}
	return fmt.Errorf("unknown method %q; choose from %s", text, strings.Join(known, ", "))
}

// NoTol as Params.Tol makes the solver run for MaxIter iterations whatever the gap.
const NoTol = -1

// Params chooses the method and its settings. A zero field means its default.
// A method ignores the settings of the others.
type Params struct {
	Method Method
	Alpha  float64 // weight of the boundary, in (0, 1e6); default 0.5
	C      float64 // ADMM penalty, in (0, 1e6); default 0.3 when Plain, else automatic
	Tau    float64 // rPDRQ step, in (0, 1e6); default 1 (0.4 for Potts) when Plain, else automatic
	Rho    float64 // relaxation of rpADMMII and rPDRQ, in (0, 2); default 1.9
	R      float64 // relaxation of rpADMMI, in (0, (1+√5)/2); default 1.618

	// Ramp is the number of iterations over which ρ_k rises from 1 to Rho.
	// By default, and for a Rho below 1, ρ_k is constant.
	Ramp int

	Tol     float64 // certified gap to stop at, below 1; default 1e-3
	MaxIter int     // iterations since the last change to stop at; default 100 000

	// Plain runs the paper's iteration on every pixel from all zeros: no
	// coarse-to-fine start, no skipped tiles and no adapted steps.
	Plain bool

	Threads int // default: all cores; the result does not depend on it
}

// Validate reports the first setting that is out of range, with the range.
func (p Params) Validate() error {
	if _, err := p.Method.MarshalText(); err != nil {
		return err
	}
	for _, setting := range []struct {
		name         string
		value, below float64
	}{
		{"alpha", p.Alpha, 1e6}, {"c", p.C, 1e6}, {"tau", p.Tau, 1e6}, {"rho", p.Rho, 2}, {"r", p.R, math.Phi},
	} {
		if !(setting.value >= 0 && setting.value < setting.below) {
			return fmt.Errorf("%s is %v; it must be above 0 and below %.7g", setting.name, setting.value, setting.below)
		}
	}
	switch {
	case p.Tol != NoTol && !(p.Tol >= 0 && p.Tol < 1):
		return fmt.Errorf("tol is %v; it must be at least 0 and below 1", p.Tol)
	case p.MaxIter < 0:
		return fmt.Errorf("max-iter is %d; it must be 1 or more", p.MaxIter)
	case p.Ramp < 0:
		return fmt.Errorf("ramp is %d; it must be 0 or more", p.Ramp)
	case p.Threads < 0:
		return fmt.Errorf("threads is %d; it must be 0 (all cores) or more", p.Threads)
	}
	return nil
}

// withDefaults fills in all but C and Tau, which depend on the problem.
func (p Params) withDefaults() Params {
	p.Alpha = cmp.Or(p.Alpha, 0.5)
	p.Rho = cmp.Or(p.Rho, 1.9)
	p.R = cmp.Or(p.R, 1.618)
	p.Tol = cmp.Or(p.Tol, 1e-3)
	p.MaxIter = cmp.Or(p.MaxIter, 100_000)
	return p
}

// rhoAt is ρ_k.
func (p Params) rhoAt(k int) float64 {
	switch {
	case p.Method != RPADMM2 && p.Method != RPDRQ:
		return 1
	case k < p.Ramp && p.Rho > 1:
		return 1 + (p.Rho-1)*float64(k)/float64(p.Ramp)
	}
	return p.Rho
}
