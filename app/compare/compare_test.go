package compare

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"math/rand/v2"
	"testing"

	"scribblecut/internal/fixture"
	"scribblecut/solver"
)

func noisyDisc() solver.Problem {
	const side = 40
	p := solver.Problem{Width: side, Height: side, Labels: 2, Costs: make([]float32, 2*side*side)}
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range side * side {
		p.Costs[i] = rng.Float32()
		p.Costs[side*side+i] = 0.3
		if fixture.Disc(20, 20, 12)(i%side, i/side) {
			p.Costs[side*side+i] = 0.8
		}
	}
	return p
}

var setup = Setup{Methods: []solver.Method{solver.RPADMM2, solver.PADMM1}, Tolerances: []float64{1e-2, 1e-4}}

func TestCurvesAreThePlainIterationsAndRelaxationWins(t *testing.T) {
	c, err := Run(t.Context(), solver.Volume{Problem: noisyDisc()}, setup, func(Comparison) {})
	fixture.Check(t, err)
	points := 0
	for k, curve := range c.Curves {
		s, err := solver.New(noisyDisc(), solver.Params{Method: setup.Methods[k], Plain: true})
		fixture.Check(t, err)
		if got, want := curve.Points[6], s.Step(t.Context(), 7); got.Iteration != 7 || got.Gap != want.Gap || curve.Status != solver.Converged {
			t.Errorf("%v: %+v, want %+v", curve.Method, got, want)
		}
		byError, _ := curve.reached(1e-4, false)
		byGap, _ := curve.reached(1e-4, true)
		if byError.Iteration > byGap.Iteration {
			t.Errorf("%v: the gap at %d does not bound the error at %d", curve.Method, byGap.Iteration, byError.Iteration)
		}
		points += len(curve.Points)
	}
	if relaxed, unrelaxed := len(c.Curves[0].Points), len(c.Curves[1].Points); relaxed >= unrelaxed {
		t.Errorf("%d iterations against %d", relaxed, unrelaxed)
	}

	var file bytes.Buffer
	fixture.Check(t, c.WriteCSV(&file))
	rows, err := csv.NewReader(&file).ReadAll()
	if err != nil || len(rows) != 1+points || len(c.Table()) != 1+len(c.Curves) {
		t.Errorf("%v; %d rows for %d points, and the table %v", err, len(rows), points, c.Table())
	}
}

func TestCancellingKeepsTheFinishedCurves(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	c, err := Run(ctx, solver.Volume{Problem: noisyDisc()}, setup, func(soFar Comparison) {
		if len(soFar.Curves) == 1 {
			cancel()
		}
	})
	if !errors.Is(err, context.Canceled) || len(c.Curves) != 1 {
		t.Errorf("%v, with %d curves", err, len(c.Curves))
	}
}

func TestNothingToCompareIsRefused(t *testing.T) {
	_, err := Run(t.Context(), solver.Volume{Problem: noisyDisc()}, Setup{}, nil)
	fixture.Refused(t, err, "at least one method")
}
