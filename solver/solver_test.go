package solver

import (
	"context"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestReportCertifiesTheField(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t, 90)
		optimum := mustNew(t, p, Params{Tol: 1e-4}).Run(t.Context()).Energy
		s := mustNew(t, p, Params{Method: drawMethod(t), Plain: rapid.Bool().Draw(t, "plain")})
		for range 4 {
			r := s.Step(t.Context(), rapid.IntRange(0, 40).Draw(t, "iterations"))
			energy := energyOf(p, 0.5, s.Field(nil))
			if !near(r.Energy, energy, 1e-5) || r.LowerBound > optimum*(1+1e-6) {
				t.Fatalf("%+v, but the field's energy is %v and %v is reachable", r, energy, optimum)
			}
		}
	})
}

func TestEditedRunReachesTheOptimumOfAFreshOne(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t, 80)
		draw := func() Params {
			return Params{
				Method: drawMethod(t), Plain: rapid.Bool().Draw(t, "plain"), Tol: 2e-4,
				Alpha: rapid.Float64Range(0.1, 1).Draw(t, "alpha"), Rho: rapid.Float64Range(1, 1.95).Draw(t, "rho"),
				C: rapid.Float64Range(0.2, 2).Draw(t, "c"), Tau: rapid.Float64Range(0.2, 2).Draw(t, "tau"),
			}
		}
		s := mustNew(t, blobs(7, p.Width, p.Height, p.Labels), draw())
		s.Step(t.Context(), rapid.IntRange(1, 60).Draw(t, "before"))
		params := draw()
		if s.SetProblem(p) != nil || s.SetParams(params) != nil {
			t.Fatal("the edit was refused")
		}
		edited, fresh := s.Run(t.Context()), mustNew(t, p, Params{Alpha: params.Alpha, Tol: 2e-4}).Run(t.Context())
		if edited.Status != Converged || !near(edited.Energy, fresh.Energy, 2.1e-4) {
			t.Fatalf("edited %+v, fresh %+v", edited, fresh)
		}
	})
}

func TestChangeOfMethodKeepsTheOptimum(t *testing.T) {
	for _, labels := range []int{2, 4} {
		s := mustNew(t, blobs(3, 40, 30, labels), Params{Plain: true, Tol: 1e-5})
		s.Run(t.Context())
		for k, method := range []Method{RPDRQ, RPDRQ, ALG1, RPDRQ, PADMMTY, RPADMM1} {
			if err := s.SetParams(Params{Method: method, Tau: 0.3 + 0.2*float64(k), Plain: true, Tol: NoTol}); err != nil {
				t.Fatal(err)
			}
			r := s.Step(t.Context(), 3)
			if r.Gap > 2e-4 {
				t.Errorf("%d labels: the gap is %v after changing to %v", labels, r.Gap, method)
			}
		}
	}
}

func TestResultDoesNotDependOnThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(7))
	for _, labels := range []int{2, 3} {
		p := blobs(5, 203, 301, labels)
		for _, params := range []Params{{}, {Method: RPDRQ}, {Plain: true}, {Method: RPDRQ, Plain: true}} {
			var want []float32
			for _, threads := range []int{1, 2, 7} {
				params.Threads, params.MaxIter = threads, 40
				s := mustNew(t, p, params)
				s.Run(t.Context())
				if threads == 1 {
					want = s.Field(nil)
				} else if !slices.Equal(s.Field(nil), want) {
					t.Errorf("%d labels, %+v: the field differs from one thread's", labels, params)
				}
			}
		}
	}
}

func TestIterationsDoNotAllocate(t *testing.T) {
	for _, params := range []Params{{}, {Plain: true}, {Method: RPDRQ}} {
		params.Tol = NoTol
		s, ctx := mustNew(t, blobs(1, 100, 100, 3), params), t.Context()
		s.Step(ctx, 32)
		allocations := testing.AllocsPerRun(5, func() { s.Step(ctx, 32) })
		if allocations > 0 {
			t.Errorf("%+v: %v allocations in a step", params, allocations)
		}
	}
}

func TestBadInputIsRefusedAndChangesNothing(t *testing.T) {
	s := mustNew(t, blobs(1, 5, 4, 2), Params{})
	before := s.Run(t.Context())
	for want, spoil := range map[string]func(*Problem){
		"label 2 at x=1, y=2 is NaN": func(p *Problem) { p.Costs[31] = float32(math.NaN()) },
		"-Inf":                       func(p *Problem) { p.Costs[0] = float32(math.Inf(-1)) },
		"weight at x=3, y=0 is -1":   func(p *Problem) { p.Weights[3] = -1 },
		"from 2 to 32":               func(p *Problem) { p.Labels = 33 },
		"39 costs":                   func(p *Problem) { p.Costs = p.Costs[1:] },
		"0×4":                        func(p *Problem) { p.Width = 0 },
	} {
		p := blobs(2, 5, 4, 2)
		spoil(&p)
		if err := s.SetProblem(p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	for _, params := range []Params{
		{Rho: 2}, {R: 1.62}, {Alpha: -1}, {C: math.NaN()}, {Tau: math.Inf(1)}, {Tol: 1}, {Method: 6}, {MaxIter: -1},
	} {
		if s.SetParams(params) == nil {
			t.Errorf("%+v was accepted", params)
		}
	}
	after := s.Run(t.Context())
	if after != before {
		t.Errorf("the report went from %+v to %+v", before, after)
	}
}

func TestOverflowIsAStatusAndAnEditRecovers(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		s := mustNew(t, blobs(1, 70, 60, 2), Params{C: 1e-44})
		r := s.Run(t.Context())
		if r.Status != Diverged {
			t.Fatalf("%+v", r)
		}
		if err := s.SetParams(Params{}); err != nil || s.Run(t.Context()).Status != Converged {
			t.Fatal("no recovery: ", err)
		}
	})
}

func TestZeroEnergyConverges(t *testing.T) {
	for _, labels := range []int{2, 3} {
		p := Problem{Width: 9, Height: 7, Labels: labels, Costs: slices.Repeat([]float32{1}, 63*labels)}
		clear(p.Costs[:63])
		for _, method := range Methods() {
			r := mustNew(t, p, Params{Method: method, Plain: true}).Run(t.Context())
			if r.Status != Converged || r.Energy > 1e-4 {
				t.Errorf("%d labels, %v: %+v", labels, method, r)
			}
		}
	}
}

func TestCancelledRunResumes(t *testing.T) {
	p := blobs(1, 200, 150, 2)
	s := mustNew(t, p, Params{})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	r := s.Run(ctx)
	if r.Status != Running || r.Iterations != 0 {
		t.Fatalf("%+v", r)
	}
	got, want := s.Run(t.Context()), mustNew(t, p, Params{}).Run(t.Context())
	if got != want {
		t.Errorf("resumed %+v, uninterrupted %+v", got, want)
	}
}

func TestMostLabels(t *testing.T) {
	for _, method := range []Method{RPADMM2, RPDRQ} {
		r := mustNew(t, blobs(1, 21, 18, MaxLabels), Params{Method: method, Alpha: 0.1}).Run(t.Context())
		if r.Status != Converged {
			t.Errorf("%v: %+v", method, r)
		}
	}
}
