package session

import (
	"slices"
	"testing"
	"time"

	"scribblecut/app/document"
	"scribblecut/app/segment"
	"scribblecut/internal/fixture"
	"scribblecut/solver"
)

func watching(t *testing.T, state document.State) *Session {
	s := Start(0)
	t.Cleanup(s.Close)
	s.Control(Controls{Watch: true})
	s.Submit(state)
	return s
}

// plainReport is that of the paper's iteration after a number of iterations.
func plainReport(t *testing.T, state document.State, iterations int) solver.Report {
	state.Settings.Plain, state.Settings.MaxIter, state.Settings.Tol = true, iterations, 0
	run, err := segment.Run(t.Context(), state, 0)
	fixture.Check(t, err)
	return run.Report
}

func TestWatchedFramesAreRealIteratesFromTheFirst(t *testing.T) {
	state := marked(t, 1)
	s := watching(t, state)
	var reports []solver.Report
	for len(reports) < 8 {
		reports = append(reports, (<-s.Frames()).Report)
	}
	for _, got := range reports {
		if want := plainReport(t, state, got.Iterations); got.Energy != want.Energy || reports[0].Iterations != 1 {
			t.Errorf("a frame has %+v, want %+v; the first is of iteration %d", got, want, reports[0].Iterations)
		}
	}
}

func TestThePacerFillsItsSpanAndFavoursTheStart(t *testing.T) {
	for _, length := range []int{15, 300, 3000} {
		p, done, early := pacer{span: time.Second}, 0, time.Duration(0)
		for done < length {
			ratio := float64(length) / float64(max(done, 1))
			p.last = time.Time{} // the test keeps the time
			goal, hold := p.next(done, 1e-3*ratio*ratio, 1e-3)
			p.elapsed += hold
			if done = goal; done <= length/4 {
				early = p.elapsed
			}
		}
		if p.elapsed < 700*time.Millisecond || p.elapsed > 1300*time.Millisecond || length > 100 && early < p.elapsed*6/10 {
			t.Errorf("%d iterations take %v, and their first quarter %v", length, p.elapsed, early)
		}
	}
}

func TestNeitherAnExportNorAStoredResultWaitsForThePace(t *testing.T) {
	// A show goes on only as its frames are taken, and nobody takes these.
	result, err := watching(t, marked(t, 1)).Await(t.Context(), false)
	if err != nil || result.Report.Status != solver.Converged {
		t.Errorf("%v, %+v", err, result)
	}

	s := Start(0)
	defer s.Close()
	s.Control(Controls{Watch: true})
	s.SubmitSolved(marked(t, 1))
	if first := <-s.Frames(); first.Report.Iterations == 1 && !converged(first) {
		t.Error("it is being watched")
	}
}

func TestTuningAtRestReplaysBesideTheEarlierRun(t *testing.T) {
	var lengths []int
	for _, controls := range []Controls{{Watch: true}, {}} {
		for _, scale := range []int{1, 7} {
			s, state := Start(0), marked(t, scale)
			s.Control(controls)
			s.SubmitSolved(state)
			frameWhere(t, s, converged)
			state.Settings.Rho = 1
			s.Submit(state)
			runs := frameWhere(t, s, func(f *Frame) bool { return converged(f) && f.Settings.Rho == 1 }).Runs
			s.Close()

			if len(runs) != 2 || runs[0].Iterations() >= runs[1].Iterations() || runs[0].Contrast(runs) != "ρ 1.9" {
				t.Fatalf("%+v: %d runs, the last of %d iterations", controls, len(runs), runs[len(runs)-1].Iterations())
			}
			if scale == 1 {
				lengths = append(lengths, runs[1].Iterations())
			}
		}
	}
	if lengths[0] != lengths[1] {
		t.Error("the pace changes the count: ", lengths)
	}
}

func TestTuningInMidSolveGoesOnFromThere(t *testing.T) {
	state := marked(t, 1)
	s := watching(t, state)
	frameWhere(t, s, func(f *Frame) bool { return f.Report.Iterations >= 3 })
	state.Settings.C = 0.7
	s.Submit(state)
	f := frameWhere(t, s, func(f *Frame) bool { return f.Report.C == 0.7 })
	if f.Report.Iterations <= 3 || len(f.Runs) != 1 || !slices.ContainsFunc(f.Runs[0].Samples, func(s Sample) bool { return s.Edited }) {
		t.Errorf("%+v", f.Runs)
	}
}

func TestRenamingALabelSolvesNothing(t *testing.T) {
	state := marked(t, 1)
	s := watching(t, state)
	before := frameWhere(t, s, converged)
	state.Labels = state.Labels.With(document.Label{ID: 1, Name: "ball"})
	s.Submit(state)
	if after := frameWhere(t, s, func(f *Frame) bool { return f.Same(state) }); after.Report != before.Report {
		t.Errorf("%+v became %+v", before.Report, after.Report)
	}
}

func TestTheMatteFollowsTheFinish(t *testing.T) {
	s, state := Start(0), marked(t, 1)
	defer s.Close()
	s.Control(Controls{Layer: Matte})
	for _, grow := range []float64{0, 10} {
		state.Settings.Cutout.Grow = grow
		s.Submit(state)
		f := frameWhere(t, s, func(f *Frame) bool { return f.Cutout != nil && f.Same(state) })
		if beside := f.Cutout.RGBAAt(70, 25).A; (beside == 255) != (grow > 0) {
			t.Errorf("grown by %v, the alpha beside the disc is %d", grow, beside)
		}
	}
}

func TestARaceIsInStepUntilOneHasFinished(t *testing.T) {
	relaxed := marked(t, 1)
	unrelaxed := relaxed
	unrelaxed.Settings.Rho = 1
	var last []*Frame
	fixture.Check(t, Race(t.Context(), []document.State{relaxed, unrelaxed}, 0, func(frames []*Frame) {
		last = frames
		if a, b := frames[0].Report, frames[1].Report; a.Iterations != b.Iterations && a.Status == solver.Running {
			t.Errorf("%+v beside %+v", a, b)
		}
	}))
	if !converged(last[0]) || !converged(last[1]) || last[0].Report.Iterations >= last[1].Report.Iterations {
		t.Errorf("it ended at %+v and %+v", last[0].Report, last[1].Report)
	}
}
