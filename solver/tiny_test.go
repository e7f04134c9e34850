package solver

import (
	"math"
	"slices"
	"testing"
)

// drawn gives the first label a cost outside a shape and the second one inside. Any third has both.
func drawn(labels int, inside, outside func(x, y int) float32) Problem {
	p := Problem{Width: 120, Height: 90, Labels: labels, Weights: slices.Repeat([]float32{1}, 120*90)}
	for label := range labels {
		for i := range 120 * 90 {
			in, out := inside(i%120, i/120), outside(i%120, i/120)
			p.Costs = append(p.Costs, []float32{out, in, in + out}[label])
		}
	}
	return p
}

func disc(cx, cy, radius float64, inside, outside float32) func(x, y int) float32 {
	return func(x, y int) float32 {
		if math.Hypot(float64(x)-cx, float64(y)-cy) < radius {
			return inside
		}
		return outside
	}
}

func TestTinyEnergiesReallyConverge(t *testing.T) {
	for _, labels := range []int{2, 3} {
		for name, c := range map[string]struct {
			Problem
			most float64
		}{
			"faint disc": {drawn(labels, disc(50, 40, 20, 1e-6, 0), disc(50, 40, 20, 0, 1e-6)), 1257e-6},
			"two pins":   {drawn(labels, disc(70, 50, 1, 9, 0), disc(20, 20, 1, 9, 0)), (2 + math.Sqrt2) / 2},
			"one pin":    {drawn(labels, disc(70, 50, 1, 9, 0), disc(0, 0, 0, 0, 0)), 0},
		} {
			for _, method := range []Method{RPADMM2, RPDRQ} {
				alpha := 0.5 / float64(min(labels-1, 2))
				s := mustNew(t, c.Problem, Params{Method: method, Alpha: alpha, MaxIter: 30_000})
				r := s.Run(t.Context())
				energy := energyOf(c.Problem, alpha, s.Field(nil))
				if r.Status != Converged || energy > 1.001*c.most+1e-20 || energy > 1e-20 && energy-r.LowerBound > 1.001e-3*energy {
					t.Errorf("%s, %d labels, %v: %+v, and the field has %v", name, labels, method, r, energy)
				}
			}
		}
	}
}

func TestThePlainIterationStopsAtRoundingNoiseAndSaysItsGap(t *testing.T) {
	p := blobs(1, 120, 90, 3)
	for i := range p.Costs {
		p.Costs[i] *= 1e-9
	}
	r := mustNew(t, p, Params{Plain: true}).Run(t.Context())
	if r.Status != Stalled || r.Iterations > 10_000 || !near(r.Gap, (r.Energy-r.LowerBound)/r.Energy, 1e-9) {
		t.Errorf("%+v", r)
	}
}
