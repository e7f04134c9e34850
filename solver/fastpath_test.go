package solver

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"scribblecut/solver/internal/kernel"
)

func TestLeavingThePlainIterationIsNoWorseThanAColdStart(t *testing.T) {
	p := blobs(4, 200, 150, 2)
	cold := mustNew(t, p, Params{}).Step(t.Context(), 0)
	for _, plainIterations := range []int{3, 500} {
		s := mustNew(t, p, Params{Plain: true, Tol: NoTol})
		s.Step(t.Context(), plainIterations)
		if err := s.SetParams(Params{}); err != nil {
			t.Fatal(err)
		}
		r := s.Step(t.Context(), 0)
		if r.Gap > cold.Gap {
			t.Errorf("after %d plain iterations the gap is %v, and cold it is %v", plainIterations, r.Gap, cold.Gap)
		}
	}
}

func TestAutomaticStepsDoNotDependOnTheCostsUnit(t *testing.T) {
	for _, method := range []Method{RPADMM2, RPDRQ} {
		p := blobs(4, 90, 70, 2)
		usual := mustNew(t, p, Params{Method: method}).Run(t.Context())
		for i := range p.Costs {
			p.Costs[i] *= 256
		}
		scaled := mustNew(t, p, Params{Method: method, Alpha: 128}).Run(t.Context())
		if scaled.Iterations > usual.Iterations+fastRound {
			t.Errorf("%v: %d iterations became %d", method, usual.Iterations, scaled.Iterations)
		}
	}
}

func TestHugePinsDoNotSlowTheFastPath(t *testing.T) {
	pinned := func(labels int, cost float32) Report {
		p := blobs(4, 160, 120, labels)
		for i := range 160 * 70 {
			p.Costs[i], p.Costs[160*120+i] = cost, 0
		}
		return mustNew(t, p, Params{MaxIter: 5000}).Run(t.Context())
	}
	for _, labels := range []int{2, 3} {
		usual, huge := pinned(labels, 4), pinned(labels, 1e9)
		if huge.Iterations > 2*usual.Iterations || !near(huge.Energy, usual.Energy, 1.01e-3) {
			t.Errorf("%+v became %+v", usual, huge)
		}
	}
}

func TestAStallWakesALargeGridLaterThanASmallOne(t *testing.T) {
	wholeAfter := func(side, stalled int) bool {
		s := &Solver{plan: plan{stalled: stalled}}
		g := newGrid(layout{width: side, height: side, depth: 1, spacing: [3]float64{1, 1, 1}}, 2, kernel.Available()[0], new(store))
		g.includeAll(g.held)
		g.includeAll(g.stirred)
		g.ofTile[0].gap, g.ofWord[0].gap, g.gap = 1, 1, 1
		s.chooseTiles(g, 1e-3)
		return g.chosen.count() == g.tileCount()
	}
	small, large, atLast := wholeAfter(400, 1000), wholeAfter(1600, 1000), wholeAfter(1600, 10_000)
	if !small || large || !atLast {
		t.Errorf("wholly awake: small %v, large %v, large at last %v", small, large, atLast)
	}
}

// thin has a weak preference for the background, a one-pixel line and a one-pixel seed.
func thin(t *rapid.T, seeded bool) Problem {
	const width, height = 150, 110
	p := Problem{width, height, 2, make([]float32, 2*width*height), slices.Repeat([]float32{1}, width*height)}
	row, seed := rapid.IntRange(1, height-2).Draw(t, "row"), rapid.IntRange(0, width*height-1).Draw(t, "seed")
	for i := range width * height {
		p.Costs[i] = 0.01
		if i/width == row {
			p.Costs[i], p.Costs[width*height+i] = 0, 0.3
			p.Weights[i], p.Weights[i-width] = 0.05, 0.05
		}
	}
	if seeded {
		p.Costs[seed], p.Costs[width*height+seed] = 0, 2
	}
	return p
}

func TestFastPathMatchesPlainOnThinAndErasedSeeds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		fast := mustNew(t, thin(t, true), Params{Method: drawMethod(t)})
		fast.Run(t.Context())
		for _, seeded := range []bool{true, false} {
			p := thin(t, seeded)
			if err := fast.SetProblem(p); err != nil {
				t.Fatal(err)
			}
			got, want := fast.Run(t.Context()), mustNew(t, p, Params{Plain: true}).Run(t.Context())
			if got.Status != Converged || !near(energyOf(p, 0.5, fast.Field(nil)), want.Energy, 1.01e-3) {
				t.Fatalf("fast %+v, plain %+v", got, want)
			}
		}
	})
}
